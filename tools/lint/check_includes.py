#!/usr/bin/env python3
"""Check that each file includes only the folders that its own tollway_module line in CMakeLists.txt names."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def folders(names: str) -> set[str]:
    return {name if name.startswith(("io/", "tools/", "engine/")) else f"engine/{name}" for name in names.split()}


def faults(root: Path) -> list[str]:
    allowed: dict[Path, set[str]] = {}
    for line in re.findall(r"^\s*tollway_module\((.*?)\)", (root / "CMakeLists.txt").read_text(), re.M | re.S):
        plain, _, glue = line.partition("GLUE")
        for source in (root / plain.split()[0]).rglob("*.[ch]pp"):
            allowed[source] = folders(f"{plain} base {glue if source.name == 'format.cpp' else ''}")
    sources = {source for top in ("engine", "io") for source in (root / top).rglob("*.[ch]pp")}
    return [f"{source.relative_to(root)}: belongs to no module" for source in sorted(sources - allowed.keys())] + [
        f"{source.relative_to(root)}: may not include {header}"
        for source, used in sorted(allowed.items())
        for header in re.findall(r'^#include "(.*)"', source.read_text(encoding="utf-8"), re.M)
        if not any(header.startswith(f"{folder}/") for folder in used)
    ]


def main() -> int:
    found = faults(ROOT)
    print(*found, f"includes: {len(found)} against the architecture", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
