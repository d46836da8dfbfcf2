"""Finds the tollway program, and runs it on a copy of the board."""

from __future__ import annotations

import json
import os
import pty
import re
import shutil
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

from copper import net_names
from selection import Region, selection_settings

RUN_FILE = "tollway.json"
BAD_INPUT = 2
ERASE_LINE = "\x1b[K"


class RouterError(Exception):
    """Tollway wrote no result. The text is meant for the user."""


@dataclass(frozen=True)
class Result:
    board: str  # the routed board's text
    open_count: int
    notes: list[str]  # the open connections with their reasons, then the warnings


def find_program(remembered: Path) -> Path | None:
    """$TOLLWAY, else the path saved in the file `remembered`, else the first on the PATH."""
    saved = remembered.read_text(encoding="utf-8").strip() if remembered.is_file() else ""
    for name in (os.environ.get("TOLLWAY", ""), saved, "tollway"):
        found = shutil.which(name) if name else None
        if found:
            return Path(found)
    return None


class Run:
    """One `tollway route`. It draws its progress only on a terminal, so it is given one."""

    def __init__(
        self, program: Path, board: Path, nets: list[str] | None, project_folder: Path, region: Region | None = None
    ) -> None:
        self._output = board.with_suffix(".routed.kicad_pcb")
        self._summary = board.with_suffix(".summary.json")
        self._said = b""
        command = [
            str(program),
            "route",
            str(board),
            "-o",
            str(self._output),
            "--summary",
            str(self._summary),
        ]
        if (project_folder / RUN_FILE).is_file():
            command += ["--config", str(project_folder / RUN_FILE)]
        if nets is not None:
            selection = board.with_suffix(".nets.json")
            settings = selection_settings(nets, net_names(board.read_text(encoding="utf-8")))
            selection.write_text(json.dumps({"tollway": 1, "kind": "run", **settings}), encoding="utf-8")
            command += ["--config", str(selection)]
        if region is not None:
            command += ["--set", "board.region=" + ",".join(f"{side:f}" for side in region)]
        self._terminal, far_end = pty.openpty()
        os.set_blocking(self._terminal, False)
        try:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=far_end
            )
        except OSError as error:
            os.close(self._terminal)
            raise RouterError(f"{program} could not be started: {error}") from error
        finally:
            os.close(far_end)

    def running(self) -> bool:
        """Call it often: the router waits once the terminal is full."""
        alive = self._process.poll() is None
        try:
            while part := os.read(self._terminal, 1 << 16):
                self._said += part
        except OSError:
            pass  # there is nothing more to read, for now or for good
        return alive

    def progress(self) -> str:
        """The line that a terminal would show now."""
        lines = re.findall(f"\r([^\r]+){re.escape(ERASE_LINE)}", self._said[-1000:].decode(errors="replace"))
        return " ".join(lines[-1].split()) if lines else ""

    def finish_early(self) -> None:
        """Asks for the best result so far."""
        self._process.send_signal(signal.SIGTERM)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        os.close(self._terminal)

    def result(self) -> Result:
        code = self._process.wait()
        if code < 0 or code == BAD_INPUT or not self._summary.is_file():
            said = self._said.decode(errors="replace").rpartition(ERASE_LINE)[2].strip()
            raise RouterError(said or f"Tollway ended with code {code}, and wrote nothing.")
        summary = json.loads(self._summary.read_text(encoding="utf-8"))
        notes = [finding["message"] for finding in summary.get("open_connections", [])] + summary["warnings"]
        return Result(self._output.read_text(encoding="utf-8"), summary["unrouted"], notes)
