#!/usr/bin/env bash
# Builds the outside project in FOLDER, and checks what its programs say. Further arguments go to CMake.
#   try.sh FOLDER installed PREFIX [ARGUMENT...]
#   try.sh FOLDER fetched [ARGUMENT...]           from a repository of the working tree, committed or not
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$1
mkdir -p "$work"

if [ "$2" = installed ]; then
  set -- -DCMAKE_PREFIX_PATH="$3" "${@:4}"
else
  tests/support/repository.sh "$work/repository"
  set -- -DTOLLWAY_URL="file://$work/repository" -DCMAKE_UNITY_BUILD=ON "${@:3}"
fi

quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }; }
quietly cmake -S tests/embed -B "$work/build" "$@"
quietly cmake --build "$work/build" --target embedder designs files --parallel "$(getconf _NPROCESSORS_ONLN)"
"$work/build/embedder" | tee "$work/said"
grep -qx "routed at cost 6" "$work/said"
grep -q "initial: overflow 1" "$work/said"
"$work/build/designs" | tee "$work/said"
grep -qx "chip true, graph true, switchbox true, layout true, board true, LP true" "$work/said"
"$work/build/files" tests/embed/two_pads.kicad_pcb "$work/routed.kicad_pcb.gz" | tee "$work/said"
grep -qx "the board is routed" "$work/said"
gzip --decompress --stdout "$work/routed.kicad_pcb.gz" >"$work/said"
grep -q "(segment" "$work/said"
