"""Pours with their priorities and thermal reliefs, and keep-outs."""

from __future__ import annotations

from random import Random

from .files import rule_area
from .geometry import Shape, moved, rectangle
from .model import Board, Obstacle, Pour
from .placement import CENTRE, HALF_SIZE


def pour_settings(rng: Random, priority: int) -> str:
    connection = rng.choices(("", "yes ", "thru_hole_only ", "no "), (12, 4, 2, 1))[0]
    thermals = f"(thermal_gap {rng.choice((0.25, 0.5))}) (thermal_bridge_width {rng.choice((0.3, 0.5))})"
    return (
        f"(priority {priority}) (connect_pads {connection}(clearance {rng.choice((0.2, 0.3, 0.5))}))"
        f" (min_thickness {rng.choice((0.2, 0.25))}) (filled_areas_thickness no) (fill yes {thermals})"
    )


def add_zones(board: Board, rng: Random) -> None:
    whole = rectangle(CENTRE, HALF_SIZE[0] - 0.2, HALF_SIZE[1] - 0.2)
    for layer in rng.sample(board.layers, rng.randint(1, 2)):
        board.pours.append(Pour("GND", layer, whole, pour_settings(rng, 0)))
    if rng.random() < 0.6:
        part = rng.choice([part for part, pad in board.pads() if pad.net == "+3V3"])
        outline = rectangle(part.at, rng.uniform(4, 10), rng.uniform(4, 8))
        board.pours.append(Pour("+3V3", rng.choice(board.layers), outline, pour_settings(rng, 1)))
    board.limits["min_resolved_spokes"] = rng.choice((1, 2, 2))
    if rng.random() < 0.7:
        at = moved(board.free_slots.pop(), (rng.uniform(-1, 1), rng.uniform(-1, 1)))
        banned = rng.choice((("tracks", "vias", "copperpour"), ("vias",), ("tracks",), ("copperpour",)))
        layers = rng.choice((board.layers, ("F.Cu",), ("B.Cu",)))
        board.forms.append(rule_area("antenna", layers, rectangle(at, 2.5, 2), banned))
        board.obstacles.append(Obstacle(Shape(at, 2.5, 2), layers))
        board.gaps.append(0)
