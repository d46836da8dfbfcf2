#!/usr/bin/env bash
# An outside project can use the library through FetchContent.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tests/embed/try.sh "$work" fetched
