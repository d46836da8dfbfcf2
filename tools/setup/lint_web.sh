#!/usr/bin/env bash
# Checks the pages' scripts with ESLint and TypeScript, and their layout with Prettier. It installs all three
# from npm into build/web. With --format it first rewrites the layout.
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
work=$root/build/web
folders=(io/report/web tools/view/web)

mkdir -p "$work"
cp tools/view/lint/* "$work"
if ! cmp -s "$work/package.json" "$work/installed.json"; then
  (cd "$work" && npm install --silent --no-audit --no-fund --ignore-scripts && cp package.json installed.json)
fi
PATH=$work/node_modules/.bin:$PATH

action=--check
[ "${1-}" = --format ] && action=--write
prettier "$action" --log-level warn --config "$work/package.json" "${folders[@]}"

# Both tools look for packages above the files that they check.
rm -rf "${work:?}/io" "${work:?}/tools"
cp -r --parents "${folders[@]}" "$work"
cd "$work"
eslint io tools
tsc
