"""Runs many seeds, in several processes, and sums up."""

from __future__ import annotations

import hashlib
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from .cache import cached
from .generate import legal_board, routed_board
from .kicad import Kicad, KicadError
from .model import Board
from .trials import Tally, TollwayError, check_trial, route_trial

COUNTS = {
    "check": ("boards", "kicad", "tollway", "missed", "extra", "only_warning", "failed"),
    "route": (
        *("boards", "completed", "incomplete", "dishonest", "false_alarms"),
        *("errors", "starved", "removed_by_check", "failed"),
    ),
}
SOURCES = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))).hexdigest()


@dataclass(frozen=True)
class Campaign:
    binary: Path
    mode: str
    kicad_version: str
    features: tuple[str, ...] = ("mixed",)
    cache: Path | None = None
    keep: Path | None = None

    def board(self, seed: int, kicad: Kicad) -> Board:
        def make() -> Board:
            if self.mode == "route":
                return legal_board(seed, self.features, kicad)
            return routed_board(seed, self.features, legal=False)

        return cached(self.cache, (SOURCES, self.kicad_version, self.mode, self.features, seed), make)

    def run_seed(self, seed: int, kicad: Kicad, folder: Path) -> Tally:
        trial = route_trial if self.mode == "route" else check_trial
        folder.mkdir()
        try:
            tally = trial(self.binary, self.board(seed, kicad), kicad, folder)
        except (KicadError, TollwayError, subprocess.TimeoutExpired) as error:
            tally = Tally(lines=[f"failed {error}"])
            tally.counts["failed"] += 1
        tally.counts["boards"] += 1
        for line in tally.lines:
            print(f"{self.mode} {seed}: {line}", flush=True)
        if tally.lines and self.keep:
            shutil.copytree(folder, self.keep / f"{self.mode}-{seed}", dirs_exist_ok=True)
        shutil.rmtree(folder)
        return tally

    def run_share(self, seeds: Iterable[int]) -> Tally:
        total = Tally()
        with tempfile.TemporaryDirectory() as name, closing(Kicad(Path(name), self.kicad_version, self.cache)) as kicad:
            for seed in seeds:
                total.add(self.run_seed(seed, kicad, Path(name) / "trial"))
        return total

    def run(self, seeds: range, jobs: int = 1) -> Tally:
        """Prints each disagreement as it is found, and then the totals."""
        total = Tally()
        with ProcessPoolExecutor(jobs) as pool:
            for tally in pool.map(self.run_share, (seeds[start::jobs] for start in range(jobs))):
                total.add(tally)
        columns = [name for name in COUNTS[self.mode] if any(name == used for _, used in total.kinds)]
        if columns:
            print(" " * 36 + "".join(f"{name:>14}" for name in columns))
        for kind in sorted({kind for kind, _ in total.kinds}):
            print(f"{kind:36}" + "".join(f"{total.kinds[kind, name]:14}" for name in columns))
        print(f"{self.mode}: " + ", ".join(f"{name} {total.counts[name]}" for name in COUNTS[self.mode]), flush=True)
        return total


def shortfalls(mode: str, tally: Tally) -> list[str]:
    """The targets that were missed."""
    counts = tally.counts
    zeros = ("failed", "missed", "errors", "dishonest", "removed_by_check")
    found = [f"{name} is {counts[name]}, and should be 0" for name in zeros if counts[name]]
    if counts["extra"] > 0.02 * counts["tollway"]:
        found.append(f"KiCad lacks {counts['extra']} of our {counts['tollway']} findings, which is over 2%")
    if mode == "route" and counts["completed"] < 0.95 * counts["boards"]:
        found.append(f"{counts['completed']} of {counts['boards']} boards were completed, which is under 95%")
    return found
