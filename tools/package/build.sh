#!/bin/sh
# Builds build/TARGET/tollway with toolchains/TARGET.cmake, on what libraries.sh has built. Options go to CMake.
set -eu
cd "$(dirname "$0")/../.."
target=${1:?usage: build.sh TARGET [OPTION...]}
shift
cmake -S . -B "build/$target" -GNinja --log-level=ERROR --toolchain "$PWD/tools/package/toolchains/$target.cmake" \
  -DLIBRARIES="$PWD/build/$target/libraries" -DCMAKE_UNITY_BUILD=ON -DTOLLWAY_SOLVER_LINKAGE=STATIC \
  -DTOLLWAY_TESTS=OFF -DTOLLWAY_WERROR=OFF "$@"
cmake --build "build/$target" --target tollway -- -k 0
