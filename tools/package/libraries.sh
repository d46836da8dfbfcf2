#!/bin/sh
# Builds libraries from their sources with toolchains/TARGET.cmake, into build/TARGET/libraries.
#   libraries.sh TARGET [highs]      the LP solver is built only if it is named
set -eu
cd "$(dirname "$0")/../.."
target=${1:?usage: libraries.sh TARGET [highs]}
sources=$PWD/build/sources
prefix=$PWD/build/$target/libraries
tools/package/sources.sh "$sources"

# library NAME SOURCE [OPTION...] builds and installs a CMake project, once.
library() {
  work=$prefix.work/$1 source=$2
  shift 2
  [ ! -f "$work/installed" ] || return 0
  echo "Building ${work##*/} for $target" >&2
  cmake -S "$source" -B "$work" -GNinja --log-level=ERROR -Wno-dev --no-warn-unused-cli \
    --toolchain "$PWD/tools/package/toolchains/$target.cmake" -DLIBRARIES="$prefix" -DCMAKE_INSTALL_PREFIX="$prefix" \
    -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_BUILD_TYPE=Release -DCMAKE_C_FLAGS_RELEASE="-O2 -DNDEBUG -w" \
    -DCMAKE_CXX_FLAGS_RELEASE="-O2 -DNDEBUG -w" -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF "$@"
  cmake --build "$work"
  cmake --install "$work" >/dev/null
  touch "$work/installed"
}

# These are headers alone, or plain C that Debian has built for each target.
mkdir -p "$prefix/include" "$prefix/lib" "$prefix/share/cmake"
(cd /usr/include && ln -sf "$PWD/boost" "$PWD/CLI" "$PWD/fast_float" "$PWD/nlohmann" "$prefix/include")
cp -r /usr/share/cmake/CLI11 /usr/share/cmake/nlohmann_json "$prefix/share/cmake"
if [ "$target" = windows ]; then
  zlib=/usr/x86_64-w64-mingw32/lib/libz.a headers=/usr/x86_64-w64-mingw32/include
  library xz "$sources/xz-utils"
else
  zlib=$(gcc -print-file-name=libz.a) headers=/usr/include
  ln -sf "$(gcc -print-file-name=liblzma.a)" "$prefix/lib"
  ln -sf /usr/include/lzma /usr/include/lzma.h "$prefix/include"
fi
ln -sf "$zlib" "$prefix/lib"
ln -sf "$headers/zlib.h" "$headers/zconf.h" "$prefix/include"

library fmt "$sources/fmtlib" -DFMT_DOC=OFF -DFMT_TEST=OFF
# Left to itself, oneTBB would load whichever of its optional shared libraries it found on the user's machine.
library tbb "$sources/onetbb" -DTBB_TEST=OFF -DTBB_STRICT=OFF -DTBBMALLOC_BUILD=OFF -DTBB_ENABLE_IPO=OFF \
  -DTBB_DISABLE_HWLOC_AUTOMATIC_SEARCH=ON \
  -DCMAKE_CXX_FLAGS_RELEASE="-O2 -DNDEBUG -w -D__TBB_DYNAMIC_LOAD_ENABLED=0"
library httplib "$sources/cpp-httplib" -DHTTPLIB_COMPILE=ON -DHTTPLIB_USE_OPENSSL_IF_AVAILABLE=OFF \
  -DHTTPLIB_USE_ZLIB_IF_AVAILABLE=OFF -DHTTPLIB_USE_BROTLI_IF_AVAILABLE=OFF
library loose tools/package/loose_libraries -DSOURCES="$sources"

[ "${2-}" = highs ] || exit 0
library highs "$sources/highs" -DZLIB=OFF -DBUILD_EXAMPLES=OFF -DCMAKE_UNITY_BUILD=ON
# This release installs no version file, and without one CMake passes it over.
echo 'set(PACKAGE_VERSION 1.10)
set(PACKAGE_VERSION_COMPATIBLE TRUE)' >"$prefix/lib/cmake/highs/highs-config-version.cmake"
# It also names a folder of headers that does not exist.
sed -i 's|"/include;|"|' "$prefix/lib/cmake/highs/highs-targets.cmake"
