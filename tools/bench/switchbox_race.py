#!/usr/bin/env python3
"""Race `--method exact` against the HiGHS program on a directed flow model of the same switchboxes.

Both get one thread. Knock-knee and Manhattan boxes only. Times are CPU seconds of the whole process.
"""

from __future__ import annotations

import argparse
import json
import re
import resource
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Node = tuple[int, int, int]  # x, y and lane: 0 across, 1 down
Arc = tuple[Node, Node, int]


def arcs_of(box: dict[str, Any]) -> list[Arc]:
    down = int(box["model"] == "manhattan")
    edges: list[Arc] = []
    for x in range(box["columns"]):
        for y in range(box["rows"]):
            if x + 1 < box["columns"]:
                edges.append(((x, y, 0), (x + 1, y, 0), 1))
            if y + 1 < box["rows"]:
                edges.append(((x, y, down), (x, y + 1, down), 1))
            if down:
                edges.append(((x, y, 0), (x, y, 1), 0))
    return edges + [(b, a, cost) for a, b, cost in edges]


def nets_of(box: dict[str, Any]) -> list[list[Node]]:
    down = int(box["model"] == "manhattan")
    pins: dict[int, set[Node]] = defaultdict(set)
    for side, y in (("top", 0), ("bottom", box["rows"] - 1)):
        for x, net in enumerate(box[side]):
            pins[net].add((x, y, down))
    for side, x in (("left", 0), ("right", box["columns"] - 1)):
        for y, net in enumerate(box.get(side, [])):
            pins[net].add((x, y, 0))
    return [sorted(nodes) for net, nodes in sorted(pins.items()) if net]


def flow_model(box: dict[str, Any]) -> str:
    """In LP format: y says that a net has an arc, and a unit of f flows on those arcs from its root to each pin."""
    arcs, nets = arcs_of(box), nets_of(box)
    lanes = box["model"] == "manhattan"
    roots = [pins[0] for pins in nets] if lanes else []
    rows, costs, binaries = [], [], []
    users: dict[tuple[Node, ...], list[str]] = defaultdict(list)
    for k, (root, *sinks) in enumerate(nets):
        usable = [(i, arc) for i, arc in enumerate(arcs) if arc[1] != root]
        for i, (a, b, cost) in usable:
            binaries.append(f"y{k}_{i}")
            costs.append(f"+ {cost} y{k}_{i}")
            users[(b,) if lanes else tuple(sorted((a, b)))].append(f"+ y{k}_{i}")
        for t, sink in enumerate(sinks):
            balance: dict[Node, list[str]] = defaultdict(list)
            for i, (a, b, _) in usable:
                balance[a].append(f"- f{k}_{t}_{i}")
                balance[b].append(f"+ f{k}_{t}_{i}")
                rows.append(f"f{k}_{t}_{i} - y{k}_{i} <= 0")
            rows += [f"{' '.join(terms)} = {int(node == sink)}" for node, terms in balance.items() if node != root]
    rows += [f"{' '.join(terms)} <= {1 - roots.count(key[0])}" for key, terms in users.items()]
    return "\n".join(["Minimize", *costs, "Subject To", *rows, "Binary", *binaries, "End", ""])


def timed(command: Sequence[str | Path], folder: Path) -> tuple[float, str]:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
    return spent() - before, said


def race(path: Path, args: argparse.Namespace, folder: Path) -> tuple[float, float] | None:
    """Both times, if both finish."""
    limit = str(args.time_limit)
    options = ["--method", "exact", "--threads", "1", "--time-limit", limit, "-o", "out.json", "--summary", "sum.json"]
    ours, _ = timed([args.tollway.resolve(), "route", path.resolve(), *options], folder)
    summary = json.loads((folder / "sum.json").read_text())
    (folder / "box.lp").write_text(flow_model(json.loads(path.read_text())))
    (folder / "options").write_text("threads = 1\n")
    theirs, said = timed([args.highs, "--options_file", "options", "--time_limit", limit, "box.lp"], folder)
    report = dict(re.findall(r"^ +(Status|Primal bound) +(.*)$", said, re.M))
    print(f"{path.stem:28} tollway {ours:6.1f} s  {summary['status']} {summary['lower_bound']}", end="  ")
    print(f"| HiGHS {theirs:6.1f} s  {report.get('Status')} {report.get('Primal bound')}", flush=True)
    finished = summary["status"] in ("optimal", "unroutable") and report.get("Status") in ("Optimal", "Infeasible")
    return (ours, theirs) if finished else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("boxes", nargs="+", type=Path)
    parser.add_argument("--tollway", type=Path, default=Path("build/tollway"))
    parser.add_argument("--highs", default="highs", help="the program, by name or by its full path")
    parser.add_argument("--time-limit", type=float, default=110)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        times = [both for path in args.boxes if (both := race(path, args, Path(folder)))]
    if times:
        ours, theirs = (sum(side) for side in zip(*times))
        print(f"Over the {len(times)} that both finish: {ours:.1f} s against {theirs:.1f} s")


if __name__ == "__main__":
    main()
