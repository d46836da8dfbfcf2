#!/usr/bin/env python3
"""Compares Tollway with KiCad 9 on generated boards, for about a minute.

For more boards, or to look into one: `PYTHONPATH=tests/end_to_end python3 -m kicad_oracle --help`.
"""

import os
import sys
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

from kicad_oracle.campaign import Campaign, shortfalls
from kicad_oracle.files import project_of
from kicad_oracle.generate import FAMILIES, routed_board
from kicad_oracle.kicad import Kicad, kicad_version

SKIPPED = 77
CHECK_SEEDS = range(30)
ROUTE_SEEDS = range(20)
TOLLWAY = Path()
VERSION = kicad_version()


class KicadAgrees(unittest.TestCase):
    def test_our_way_of_asking_kicad_gives_what_its_command_line_gives(self) -> None:
        board = routed_board(1, FAMILIES, legal=False)
        condition = "A.hasComponentClass('Hot')"
        board.rules["hot"] = f'(constraint clearance (min 0.5mm)) (condition "{condition}") (severity warning)'
        project = project_of(board)
        with tempfile.TemporaryDirectory() as folder, closing(Kicad(Path(folder), VERSION)) as kicad:
            findings = kicad.judge(project).findings
            self.assertIn(("hot", "warning"), [(finding.rule, finding.severity) for finding in findings])
            ours = sorted((finding.kind, finding.message, finding.severity) for finding in findings)
            self.assertEqual(ours, kicad.command_line_findings(project))

    def test_check_finds_what_kicad_finds(self) -> None:
        tally = Campaign(TOLLWAY, "check", VERSION).run(CHECK_SEEDS)
        self.assertGreater(tally.counts["kicad"], 5 * len(CHECK_SEEDS))
        self.assertEqual(shortfalls("check", tally), [])

    def test_kicad_accepts_what_we_route(self) -> None:
        tally = Campaign(TOLLWAY, "route", VERSION).run(ROUTE_SEEDS)
        self.assertEqual(shortfalls("route", tally), [])


if __name__ == "__main__":
    if not VERSION:
        reason = "KiCad 9 is not installed (tools/setup/kicad.sh installs it)"
        if os.environ.get("CI"):
            sys.exit(f"failed: {reason}")
        print(f"skipped: {reason}")
        sys.exit(SKIPPED)
    TOLLWAY = Path(sys.argv.pop(1)).resolve()
    unittest.main()
