"""Custom rules: every constraint that a track, a via or a pour can break."""

from __future__ import annotations

from random import Random

from .conditions import add_named_things, item_condition, net_test, pad_test, pair_condition, place_test
from .model import Board
from .placement import PAIR

GAPS = {
    "clearance": (0.12, 0.25, 0.3, 0.4, 0.6),
    "physical_clearance": (0.15, 0.3, 0.5),
    "hole_clearance": (0.3, 0.45, 0.6),
    "physical_hole_clearance": (0.3, 0.5),
    "hole_to_hole": (0.4, 0.8, 1.2),
    "edge_clearance": (0.2, 0.8, 1.2),
    "creepage": (0.5, 0.8, 1.2),
}
SIZES = ("track_width", "via_diameter", "hole_size", "annular_width")
SHAPES = ("track_angle", "track_segment_length", "connection_width", "disallow", "assertion", "diff_pair_gap")
THERMALS = ("zone_connection", "thermal_relief_gap", "thermal_spoke_width", "min_resolved_spokes")
MEASURED = ("length", "skew", "via_count")  # their limits follow from the routing
CONSTRAINTS = (*GAPS, *SIZES, *SHAPES, *THERMALS, *MEASURED)
ASSERTIONS = (
    "A.Type != 'Track' || A.Width >= 0.19mm",
    "A.Type != 'Via' || A.Diameter - A.Hole >= 0.29mm",
    "A.Type != 'Track' || A.Layer != 'B.Cu'",
    "A.Type != 'Via'",
)


def spelled(length: float, rng: Random) -> str:
    """A constraint's value is one word to KiCad, so that its arithmetic has no spaces."""
    forms = (f"{length:g}mm", f"{length / 0.0254:.3f}mil", f"{length / 25.4:.6f}in", f"0.1mm+{length - 0.1:.3f}mm")
    return rng.choices((*forms, f"2*{length / 2:g}mm"), (10, 2, 1, 1, 1))[0]


def add_rule(board: Board, rng: Random, constraint: str, value: str, condition: str) -> None:
    clauses = f"(constraint {constraint} {value})"
    if condition:
        clauses += f' (condition "{condition}")'
    if constraint not in MEASURED and rng.random() < 0.2:
        clauses += f" (layer {rng.choice(('outer', 'inner', 'F.Cu', 'B.Cu'))})"
    if rng.random() < 0.15:
        clauses += f" (severity {rng.choice(('error', 'warning', 'ignore'))})"
    board.rules[f"r{len(board.rules)}_{constraint}"] = clauses


def add_gap_rule(board: Board, rng: Random, constraint: str) -> None:
    gap = rng.choice(GAPS[constraint])
    if constraint == "creepage":
        condition, nets = net_test(board, rng)
    elif constraint == "edge_clearance":
        condition, nets = rng.choice((item_condition(board, rng)[0], "A.Type == 'Track'", "")), []
    else:
        condition, nets = pair_condition(board, rng)
    if constraint.startswith("physical"):  # holds within a net too, so that designers narrow it down
        others = ("A.Net != B.Net", "A.Net != B.Net", "A.Type == 'Via' && B.Type == 'Pad'")
        condition = f"({condition}) && {rng.choice(others)}"
    if constraint in ("clearance", "physical_clearance", "creepage"):
        for net in nets:
            board.sizes[net].clearance = max(board.sizes[net].clearance, gap)
    board.gaps += [gap, gap - 0.15] if "hole" in constraint else [gap, gap]
    add_rule(board, rng, constraint, f"(min {spelled(gap, rng)})", condition)
    if constraint == "clearance" and rng.random() < 0.15:  # sets another field, and so leaves the minimum alone
        add_rule(board, rng, constraint, "(opt 0.5mm)", "")


def add_size_rule(board: Board, rng: Random, constraint: str) -> None:
    condition, nets = item_condition(board, rng)
    choices = {"track_width": (0.15, 0.25, 0.3, 0.4), "via_diameter": (0.7, 0.8), "hole_size": (0.35, 0.4)}
    least = rng.choice(choices.get(constraint, (0.15, 0.2)))
    for sizes in (board.sizes[net] for net in nets):
        if constraint == "track_width":
            sizes.width = max(sizes.width, least)
        else:
            sizes.via, sizes.drill = 0.8, 0.4
    value = f"(min {spelled(least, rng)})"
    if rng.random() < 0.3:
        value += f" (opt {least + 0.05:g}mm)"
    if rng.random() < 0.3:
        value += f" (max {least + 0.2:g}mm)"
    add_rule(board, rng, constraint, value, condition)
    if constraint == "track_width" and rng.random() < 0.25:
        add_rule(board, rng, constraint, "(max 0.55mm)", "")


