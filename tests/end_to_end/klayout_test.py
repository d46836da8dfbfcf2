#!/usr/bin/env python3
"""KLayout confirms the spacing and the connections of the GDSII that Tollway writes."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TOLLWAY = sys.argv[1]


def inspect(example: str, options: list[str], more_spacing: int = 0) -> tuple[Any, list[list[str]]]:
    """What KLayout finds, and the conductors that there should be. M2 goes to layer 44, and its vias to 45/7."""
    path = ROOT / "configs/layouts" / f"{example}.json"
    design = json.loads(path.read_text())
    layers = []
    for z, layer in enumerate(design["layers"]):
        metal, via = (44, [45, 7]) if layer["name"] == "M2" else (2 * z + 1, [2 * z + 2, 0])
        numbers = {"metal": [metal, 0], "block": [metal, 1], "label": [metal, 2], "via": via}
        layers.append({"spacing": layer["spacing"] + more_spacing, **numbers})
    with tempfile.TemporaryDirectory() as folder:
        gds = f"{folder}/out.gds"
        layer_map = 'layout.gds_layers={"M2": "44", "M2.via": "45/7"}'
        subprocess.run([TOLLWAY, "route", path, "-q", "-o", gds, "--set", layer_map, *options], check=True)
        job = {"TOLLWAY_GDS_CHECK": json.dumps({"file": gds, "layers": layers}), "KLAYOUT_HOME": folder}
        command = ["klayout", "-b", "-r", str(ROOT / "tests/end_to_end/klayout_check.py")]
        found = json.loads(subprocess.check_output(command, env=os.environ | job))
    return found, sorted([net["name"]] for net in design["nets"])


class KLayout(unittest.TestCase):
    def test_each_net_is_one_conductor_clear_of_all_else(self) -> None:
        for example in ("crowded", "off_grid"):
            found, conductors = inspect(example, [])
            self.assertAlmostEqual(found["micrometres_per_unit"], 0.001)
            self.assertEqual(found["conductors"], conductors)
            self.assertEqual(found["too_close"], 0)

    def test_the_check_sees_an_open_net_and_a_rule_that_is_one_unit_stricter(self) -> None:
        found, _ = inspect("amplifier", ["--exclude", "tail0"], more_spacing=1)
        self.assertGreater(found["conductors"].count(["tail0"]), 1)
        self.assertGreater(found["too_close"], 0)


if __name__ == "__main__":
    if not shutil.which("klayout"):
        print("skipped: KLayout is not installed")
        sys.exit(77)
    unittest.main(argv=sys.argv[:1])
