#!/usr/bin/env bash
# Installs the Python package outside the checkout, from a wheel and from a git URL, and requires that each routes
# the example board to the same bytes as PROGRAM. Both come from a repository of the working tree, committed or not.
#   install.sh PROGRAM          compiles everything twice, as a user's pip does
#   install.sh PROGRAM BUILD    takes the compiled module from that build folder
# PYTHON names an interpreter that has pip, NumPy, pybind11 and scikit-build-core. No package is fetched.
set -euo pipefail
program=$(realpath "$1")
python=${PYTHON:-/usr/bin/python3}
options=(--no-build-isolation --no-index --no-deps --no-cache-dir)
[ $# -lt 2 ] || options+=(--config-settings "cmake.define.TOLLWAY_BUILT=$(realpath "$2")")
root=$(realpath "$(dirname "$0")/../../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

quietly() { "$@" >log 2>&1 || { cat log; exit 1; }; }

"$root/tests/support/repository.sh" repository
for way in wheel git; do "$python" -m venv --without-pip --system-site-packages "$way"; done
quietly wheel/bin/python -m pip wheel "${options[@]}" --wheel-dir wheels ./repository/tools/python
quietly wheel/bin/python -m pip install --no-index --no-deps --ignore-installed wheels/tollway-*.whl
quietly git/bin/python -m pip install "${options[@]}" --ignore-installed \
  "git+file://$work/repository#subdirectory=tools/python"
cp -r repository/configs/boards .
rm -rf repository

"$program" route boards/logger.kicad_pcb -o program.kicad_pcb --quiet
for way in wheel git; do
  package=$("$way/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')/tollway
  ls "$package/py.typed" "$package/_core.pyi" >log
  ldd "$package"/_core.*.so >log
  grep -qF "$package/lib/libtollway_lp_solvers.so" log
  if grep -F -e "not found" -e "$root/" log; then exit 1; fi
  "$way/bin/python" -I - "$way.kicad_pcb" "$package" <<'END'
import importlib.metadata, sys, tollway
assert tollway.__path__ == [sys.argv[2]], tollway.__path__
assert importlib.metadata.version("tollway") == tollway.__version__
assert tollway.route("boards/logger.kicad_pcb", method="lp-rounding", effort="fast").summary["lp_value"] > 0
tollway.route("boards/logger.kicad_pcb").save(sys.argv[1])
END
  cmp program.kicad_pcb "$way.kicad_pcb"
  cmp program.kicad_pro "$way.kicad_pro"
  echo "$way: the same bytes as the program"
done
