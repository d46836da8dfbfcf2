"""What KiCad's rule check says of a board, read from its report."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from .geometry import Point

WHOLE_NET_KINDS = (
    "length_out_of_range",
    "skew_out_of_range",
    "too_many_vias",
    "diff_pair_gap_out_of_range",
    "diff_pair_uncoupled_length_too_long",
)
ENTRY = re.compile(r"^\[(\w+)\]: (.*)\n    (?:Rule: )?(.*); (\w+)\n", re.MULTILINE)
ITEM = re.compile(r"^    @\((\S+) mm, (\S+) mm\): (.*)", re.MULTILINE)


class Item(NamedTuple):
    at: Point
    description: str

    def net(self) -> str:
        found = re.search(r"\[(.*)\]", self.description)
        return found[1] if found and found[1] != "<no net>" else ""

    def is_wiring(self) -> bool:
        return self.description.startswith(("Track ", "Via ", "Micro Via ", "Blind/Buried Via "))

    def is_pour(self) -> bool:
        return self.description.startswith("Zone [")

    def is_mask_opening(self) -> bool:
        return self.description.endswith(".Mask")


class Finding(NamedTuple):
    kind: str
    message: str
    rule: str
    severity: str
    items: tuple[Item, ...]  # the first two only

    def nets(self) -> set[str]:
        return {item.net() for item in self.items} - {""}

    def wired_nets(self) -> set[str]:
        return {item.net() for item in self.items if item.is_wiring()}

    def is_of_whole_net(self) -> bool:
        return self.kind in WHOLE_NET_KINDS

    def is_ours(self) -> bool:
        """An error that involves a track, a via or a pour.

        The report leaves out the third item of a bridge in a drawn opening. Ours are drawn away from the pads.
        """
        involved = any(item.is_wiring() or item.is_pour() or item.is_mask_opening() for item in self.items)
        return self.severity == "error" and (involved or self.is_of_whole_net())

    def __str__(self) -> str:
        items = "; ".join(f"{item.description} at {item.at}" for item in self.items)
        return f"{self.kind}: {self.message}: {items}"


class Verdict(NamedTuple):
    findings: list[Finding]
    open: Counter[str]  # connections by net


def read_report(report: str, rules: str) -> Verdict:
    """The report of `WriteDRCReport` gives each kind's severity. A rule's own overrides that, as in kicad-cli."""
    severities = dict(re.findall(r'^\(rule "(.*?)".*\(severity (\w+)\)', rules, re.MULTILINE))
    verdict = Verdict([], Counter())
    pieces = ENTRY.split(report)
    for kind, message, rule, severity, rest in zip(*(pieces[start::5] for start in range(1, 6))):
        items = tuple(Item((float(x), float(y)), description) for x, y, description in ITEM.findall(rest))
        if kind == "unconnected_items":
            verdict.open[items[0].net()] += 1
        else:
            verdict.findings.append(Finding(kind, message, rule, severities.get(rule, severity), items))
    stated = sum(map(int, re.findall(r"^\*\* Found (\d+) ", report, re.MULTILINE)))
    if "End of Report" not in report or stated != len(verdict.findings) + sum(verdict.open.values()):
        raise ValueError(f"KiCad's report was not understood:\n{report}")
    return verdict
