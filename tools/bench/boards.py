#!/usr/bin/env python3
"""Route every board in some folders, and print completion, length, vias, and each pass's time and nodes.

With --baseline, another build takes turns with ours. The speed-up over it counts the boards that we complete.

    tools/bench/boards.py boards/ --match 'unrouted.*' --baseline old/tollway -- --effort fast
"""

import argparse
import json
import lzma
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

RESULT_SUFFIXES = {".kicad_pcb": ".kicad_pcb", ".dsn": ".ses"}
SHOWN_SHARE = 0.05  # of a board's time, below which a pass is not listed for it


@dataclass
class Run:
    seconds: float
    clean: bool
    connections: int
    open: int
    length: float
    vias: int
    mib: float
    pass_seconds: dict[str, float]
    pass_nodes: dict[str, float]


def unpacked_name(path: Path) -> Path:
    return Path(path.name.removesuffix(".xz"))


def boards_in(folders: list[Path], pattern: str) -> list[Path]:
    found = (path for folder in folders for path in sorted(folder.rglob(pattern)))
    return [path for path in found if unpacked_name(path).suffix in RESULT_SUFFIXES and ".routed." not in path.name]


def copy_of(board: Path, folder: Path) -> Path:
    """Unpacked, so that this is not timed, and beside its rule files."""
    copy = folder / unpacked_name(board)
    copy.write_bytes(lzma.decompress(board.read_bytes()) if board.suffix == ".xz" else board.read_bytes())
    for suffix in (".kicad_pro", ".kicad_dru", ".rules"):
        if (rules := board.with_name(copy.with_suffix(suffix).name)).exists():
            shutil.copyfile(rules, folder / rules.name)
    return copy


def route(program: str, board: Path, options: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as name:
        copy, summary = copy_of(board, Path(name)), Path(name) / "summary.json"
        output = Path(name) / f"result{RESULT_SUFFIXES[copy.suffix]}"
        command = [program, "route", str(copy), "-o", str(output), "--summary", str(summary), "--quiet", *options]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if not summary.exists():
            sys.exit(f"{board}: {program} ended with status {done.returncode}: {done.stderr.strip()}")
        figures = json.loads(summary.read_text(encoding="utf-8"))
    counters = figures["counters"]
    return Run(
        seconds,
        done.returncode == 0,
        int(counters["connections"]),
        figures["unrouted"],
        figures["wirelength"],
        figures["vias"],
        figures["peak_memory_bytes"] / 2**20,
        figures["phase_seconds"],
        {key.removeprefix("nodes_in_"): value for key, value in counters.items() if key.startswith("nodes_in_")},
    )


def total(runs: list[Run]) -> Run:
    seconds: Counter[str] = Counter()
    nodes: Counter[str] = Counter()
    for run in runs:
        seconds.update(run.pass_seconds)
        nodes.update(run.pass_nodes)
    return Run(
        sum(run.seconds for run in runs),
        all(run.clean for run in runs),
        sum(run.connections for run in runs),
        sum(run.open for run in runs),
        sum(run.length for run in runs),
        sum(run.vias for run in runs),
        max(run.mib for run in runs),
        dict(seconds),
        dict(nodes),
    )


def show(name: str, run: Run, least_share: float) -> None:
    made = f"{run.connections - run.open}/{run.connections}"
    print(f"{name}: {made} connections, {'clean' if run.clean else 'NOT CLEAN'}, {run.length:.0f} mm,", end=" ")
    print(f"{run.vias} vias, {run.seconds:.2f} s, {run.mib:.0f} MiB")
    for step, seconds in run.pass_seconds.items():
        if seconds >= least_share * run.seconds:
            nodes = f"{run.pass_nodes[step] / 1e6:9.2f} M nodes" if step in run.pass_nodes else ""
            print(f"    {step:12}{seconds:8.2f} s{nodes}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, help="searched with all their subfolders")
    parser.add_argument("--match", default="*", metavar="PATTERN", help="of the boards' file names")
    parser.add_argument("--tollway", default=str(Path(__file__).parents[2] / "build/tollway"), metavar="PROGRAM")
    parser.add_argument("--baseline", metavar="PROGRAM", help="another build of Tollway")
    end = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments, options = parser.parse_args(sys.argv[1:end]), sys.argv[end + 1 :]
    boards = boards_in(arguments.folders, arguments.match)
    if not boards:
        parser.error("no board was found")
    runs, races = [], []
    for board in boards:
        runs.append(route(arguments.tollway, board, options))
        show(str(board), runs[-1], SHOWN_SHARE)
        if arguments.baseline:
            other = route(arguments.baseline, board, options)
            print(f"    baseline    {other.seconds:8.2f} s, {other.open} open", flush=True)
            races += [(other.seconds, runs[-1].seconds)] if runs[-1].open == 0 else []
    show("Total", total(runs), 0)
    print(f"Complete: {sum(run.open == 0 for run in runs)} of {len(runs)}. Clean: {sum(run.clean for run in runs)}.")
    if races:
        overall = sum(theirs for theirs, _ in races) / sum(ours for _, ours in races)
        median = statistics.median(theirs / ours for theirs, ours in races)
        print(f"Speed-up over the baseline: {overall:.2f} in total, and a median of {median:.2f}.")
    return 0 if all(run.clean for run in runs) else 1


if __name__ == "__main__":
    sys.exit(main())
