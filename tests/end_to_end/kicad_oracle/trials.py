"""One seed in one mode: runs Tollway, asks KiCad, and says where they differ."""

from __future__ import annotations

import json
import shutil
import subprocess
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from .compare import Claim, is_same_fault
from .files import project_of
from .findings import Finding, Verdict
from .kicad import Kicad
from .model import Board

TIME_LIMIT = 300  # seconds; Tollway is not told, so that its result does not depend on the machine


class TollwayError(Exception):
    pass


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    kinds: Counter[tuple[str, str]] = field(default_factory=Counter)  # by kind and count's name
    lines: list[str] = field(default_factory=list)  # one for each disagreement

    def count(self, name: str, kind: str, words: str = "") -> None:
        self.counts[name] += 1
        self.kinds[kind, name] += 1
        if words:
            self.lines.append(f"{name} {words}")

    def add(self, other: Tally) -> None:
        self.counts.update(other.counts)
        self.kinds.update(other.kinds)
        self.lines += other.lines


def run_tollway(binary: Path, folder: Path, *arguments: str) -> tuple[int, Any]:
    command = [str(binary), *arguments, "--summary", "summary.json", "--quiet", "--set=threads=1"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=TIME_LIMIT, check=False)
    if done.returncode not in (0, 1, 3):
        raise TollwayError(f"tollway ended with status {done.returncode}: {done.stderr.strip()}")
    return done.returncode, json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def claims_of(summary: Any) -> list[Claim]:
    entries = summary.get("violations", []) + summary.get("inherited_violations", [])
    return [Claim(entry["message"], set(entry["nets"]), (entry["x"], entry["y"])) for entry in entries]


def identity(finding: Finding) -> object:
    return finding.kind, sorted(finding.items)


def new_errors(verdict: Verdict, judge_unwired: Callable[[], Verdict]) -> list[Finding]:
    """An error is no fault if it involves no track or via, and the board has it without them too."""
    errors = [finding for finding in dict.fromkeys(verdict.findings) if finding.is_ours()]
    if all(finding.wired_nets() for finding in errors):
        return errors
    before = [identity(finding) for finding in judge_unwired().findings]
    return [finding for finding in errors if finding.wired_nets() or identity(finding) not in before]


def check_trial(binary: Path, board: Board, kicad: Kicad, folder: Path) -> Tally:
    project, tally = project_of(board), Tally()
    project.save(folder)
    verdict = kicad.judge(project)
    summary = run_tollway(binary, folder, "check", "board.kicad_pcb")[1]
    claims = claims_of(summary)
    bare = project_of(replace(board, tracks=[], vias=[]))
    for finding in new_errors(verdict, lambda: kicad.judge(bare)):
        tally.count("kicad", finding.kind)
        if not any(is_same_fault(board, claim, finding) for claim in claims):
            near = [claim for claim in claims if claim.nets & finding.nets() and claim.kind() == finding.kind]
            words = f"{len(near)} others of that kind on those nets" if near else "nothing"
            tally.count("missed", finding.kind, f"KiCad: {finding} | we: {words}")
    for claim in claims:
        tally.count("tollway", claim.kind())
        severities = {finding.severity for finding in verdict.findings if is_same_fault(board, claim, finding)}
        if not severities:
            tally.count("extra", claim.kind(), f"we: {claim.message} | KiCad: nothing")
        elif "error" not in severities:
            tally.count("only_warning", claim.kind())
    ours = Counter(entry["nets"][0] for entry in summary.get("open_connections", []))
    for net in sorted({*ours, *verdict.open}):
        for side, counts in (("kicad", verdict.open), ("tollway", ours)):
            if counts[net]:
                tally.count(side, "unconnected_items")
        if ours[net] != verdict.open[net]:
            words = f"unconnected_items of {net}: KiCad: {verdict.open[net]} | we: {ours[net]}"
            tally.count("missed" if ours[net] < verdict.open[net] else "extra", "unconnected_items", words)
    return tally


def route_trial(binary: Path, board: Board, kicad: Kicad, folder: Path) -> Tally:
    """The folder also gets the routing that is known to be legal, in `legal`."""
    project, tally = project_of(replace(board, tracks=[], vias=[])), Tally()
    project.save(folder)
    project_of(board).save(folder / "legal")
    shutil.rmtree(folder / "routed", ignore_errors=True)
    (folder / "routed").mkdir()
    code, summary = run_tollway(binary, folder, "route", "board.kicad_pcb", "-o", "routed/board.kicad_pcb")
    routed = (folder / "routed" / "board.kicad_pcb").read_text(encoding="utf-8")
    verdict = kicad.judge(project._replace(kicad_pcb=routed))
    errors = new_errors(verdict, lambda: kicad.judge(project))
    for finding in errors:  # a starved thermal is no illegal copper, but must give exit code 1
        name = "starved" if finding.kind == "starved_thermal" else "errors"
        tally.count(name, finding.kind, f"KiCad: {finding} | we: exit code {code}")
    clean = not errors and not verdict.open
    said = [entry["message"] for entry in summary.get("open_connections", [])]
    said += [claim.message for claim in claims_of(summary)] + summary["warnings"]
    both = f"KiCad: {len(errors)} errors, open {dict(verdict.open)} | we: exit code {code}, {said[:2]}"
    outcomes = {(True, True): "completed", (True, False): "dishonest", (False, True): "false_alarms"}
    outcome = outcomes.get((code == 0, clean), "incomplete")
    tally.counts[outcome] += 1
    if outcome != "completed":
        tally.lines.append(f"{outcome} {both}")
    removed = int(summary.get("counters", {}).get("removed_by_check", 0))
    tally.counts["removed_by_check"] += removed
    if removed:
        tally.lines.append(f"removed_by_check {removed}")
    return tally