def add_shape_rule(board: Board, rng: Random, constraint: str) -> None:
    condition = item_condition(board, rng)[0]
    if constraint == "disallow":
        value = rng.choice(("track", "via", "via", "track via", "zone", "micro_via buried_via"))
        condition = f"({condition}) && {place_test(board, rng, 'A')}" if "track" in value else condition
    elif constraint == "assertion":
        value = f'"{rng.choice(ASSERTIONS)}"'
    elif constraint == "diff_pair_gap":
        value, condition = "(min 0.2mm) (opt 0.25mm) (max 0.3mm)", "A.inDiffPair('*')"
    else:
        values = {"track_angle": (89, 90, 120, 134), "track_segment_length": ("0.2mm", "0.4mm", "0.6mm")}
        value = f"(min {rng.choice(values.get(constraint, ('0.15mm', '0.18mm', '0.24mm')))})"
        condition = rng.choice((condition, net_test(board, rng)[0], ""))
    add_rule(board, rng, constraint, value, condition)


def add_thermal_rule(board: Board, rng: Random, constraint: str) -> None:
    values = {
        "zone_connection": ("none", "solid", "thermal_reliefs"),
        "thermal_relief_gap": ("(min 0.25mm)", "(min 0.7mm)"),
        "thermal_spoke_width": ("(opt 0.3mm)", "(min 0.6mm)", "(min 0.25mm) (opt 0.35mm) (max 0.4mm)"),
        "min_resolved_spokes": ("1", "2", "3", "4"),
    }
    condition = rng.choice((pad_test(board, rng, "A"), place_test(board, rng, "A"), "A.NetName == 'GND'"))
    add_rule(board, rng, constraint, rng.choice(values[constraint]), condition)


def add_rules(board: Board, rng: Random, constraints: list[str]) -> None:
    """All but those that are measured."""
    add_named_things(board, rng)
    if rng.random() < 0.2:
        board.limits["min_connection"] = 0.15
    if rng.random() < 0.2:
        kind = rng.choice(("hole_to_hole", "connection_width", "annular_width", "starved_thermal"))
        board.severities[kind] = "warning"
    makers = ((GAPS, add_gap_rule), (SIZES, add_size_rule), (SHAPES, add_shape_rule), (THERMALS, add_thermal_rule))
    for constraint in constraints:
        for names, add in makers:
            if constraint in names:
                add(board, rng, constraint)


def via_count(board: Board, net: str) -> int:
    return sum(via.net == net for via in board.vias)


def length_of(board: Board, net: str) -> float:
    dies = sum(float(pad.options.get("die_length", 0)) for _, pad in board.pads() if pad.net == net)
    return sum(track.length() for track in board.tracks if track.net == net) + 1.6 * via_count(board, net) + dies


def add_measured_rules(board: Board, rng: Random, constraints: list[str], legal: bool) -> None:
    """Limits near what the routing has: on its right side if it is to be legal, else on either."""
    routed = sorted({track.net for track in board.tracks} - {pour.net for pour in board.pours})
    for constraint in (name for name in constraints if name in MEASURED and len(routed) > 1):
        slack = rng.choice((0.5, 1, 2) if legal else (-2, -0.5, -0.2, 0.5))
        net, other = rng.sample(routed, 2)
        condition, length = f"A.NetName == '{net}'", length_of(board, net)
        if constraint == "via_count":
            value = f"(max {max(via_count(board, net) - (slack < 0), 0)})"
        elif constraint == "length":
            low, high = f"(min {max(length - slack, 0):.2f}mm)", f"(max {length + slack:.2f}mm)"
            value = rng.choice((low, high, f"{low} (max {length + 3:.2f}mm)"))
            ends = [f"'{part.reference}-{pad.number}'" for part, pad in board.pads() if pad.net == net]
            if len(ends) == 2 and rng.random() < 0.25:
                condition = f"A.fromTo({ends[0]}, {ends[1]})"
        else:
            of_pair = set(PAIR) <= set(routed) and rng.random() < 0.6
            net, other = PAIR if of_pair else (net, other)
            value = f"(max {max(abs(length_of(board, net) - length_of(board, other)) + slack, 0.1):.2f}mm)"
            value += " (within_diff_pairs)" if of_pair and rng.random() < 0.5 else ""
            condition = "A.inDiffPair('*')" if of_pair else f"{condition} || A.NetName == '{other}'"
        add_rule(board, rng, constraint, value, condition)
