"""Text, boxes, tables, dimensions and drawings on copper."""

from __future__ import annotations

from random import Random

from .files import ID, drawn, points, xy
from .geometry import Point, Shape, moved, stroke
from .model import Board, Obstacle

# What is written, and about what it shows.
WORDS = (
    ("v1.2", "v1.2"),
    ("Qjy_|", "Qjy_|"),
    ("~{RST}", "RST"),
    ("V_{in}^{2}", "Vin2"),
    ("5µΩ", "5µΩ"),
    ("TOP\\nside", "TOP\nside"),
    ("${REVISION}", "B2"),
    ("${LOT}", "LOT 42"),
    ("${MARK}", "WW-B2"),
    ("${PROJECTNAME}", "board"),
    ("${TITLE}", "Sensor"),
)
Item = tuple[str, list[Shape]]  # its form, and about where its copper is


def effects(size: float, layer: str, justify: str = "", style: str = "") -> str:
    justify = f"{justify} {'mirror' if layer == 'B.Cu' else ''}".strip()
    font = f"(font (size {size} {size}) (thickness {size * 0.15:.3f}){style})"
    return f'(layer "{layer}") {ID} (effects {font}' + (f" (justify {justify}))" if justify else ")")


def frame(at: Point, half_x: float, half_y: float, width: float) -> list[Shape]:
    return [Shape(at, half_x, half_y, 0, width / 2)]


def label(rng: Random, at: Point, layer: str) -> Item:
    written, shown = rng.choice(WORDS)
    lines, size, angle = shown.split("\n"), rng.choice((0.8, 1.0, 1.2)), rng.choice((0, 0, 90, 180, 30))
    spacing = rng.choice((1, 1.5))
    half_x, half_y = 0.48 * size * max(map(len, lines)), size * (0.55 + 0.8 * spacing * (len(lines) - 1))
    across, down = rng.choice(((0, ""), (-1, "left"), (1, "right"))), rng.choice(((0, ""), (-1, "top"), (1, "bottom")))
    anchor = moved(at, (across[0] * half_x * (-1 if layer == "B.Cu" else 1), down[0] * half_y), angle)
    style = rng.choice(("", "", " (bold yes)", " (italic yes)")) + f" (line_spacing {spacing})"
    look = effects(size, layer, f"{across[1]} {down[1]}", style)
    if rng.random() < 0.15:
        look = look.replace(f'"{layer}"', f'"{layer}" knockout')
    return f'(gr_text "{written}" (at {xy(anchor)} {angle}) {look})', [Shape(at, half_x, half_y, angle)]


def text_box(rng: Random, at: Point, layer: str) -> Item:
    width, words = rng.choice((0.15, 0.5)), rng.choice(("OK", "${LOT}", "made in a shed by us"))
    corners = f"(start {xy(moved(at, (-2.5, -1.5)))}) (end {xy(moved(at, (2.5, 1.5)))}) (margins 0.5 0.5 0.5 0.5)"
    border = f"(border {rng.choice(('yes', 'yes', 'no'))}) (stroke (width {width}) (type solid))"
    return f'(gr_text_box "{words}" {corners} {effects(1, layer, "left top")} {border})', frame(at, 2.5, 1.5, width)


def table(rng: Random, at: Point, layer: str) -> Item:
    width = rng.choice((0.15, 0.4))
    pen = f"(stroke (width {width}) (type solid))"
    cells = " ".join(
        f'(table_cell "{word}" (start {xy(moved(at, (x, -1)))}) (end {xy(moved(at, (x + 2.5, 1)))})'
        f" (margins 0.4 0.4 0.4 0.4) (span 1 1) {effects(0.8, layer)})"
        for word, x in (("SN", -2.5), ("07", 0))
    )
    lines = f"(border (external yes) (header no) {pen}) (separators (rows yes) (cols yes) {pen})"
    form = f'(table (column_count 2) (layer "{layer}") {lines} (column_widths 2.5 2.5) (row_heights 2) (cells {cells}))'
    return form, frame(at, 2.5, 1, width)


def dimension(rng: Random, at: Point, layer: str) -> Item:
    pen = "(thickness 0.15) (arrow_length 1) (text_position_mode 0)"
    units = '(prefix "") (suffix "") (units 2) (units_format 0) (precision 1)'
    if rng.random() < 0.5:
        tip, knee, words = moved(at, (-2.5, 2.5)), moved(at, (-1, 0)), moved(at, (1.5, 0))
        form = (
            f'(dimension (type leader) (layer "{layer}") {ID} {points([tip, knee])} (format {units}'
            f' (override_value "TP")) (style {pen} (text_frame {rng.randint(0, 2)}) (extension_offset 0.5))'
            f' (gr_text "TP" (at {xy(words)} 0) {effects(1, layer)}))'
        )
        return form, [stroke(tip, knee, 0.6), stroke(knee, words, 0.15), Shape(words, 1.2, 1)]
    ends = [moved(at, (-2.5, 1.5)), moved(at, (2.5, 1.5))]
    form = (
        f'(dimension (type aligned) (layer "{layer}") {ID} {points(ends)} (height -1.5) (format {units})'
        f" (style {pen} (extension_height 0.5) (extension_offset 0.5) (keep_text_aligned yes))"
        f' (gr_text "5.0" (at {xy(moved(at, (0, -1.15)))} 0) {effects(1, layer)}))'
    )
    return form, [Shape(moved(at, (0, 0.25)), 2.5, 0.75, 0, 0.075), Shape(moved(at, (0, -1.15)), 1.2, 0.6)]


def drawing(rng: Random, at: Point, layer: str) -> Item:
    width = rng.choice((0.2, 0.5))
    pen, fill = drawn(width, layer), f"(fill {rng.choice(('yes', 'no'))})"
    left, top, right, low = (moved(at, offset) for offset in ((-2, 0), (0, -2), (2, 0), (2, 1)))
    disc, box = [Shape(at, 0, 0, 0, 2 + width / 2)], frame(moved(at, (0, -0.5)), 2, 1.5, width)
    choices: list[Item] = [
        (f"(gr_line (start {xy(left)}) (end {xy(low)}) {pen})", [stroke(left, low, width)]),
        (f"(gr_circle (center {xy(at)}) (end {xy(right)}) {fill} {pen})", disc),
        (f"(gr_arc (start {xy(left)}) (mid {xy(top)}) (end {xy(right)}) {pen})", disc),
        (f"(gr_rect (start {xy(moved(at, (-2, -2)))}) (end {xy(low)}) {fill} {pen})", box),
        (f"(gr_poly {points([left, top, right, low])} {fill} {pen})", box),
        (f"(gr_curve {points([left, top, low, right])} {pen})", frame(moved(at, (0, -0.3)), 2, 0.6, width)),
    ]
    return rng.choice(choices)


def add_text(board: Board, rng: Random) -> None:
    board.variables |= {"LOT": "LOT 42", "MARK": "WW-${REVISION}"}
    for make in rng.sample((label, label, label, text_box, table, dimension, drawing), 3):
        layer = rng.choice(("F.Cu", "F.Cu", "B.Cu"))
        form, shapes = make(rng, board.free_slots.pop(), layer)
        board.forms.append(form)
        board.obstacles += [Obstacle(shape, (layer,), margin=0.2) for shape in shapes]
