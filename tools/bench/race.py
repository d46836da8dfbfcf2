#!/usr/bin/env python3
"""Race Tollway against any other router, on the same inputs and in the same run.

The two take turns, so that a change in the machine's speed meets both. `tollway check` judges both results.
Each ratio is the peer's figure over ours: above 1, Tollway is quicker, shorter or smaller.

    tools/bench/race.py chips/*.gr --peer 'other-router {input} -o {output}' --ours '--effort fast'
"""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Optional

RESULT_SUFFIXES = {".dsn": ".ses", ".kicad_pcb": ".kicad_pcb", ".json": ".json"}


@dataclass
class Run:
    seconds: float
    mib: float
    cost: Optional[float]  # None unless the result is complete and legal


def legal_cost(tollway: str, problem: Path, result: Path) -> Optional[float]:
    summary = result.with_name("summary.json")
    command = [tollway, "check", str(problem), str(result), "--summary", str(summary), "--quiet"]
    if subprocess.run(command, capture_output=True, check=False).returncode != 0:
        return None
    return float(json.loads(summary.read_text(encoding="utf-8"))["cost"])


def measure(template: list[str], problem: Path, options: argparse.Namespace) -> Run:
    """One whole process. Its exit code is ignored: only its result counts."""
    with tempfile.TemporaryDirectory() as folder:
        unpacked = Path(problem.name.lower().removesuffix(".gz").removesuffix(".xz"))
        result = Path(folder) / ("result" + RESULT_SUFFIXES.get(unpacked.suffix, ".sol"))
        command = [word.replace("{input}", str(problem)).replace("{output}", str(result)) for word in template]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        watchdog = threading.Timer(options.timeout, process.kill)
        watchdog.start()
        _, _, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        watchdog.cancel()
        return Run(seconds, usage.ru_maxrss / 1024, legal_cost(options.tollway, problem, result))


def total(runs: list[Run]) -> Run:
    costs = [run.cost for run in runs if run.cost is not None]
    cost = sum(costs) if len(costs) == len(runs) else None
    return Run(sum(run.seconds for run in runs), max(run.mib for run in runs), cost)


def row(name: str, ours: list[Run], peers: list[Run]) -> str:
    speedups = [peer.seconds / our.seconds for our, peer in zip(ours, peers)]
    spread = f"{statistics.median(speedups):.2f} ({min(speedups):.2f} to {max(speedups):.2f})"
    seconds = [f"{statistics.median(run.seconds for run in runs):.3f}" for runs in (ours, peers)]
    our, peer = ours[-1], peers[-1]
    costs = ["not legal" if run.cost is None else f"{run.cost:.10g}" for run in (our, peer)]
    ratio = f"{peer.cost / our.cost:.4f}" if our.cost and peer.cost else ""
    return "| " + " | ".join([name, *seconds, spread, *costs, ratio, f"{peer.mib / our.mib:.1f}"]) + " |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("inputs", nargs="+", type=Path)
    parser.add_argument("--peer", required=True, help="its command line, with {input} and {output}")
    parser.add_argument("--ours", default="", help="options for `tollway route`")
    parser.add_argument("--tollway", default=str(Path(__file__).resolve().parents[2] / "build/tollway"))
    parser.add_argument("--runs", type=int, default=3, choices=range(1, 101), metavar="N")
    parser.add_argument("--timeout", type=float, default=600, help="seconds after which a run is stopped")
    parser.add_argument("--json", type=Path, help="also save every run's figures")
    options = parser.parse_args()
    if "{input}" not in options.peer or "{output}" not in options.peer:
        parser.error("--peer needs both {input} and {output}")
    for problem in options.inputs:
        if not problem.exists():
            parser.error(f"{problem} does not exist")
        if options.json and options.json.exists() and options.json.samefile(problem):
            parser.error(f"--json names the input {problem}")

    commands = {
        "ours": [options.tollway, "route", "{input}", "-o", "{output}", "--quiet", *shlex.split(options.ours)],
        "peer": shlex.split(options.peer),
    }
    print("| input | ours, s | peer, s | speed-up (range) | our cost | peer's cost | cost ratio | memory ratio |")
    print("|---" * 8 + "|")
    results: dict[str, dict[str, list[Run]]] = {}
    for problem in options.inputs:
        runs = results[str(problem)] = {side: [] for side in commands}
        for turn in range(options.runs):
            for side in sorted(commands, reverse=turn % 2 == 1):
                runs[side].append(measure(commands[side], problem.resolve(), options))
        print(row(problem.name, runs["ours"], runs["peer"]), flush=True)
    turns = range(options.runs)
    sums = {side: [total([runs[side][turn] for runs in results.values()]) for turn in turns] for side in commands}
    print(row("total", sums["ours"], sums["peer"]))
    if options.json:
        partial = options.json.with_name(options.json.name + ".part")
        partial.write_text(json.dumps({"tollway": 1, "kind": "race", "runs": results}, default=asdict, indent=1))
        partial.replace(options.json)
    return 0 if all(run.cost is not None for run in sums["ours"]) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as error:
        print(f"race.py: {error}", file=sys.stderr)
        sys.exit(2)
