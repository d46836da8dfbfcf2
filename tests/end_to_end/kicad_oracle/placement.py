"""The plain board that the features are added to: an outline, a few parts, and their nets."""

from __future__ import annotations

from random import Random

from .geometry import Point, moved, rectangle, stroke
from .model import Board, Obstacle, Pad, Part, Sizes

CENTRE = (120.0, 90.0)
HALF_SIZE = (21.0, 13.0)
SLOT = 8.0
CHAMFER = 1.5
PAIR = ("USB_P", "USB_N")
SIGNALS = ("VBUS", "HV_L", "/D0", "/D1", "/D2", "/D10", "CLK", "SDA", "SCL", "/io/LED1", "/io/LED2", "Net-(U1-FB)")


def is_on_board(point: Point) -> bool:
    """Whichever corners are cut off."""
    x, y = (half - abs(value - middle) for value, middle, half in zip(point, CENTRE, HALF_SIZE))
    return x > 0 and y > 0 and x + y > CHAMFER


def numbered(pads: list[tuple[Point, Point]]) -> list[Pad]:
    return [Pad(str(number), at, size) for number, (at, size) in enumerate(pads, 1)]


def soic(reference: str) -> Part:
    pads = [((side * 2.5, side * (1.905 - 1.27 * row)), (1.6, 0.6)) for side in (-1, 1) for row in range(4)]
    return Part(reference, "Package_SO:SOIC-8", numbered(pads))


def qfn(reference: str) -> Part:
    pads = [
        (moved((0, 0), (-1.5, offset), 90 * side), (0.25, 0.8) if side % 2 else (0.8, 0.25))
        for side in range(4)
        for offset in (-0.5, 0, 0.5)
    ]
    return Part(reference, "Package_QFN:QFN-12", numbered(pads))


def header(reference: str) -> Part:
    places = [(x, y) for y in (-2.54, 0, 2.54) for x in (-1.27, 1.27)]
    pads = [Pad(str(n), at, (1.7, 1.7), "circle", "thru_hole", (1, 1)) for n, at in enumerate(places, 1)]
    pads[0].outline = "rect"
    return Part(reference, "Connector:Header_2x03", pads)


def passive(reference: str) -> Part:
    return Part(reference, "Passive:0805", numbered([((-1, 0), (1, 1.4)), ((1, 0), (1, 1.4))]))


def transistor(reference: str) -> Part:
    return Part(reference, "Package_SOT:SOT-23", numbered([(at, (1.3, 0.6)) for at in ((-1, -1), (-1, 1), (1, 0))]))


def place(board: Board, rng: Random, part: Part) -> None:
    part.at = moved(board.free_slots.pop(), (rng.choice((-0.5, 0, 0.5)), rng.choice((-0.5, 0, 0.5))))
    part.angle = rng.choice((0, 90, 180, 270, 45) if len(part.pads) == 2 else (0, 90, 180, 270))
    part.side = "B" if rng.random() < 0.2 else "F"
    board.parts.append(part)


def connect(board: Board, rng: Random) -> None:
    for part in (board.parts[0], board.parts[2]):
        part.pads[0].net, part.pads[1].net = PAIR
    free = [pad for _, pad in board.pads() if not pad.net]
    rng.shuffle(free)
    board.sizes = {net: Sizes() for net in PAIR}
    wanted = [("GND", 6), ("+3V3", 3)] + [(net, rng.choice((2, 2, 3))) for net in rng.sample(SIGNALS, 12)]
    for net, count in wanted[: rng.randint(5, len(wanted))]:
        if len(free) >= count:
            board.sizes[net] = Sizes()
            for _ in range(count):
                free.pop().net = net
    for part, pad in board.pads():
        if not pad.net:
            part.disconnect(pad)


def plain_board(rng: Random) -> Board:
    layers = ("F.Cu", "B.Cu") if rng.random() < 0.6 else ("F.Cu", "In1.Cu", "In2.Cu", "B.Cu")
    outline = rectangle(CENTRE, *HALF_SIZE)
    if rng.random() < 0.5:
        outline[:1] = [moved(outline[0], (0, CHAMFER)), moved(outline[0], (CHAMFER, 0))]
    slots = [moved(CENTRE, (SLOT * x, SLOT * y)) for x in range(-2, 3) for y in range(-1, 2)]
    rng.shuffle(slots)
    limits = {
        "min_clearance": rng.choice((0, 0.1, 0.15)),
        "min_track_width": rng.choice((0.1, 0.15, 0.2)),
        "min_copper_edge_clearance": rng.choice((0.3, 0.5)),
        "min_hole_clearance": 0.25,
        "min_hole_to_hole": rng.choice((0.25, 0.5)),
        "min_via_diameter": 0.5,
        "min_through_hole_diameter": 0.3,
        "min_via_annular_width": 0.1,
    }
    board = Board(layers, outline, slots, limits, severities={"hole_to_hole": "error", "connection_width": "error"})
    default = {"name": "Default", "priority": 2**31 - 1, "clearance": 0.2, "track_width": 0.2, "via_diameter": 0.6}
    board.classes.append(default | {"via_drill": 0.3, "diff_pair_width": 0.2, "diff_pair_gap": 0.25})
    board.gaps += [0.2, limits["min_copper_edge_clearance"]]
    for a, b in zip(outline, outline[1:] + outline[:1]):
        board.obstacles.append(Obstacle(stroke(a, b, 0), layers, margin=0.35))
    parts = [soic("U1"), rng.choice((soic, qfn))("U2"), header("J1"), passive("R1"), passive("C1")]
    for part in parts + [transistor("Q1"), passive("R2")][: rng.randint(0, 2)]:
        place(board, rng, part)
    connect(board, rng)
    return board
