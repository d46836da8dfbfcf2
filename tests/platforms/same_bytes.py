"""Designs of every kind, which another build of Tollway must route to the same bytes as the usual one."""

from __future__ import annotations

import random
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def specctra_design() -> str:
    """Twelve parts at odd angles, with round, oval and square pads, joined at random over a ground plane."""
    shuffled = random.Random(1)
    pins = [f"U{part}-{pin}" for part in range(12) for pin in range(6)]
    shuffled.shuffle(pins)
    nets = [f"(net N{net} (pins {' '.join(pins[3 * net : 3 * net + 3])}))" for net in range(20)]
    places = [
        f"(place U{part} {9000 + 13000 * (part % 4)} {-9000 - 13000 * (part // 4)} front {30 * part + part % 2 * 7.5})"
        for part in range(12)
    ]
    shapes = ["round", "oval", "square"]
    pads = [f"(pin {shapes[pin % 3]} {pin} {2540 * (pin % 3 - 1)} {4000 * (pin // 3) - 2000})" for pin in range(6)]
    outline = "0 0 0 57000 0 57000 -44000 0 -44000 0 0"
    return f"""(pcb parts (resolution um 10) (unit um)
      (structure (layer F.Cu (type signal)) (layer B.Cu (type signal)) (boundary (path pcb {outline}))
        (plane GND (polygon B.Cu {outline})) (via via) (rule (width 250) (clearance 200)))
      (placement (component U {" ".join(places)}))
      (library (image U {" ".join(pads)})
        (padstack round (shape (circle F.Cu 1600)) (shape (circle B.Cu 1600)))
        (padstack oval (shape (path F.Cu 1000 0 -500 0 500))) (padstack square (shape (rect F.Cu -600 -600 600 600)))
        (padstack via (shape (circle F.Cu 800)) (shape (circle B.Cu 800))))
      (network {" ".join(nets)} (net GND (pins {" ".join(pins[60:])}))))
"""


class SameBytes(unittest.TestCase):
    """Each test has a folder of its own, with a copy of the examples."""

    usual: list[str]  # the commands of the two builds
    other: list[str]

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "configs", self.folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.routed.*"))

    def tollway(self, *words: str, code: int = 0, usual: bool = False) -> str:
        """What it printed."""
        command = [*(self.usual if usual else self.other), *words]
        done = subprocess.run(command, cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
        said = (done.stdout + done.stderr).decode()
        self.assertEqual(done.returncode, code, said)
        return said

    def assert_same_files(self, first: str, second: str) -> None:
        same = (self.folder / first).read_bytes() == (self.folder / second).read_bytes()
        self.assertTrue(same, f"{first} and {second} differ")

    def assert_same_result(self, design: str, name: str, *words: str) -> None:
        for usual, build in ((True, "usual"), (False, "other")):
            (self.folder / build).mkdir(exist_ok=True)
            self.tollway("route", design, "-o", f"{build}/{name}", *words, usual=usual)
        self.assert_same_files(f"usual/{name}", f"other/{name}")

    def test_a_board(self) -> None:
        self.assert_same_result("boards/logger.kicad_pcb", "logger.kicad_pcb")
        self.assert_same_files("usual/logger.kicad_pro", "other/logger.kicad_pro")

    def test_a_specctra_design(self) -> None:
        (self.folder / "parts.dsn").write_text(specctra_design())
        self.assert_same_result("parts.dsn", "parts.ses")

    def test_a_chip_on_any_number_of_threads(self) -> None:
        self.assert_same_result("chips/two_macros.gr", "one.sol", "--threads", "1")
        self.assert_same_result("chips/two_macros.gr", "four.sol", "--threads", "4")

    def test_a_graph_and_a_layout(self) -> None:
        self.assert_same_result("graphs/interposer.json", "graph.json")
        self.assert_same_result("layouts/amplifier.json", "amplifier.gds")

    def test_each_build_reads_what_the_other_has_packed(self) -> None:
        for name in ("chip.sol.gz", "chip.sol.xz"):
            for usual in (True, False):
                self.tollway("route", "chips/two_macros.gr", "-o", name, usual=usual)
                self.tollway("check", "chips/two_macros.gr", name, usual=not usual)
