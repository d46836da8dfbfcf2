#!/usr/bin/env python3
"""How well the crowded example layouts are routed, and how little an edit disturbs a large one."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TOLLWAY = str(Path(sys.argv[1]).resolve())


class LayoutExamples(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def route(self, layout: Path, output: str, *options: str) -> Any:
        command = [TOLLWAY, "route", str(layout), "-q", "-o", output, "--summary", "summary.json", *options]
        subprocess.run(command, cwd=self.folder, check=True)
        return json.loads((self.folder / "summary.json").read_text())

    def test_the_default_method_is_within_five_percent_of_the_lattice_bound(self) -> None:
        for name in ("amplifier", "crowded", "off_grid"):
            with self.subTest(name):
                layout = ROOT / f"configs/layouts/{name}.json"
                by_columns = self.route(layout, "out.json", "--method", "column-generation")
                self.assertLessEqual(by_columns["lattice_bound"], by_columns["cost"])
                self.assertLessEqual(self.route(layout, "out.json")["cost"], 1.05 * by_columns["lattice_bound"])

    def test_moving_one_pin_of_a_thousand_nets_leaves_nearly_all_as_they_were(self) -> None:
        made = subprocess.check_output([sys.executable, ROOT / "tools/layout/make_layout.py", "--nets", "1000"])
        path = self.folder / "large.json"
        path.write_bytes(made)
        self.route(path, "first.json")
        layout = json.loads(made)
        rect = layout["nets"][500]["pins"][0]["rect"]
        rect[1::2] = [y + 80 for y in rect[1::2]]
        path.write_text(json.dumps(layout))
        self.route(path, "second.json", "--keep", "first.json")
        first, second = (json.loads((self.folder / name).read_text()) for name in ("first.json", "second.json"))
        changed = sum(a != b for a, b in zip(first["routes"], second["routes"]))
        self.assertIn(changed, range(1, 21))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
