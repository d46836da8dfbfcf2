"""Runs the tollway program on a copy of the board."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from failure import Failure

RUN_FILE = "tollway.json"
PROGRESS = "progress: "
RESULT_WRITTEN = (0, 1, 3)  # exit codes
if sys.platform == "win32":
    PROGRAM, NO_WINDOW = "tollway.exe", subprocess.CREATE_NO_WINDOW
else:
    PROGRAM, NO_WINDOW = "tollway", 0


@dataclass(frozen=True)
class Result:
    board: str  # the routed board's text
    summary: dict[str, Any]
    legal: bool

    def notes(self) -> list[str]:
        """The open connections with their reasons, the broken rules, and then the warnings."""
        lists = ["open_connections", "violations"] + ([] if self.legal else ["inherited_violations"])
        findings = [finding["message"] for name in lists for finding in self.summary.get(name, [])]
        return [*findings, *self.summary["warnings"]]


def find_program() -> Path:
    """The one that came with the plugin, unless $TOLLWAY names another."""
    if chosen := os.environ.get("TOLLWAY"):
        return Path(chosen)
    program = Path(__file__).resolve().parent / "program" / PROGRAM
    if not program.is_file():
        raise Failure(f"{program} is missing. Install the plugin again, from the archive for this system.")
    if not os.access(program, os.X_OK):
        program.chmod(0o755)  # KiCad unpacks archives without their permissions
    return program


class Run:
    """One `tollway route`, under the project's run file and then under `settings`, which has a run file's keys."""

    def __init__(self, program: Path, board: Path, project_folder: Path, settings: dict[str, Any]) -> None:
        self._output = board.with_suffix(".routed.kicad_pcb")
        self._summary = board.with_suffix(".summary.json")
        self._log = board.with_suffix(".log")
        for earlier in (self._output, self._summary):
            earlier.unlink(missing_ok=True)
        own = board.with_suffix(".run.json")
        own.write_text(json.dumps({"tollway": 1, "kind": "run", **settings}), encoding="utf-8")
        command: list[str | Path] = [program, "route", board, "-o", self._output, "--summary", self._summary]
        for run_file in (project_folder / RUN_FILE, own):
            if run_file.is_file():
                command += ["--config", run_file]
        with self._log.open("wb") as log:
            try:
                self._process = subprocess.Popen(
                    [*map(str, command), "--supervised"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=log,
                    creationflags=NO_WINDOW,
                )
            except OSError as error:
                raise Failure(f"{program} could not be started: {error}") from error

    def running(self) -> bool:
        return self._process.poll() is None

    def progress(self) -> str:
        lines = [line for line in self._said() if line.startswith(PROGRESS)]
        return " ".join(lines[-1].removeprefix(PROGRESS).split()) if lines else ""

    def finish_early(self) -> None:
        """Asks for the best result so far."""
        if self._process.stdin:
            self._process.stdin.close()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self.finish_early()

    def result(self) -> Result:
        code = self._process.wait()
        if code not in RESULT_WRITTEN or not self._summary.is_file():
            said = "\n".join(line for line in self._said() if not line.startswith(PROGRESS))
            raise Failure(said or f"Tollway ended with code {code}, and wrote nothing.")
        summary = json.loads(self._summary.read_text(encoding="utf-8"))
        return Result(self._output.read_text(encoding="utf-8"), summary, legal=code == 0)

    def _said(self) -> list[str]:
        return self._log.read_text(encoding="utf-8", errors="replace").splitlines()
