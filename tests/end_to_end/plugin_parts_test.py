#!/usr/bin/python3
"""What the plugin makes of the dialog's answers, and what it sends to a KiCad 10."""

import json
import shutil
import sys
import tempfile
import unittest
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TOLLWAY = Path(sys.argv.pop(1))
sys.dont_write_bytecode = True
sys.path += [
    str(ROOT / folder) for folder in ("tools/kicad_plugin", "tools/kicad_plugin/plugins", "tests/tools/kicad_plugin")
]

from messages import load_api  # noqa: E402

load_api()

from choices import SURVEY, Supply, first_choices, settings_for  # noqa: E402
from copper import Via, copper_layers  # noqa: E402
from failure import Failure  # noqa: E402
from items import via_message  # noqa: E402
from router import Run  # noqa: E402


class Runs(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for extension in ("kicad_pcb", "kicad_pro"):
            shutil.copy(ROOT / f"configs/boards/logger.{extension}", self.folder)
        self.board = self.folder / "logger.kicad_pcb"

    def start(self, settings: dict[str, Any]) -> Run:
        return self.enterContext(closing(Run(TOLLWAY, self.board, self.folder, settings)))

    def write_run_file(self, **settings: Any) -> None:
        (self.folder / "tollway.json").write_text(json.dumps({"tollway": 1, "kind": "run", **settings}))

    def test_the_dialog_starts_from_the_run_file_and_its_answers_reach_the_router(self) -> None:
        self.write_run_file(effort="best", layers=["F.Cu", "B.Cu"], board={"currents": {"VBUS": 2}}, report="r.html")
        survey = self.start(SURVEY).result().summary
        self.assertFalse((self.folder / "r.html").exists())
        first = first_choices(survey, copper_layers(self.board.read_text()))
        self.assertEqual((first.effort, first.existing, first.layers), ("best", "keep", ["F.Cu", "B.Cu"]))
        ground, logic, bus = first.supplies
        self.assertEqual(ground, Supply("GND", "GND", "ground"))
        self.assertEqual(logic, Supply("+3V3", "+3V3", "supply"))
        self.assertEqual(bus, Supply("VBUS", "VBUS", "supply", 2))

        layers = ["F.Cu", "In2.Cu", "B.Cu"]
        supplies = [ground, replace(logic, role="signal"), bus]
        chosen = replace(first, effort="fast", existing="move", layers=layers, supplies=supplies)
        summary = self.start(settings_for(chosen, first, survey)).result().summary
        used = [summary["settings"][key] for key in ("effort", "board.existing", "layers", "board.currents")]
        self.assertEqual(used, ["fast", "move", layers, {"VBUS": 2}])
        self.assertCountEqual([supply["nets"][0] for supply in summary["supplies"]], ["GND", "VBUS"])

    def test_a_run_tells_its_progress_and_stops_when_asked(self) -> None:
        run = self.start({})
        self.assertTrue(run.result().legal)
        self.assertRegex(run.progress(), r"^[\d.]+ s \w+")
        run = self.start({"effort": "best"})
        run.finish_early()
        self.assertIn("interrupted: this is the best result so far", run.result().notes())

    def test_a_refusal_carries_the_routers_reason(self) -> None:
        self.write_run_file(efort="best")
        with self.assertRaisesRegex(Failure, "did you mean 'effort'"):
            self.start(SURVEY).result()


class Vias(unittest.TestCase):
    def test_kicad_10_is_told_blind_from_buried(self) -> None:
        def kinds(version: int) -> list[int]:
            spans = [("F.Cu", "In1.Cu"), ("In2.Cu", "B.Cu"), ("In1.Cu", "In2.Cu")]
            return [via_message(Via("A", span, (0, 0), 2, 1, "blind"), None, version).kind for span in spans]

        self.assertEqual((kinds(9), kinds(10)), ([2, 2, 2], [4, 4, 5]))


unittest.main()
