"""Decides whether a finding of Tollway's and one of KiCad's are about the same fault.

Either side may report one fault several times, so findings are not paired off: each needs some match on the other side.
"""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from .findings import Finding, Item
from .geometry import Point, Shape
from .model import Board

# Of two items that are too close, a checker may name the first of these that it finds and stop.
CLASHES = ("clearance", "shorting_items", "tracks_crossing", "hole_clearance", "hole_to_hole", "holes_co_located")
SAME_KIND = dict.fromkeys(CLASHES, "clearance") | {"microvia_drill_out_of_range": "drill_out_of_range"}
PLACE_TOLERANCE = 0.2  # mm; also covers the pads whose shapes are known only roughly


class Claim(NamedTuple):
    """An entry of the violations in Tollway's summary."""

    message: str
    nets: set[str]
    at: Point

    def kind(self) -> str:
        return self.message.split(":")[0]


def shapes_of(board: Board, item: Item) -> list[Shape]:
    """What the item may be. KiCad gives a track's start and length. Empty for text, drawings and pours."""

    def is_here(point: Point) -> bool:
        return math.dist(point, item.at) < 0.001

    if item.description.startswith("Track"):
        length = float(item.description.split()[-2])
        tracks = [track for track in board.tracks if is_here(track.start) and abs(track.length() - length) < 0.001]
        return [track.shape() for track in tracks]
    if item.is_wiring():
        return [via.shape() for via in board.vias if is_here(via.at)]
    if re.match(r"(N?PTH pad|Pad) ", item.description):
        return [shape for shape in (part.shape_of(pad) for part, pad in board.pads()) if is_here(shape.centre)]
    return []


def is_same_place(board: Board, claim: Claim, finding: Finding) -> bool:
    """The claim is on one of the items or between them, and no further from the other than their gap explains."""
    known = [shapes for shapes in (shapes_of(board, item) for item in finding.items) if shapes]
    stated = re.search(r"actual ([\d.]+) mm", finding.message)
    gap = float(stated[1]) if stated and len(finding.items) > 1 else 0
    if finding.kind == "solder_mask_bridge":  # no gap is stated
        gap = 0.8
    if len(known) == 2:
        gap += max(shape.radius for shapes in known for shape in shapes)
    return all(min(shape.distance(claim.at) for shape in shapes) <= gap + PLACE_TOLERANCE for shapes in known)


def is_same_fault(board: Board, claim: Claim, finding: Finding) -> bool:
    kinds = {SAME_KIND.get(finding.kind, finding.kind)}
    if finding.kind == "copper_edge_clearance" and any(item.description.startswith("NPTH") for item in finding.items):
        kinds.add("clearance")  # a bare slot is both a hole and an edge
    if SAME_KIND.get(claim.kind(), claim.kind()) not in kinds:
        return False
    if finding.items and finding.items[0].is_mask_opening():  # KiCad shows one of the nets that the opening lays bare
        return math.dist(claim.at, finding.items[0].at) < 6
    nets = finding.nets()
    if finding.is_of_whole_net() or finding.kind == "connection_width":  # their items do not say where
        return bool(claim.nets & nets)
    if finding.kind == "creepage":  # only the shortest path between two nets is reported
        return bool(claim.nets & nets) and (claim.nets <= nets or len(nets) < 2)
    return finding.wired_nets() <= claim.nets <= nets and is_same_place(board, claim, finding)
