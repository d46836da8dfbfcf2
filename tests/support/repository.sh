#!/usr/bin/env bash
# Makes FOLDER a git repository of the working tree, committed or not, on the branch main.
set -euo pipefail
mkdir "$1"
folder=$(realpath "$1")
cd "$(dirname "$0")/../.."
cp -r .gitignore CMakeLists.txt README.md configs docs engine io tests tools "$folder"
git -C "$folder" init --quiet --initial-branch main
git -C "$folder" add .
git -C "$folder" -c user.name=test -c user.email=test@example.invalid commit --quiet --message Test
