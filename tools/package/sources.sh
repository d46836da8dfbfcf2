#!/bin/sh
# Unpacks Debian 12's sources of our libraries into FOLDER, one folder for each. It leaves apt's own lists alone.
set -eu
mkdir -p "${1:?usage: sources.sh FOLDER}/apt/lists/partial"
cd "$1"
[ ! -f complete ] || exit 0

# shellcheck disable=SC2016 # apt expands the field's name
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: bookworm" | head -n 1)
if [ -z "$mirror" ]; then
  echo "$0: apt has no mirror of Debian 12. On that system, run apt-get update first" >&2
  exit 2
fi
# HiGHS came into Debian with version 13.
for release in bookworm trixie; do
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $release main"
done >apt/sources.list

own_apt() {
  apt-get -qq -o Dir::Etc::SourceList="$PWD/apt/sources.list" -o Dir::Etc::SourceParts=- \
    -o Dir::State::Lists="$PWD/apt/lists" -o Dir::Cache="$PWD/apt" -o APT::Sandbox::User="$(id -un)" "$@"
}
own_apt update
for source in boost1.74/bookworm cpp-httplib/bookworm fmtlib/bookworm libpolyclipping/bookworm onetbb/bookworm \
  xz-utils/bookworm highs/trixie; do
  name=${source%/*}
  own_apt source --download-only --only-source "$source" >/dev/null
  rm -rf "$name"
  if [ "$name" = boost1.74 ]; then
    # All of Boost would take a gigabyte.
    mkdir "$name"
    tar -xf "$name"_*.orig.tar.xz -C "$name" --strip-components=1 --wildcards '*/libs/iostreams/src' '*/libs/regex/src'
  else
    dpkg-source -q --no-check --extract "$name"_*.dsc "$name" >/dev/null # apt has checked it
  fi
done
# HiGHS builds in far less time with several files compiled as one. Two private names and one header stand in the way.
sed -i 's/\([^:]\)tolower(/\1toLowerCase(/; s/kHighsInf/kReaderInf/g' highs/extern/filereaderlp/reader.cpp
sed -i '1i #pragma once' highs/src/ipm/basiclu/lu_list.h
touch complete
