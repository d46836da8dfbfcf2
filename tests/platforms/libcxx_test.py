#!/usr/bin/env python3
"""libcxx_test.py USUAL OTHER compares a build with libc++ with the usual one. tools/package/libcxx runs it."""

import os
import sys
import unittest

sys.dont_write_bytecode = True

from same_bytes import SameBytes  # noqa: E402

SameBytes.usual, SameBytes.other = [os.path.abspath(sys.argv.pop(1))], [os.path.abspath(sys.argv.pop(1))]
unittest.main()
