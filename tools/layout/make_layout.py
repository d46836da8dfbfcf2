#!/usr/bin/env python3
"""Write a made-up analog layout: rows of devices, with blocks, supply rails, wide nets and mirrored pairs."""

import argparse
import json
import math
import random
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
Rect = list[int]

PITCH = 80
HALF_WIDTH = 20
CELL_WIDTH = 8 * PITCH
CELL_HEIGHT = 10 * PITCH
MARGIN = 6 * PITCH
WIDE = 120
PIN_TRACKS = {"S": 2, "G": 4, "D": 6, "B": 8}
CAPACITOR_SHARE = 0.12
LAYERS = [
    {"name": "M1", "width": 40, "spacing": 40, "direction": "horizontal"},
    {"name": "M2", "width": 40, "spacing": 40, "direction": "vertical"},
    {"name": "M3", "width": 40, "spacing": 40, "direction": "horizontal"},
    {"name": "M4", "width": 80, "spacing": 80, "direction": "vertical"},
]


@dataclass(frozen=True)
class Site:
    """One pin of the device in a cell."""

    column: int
    row: int
    pin: str


class Maker:
    """The right half of the devices is the mirror image of the left."""

    def __init__(self, nets: int, reach: int, seed: int, off_grid: bool) -> None:
        self.random = random.Random(seed)
        self.reach = reach
        self.columns = 2 * math.ceil(math.sqrt(nets * 1.3) / 2)
        self.rows = math.ceil(nets * 1.1 / self.columns)
        self.width = self.columns * CELL_WIDTH + 2 * MARGIN
        self.height = self.rows * CELL_HEIGHT + 2 * MARGIN
        self.free: dict[Site, Rect] = {}
        self.blocks: list[Json] = []
        for row in range(self.rows):
            for column in range(self.columns // 2):
                self.fill_cell(column, row, off_grid)

    def mirror(self, rect: Rect) -> Rect:
        return [self.width - rect[2], rect[1], self.width - rect[0], rect[3]]

    def twin(self, site: Site) -> Site:
        return Site(self.columns - 1 - site.column, site.row, site.pin)

    def fill_cell(self, column: int, row: int, off_grid: bool) -> None:
        x, y = MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT
        if self.random.random() < CAPACITOR_SHARE:
            plate = [x + PITCH, y + PITCH, x + CELL_WIDTH - PITCH, y + CELL_HEIGHT - PITCH]
            for layer in LAYERS[: self.random.choice([2, 2, 3])]:
                self.blocks += [{"layer": layer["name"], "rect": r} for r in (plate, self.mirror(plate))]
            return
        if off_grid:
            x, y = x + self.random.randrange(-35, 36), y + self.random.randrange(-35, 36)
        for pin, track in PIN_TRACKS.items():
            left, right = x + self.random.randint(1, 3) * PITCH, x + self.random.randint(5, 7) * PITCH
            middle = y + track * PITCH
            rect = [left - HALF_WIDTH, middle - HALF_WIDTH, right + HALF_WIDTH, middle + HALF_WIDTH]
            site = Site(column, row, pin)
            self.free[site], self.free[self.twin(site)] = rect, self.mirror(rect)

    def cluster(self, sites: list[Site], count: int) -> list[Site]:
        first = self.random.choice(sites)
        near = [s for s in sites if 0 < abs(s.column - first.column) + abs(s.row - first.row) <= self.reach]
        return [first, *self.random.sample(near, min(count - 1, len(near)))]

    def net(self, name: str, sites: list[Site]) -> Json:
        pins = [{"name": f"T{s.row}_{s.column}/{s.pin}", "layer": "M1", "rect": self.free.pop(s)} for s in sites]
        return {"name": name, "pins": pins}

    def supply(self, name: str, row: int, y: int) -> Json:
        sites = [s for s in self.free if s.pin == "B" and s.row == row]
        rail = {"layer": "M3", "rect": [PITCH, y - WIDE // 2, self.width - PITCH, y + WIDE // 2]}
        return self.net(name, sites) | {"width": WIDE, "fixed": [rail]}

    def make(self, count: int) -> Json:
        nets = [self.supply("VSS", 0, 2 * PITCH), self.supply("VDD", self.rows - 1, self.height - 2 * PITCH)]
        pairs = []
        for pair in range(1 + count // 16):
            left = [s for s in self.free if s.column < self.columns // 2 and self.twin(s) in self.free]
            sites = self.cluster(left, self.random.randint(2, 4))
            nets += [self.net(f"sig{pair}_p", sites), self.net(f"sig{pair}_n", [self.twin(s) for s in sites])]
            pairs.append({"nets": [f"sig{pair}_p", f"sig{pair}_n"], "x": self.width // 2})
        for number in range(1 + count // 25):
            sources = [s for s in self.free if s.pin == "S"]
            nets.append(self.net(f"tail{number}", self.cluster(sources, 3)) | {"width": WIDE})
        while len(nets) < count and self.free:
            sites = self.cluster(list(self.free), self.random.choice([2, 2, 2, 3, 3, 4, 6]))
            nets.append(self.net(f"n{len(nets)}", sites))
        return {
            "tollway": 1,
            "kind": "layout",
            "unit_nm": 1,
            "area": [0, 0, self.width, self.height],
            "layers": LAYERS,
            "blocks": self.blocks,
            "nets": nets,
            "symmetric": pairs,
        }


def as_text(layout: Json) -> str:
    """One line for each layer, block, net and pair."""

    def shown(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "]"
        return json.dumps(value)

    return "{" + ",\n ".join(f'"{key}": {shown(value)}' for key, value in layout.items()) + "}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nets", type=int, default=30, help="at least 10")
    parser.add_argument(
        "--reach", type=int, default=4, help="how many devices away a net's pins lie; more is more crowded"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--off-grid", action="store_true", help="shift each device by a part of a track")
    args = parser.parse_args()
    if args.nets < 10:
        parser.error("--nets must be at least 10")
    print(as_text(Maker(args.nets, args.reach, args.seed, args.off_grid).make(args.nets)))


if __name__ == "__main__":
    main()
