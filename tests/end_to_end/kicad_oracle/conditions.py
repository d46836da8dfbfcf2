"""Random conditions for custom rules, and the areas, groups and component classes that they name."""

from __future__ import annotations

from random import Random

from .files import ID, part_id, rule_area
from .geometry import moved, rectangle
from .model import Board
from .placement import PAIR


def add_named_things(board: Board, rng: Random) -> None:
    for name in ("core", "quiet"):
        centre = moved(rng.choice(board.parts).at, (rng.uniform(-3, 3), rng.uniform(-3, 3)))
        layers = board.layers if rng.random() < 0.7 else ("F.Cu",)
        board.forms.append(rule_area(name, layers, rectangle(centre, rng.uniform(3, 7), rng.uniform(3, 6))))
    for part in rng.sample(board.parts, 2):
        part.forms.append('(component_classes (class "Hot"))')
    for part in board.parts:
        part.forms.append(f'(sheetname "{rng.choice(("/", "/io/", "/io/leds/"))}")')
    members = " ".join(part_id(index) for index in rng.sample(range(len(board.parts)), 2))
    board.forms.append(f'(group "supply" {ID} (members {members}))')


def net_test(board: Board, rng: Random) -> tuple[str, list[str]]:
    """A test of A's net, and the nets that it is meant to select."""
    net = rng.choice(list(board.sizes))
    if board.members and rng.random() < 0.6:
        name = rng.choice(list(board.members))
        forms = ("A.hasNetclass('{}')", "A.NetClass == '{}'", "A.hasExactNetclass('{},Default')")
        return rng.choices(forms, (3, 3, 1))[0].format(name), board.members[name]
    if rng.random() < 0.15:
        return f"A.inDiffPair('{rng.choice(('USB', 'USB_', '*'))}')", [net for net in PAIR if net in board.sizes]
    if rng.random() < 0.3:
        return f"A.NetName == '{net[:2]}*'", [other for other in board.sizes if other.startswith(net[:2])]
    return f"A.NetName == '{net.lower() if rng.random() < 0.1 else net}'", [net]


def place_test(board: Board, rng: Random, item: str) -> str:
    area, part = rng.choice(("core", "quiet")), rng.choice(board.parts)
    tests = (
        f"intersectsArea('{area}')",
        f"intersectsArea('{area}')",
        f"enclosedByArea('{area}')",
        f"insideArea('{area}')",
        f"intersectsCourtyard('{part.reference}')",
        f"intersectsCourtyard('{rng.choice(('U*', 'U?', part.library_id, '${Class:Hot}'))}')",
        f"intersects{rng.choice(('Front', 'Back'))}Courtyard('{part.reference}')",
    )
    return f"{item}.{rng.choice(tests)}"


def wiring_test(board: Board, rng: Random, item: str) -> str:
    tests = (
        f"@.Type == '{rng.choice(('Track', 'Via', 'track'))}'",
        f"@.Type != '{rng.choice(('Zone', 'Pad', 'Via'))}'",
        f"@.Layer == '{rng.choice(board.layers)}'",
        f"@.existsOnLayer('{rng.choice(('F.Cu', 'B.Cu', 'In*.Cu', 'F.Mask'))}')",
        f"@.Width {rng.choice('<>')} {rng.choice(('0.22mm', '9mil', '0.1mm + 0.12mm', '2 * 0.14mm'))}",
        "@.Via_Type == 'Through'",
        "@.Hole < 0.35mm",
        "@.Diameter >= 0.7mm",
        "@.isPlated()",
        "!@.isMicroVia() && !@.isBlindBuriedVia()",
        "@.NetClass == 'Default'",
        "@.hasNetclass('Default')",
        f"@.{rng.choice(('Start_X', 'End_X', 'Position_X'))} > 120.2mm",
    )
    return rng.choice(tests).replace("@", item)


def pad_test(board: Board, rng: Random, item: str) -> str:
    part = rng.choice(board.parts)
    tests = (
        "Type == 'Pad'",
        f"Pad_Type {rng.choice(('==', '!='))} '{rng.choice(('SMD', 'Through-hole', 'NPTH, mechanical'))}'",
        f"Pad_Shape == '{rng.choice(('Circle', 'Rectangle', 'Rounded rectangle'))}'",
        "Pad_Number == '1'",
        "Size_X > 1.2mm",
        f"memberOfFootprint('{rng.choice((part.reference, 'U*', part.library_id, 'Package_*:*', '${Class:Hot}'))}')",
        "hasComponentClass('Hot')",
        "memberOfGroup('supply')",
        f"{rng.choice(('memberOfSheet', 'memberOfSheetOrChildren'))}('/io/')",
        "isPlated()",
    )
    return f"{item}.{rng.choice(tests)}"


def item_condition(board: Board, rng: Random) -> tuple[str, list[str]]:
    """For a constraint on one item. Also gives the nets that had better keep it everywhere."""
    nets_test, nets = net_test(board, rng)
    place, wiring = place_test(board, rng, "A"), wiring_test(board, rng, "A")
    choices: tuple[tuple[str, list[str]], ...] = (
        (nets_test, nets),
        (nets_test, nets),
        (f"{nets_test} && {wiring}", nets),
        (f"{nets_test} && !{place}", nets),
        (f"{nets_test} && {place} || {wiring}", nets),
        (f"({nets_test} && {wiring}) || {place}", nets),
        (f"{place} && {wiring}", []),
        (place, []),
    )
    return rng.choice(choices)


def pair_condition(board: Board, rng: Random) -> tuple[str, list[str]]:
    """The same for a constraint between two items."""
    first, nets = item_condition(board, rng)
    seconds = (
        pad_test(board, rng, "B"),
        pad_test(board, rng, "B"),
        wiring_test(board, rng, "B"),
        "!" + place_test(board, rng, "B"),
        rng.choice(("A.Type == B.Type", "A.NetClass != B.NetClass", "!AB.isCoupledDiffPair()", "A.Net != B.Net")),
    )
    roll = rng.random()
    if roll < 0.15:
        return pad_test(board, rng, "A"), []
    return (first if roll < 0.45 else f"({first}) && {rng.choice(seconds)}"), nets
