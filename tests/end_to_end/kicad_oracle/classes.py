"""Net classes, and the many ways in which a net comes to be in one."""

from __future__ import annotations

import re
from random import Random
from typing import Any

from .model import Board

FOREIGN_NAMES = {"SDA": "/µC/Données", "SCL": "Größe", "CLK": "時計"}
# A pattern as a user writes it, and a Python expression for the nets that it is meant to select.
PATTERNS = (
    ("/D*", r"/D.*"),
    ("/D?", r"/D."),
    ("/D[0..2]", r"/D[0-2]"),
    (r"/D\d+", r"/D\d+"),
    ("/io/LED[12]", r"/io/LED[12]"),
    ("*LED*", r".*LED.*"),
    ("USB_*", r"USB_.*"),
    ("USB_(P|N)", r"USB_."),
    ("VBUS|HV_L", r"VBUS|HV_L"),
    ("^HV_.*$", r"HV_.*"),
    ("+3V3", r"\+3V3"),
    ("+*", r"\+.*"),
    ("GND", r"GND"),
    ("gnd", r"gnd"),
    ("{SDA SCL}", r"SDA|SCL"),
    ("Net-(U1-*)", r"Net-\(U1-.*"),
    ("/µC/*", r"/µC/.*"),
    ("Gr??e", r"Gr..e"),
    ("時?", r"時."),
)


def rename_nets(board: Board, rng: Random) -> None:
    for old, new in FOREIGN_NAMES.items():
        if old in board.sizes and rng.random() < 0.5:
            board.sizes[new] = board.sizes.pop(old)
            for _, pad in board.pads():
                pad.net = new if pad.net == old else pad.net


def random_class(name: str, rng: Random) -> dict[str, Any]:
    """What it leaves out comes from the net's other classes, or from Default."""
    fields: dict[str, Any] = {"name": name, "priority": rng.choice((0, 0, 1, 2))}
    if rng.random() < 0.8:
        fields["clearance"] = rng.choice((0.15, 0.25, 0.3, 0.4, 0.6))
    if rng.random() < 0.6:
        fields["track_width"] = rng.choice((0.2, 0.25, 0.3, 0.5))
    if rng.random() < 0.4:
        fields |= {"via_diameter": 0.8, "via_drill": 0.4}
    return fields


def add_classes(board: Board, rng: Random) -> None:
    rename_nets(board, rng)
    selections = [(text, [net for net in board.sizes if re.fullmatch(meant, net)]) for text, meant in PATTERNS]
    selections = [(text, nets) for text, nets in selections if nets or rng.random() < 0.2]
    for name in rng.sample(("Power", "HV", "Fast", "Bus", "Réseau", "analog"), rng.randint(2, 4)):
        fields = random_class(name, rng) if rng.random() < 0.85 else {}  # an implicit class is only a name
        if fields:
            board.classes.append(fields)
            board.gaps.append(fields.get("clearance", 0.2))
        members = board.members[name] = []
        for pattern, nets in rng.sample(selections, rng.randint(1, 2)):
            board.patterns.append((pattern, name))
            members += nets
        if rng.random() < 0.3:
            members.append(rng.choice(list(board.sizes)))
            board.assignments.setdefault(members[-1], []).append(name)
        for sizes in (board.sizes[net] for net in members):
            sizes.clearance = max(sizes.clearance, fields.get("clearance", 0))
            sizes.width = max(sizes.width, fields.get("track_width", 0))
            sizes.via = max(sizes.via, fields.get("via_diameter", 0))
            sizes.drill = max(sizes.drill, fields.get("via_drill", 0))
