#!/bin/sh
# Installs the Debian packages that are missing for the purposes named, such as build, test or lint.
# They are listed in the files AREA.PURPOSE.txt beside this script.
set -eu
here=$(dirname "$0")

wanted=$(for purpose in "$@"; do cat "$here"/*."$purpose".txt; done | sort -u)

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
  echo "This system has no apt. Tollway needs what these Debian packages provide:" >&2
  echo "$wanted" | paste -s -d ' ' - | fold -s -w 100 >&2
  command -v cmake >/dev/null || exit 2
  echo "Going on with what is installed." >&2
  exit 0
fi

installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
missing=$(echo "$wanted" | grep -vxF "$installed" | paste -s -d ' ' -)
[ -n "$missing" ] || exit 0

echo "Tollway will install these packages with apt:" >&2
echo "$missing" | fold -s -w 100 >&2
as_root=
if [ "$(id -u)" -ne 0 ]; then
  if ! command -v sudo >/dev/null; then
    echo "That needs root, and there is no sudo. Have root run: apt-get install $missing" >&2
    exit 2
  fi
  as_root=sudo
  if [ -t 0 ]; then
    printf 'Go ahead, with sudo? [Y/n] ' >&2
    read -r answer
    case $answer in "" | [Yy]*) ;; *) exit 2 ;; esac
  fi
fi
$as_root apt-get update >&2
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends $missing >&2
