#!/usr/bin/env bash
# pip installs the Python package from a wheel and from a git URL. Both take this build's compiled module.
set -euo pipefail
build=$(dirname "$1")
if ! compgen -G "$build/_core.*" >/dev/null || ! /usr/bin/python3 -c 'import scikit_build_core' 2>/dev/null; then
  echo "needs the build that tools/test makes, and: tools/setup/backports.sh python3-scikit-build-core python3-packaging"
  exit 77
fi
exec tests/tools/python/install.sh "$1" "$build"
