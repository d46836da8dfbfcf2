"""Asks KiCad 9 for its verdict on a board, after a refill."""

from __future__ import annotations

import json
import os
import subprocess
from pathlib import Path

from .cache import cached
from .files import Project
from .findings import Verdict, read_report

PYTHON = "/usr/bin/python3"  # the one that KiCad's module is installed for
SERVER = Path(__file__).with_name("pcbnew_server.py")


class KicadError(Exception):
    pass


def kicad_version() -> str:
    """Empty unless KiCad 9 is installed."""
    try:
        done = subprocess.run(["kicad-cli", "version"], capture_output=True, text=True, check=False)
    except FileNotFoundError:
        return ""
    return done.stdout.strip() if done.stdout.startswith("9.") else ""


class Kicad:
    """One board at a time, in `folder`. The server starts when first needed."""

    def __init__(self, folder: Path, version: str, cache: Path | None = None) -> None:
        self.folder, self.version, self.cache = folder, version, cache
        self.server: subprocess.Popen[str] | None = None
        # Settings of its own, with one thread, so that reports repeat.
        homes = {f"KICAD_{name}_HOME": str(folder / name) for name in ("CONFIG", "CACHE", "DOCUMENTS")}
        self.environment = os.environ | homes | {"LC_ALL": "C.UTF-8"}
        (folder / "CONFIG" / "9.0").mkdir(parents=True)
        (folder / "CONFIG" / "9.0" / "kicad_advanced").write_text("MaximumThreads=1\n")

    def close(self) -> None:
        if self.server:
            self.server.communicate()

    def judge(self, project: Project) -> Verdict:
        key = (self.version, SERVER.read_text(), project)
        return read_report(cached(self.cache, key, lambda: self.report(project)), project.kicad_dru)

    def report(self, project: Project) -> str:
        log = self.folder / "log"
        if self.server is None:
            with log.open("a") as errors:
                pipe = subprocess.PIPE
                self.server = subprocess.Popen(
                    [PYTHON, "-I", str(SERVER)], stdin=pipe, stdout=pipe, stderr=errors, env=self.environment, text=True
                )
        assert self.server.stdin and self.server.stdout
        path = project.save(self.folder / "judged")
        log.write_text("")
        print(path, file=self.server.stdin, flush=True)
        status = self.server.stdout.readline().strip()
        if status != "0":
            raise KicadError(f"pcbnew ended with status {status or 'unknown'}: {log.read_text()[-400:].strip()}")
        return path.with_suffix(".rpt").read_text(encoding="utf-8")

    def command_line_findings(self, project: Project) -> list[tuple[str, str, str]]:
        """Kind, message and severity from kicad-cli, which is slower, for the same fills. It checks the server."""
        self.report(project)
        report = self.folder / "cli.json"
        command = ["kicad-cli", "pcb", "drc", "--format", "json", "--severity-all", "--all-track-errors"]
        command += ["-o", str(report), str(self.folder / "judged" / "board.kicad_pcb")]
        subprocess.run(command, check=True, capture_output=True, env=self.environment)
        found = json.loads(report.read_text(encoding="utf-8"))["violations"]
        return sorted((each["type"], each["description"], each["severity"]) for each in found)
