#!/bin/sh
# The program has an LP solver, and the set-up script finds HiGHS without installing it.
set -eu
tollway=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$1" >&2
  exit 1
}

"$tollway" --version | grep -Eq 'LP solver: (HiGHS|Clp) [0-9]' || fail "--version names no LP solver"
# The folder that HiGHS came from may hold another C++ runtime.
if ldd "$tollway" | grep -E 'libstdc\+\+.*/highs/'; then fail "the program does not use the system's C++ runtime"; fi

# A downloaded design's folder may hold anything.
mkdir "$scratch/design"
for library in libz.so.1 libCbc.so.3; do echo 'This is no library.' >"$scratch/design/$library"; done
(cd "$scratch/design" && "$tollway" --version >/dev/null) || fail "the program loads libraries from the current folder"

mkdir -p "$scratch/highs/lib/cmake/highs"
: >"$scratch/highs/lib/cmake/highs/highs-config.cmake"
found=$(TOLLWAY_HIGHS=$scratch/highs tools/setup/highs.sh --find "$scratch/new")
[ "$found" = "$scratch/highs" ] || fail "TOLLWAY_HIGHS was not followed"
[ -z "$(TOLLWAY_HIGHS=none tools/setup/highs.sh "$scratch/highs")" ] || fail "TOLLWAY_HIGHS=none still gave HiGHS"
if TOLLWAY_HIGHS=$scratch tools/setup/highs.sh "$scratch/new" 2>/dev/null; then fail "an empty prefix was accepted"; fi
