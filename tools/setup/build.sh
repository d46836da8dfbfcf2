#!/bin/sh
# Installs what is missing, and builds in build/. With `test`, that includes the tests and the Python module.
set -eu
cd "$(dirname "$0")/../.."
mode=${1:-program}

if [ "$mode" = test ]; then
  tools/setup/packages.sh build module test
elif [ ! -x build/tollway ]; then
  tools/setup/packages.sh build
fi

if [ ! -f build/CMakeCache.txt ] || [ ! -x build/tollway ]; then
  highs=$(tools/setup/highs.sh "$PWD/build/highs")
  generator=
  [ -f build/CMakeCache.txt ] || ! command -v ninja >/dev/null || generator=-GNinja
  echo "Building Tollway. The first time takes a few minutes." >&2
  cmake -S . -B build $generator -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON -DTOLLWAY_TESTS=OFF \
    -DTOLLWAY_WERROR="${CI:-OFF}" ${highs:+-Dhighs_ROOT="$highs"} --log-level=WARNING >&2
fi

jobs=$(getconf _NPROCESSORS_ONLN)
if [ "$mode" = test ]; then
  cmake -S . -B build -DTOLLWAY_TESTS=ON -DTOLLWAY_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3 \
    --log-level=WARNING >&2
  cmake --build build --parallel "$jobs" >&2
elif [ ! -x build/tollway ]; then
  cmake --build build --parallel "$jobs" --target tollway >&2
elif ! log=$(cmake --build build --parallel "$jobs" --target tollway 2>&1); then
  echo "$log" >&2
  exit 2
fi
