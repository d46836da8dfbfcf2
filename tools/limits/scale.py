#!/usr/bin/env python3
"""Measures how time and memory grow: routes a made-up design of each format, and one ten times its size.

usage: scale.py TOLLWAY nets|pins [FORMAT...]

With `nets`, the design grows by more nets of the same kind on a larger area. With `pins`, it is one net of 1,000 pins
and then one of 10,000. Each figure is from the quickest of three runs.
"""

import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Site = tuple[int, int]
REACH = 3
SITES_PER_PIN = 2
RUNS = 3


@dataclass
class Netlist:
    """Pins on the sites of a square, at most one on each."""

    side: int
    nets: list[list[Site]]


def local_nets(count: int) -> Netlist:
    """Nets of two to four pins, each within a few sites of its first."""
    chance = random.Random(1)
    side = math.ceil(math.sqrt(3 * count * SITES_PER_PIN))
    free = {(x, y) for x in range(side) for y in range(side)}
    nets: list[list[Site]] = []
    while len(nets) < count:
        x, y = chance.randrange(side), chance.randrange(side)
        steps = range(-REACH, REACH + 1)
        near = [(x + dx, y + dy) for dx in steps for dy in steps if (x + dx, y + dy) in free]
        if len(near) >= 4:
            nets.append(chance.sample(near, chance.randint(2, 4)))
            free.difference_update(nets[-1])
    return Netlist(side, nets)


def one_net(pins: int) -> Netlist:
    side = math.ceil(math.sqrt(pins * SITES_PER_PIN))
    return Netlist(side, [[divmod(site, side) for site in random.Random(1).sample(range(side * side), pins)]])


def grid_edges(side: int) -> list[tuple[int, int]]:
    across = [(node, node + 1) for node in range(side * side) if (node + 1) % side]
    return sorted(across + [(node, node + side) for node in range(side * side - side)])


def write(path: Path, lines: list[str]) -> Path:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_json(path: Path, kind: str, **members: object) -> Path:
    return write(path, [json.dumps({"tollway": 1, "kind": kind, **members})])


def labyrinth(made: Netlist, path: Path) -> Path:
    lines = [f"grid {made.side} {made.side}", "vertical capacity 4", "horizontal capacity 4"]
    lines.append(f"num net {len(made.nets)}")
    for n, net in enumerate(made.nets):
        lines += [f"n{n} {n} {len(net)}", *(f"{x} {y}" for x, y in net)]
    return write(path, lines)


def ispd(made: Netlist, path: Path) -> Path:
    lines = [f"grid {made.side} {made.side} 4", "vertical capacity 0 4 0 4", "horizontal capacity 4 0 4 0"]
    lines += [f"{rule} 1 1 1 1" for rule in ("minimum width", "minimum spacing", "via spacing")]
    lines += ["0 0 10 10", f"num net {len(made.nets)}"]
    for n, net in enumerate(made.nets):
        lines += [f"n{n} {n} {len(net)} 1", *(f"{10 * x + 5} {10 * y + 5} 1" for x, y in net)]
    return write(path, [*lines, "0"])


def graph(made: Netlist, path: Path) -> Path:
    return write_json(
        path,
        "graph",
        nodes=[{"name": node, "at": divmod(node, made.side)} for node in range(made.side**2)],
        edges=[{"from": a, "to": b, "capacity": 3} for a, b in grid_edges(made.side)],
        nets=[{"name": n, "pins": [x * made.side + y for x, y in net]} for n, net in enumerate(made.nets)],
    )


