#!/bin/sh
# Gathers in build/TARGET/licences those of every library that is in build/TARGET/tollway, as Debian states them.
set -eu
cd "$(dirname "$0")/../.."
target=${1:?usage: licences.sh TARGET}
folder=build/$target/licences
rm -rf "$folder"
mkdir "$folder"

installed() { cp "/usr/share/doc/$2/copyright" "$folder/$1.txt"; }
built() { cp "build/sources/$2/debian/copyright" "$folder/$1.txt"; }

installed Boost libboost1.74-dev
installed CLI11 libcli11-dev
installed fast_float libfast-float-dev
installed nlohmann-json nlohmann-json3-dev
installed three.js libjs-three
installed zlib zlib1g-dev
built Clipper libpolyclipping
built cpp-httplib cpp-httplib
built fmt fmtlib
built oneTBB onetbb
built xz xz-utils
[ ! -f "build/$target/libraries/lib/libhighs.a" ] || built HiGHS highs
if [ "$target" = windows ]; then
  installed GCC-runtime gcc-mingw-w64-base
  installed MinGW-w64 mingw-w64-common
else
  installed GCC-runtime gcc-12-base
  installed glibc libc6
fi

# Debian keeps the long texts in one place, and only names them.
grep -oh 'common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$folder"/* | sort -u | cut -d/ -f2 | while read -r name; do
  cp "/usr/share/common-licenses/$name" "$folder/$name.txt"
done
