"""Writes a board as the three files of a KiCad 9 project."""

from __future__ import annotations

import itertools
import json
import re
from pathlib import Path
from typing import NamedTuple

from .geometry import Point, rectangle
from .model import Board, Pad, Part, Track, Via

ID = "(uuid)"  # numbered as the file is written
OTHER_LAYERS = {1: "F.Mask", 3: "B.Mask", 25: "Edge.Cuts", 29: "B.CrtYd", 31: "F.CrtYd", 33: "B.Fab", 35: "F.Fab"}
COPPER_NUMBERS = {"F.Cu": 0, "B.Cu": 2, "In1.Cu": 4, "In2.Cu": 6}
# Checks that no routing can fail as an error. Ignoring them saves KiCad's time.
IGNORED = """lib_footprint_issues lib_footprint_mismatch silk_overlap silk_over_copper silk_edge_clearance text_height
    text_thickness courtyards_overlap malformed_courtyard footprint_type_mismatch copper_sliver track_dangling
    via_dangling isolated_copper mirrored_text_on_front_layer nonmirrored_text_on_back_layer padstack"""


class Project(NamedTuple):
    kicad_pcb: str
    kicad_pro: str
    kicad_dru: str

    def save(self, folder: Path) -> Path:
        """The name is always the same, since text on the board may show it."""
        folder.mkdir(parents=True, exist_ok=True)
        for suffix, text in self._asdict().items():
            (folder / f"board.{suffix}").write_text(text, encoding="utf-8")
        return folder / "board.kicad_pcb"


def xy(point: Point) -> str:
    return f"{round(point[0], 4)} {round(point[1], 4)}"


def points(corners: list[Point]) -> str:
    return "(pts " + " ".join(f"(xy {xy(corner)})" for corner in corners) + ")"


def drawn(width: float, layer: str) -> str:
    return f'(stroke (width {width}) (type solid)) (layer "{layer}") {ID}'


def part_id(index: int) -> str:
    return f'"00000000-0000-4000-9000-{index:012}"'


def rule_area(name: str, layers: tuple[str, ...], corners: list[Point], banned: tuple[str, ...] = ()) -> str:
    kinds = ("tracks", "vias", "pads", "copperpour", "footprints")
    keepout = " ".join(f"({kind} {'not_allowed' if kind in banned else 'allowed'})" for kind in kinds)
    names = " ".join(f'"{layer}"' for layer in layers)
    return (
        f'(zone (net 0) (net_name "") (layers {names}) {ID} (name "{name}") (hatch edge 0.5) (keepout {keepout})'
        f" (polygon {points(corners)}))"
    )


def pad_form(part: Part, pad: Pad, codes: dict[str, int]) -> str:
    side = "*" if pad.drill else part.side
    options = {"layers": f'"{side}.Cu" "{side}.Mask"'}
    if pad.drill:
        options["drill"] = str(pad.drill[0]) if pad.drill[0] == pad.drill[1] else f"oval {xy(pad.drill)}"
    if pad.outline == "roundrect":
        options["roundrect_rratio"] = "0.25"
    if pad.net:
        options["net"] = f'{codes[pad.net]} "{pad.net}"'
    rest = " ".join(f"({key} {value})" for key, value in (options | pad.options).items())
    place = f"(at {xy(pad.at)} {part.angle}) (size {xy(pad.size)})"
    return f'(pad "{pad.number}" {pad.kind} {pad.outline} {place} {rest} {ID})'


