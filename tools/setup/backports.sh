#!/bin/sh
# Installs packages that Debian 12 has only in its backports, which are taken from the mirror that apt already uses.
# A later Debian has them in its own release. Run it as root.
set -eu

release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
apt-get update
if [ "$release" = bookworm ]; then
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
  for package; do
    shift
    set -- "$@" "$package/bookworm-backports"
  done
fi
DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$@"
