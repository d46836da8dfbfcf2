#!/usr/bin/env python3
"""Routes the example board under several sets of rules, and has KiCad 9 judge each result as it was written."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

EXAMPLE = Path(__file__).resolve().parents[2] / "configs" / "boards" / "logger.kicad_pcb"
SKIPPED = 77
TOLLWAY = ""

CUSTOM_RULES = """
(rule wide_supply (constraint track_width (min 0.4mm)) (condition "A.NetName == 'VBUS'"))
(rule thick_back (layer B.Cu) (constraint track_width (min 0.25mm)) (condition "A.NetName == 'IO*'"))
(rule quiet_crystal (constraint clearance (min 0.25mm))
  (condition "A.NetName == 'XIN' && B.Type == 'Track' && A.Type == 'Track'"))
(rule big_power_vias (constraint via_diameter (min 0.7mm)) (constraint hole_size (min 0.35mm))
  (condition "A.hasNetclass('Power') && A.Type == 'Via'"))
(rule far_from_edge (constraint edge_clearance (min 1.5mm)) (condition "A.Type == 'Track'"))
(rule no_strangers (constraint disallow track via)
  (condition "A.intersectsArea('crystal') && A.NetName == 'FLASH*' || A.NetName == 'LED*'"))
(rule pair (constraint skew (max 0.05mm) (within_diff_pairs)) (condition "A.inDiffPair('*')"))
(rule slow_reset (constraint length (min 62mm) (max 64mm)) (condition "A.NetName == 'RESET'"))
(rule debug_port (constraint skew (max 0.2mm)) (condition "A.NetName == 'SW*'"))
"""


class KicadJudges(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for suffix in (".kicad_pcb", ".kicad_pro"):
            shutil.copyfile(EXAMPLE.with_suffix(suffix), self.folder / f"in{suffix}")
        self.output = self.folder / "out.kicad_pcb"

    def give_rules(self, board: str, rules: str) -> None:
        (self.folder / f"{board}.kicad_dru").write_text("(version 1)\n" + rules)

    def route(self, *settings: str) -> Any:
        summary = self.folder / "summary.json"
        command = [TOLLWAY, "route", str(self.folder / "in.kicad_pcb"), "-o", str(self.output), "--strict"]
        command += ["--quiet", "--summary", str(summary), *(f"--set={setting}" for setting in settings)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return json.loads(summary.read_text())

    def findings(self) -> list[str]:
        """KiCad's errors, warnings and open connections."""
        report = self.folder / "drc.json"
        homes = {f"KICAD_{name}_HOME": str(self.folder / name) for name in ("CONFIG", "CACHE", "DOCUMENTS")}
        command = ["kicad-cli", "pcb", "drc", "--format", "json", "--severity-all", "-o", str(report)]
        subprocess.run([*command, str(self.output)], check=True, capture_output=True, env=os.environ | homes)
        found = json.loads(report.read_text())
        return [
            f"{item['type']}: {item['description']} {[part['description'] for part in item['items']]}"
            for item in found["violations"] + found["unconnected_items"]
        ]

    def test_the_example_is_clean_and_its_pair_measures_as_reported(self) -> None:
        (pair,) = self.route()["pairs"]
        self.assertEqual(self.findings(), [])
        self.assertLessEqual(pair["skew"], 0.15)
        self.assertLessEqual(pair["uncoupled_length"], 0.2 * pair["length"])

        # Limits that nothing can meet make KiCad state its own figures.
        self.give_rules(
            "out",
            """(rule measure (condition "A.inDiffPair('*')") (constraint skew (min 1mm))
                 (constraint diff_pair_gap (min 0.14mm) (max 0.16mm))
                 (constraint diff_pair_uncoupled (max 0.001mm)))""",
        )
        stated = self.findings()

        def largest(kind: str) -> float:
            figures = [re.search(r"actual (-?[\d.]+)", line) for line in stated if line.startswith(kind)]
            return max(abs(float(figure[1])) for figure in figures if figure)

        self.assertAlmostEqual(largest("skew_out_of_range"), pair["skew"], delta=0.002)
        self.assertAlmostEqual(largest("diff_pair_uncoupled"), pair["uncoupled_length"], delta=0.02)

    def test_custom_rules_hold(self) -> None:
        self.give_rules("in", CUSTOM_RULES)
        self.route()
        self.assertEqual(self.findings(), [])

    def test_both_judges_reject_a_board_routed_without_its_custom_rules(self) -> None:
        self.route()
        self.give_rules("out", CUSTOM_RULES)
        summary = self.folder / "check.json"
        done = subprocess.run(
            [TOLLWAY, "check", str(self.output), "--summary", str(summary)], capture_output=True, check=False
        )
        self.assertEqual(done.returncode, 1)
        ours = {finding["message"].split(":")[0] for finding in json.loads(summary.read_text())["violations"]}
        self.assertEqual(ours, {line.split(":")[0] for line in self.findings()})
        self.assertGreaterEqual(len(ours), 4)

    def test_blind_and_micro_vias_serve_where_through_vias_are_forbidden(self) -> None:
        project = json.loads((self.folder / "in.kicad_pro").read_text())
        project["board"]["design_settings"]["rules"] |= {"allow_blind_buried_vias": True, "allow_microvias": True}
        (self.folder / "in.kicad_pro").write_text(json.dumps(project))
        self.give_rules(
            "in",
            """(rule shallow (constraint disallow via)
                 (condition "A.Via_Type == 'Through' && A.NetName == 'GND'"))""",
        )
        self.route()
        self.assertEqual(self.findings(), [])
        self.assertRegex(self.output.read_text(), r"\(via (blind|micro)")

    def test_outer_pours_are_valid_and_stitched(self) -> None:
        board = self.folder / "in.kicad_pcb"
        board.write_text(board.read_text().replace('(layer "In1.Cu")', '(layers "In1.Cu" "B.Cu")'))
        plain = self.route("board.stitch_pours=false")["vias"]
        self.assertGreater(self.route()["vias"], plain)
        self.assertEqual(self.findings(), [])
        self.assertGreater(self.route("board.stitch=4")["vias"], plain + 20)
        self.assertEqual(self.findings(), [])


def has_kicad_9() -> bool:
    if not shutil.which("kicad-cli"):
        return False
    return subprocess.run(["kicad-cli", "version"], capture_output=True, text=True, check=False).stdout.startswith("9.")


if __name__ == "__main__":
    if not has_kicad_9():
        print("skipped: KiCad 9 is not installed (tools/setup/kicad.sh installs it)")
        sys.exit(SKIPPED)
    TOLLWAY = sys.argv.pop(1)
    unittest.main()