def part_form(index: int, part: Part, codes: dict[str, int]) -> str:
    half = [max(abs(pad.at[axis]) + pad.size[axis] / 2 for pad in part.pads) + 0.25 for axis in (0, 1)]
    corners = rectangle((0, 0), *half)
    label = f'(at 0 0 0) (layer "{part.side}.Fab") {ID} (effects (font (size 1 1) (thickness 0.15)))'
    lines = [
        f'(footprint "{part.library_id}" (layer "{part.side}.Cu") (uuid {part_id(index)})',
        f"(at {xy(part.at)} {part.angle})",
        f'(property "Reference" "{part.reference}" {label})',
        f'(property "Value" "{part.library_id.split(":")[1]}" {label})',
        f"(fp_rect (start {xy(corners[0])}) (end {xy(corners[2])}) (fill no) {drawn(0.05, part.side + '.CrtYd')})",
        *part.forms,
        *(pad_form(part, pad, codes) for pad in part.pads),
    ]
    return "\n\t\t".join(lines) + ")"


def track_form(track: Track, code: int) -> str:
    layer = f'(layer "{track.layer}")'
    if track.mask_margin is not None:
        layer = f'(layers "{track.layer}" "{track.layer[0]}.Mask") (solder_mask_margin {track.mask_margin})'
    return f"(segment (start {xy(track.start)}) (end {xy(track.end)}) (width {track.width}) {layer} (net {code}) {ID})"


def via_form(via: Via, code: int) -> str:
    tenting = f" (tenting {via.tenting})" if via.tenting else ""
    size = f"(size {via.diameter}) (drill {via.drill})"
    return f'(via (at {xy(via.at)}) {size} (layers "F.Cu" "B.Cu"){tenting} (net {code}) {ID})'


def board_text(board: Board) -> str:
    names = sorted({"", *board.sizes, *(pad.net for _, pad in board.pads())})
    codes = {name: code for code, name in enumerate(names)}
    layers = [f'({COPPER_NUMBERS[name]} "{name}" signal)' for name in board.layers]
    layers += [f'({number} "{name}" user)' for number, name in OTHER_LAYERS.items()]
    edges = zip(board.outline, board.outline[1:] + board.outline[:1])
    lines = [
        '(kicad_pcb (version 20241229) (generator "pcbnew") (generator_version "9.0")',
        '(general (thickness 1.6)) (paper "A4") (title_block (title "Sensor") (rev "B2"))',
        f"(layers {' '.join(layers)})",
        "(setup " + " ".join(f"({key} {value})" for key, value in board.setup.items()) + ")",
        *(f'(net {code} "{name}")' for name, code in codes.items()),
        *(part_form(index, part, codes) for index, part in enumerate(board.parts)),
        *(f"(gr_line (start {xy(a)}) (end {xy(b)}) {drawn(0.05, 'Edge.Cuts')})" for a, b in edges),
        *board.forms,
        *(track_form(track, codes[track.net]) for track in board.tracks),
        *(via_form(via, codes[via.net]) for via in board.vias),
        *(
            f'(zone (net {codes[pour.net]}) (net_name "{pour.net}") (layer "{pour.layer}") {ID} (hatch edge 0.5)'
            f" {pour.settings} (polygon {points(pour.outline)}))"
            for pour in board.pours
        ),
    ]
    serial = itertools.count(1)
    text = "\n\t".join(lines) + "\n)\n"
    return re.sub(re.escape(ID), lambda _: f'(uuid "00000000-0000-4000-8000-{next(serial):012}")', text)


def project_text(board: Board) -> str:
    severities = dict.fromkeys(IGNORED.split(), "ignore") | board.severities
    project = {
        "meta": {"filename": "board.kicad_pro", "version": 3},
        "board": {"design_settings": {"meta": {"version": 2}, "rules": board.limits, "rule_severities": severities}},
        "net_settings": {
            "meta": {"version": 4},
            "classes": board.classes,
            "netclass_patterns": [{"pattern": pattern, "netclass": name} for pattern, name in board.patterns],
            "netclass_assignments": board.assignments,
        },
        "text_variables": board.variables,
    }
    return json.dumps(project, indent=2, ensure_ascii=False) + "\n"


def project_of(board: Board) -> Project:
    rules = "".join(f'(rule "{name}" {clauses})\n' for name, clauses in board.rules.items())
    return Project(board_text(board), project_text(board), "(version 1)\n" + rules)
