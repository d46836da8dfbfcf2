#!/usr/bin/env bash
# Runs tests/tools/python on the Python package, put together outside the checkout.
set -euo pipefail
build=$(dirname "$1")
if ! compgen -G "$build/_core.*" >/dev/null; then
  echo "needs a build with -DTOLLWAY_PYTHON=ON, as tools/test makes"
  exit 77
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cp -r tools/python/tollway "$work"
cmake --install "$build" --component python --prefix "$work" >/dev/null
TOLLWAY=$1 PYTHONPATH=$work MPLBACKEND=agg /usr/bin/python3 -m unittest discover -s tests/tools/python -p '*_test.py' "${@:2}"
