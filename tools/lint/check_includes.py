#!/usr/bin/env python3
"""Check that each folder includes only what the tollway_module lines of CMakeLists.txt let it use."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def allowed_folders() -> dict[str, set[str]]:
    """For each module's folder: itself, and the folders of all that it uses, directly or not."""
    folder_of: dict[str, str] = {}
    allowed: dict[str, set[str]] = {}
    for line in re.findall(r"^\s*tollway_module\((.*?)\)", (ROOT / "CMakeLists.txt").read_text(), re.M | re.S):
        folder, *used = line.split()
        folder_of[folder.rsplit("/")[-1]] = folder
        allowed[folder] = {folder}.union(*(allowed[folder_of[name]] for name in used))
    return allowed


def main() -> int:
    faults = [
        f"{source.relative_to(ROOT)}: {folder} may not include {header}"
        for folder, allowed in allowed_folders().items()
        for source in sorted((ROOT / folder).rglob("*.[ch]pp"))
        for header in re.findall(r'^#include "(.*)"', source.read_text(encoding="utf-8"), re.M)
        if not any(header.startswith(f"{other}/") for other in allowed)
    ]
    print(*faults, f"includes: {len(faults)} against the architecture", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
