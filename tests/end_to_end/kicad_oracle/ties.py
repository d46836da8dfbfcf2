"""Net ties: parts whose own copper joins pads of different nets."""

from __future__ import annotations

from random import Random

from .files import drawn, points, xy
from .geometry import moved, rectangle, stroke
from .model import Board, Obstacle, Pad, Part
from .placement import place


def add_ties(board: Board, rng: Random) -> None:
    rows = rng.choice(((0,), (-1.5, 1.5)))
    reach, size, width = rng.choice((0.5, 1, 1.5)), rng.choice((0.5, 0.8)), rng.choice((0.3, 0.5))
    outline = rng.choice(("circle", "rect"))
    places = [(x, y) for y in rows for x in (-reach, reach)]
    nets = rng.sample(list(board.sizes)[2:], len(places))  # not the pair's
    pads = [Pad(str(index + 1), at, (size, size), outline, net=nets[index]) for index, at in enumerate(places)]
    part = Part("NT1", "NetTie:Tie", pads)
    place(board, rng, part)
    layer = f"{part.side}.Cu"
    part.forms.append("(net_tie_pad_groups " + " ".join(('"1, 2"', '"3,4"')[: len(rows)]) + ")")
    for first, second in zip(pads[::2], pads[1::2]):
        first.options["layers"] = second.options["layers"] = f'"{layer}"'
        if rng.random() < 0.5:
            part.forms.append(f"(fp_line (start {xy(first.at)}) (end {xy(second.at)}) {drawn(width, layer)})")
        else:
            corners = rectangle((0, first.at[1]), reach, width / 2)
            part.forms.append(f"(fp_poly {points(corners)} (fill yes) {drawn(0, layer)})")
        middle = moved(part.at, (0, first.at[1]), part.angle)
        for pad in (first, second):
            half = stroke(middle, part.shape_of(pad).centre, width)
            board.obstacles.append(Obstacle(half, (layer,), pad.net))
