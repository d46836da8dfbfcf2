#!/bin/sh
# Installs KiCad 9, which the tests use as an independent judge. Run it as root, on Debian 12 or later.
# Debian 12 has KiCad 9 only in its backports, which are taken from the mirror that apt already uses.
set -eu

has_kicad_9() {
  case "$(kicad-cli version 2>/dev/null)" in
    9.*) return 0 ;;
    *) return 1 ;;
  esac
}

has_kicad_9 && exit 0

release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
package=kicad
apt-get update
if [ "$release" = bookworm ]; then
  package=kicad/bookworm-backports
  if ! apt-cache policy | grep -q bookworm-backports; then
    # shellcheck disable=SC2016 # apt expands the field's name
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $release" | head -n 1)
    if [ -z "$mirror" ]; then
      echo "$0: apt has no Debian mirror to take backports from" >&2
      exit 1
    fi
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $release-backports main" \
      >/etc/apt/sources.list.d/tollway-backports.list
    apt-get update
  fi
fi
DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$package"

if ! has_kicad_9; then
  echo "$0: this system's KiCad is not version 9" >&2
  exit 1
fi
