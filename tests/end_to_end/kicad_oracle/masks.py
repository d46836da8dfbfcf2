"""Solder mask: margins, webs, tenting, and openings of their own."""

from __future__ import annotations

from random import Random

from .files import drawn, xy
from .geometry import Shape, moved
from .model import Board, Obstacle
from .text import effects

TENTINGS = ("none", "front", "back", "front back")


def add_masks(board: Board, rng: Random) -> None:
    margin, web, to_copper = rng.choice((0, 0.05, 0.1)), rng.choice((0, 0.1, 0.25)), rng.choice((0, 0.1, 0.2))
    board.setup = {
        "pad_to_mask_clearance": str(margin),
        "solder_mask_min_width": str(web),
        "tenting": rng.choice(TENTINGS),
    }
    board.limits["solder_mask_to_copper_clearance"] = to_copper
    board.gaps += [max(gap, 0.2) for gap in (margin + to_copper, 2 * margin + web)]
    for part in rng.sample(board.parts, 2):
        own, pad = rng.choice((0.15, 0.25, 0.35, -0.03)), rng.choice(part.pads)
        board.gaps.append(max(own + to_copper, 0.2))
        if len(part.pads) <= 3 and rng.random() < 0.5:
            part.forms.append(f"(solder_mask_margin {own})")
        else:
            pad.options["solder_mask_margin"] = str(own)
        board.obstacles.append(Obstacle(part.shape_of(pad), board.layers_of(part, pad), pad.net, own + to_copper - 0.2))
        if rng.random() < 0.2:
            part.forms.append("(attr allow_soldermask_bridges)")
    at, side = board.free_slots.pop(), rng.choice("FFB")
    if rng.random() < 0.7:
        corners = f"(start {xy(moved(at, (-2, -1)))}) (end {xy(moved(at, (2, 1)))})"
        board.forms.append(f"(gr_rect {corners} (fill yes) {drawn(0, side + '.Mask')})")
    else:
        board.forms.append(f'(gr_text "LOGO" (at {xy(at)} 0) {effects(1.2, side + ".Mask")})')
    # Half of the time tracks may run under the opening, which is legal for one net.
    if rng.random() < 0.5:
        board.obstacles.append(Obstacle(Shape(at, 2.4, 1), (f"{side}.Cu",)))


def open_mask_over_wiring(board: Board, rng: Random, routed: int) -> None:
    """Only the first `routed` tracks: KiCad gives a loose one the net of any opening that its own meets."""
    for via in board.vias:
        if rng.random() < 0.3:
            via.tenting = rng.choice(TENTINGS)
    for index, track in enumerate(board.tracks):
        if track.layer in ("F.Cu", "B.Cu") and rng.random() < 0.06:
            margin = rng.choice((0, 0.1, 0.3))
            track.mask_margin = margin if index < routed else None
