#!/bin/sh
# Finds HiGHS, or installs it from conda-forge into FOLDER, and prints the prefix to give CMake as highs_ROOT.
# It prints nothing where CMake finds HiGHS by itself, or where HiGHS cannot be had: Clp and Cbc then serve.
#
#   highs.sh [--find] FOLDER      --find installs nothing, and exits 1 if a plain run would try to
#
# TOLLWAY_HIGHS=PREFIX names an installation to use, and TOLLWAY_HIGHS=none asks for Clp alone.
set -eu

only_find=
if [ "${1-}" = --find ]; then
  only_find=yes
  shift
fi
folder=${1:?usage: highs.sh [--find] FOLDER}

has_highs() {
  for config in "$1"/lib*/cmake/highs/highs-config.cmake "$1"/lib/*/cmake/highs/highs-config.cmake; do
    [ -f "$config" ] && return 0
  done
  return 1
}

case ${TOLLWAY_HIGHS-} in
  none) exit 0 ;;
  "") ;;
  *)
    has_highs "$TOLLWAY_HIGHS" || { echo "highs.sh: TOLLWAY_HIGHS=$TOLLWAY_HIGHS holds no HiGHS" >&2; exit 2; }
    echo "$TOLLWAY_HIGHS"
    exit 0
    ;;
esac

if has_highs /usr || has_highs /usr/local; then exit 0; fi
for prefix in "$folder" "${CONDA_PREFIX-}"; do
  if [ -n "$prefix" ] && has_highs "$prefix"; then
    echo "$prefix"
    exit 0
  fi
done

for conda in micromamba mamba conda; do
  command -v "$conda" >/dev/null || continue
  [ -z "$only_find" ] || exit 1
  echo "Installing HiGHS from conda-forge into $folder" >&2
  if "$conda" create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge highs >/dev/null &&
    has_highs "$folder"; then
    echo "$folder"
  else
    echo "HiGHS could not be installed, so Tollway will use Clp" >&2
  fi
  break
done
