"""Compares Tollway with KiCad 9 on generated boards. Exits with 1 if a target is missed.

check: boards with faults, where `tollway check` should find what KiCad finds.
route: boards that have a legal routing, where KiCad should accept what `tollway route` writes.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from .campaign import Campaign, shortfalls
from .generate import FAMILIES
from .kicad import kicad_version
from .rules import CONSTRAINTS

FEATURES = ("mixed", "none", *FAMILIES, *CONSTRAINTS)


def seed_range(text: str) -> range:
    first, _, end = text.partition(":")
    return range(int(first), int(end) if end else int(first) + 1)


def main() -> int:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("kicad_oracle", description=__doc__, formatter_class=layout)
    parser.add_argument("binary", type=Path, help="the tollway program")
    parser.add_argument("--seeds", type=seed_range, default=range(20), metavar="A:B", help="from A to before B, or A")
    parser.add_argument("--mode", choices=("check", "route", "both"), default="both")
    parser.add_argument(
        "--features",
        default="mixed",
        metavar="A,B",
        help=f"mixed (the default: each seed picks some families), none, families ({', '.join(FAMILIES)}),"
        f" or single constraints ({', '.join(CONSTRAINTS)})",
    )
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--cache", type=Path, metavar="FOLDER", help="keeps boards and KiCad's verdicts between runs")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="gets each board with a disagreement")
    options = parser.parse_args()
    features, version = tuple(options.features.split(",")), kicad_version()
    for unknown in set(features) - set(FEATURES):
        parser.error(f"there is no feature {unknown}")
    if not version:
        parser.error("KiCad 9 is not installed (tools/setup/kicad.sh installs it)")
    missed = []
    for mode in ("check", "route") if options.mode == "both" else (options.mode,):
        campaign = Campaign(options.binary.resolve(), mode, version, features, options.cache, options.keep)
        missed += [f"{mode}: {line}" for line in shortfalls(mode, campaign.run(options.seeds, options.jobs))]
    print("\n".join(missed) or "All targets are met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
