#!/usr/bin/env python3
"""KLayout confirms the connections, the spacing and the process rules of the GDSII that Tollway writes."""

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
SKY130_LEF = ROOT / "configs/layouts/sky130_metals.lef"
# In nanometres. Width, spacing and area; then the cut above: its size, spacing, and enclosure below and above.
SKY130 = {
    "li1": (170, 170, 56100, 170, 190, [0, 0], [30, 60]),
    "met1": (140, 140, 83000, 150, 170, [55, 85], [55, 85]),
    "met2": (140, 140, 67600, 200, 200, [40, 85], [65, 65]),
    "met3": (300, 300, 240000, 200, 200, [60, 90], [65, 65]),
    "met4": (300, 300, 240000, 800, 800, [190, 190], [310, 310]),
}


def ask_klayout(job: Any, folder: str, *scripts: str) -> list[Any]:
    """What each script prints. They share one KLayout, which is slow to start."""
    environment = os.environ | {"TOLLWAY_GDS_CHECK": json.dumps(job), "KLAYOUT_HOME": folder}
    paths = [ROOT / "tests/end_to_end" / script for script in scripts]
    command = ["klayout", "-b", *(word for path in paths[:-1] for word in ("-rm", path)), "-r", paths[-1]]
    return [json.loads(line) for line in subprocess.check_output(command, env=environment).splitlines()]


def inspect_in_sky130(design: Any, options: list[Any]) -> list[Any]:
    """How often each rule is broken, with the number of cuts; and the conductors."""
    layers = []
    for z, layer in enumerate(design["layers"]):
        width, spacing, area, size, cut_spacing, below, above = SKY130[layer["name"]]
        cut = {"size": size, "spacing": cut_spacing, "below": below, "above": above}
        numbers = {"metal": [2 * z + 1, 0], "block": [2 * z + 1, 1], "label": [2 * z + 1, 2], "via": [2 * z + 2, 0]}
        layers.append({"width": width, "spacing": spacing, "area": area, "cut": cut, **numbers})
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.json").write_text(json.dumps(design))
        job = {"file": f"{folder}/out.gds", "grid": 5, "layers": layers}
        subprocess.run([TOLLWAY, "route", f"{folder}/in.json", "-q", "-o", job["file"], *options], check=True)
        return ask_klayout(job, folder, "klayout_process.py", "klayout_check.py")


def amplifier_in_sky130() -> Any:
    """The example with its four layers as met1 to met4, at a pitch of 0.56 um."""

    def scaled(value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {inner: scaled(item, inner) for inner, item in value.items()}
        if isinstance(value, list):
            return [scaled(item, key) for item in value]
        if key == "layer":
            return value.replace("M", "met")
        return 7 * value if key in ("area", "rect", "width", "x") else value

    design = scaled(json.loads((ROOT / "configs/layouts/amplifier.json").read_text()))
    return design | {"layers": [{"name": f"met{n}"} for n in range(1, 5)]}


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
        (found,) = ask_klayout({"file": gds, "layers": layers}, folder, "klayout_check.py")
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

    def test_wiring_for_sky130_keeps_all_its_rules(self) -> None:
        pair = json.loads((ROOT / "configs/layouts/differential_pair.json").read_text())
        for design in (pair, amplifier_in_sky130()):
            broken, found = inspect_in_sky130(design, ["--lef", SKY130_LEF])
            self.assertGreater(broken.pop("cuts"), 40)
            self.assertEqual(broken, {})
            self.assertEqual(found["conductors"], sorted([net["name"]] for net in design["nets"]))
            self.assertEqual(found["too_close"], 0)

    def test_wiring_without_the_process_breaks_them(self) -> None:
        design = json.loads((ROOT / "configs/layouts/differential_pair.json").read_text())
        for layer in design["layers"]:
            layer.update(width=SKY130[layer["name"]][0] - 2, spacing=SKY130[layer["name"]][1])
        broken, _ = inspect_in_sky130(design, [])
        self.assertLessEqual({"area", "cut size", "enclosure", "grid", "width"}, set(broken))


if __name__ == "__main__":
    if not shutil.which("klayout"):
        print("skipped: KLayout is not installed")
        sys.exit(77)
    unittest.main(argv=sys.argv[:1])
