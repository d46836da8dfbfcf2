"""Lets a test import the plugin's messages, which exist only once they are compiled."""

import atexit
import importlib.util
import shutil
import sys
import tempfile
from pathlib import Path

from package import compile_api


def load_api() -> None:
    """Skips the whole test where Protocol Buffers are missing."""
    if not (shutil.which("protoc") and importlib.util.find_spec("google")):
        print("skipped: protobuf-compiler or python3-protobuf is not installed")
        sys.exit(77)
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    compile_api(Path(folder))
    sys.path.append(folder)
