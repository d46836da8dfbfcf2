#!/usr/bin/env python3
"""Routes generated boards with ball grids and an exposed pad, and has `tollway check` judge them."""

import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from dense_boards import coarse_bga, fine_bga, qfn

TOLLWAY = ""


class DenseBoards(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def route(self, path, *options, complete=True):
        """The summary, and the places of the vias."""
        output, summary = self.folder / "routed.kicad_pcb", self.folder / "summary.json"
        command = [TOLLWAY, "route", path, "-o", output, "--summary", summary, "--quiet", *options]
        self.assertEqual(subprocess.run(command, check=False).returncode == 0, complete)
        self.assertEqual(subprocess.run([TOLLWAY, "check", output, "--quiet"], check=False).returncode == 0, complete)
        figures = json.loads(summary.read_text(encoding="utf-8"))
        self.assertEqual(figures["counters"]["removed_by_check"], 0)
        places = re.findall(r"\(via\s+\(at (\S+) (\S+)\)", output.read_text(encoding="utf-8"))
        return figures, [(float(x), float(y)) for x, y in places]

    def test_a_grid_of_400_balls_is_completed_at_any_angle(self):
        for degrees in (0, 45, 30):
            with self.subTest(degrees=degrees):
                self.assertNotIn("narrowings", self.route(coarse_bga(degrees).save(self.folder))[0])

    def test_balls_half_a_millimetre_apart_are_completed(self):
        self.route(fine_bga().save(self.folder))

    def test_an_exposed_pad_gets_an_array_of_vias_with_or_without_a_plane(self):
        array = {(x, y) for x in (8.8, 10, 11.2) for y in (8.8, 10, 11.2)}
        for planes in (True, False):
            with self.subTest(planes=planes):
                vias = self.route(qfn().save(self.folder, planes))[1]
                self.assertEqual({via for via in vias if max(abs(via[0] - 10), abs(via[1] - 10)) < 1.7}, array)

    def test_without_thermal_vias_an_exposed_pad_stays_fenced_in(self):
        figures = self.route(qfn().save(self.folder), "--set", "board.thermal_vias=false", complete=False)[0]
        self.assertEqual([entry["nets"] for entry in figures["open_connections"]], [["GND"]])


if __name__ == "__main__":
    TOLLWAY = sys.argv.pop(1)
    unittest.main()
