"""What the tests of the Python package share. TOLLWAY in the environment names the program to compare with."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import tollway

ROOT = Path(__file__).resolve().parents[3]
BOARD = "configs/boards/logger.kicad_pcb"
CHIP = "configs/chips/two_macros.gr"
GRAPH = "configs/graphs/interposer.json"
SEEDS = ROOT / "tools/fuzz/seeds"
PLACED = "configs/chips/controller.def"
CELLS = "configs/chips/cells.lef"


def program(*words: object) -> int:
    done = subprocess.run([os.environ["TOLLWAY"], *map(str, words)], capture_output=True, text=True)
    assert done.returncode != 2, done.stderr
    return done.returncode


class InFolder(unittest.TestCase):
    """Each test runs in a folder of its own, with a copy of the examples."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        unwanted = shutil.ignore_patterns("*.routed.*", "*.html")
        shutil.copytree(ROOT / "configs", self.folder / "configs", ignore=unwanted)
        self.addCleanup(os.chdir, Path.cwd())
        os.chdir(self.folder)
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", tollway.TollwayWarning)

    def files(self) -> dict[Path, bytes]:
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def assert_same_bytes(self, ours: str | Path, theirs: str | Path) -> None:
        self.assertTrue(Path(ours).read_bytes() == Path(theirs).read_bytes(), f"{ours} differs from {theirs}")
