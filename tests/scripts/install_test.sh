#!/usr/bin/env bash
# The packages hold a program that runs away from the checkout, and outside projects can use the library.
set -euo pipefail
build=$(dirname "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

embed() {
  cmake -S tests/embed -B "$work/$1" "${@:2}" >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
  cmake --build "$work/$1" --target embedder designs --parallel 2 >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
  "$work/$1/embedder" | tee "$work/said"
  grep -qx "routed at cost 6" "$work/said"
  grep -q "initial: overflow 1" "$work/said"
  LD_DEBUG=files "$work/$1/designs" 2>"$work/loaded" | tee "$work/said"
  grep -qx "chip true, graph true, layout true, board true, LP true" "$work/said"
}

cpack --config "$build/CPackConfig.cmake" -B "$work/packages" >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
dpkg-deb --field "$work"/packages/*.deb Depends | grep -q libtbb
dpkg-deb --extract "$work"/packages/*.deb "$work/deb"
mkdir "$work/tar"
tar -xzf "$work"/packages/*.tar.gz -C "$work/tar" --strip-components=1
for prefix in "$work/deb/usr" "$work/tar"; do
  grep -q 'time\\-limit' "$prefix/share/man/man1/tollway.1"
  test -s "$prefix/share/tollway/schemas/run.schema.json"
  (cd "$work" && "$prefix/bin/tollway" route "$prefix/share/tollway/configs/graph.json" --quiet)
  test "$("$prefix/bin/tollway" --version)" = "$("$1" --version)"
  ldd "$prefix"/lib/tollway/*.so >"$work/log"
  if grep -F -e "not found" -e "$build" "$work/log"; then exit 1; fi
done
# shellcheck disable=SC2016 # the inner shell expands these
completed=$(bash -c 'source "$0"; COMP_WORDS=(tollway route --eff) COMP_CWORD=2; _tollway; echo "${COMPREPLY[@]}"' \
  "$work/tar/share/bash-completion/completions/tollway")
test "$completed" = --effort

embed installed -DCMAKE_PREFIX_PATH="$work/tar"
grep -q "calling init: $work/tar/lib/tollway/libtollway_" "$work/loaded"

# A repository of the working tree, so that changes not yet committed are tested too.
mkdir "$work/repository"
cp -r CMakeLists.txt engine tools "$work/repository"
git -C "$work/repository" init --quiet --initial-branch main
git -C "$work/repository" add .
git -C "$work/repository" -c user.name=test -c user.email=test@example.invalid commit --quiet --message Test
embed fetched -DTOLLWAY_URL="file://$work/repository" -DCMAKE_UNITY_BUILD=ON