def switchbox(made: Netlist, path: Path) -> Path:
    """A long, low box. Only the number of each net's pins is kept."""
    pins = [n + 1 for n, net in enumerate(made.nets) for _ in net]
    chance = random.Random(1)
    row = [net for _, net in sorted((at + chance.uniform(0, 8), net) for at, net in enumerate(pins))]
    row += [0] * (len(row) % 2)
    sides = {"top": row[::2], "bottom": row[1::2], "left": [0] * 8, "right": [0] * 8}
    return write_json(path, "switchbox", model="knock-knee", columns=len(row) // 2, rows=8, **sides)


def qoblib(made: Netlist, path: Path) -> Path:
    side = 2 * made.side
    plane = side * side
    edges = [(a + z * plane, b + z * plane) for z in range(3) for a, b in grid_edges(side)]
    edges += [(node, node + plane) for node in range(2 * plane)]
    path.mkdir()
    write(path / "arcs.dat", [f"{a + 1} {b + 1} 1" for a, b in edges])
    terminals = [f"{2 * (y * side + x) + 1} {n + 1}" for n, net in enumerate(made.nets) for x, y in net]
    write(path / "terms.dat", terminals)
    return path


def layout(made: Netlist, path: Path) -> Path:
    ways = ["horizontal", "vertical", "horizontal"]

    def pin(x: int, y: int) -> dict[str, object]:
        return {"layer": "M1", "rect": [240 * x + 100, 240 * y + 100, 240 * x + 140, 240 * y + 140]}

    return write_json(
        path,
        "layout",
        area=[0, 0, 240 * made.side, 240 * made.side],
        layers=[{"name": f"M{z + 1}", "width": 40, "spacing": 40, "direction": way} for z, way in enumerate(ways)],
        nets=[{"name": f"n{n}", "pins": [pin(*site) for site in net]} for n, net in enumerate(made.nets)],
    )


def kicad(made: Netlist, path: Path) -> Path:
    lines = ['(kicad_pcb (version 20241229) (layers (0 "F.Cu" signal) (2 "B.Cu" signal)) (net 0 "")']
    lines += [f'(net {n + 1} "n{n}")' for n in range(len(made.nets))]
    lines.append(f'(gr_rect (start -3 -3) (end {3 * made.side} {3 * made.side}) (layer "Edge.Cuts"))')
    for n, net in enumerate(made.nets):
        pad = f'(pad "1" smd rect (at 0 0) (size 1 1) (layers "F.Cu") (net {n + 1} "n{n}"))'
        lines += [f'(footprint "pad" (layer "F.Cu") (at {3 * x} {3 * y}) {pad})' for x, y in net]
    return write(path, [*lines, ")"])


def specctra(made: Netlist, path: Path) -> Path:
    far = 3000 * made.side
    lines = [
        "(pcb made (resolution um 10) (unit um) (structure (layer F (type signal)) (layer B (type signal))",
        f"(boundary (rect pcb -3000 -3000 {far} {far})) (via V) (rule (width 200) (clearance 200)))",
        "(library (image pad (pin square 1 0 0)) (padstack square (shape (rect F -500 -500 500 500)))",
        "(padstack V (shape (circle F 600)) (shape (circle B 600))))",
        "(placement (component pad",
        *(f"(place P{x}_{y} {3000 * x} {3000 * y} front 0)" for net in made.nets for x, y in net),
        ")) (network",
        *(f"(net n{n} (pins {' '.join(f'P{x}_{y}-1' for x, y in net)}))" for n, net in enumerate(made.nets)),
    ]
    return write(path, [*lines, "))"])


# Each with the number of nets that is usual for it.
FORMATS: list[tuple[Callable[[Netlist, Path], Path], int]] = [
    (labyrinth, 20_000),
    (ispd, 20_000),
    (graph, 2000),
    (switchbox, 25),
    (qoblib, 15),
    (layout, 100),
    (kicad, 100),
    (specctra, 100),
]


def measure(tollway: str, writer: Callable[[Netlist, Path], Path], made: Netlist) -> str:
    with tempfile.TemporaryDirectory() as folder:
        summary = Path(folder, "summary.json")
        command = [tollway, "route", str(writer(made, Path(folder, "design"))), "--summary", str(summary)]
        runs = []
        for _ in range(RUNS):
            subprocess.run([*command, "--threads", "1", "--quiet", "--force"], check=False)
            if not summary.exists():
                return "no result"
            runs.append(json.loads(summary.read_text(encoding="utf-8")))
            summary.unlink()
    figures = min(runs, key=lambda run: float(run["cpu_seconds"]))
    return f"{figures['cpu_seconds']:8.2f} s {figures['peak_memory_bytes'] / 1e6:6.0f} MB {figures['status']:10}"


def main() -> None:
    if len(sys.argv) < 3 or sys.argv[2] not in ("nets", "pins"):
        sys.exit(__doc__)
    tollway, growth, *wanted = sys.argv[1:]
    for writer, usual in FORMATS:
        if wanted and writer.__name__ not in wanted:
            continue
        for factor in (1, 10):
            size = factor * (usual if growth == "nets" else 1000)
            made = local_nets(size) if growth == "nets" else one_net(size)
            print(f"{writer.__name__:10} {size:7} {growth} {measure(tollway, writer, made)}", flush=True)


if __name__ == "__main__":
    main()
