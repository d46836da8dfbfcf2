"""Makes the board of a seed: with faults to find, or around a routing that KiCad accepts."""

from __future__ import annotations

import re
from random import Random

from .classes import add_classes
from .files import project_of
from .findings import Finding
from .kicad import Kicad, KicadError
from .masks import add_masks, open_mask_over_wiring
from .maze import MazeRouter
from .model import Board
from .pads import add_pads
from .placement import plain_board
from .probes import add_probes
from .rules import CONSTRAINTS, THERMALS, add_measured_rules, add_rules
from .text import add_text
from .ties import add_ties
from .zones import add_zones

# In the order in which they are added. Rules come last, since they name the rest.
ADDERS = {"classes": add_classes, "ties": add_ties, "pads": add_pads, "text": add_text, "masks": add_masks}
FAMILIES = (*ADDERS, "zones", "rules")
MIN_NETS = 5
MAX_ATTEMPTS = 10


def routed_board(seed: int, features: tuple[str, ...], legal: bool) -> Board:
    """A feature is a family, a constraint, `mixed` for some of the families, or `none`."""

    def stream(purpose: str) -> Random:
        return Random(f"{seed} {purpose}")

    families = {name for name in FAMILIES if name in features or "mixed" in features and stream(name).random() < 0.5}
    constraints = [name for name in features if name in CONSTRAINTS] * 2
    if set(constraints) & set(THERMALS):
        families.add("zones")
    if "rules" in families:
        usable = [name for name in CONSTRAINTS if "zones" in families or name not in THERMALS] + ["clearance"] * 3
        constraints += stream("constraints").sample(usable, stream("count").randint(2, 6))
    board = plain_board(stream("board"))
    for name, add in (ADDERS | {"zones": add_zones}).items():
        if name in families:
            add(board, stream(f"add {name}"))
    if constraints:
        add_rules(board, stream("add rules"), constraints)
    router, rng = MazeRouter(board), stream("wiring")
    poured = {pour.net for pour in board.pours}
    for net in board.sizes:
        if legal or rng.random() < (0.4 if net in poured else 0.93):
            router.route(net)
    if not legal:
        routed = len(board.tracks)
        add_probes(board, rng)
        if "masks" in families:
            open_mask_over_wiring(board, rng, routed)
    add_measured_rules(board, stream("measured"), constraints, legal)
    return board


def relent(board: Board, faults: list[Finding]) -> None:
    """Takes out what the faults come from: a rule that the routing breaks widely, and else nets."""
    for rule in {fault.rule for fault in faults} & set(board.rules):
        broken = [fault for fault in faults if fault.rule == rule]
        nets = {net for fault in broken for net in fault.wired_nets()}
        if not 0 < len(nets) <= min(2, len(board.sizes) - MIN_NETS) or any(fault.is_of_whole_net() for fault in broken):
            del board.rules[rule]
            faults = [fault for fault in faults if fault.rule != rule]
    for fault in faults:
        nets = fault.wired_nets() or fault.nets()
        if fault.kind == "starved_thermal":
            starved = fault.items[1].description
            for part, pad in board.pads():
                if re.search(rf"ad {pad.number} .* of {part.reference}\b", starved):
                    pad.options["zone_connect"] = "2"
        elif not fault.wired_nets() and any(item.is_pour() for item in fault.items):
            poured = {item.net() for item in fault.items if item.is_pour()}
            layers = " ".join(item.description for item in fault.items if item.is_pour())
            board.pours = [pour for pour in board.pours if pour.net not in poured or pour.layer not in layers]
        elif nets and nets <= set(board.sizes):
            board.drop_net(max(nets))


def make_legal(board: Board, kicad: Kicad) -> bool:
    """False if that would leave too few nets."""
    while len({track.net for track in board.tracks}) >= MIN_NETS:
        project = project_of(board)
        verdict = kicad.judge(project)
        faults = [finding for finding in verdict.findings if finding.is_ours()]
        if not faults and not verdict.open:
            return True
        relent(board, faults)
        for net in verdict.open:
            board.drop_net(net)
        if project_of(board) == project:  # the report does not name the offender
            return False
    return False


def legal_board(seed: int, features: tuple[str, ...], kicad: Kicad) -> Board:
    """With its routing, which KiCad finds complete and free of errors."""
    for attempt in range(MAX_ATTEMPTS):
        board = routed_board(seed + (attempt << 32), features, legal=True)
        if make_legal(board, kicad):
            return board
    raise KicadError(f"none of {MAX_ATTEMPTS} boards kept {MIN_NETS} nets that KiCad accepts")
