#!/usr/bin/env bash
# The packages hold a program that runs away from the checkout, and a library for outside projects.
set -euo pipefail
build=$(dirname "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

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
  ldd "$prefix"/bin/tollway "$prefix"/lib/tollway/*.so >"$work/log"
  if grep -F -e "not found" -e "$build" "$work/log"; then exit 1; fi
done
# shellcheck disable=SC2016 # the inner shell expands these
completed=$(bash -c 'source "$0"; COMP_WORDS=(tollway route --eff) COMP_CWORD=2; _tollway; echo "${COMPREPLY[@]}"' \
  "$work/tar/share/bash-completion/completions/tollway")
test "$completed" = --effort

tests/embed/try.sh "$work/outside" installed "$work/tar"
ldd "$work/outside/build/designs" >"$work/log"
grep -qF "$work/tar/lib/tollway/libtollway_lp_solvers.so" "$work/log"
