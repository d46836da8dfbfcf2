#!/bin/sh
# Prints the clang-tidy to use, after installing it: version 22 from conda-forge into FOLDER, or else Debian's 16.
# The newer one skips system headers, which halves its time.
set -eu
folder=${1:?usage: clang_tidy.sh FOLDER}

if [ -x "$folder/bin/clang-tidy" ] || { command -v micromamba >/dev/null &&
  micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge \
    clang-tools=22.1.0 clang-22=22.1.0 >&2; }; then
  echo "$folder/bin/clang-tidy"
else
  "$(dirname "$0")/packages.sh" tidy
  echo clang-tidy-16
fi
