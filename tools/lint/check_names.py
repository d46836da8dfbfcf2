#!/usr/bin/env python3
"""Check that no two types share a name, and that no solver names a kind of design."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DEFINITION = re.compile(r"^\s*(?:class|struct|enum class|enum) (?:alignas\(\d+\) )?(?:\w+::)*([A-Z]\w*)[^;({]*\{", re.M)
# Users' programs name these parts of the library's plain data, each through its design: Chip::Net, pcb::Net.
PUBLIC_PARTS = {"Direction", "Layer", "Net", "Point"}
SOLVERS = ("model", "search", "negotiate", "lp", "exact", "proof", "methods")
KINDS = re.compile(r"(?<![a-z])(chips?|boards?|switchbox(es)?|layouts?|analog|pcb|qoblib)(?![a-z])", re.I)


def shared_names(root: Path) -> Iterator[str]:
    homes = defaultdict(list)
    for source in sorted(file for top in ("engine", "io", "tools") for file in (root / top).rglob("*.[ch]pp")):
        for name in DEFINITION.findall(source.read_text(encoding="utf-8")):
            if name not in PUBLIC_PARTS or source.parent.name not in ("data", "geometry"):
                homes[name].append(str(source.relative_to(root)))
    for name, files in sorted(homes.items()):
        if len(files) > 1 or name in PUBLIC_PARTS:
            yield f"{name} names more than one type: {', '.join(files)}"


def kinds_in_solvers(root: Path) -> Iterator[str]:
    for source in sorted(file for solver in SOLVERS for file in (root / "engine" / solver).rglob("*.[ch]pp")):
        for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), 1):
            if kind := KINDS.search(line):
                yield f"{source.relative_to(root)}:{number}: a solver names a kind of design, '{kind[0]}'"


def main() -> int:
    found = [*shared_names(ROOT), *kinds_in_solvers(ROOT)]
    print(*found, f"names: {len(found)} against the architecture", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
