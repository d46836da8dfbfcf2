"""The tracks and vias of a .kicad_pcb file, and what routing changed among them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

Point = tuple[int, int]
Form = dict[str, list[str]]

TOKEN = re.compile(r'[()]|"(?:[^"\\]|\\.)*"|[^\s()]+', re.DOTALL)
NET = re.compile(r'\(net\s+(?:\d+\s+)?("(?:[^"\\]|\\.)*")')
ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


@dataclass(frozen=True)
class Track:
    net: str
    layer: str
    width: int
    points: tuple[Point, ...]  # start and end; for an arc, start, middle and end


@dataclass(frozen=True)
class Via:
    net: str
    layers: tuple[str, ...]
    at: Point
    diameter: int
    drill: int
    kind: str  # "through", "blind", "buried" or "micro"


@dataclass(frozen=True)
class Change:
    added: list[Track | Via]
    removed: list[str]  # KiCad's ids


def _unquoted(token: str) -> str:
    if not token.startswith('"'):
        return token
    return re.sub(r"\\(.)", lambda found: ESCAPES.get(found[1], found[1]), token[1:-1], flags=re.DOTALL)


def _items(board: str) -> Iterator[Form]:
    """Each item of the board: its own words under "", and the words of each of its fields under the field's name."""
    depth = 0
    item: Form = {}
    words: list[str] = []
    for found in TOKEN.finditer(board):
        token = found[0]
        if token == "(":
            depth += 1
            if depth == 2:
                item = {"": []}
            elif depth == 3:
                words = []
        elif token == ")":
            if depth == 2 and item[""]:
                yield item
            elif depth == 3 and words:
                item[words[0]] = words[1:]
            depth -= 1
        elif depth in (2, 3):
            (item[""] if depth == 2 else words).append(_unquoted(token))


def _nanometres(word: str) -> int:
    return round(float(word) * 1e6)


def _point(words: list[str]) -> Point:
    return _nanometres(words[0]), _nanometres(words[1])


def read_copper(board: str) -> list[tuple[str, Track | Via]]:
    """(id, item) for every track and via. Up to KiCad 9 an item gives its net's number, and after that its name."""
    names: dict[str, str] = {}
    found: list[tuple[str, Track | Via]] = []
    for item in _items(board):
        kind, *flags = item[""]
        if kind == "net" and len(flags) == 2:
            names[flags[0]] = flags[1]
        elif kind in ("segment", "arc", "via"):
            uuid, net = item.get("uuid", [""])[0], item.get("net", [""])[0]
            net = names.get(net, net)
            if kind == "via":
                style = next((flag for flag in flags if flag in ("blind", "buried", "micro")), "through")
                size, drill = _nanometres(item["size"][0]), _nanometres(item["drill"][0])
                found.append((uuid, Via(net, tuple(item["layers"]), _point(item["at"]), size, drill, style)))
            else:
                points = tuple(_point(item[key]) for key in ("start", "mid", "end") if key in item)
                # A track with a solder mask opening lists its mask layer too.
                layer = next(name for name in item.get("layer") or item["layers"] if not name.endswith(".Mask"))
                found.append((uuid, Track(net, layer, _nanometres(item["width"][0]), points)))
    return found


def copper_layers(board: str) -> dict[str, str]:
    """The user's name for each copper layer, from the front to the back."""
    table = next(item for item in _items(board) if item[""] == ["layers"])
    rows = [words for number, words in table.items() if number and words[0].endswith(".Cu")]
    return {name: (own or [name])[0] for name, _, *own in rows}


def net_names(board: str) -> set[str]:
    return {_unquoted(name) for name in NET.findall(board)} - {""}


def difference(before: str, after: str) -> Change:
    """What turns the copper of one board into that of the other."""
    old, new = read_copper(before), read_copper(after)
    old_items, new_items = {item for _, item in old}, {item for _, item in new}
    return Change(
        added=[item for _, item in new if item not in old_items],
        removed=[uuid for uuid, item in old if item not in new_items],
    )
