#!/bin/sh
# Installs KiCad 9, which the tests use as an independent judge. Run it as root, on Debian 12 or later.
set -eu

has_kicad_9() {
  case "$(kicad-cli version 2>/dev/null)" in
    9.*) return 0 ;;
    *) return 1 ;;
  esac
}

has_kicad_9 && exit 0

"$(dirname "$0")/backports.sh" kicad

if ! has_kicad_9; then
  echo "$0: this system's KiCad is not version 9" >&2
  exit 1
fi
