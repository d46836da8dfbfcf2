"""Pads beyond the usual: shapes, clearances of their own, castellations, bare holes, slots and die lengths."""

from __future__ import annotations

from random import Random

from .files import points
from .geometry import moved, rectangle
from .model import Board, Obstacle, Pad, Part
from .placement import CENTRE, HALF_SIZE, place


def reshape(pad: Pad, rng: Random) -> None:
    if pad.drill:
        pad.outline, pad.size, pad.drill = "oval", (1.4, 2), rng.choice(((0.7, 1.3), (0.8, 0.8)))
        if rng.random() < 0.3:
            pad.options |= {"remove_unused_layers": "yes", "keep_end_layers": "yes"}
        return
    pad.outline = rng.choice(("rect", "oval", "trapezoid", "roundrect", "custom"))
    if pad.outline == "trapezoid":
        pad.options["rect_delta"] = "0 0.15"
    elif pad.outline == "roundrect":
        pad.options |= {"chamfer_ratio": "0.3", "chamfer": "top_left bottom_right"}
    elif pad.outline == "custom":
        tab = points(rectangle((0, 0), pad.size[0] / 2 + 0.15, pad.size[1] / 4))
        pad.options["options"] = "(clearance outline) (anchor rect)"
        pad.options["primitives"] = f"(gr_poly {tab} (width 0) (fill yes))"


def add_edge_pads(board: Board, rng: Random) -> None:
    """Castellated holes in the lower edge, or fingers that stop short of it."""
    castellated = rng.random() < 0.7
    pads = []
    for index, net in enumerate(rng.sample(list(board.sizes)[2:], 2)):
        pad = Pad(str(index + 1), (2.0 * index, -1), (1, 1), "rect", "connect", net=net)
        if castellated:
            options = {"property": "pad_prop_castellated"}
            pad = Pad(pad.number, (2.0 * index, 0), (1.2, 2.4), "oval", "thru_hole", (0.6, 0.6), net, options)
        pads.append(pad)
    board.parts.append(Part("J2", "Connector:Edge", pads, moved(CENTRE, (rng.choice((-13, -5, 3, 11)), HALF_SIZE[1]))))


def add_pads(board: Board, rng: Random) -> None:
    roomy = [(part, pad) for part, pad in board.pads() if min(pad.size) > 0.5 and part.reference != "NT1"]
    for _, pad in rng.sample(roomy, 8):
        reshape(pad, rng)
    for part, pad in rng.sample(roomy, 2):
        clearance = rng.choice((0.12, 0.3, 0.45))
        board.gaps.append(clearance)
        if rng.random() < 0.3 and not any(form.startswith("(clearance") for form in part.forms):
            part.forms.append(f"(clearance {clearance})")
        else:
            pad.options["clearance"] = str(clearance)
        board.obstacles.append(Obstacle(part.shape_of(pad), board.layers_of(part, pad), pad.net, clearance - 0.2))
    for _, pad in rng.sample(roomy, 6):
        pad.options["die_length"] = str(rng.choice((0.8, 2.5)))
    size = rng.choice(((2.2, 2.2), (3.2, 3.2), (1.2, 4.0)))
    hole = Pad("", (0, 0), size, "circle" if size[0] == size[1] else "oval", "np_thru_hole", size)
    place(board, rng, Part("H1", "Mechanical:Hole", [hole]))
    board.gaps.append(board.limits["min_hole_clearance"])
    if rng.random() < 0.6:
        add_edge_pads(board, rng)
