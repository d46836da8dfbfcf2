#!/bin/sh
# The program starts without any LP solver, and the set-up script finds HiGHS without installing it.
set -eu
tollway=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$1" >&2
  exit 1
}

"$tollway" --version | grep -Eq 'LP solver: (HiGHS|Clp) [0-9]' || fail "--version names no LP solver"
if ldd "$tollway" | grep -Ei 'highs|clp|cbc|lapack'; then fail "a plain run loads the libraries above"; fi

mkdir -p "$scratch/highs/lib/cmake/highs"
: >"$scratch/highs/lib/cmake/highs/highs-config.cmake"
found=$(TOLLWAY_HIGHS=$scratch/highs tools/setup/highs.sh --find "$scratch/new")
[ "$found" = "$scratch/highs" ] || fail "TOLLWAY_HIGHS was not followed"
[ -z "$(TOLLWAY_HIGHS=none tools/setup/highs.sh "$scratch/highs")" ] || fail "TOLLWAY_HIGHS=none still gave HiGHS"
if TOLLWAY_HIGHS=$scratch tools/setup/highs.sh "$scratch/new" 2>/dev/null; then fail "an empty prefix was accepted"; fi
