"""Runs under KiCad's Python. For each board named on a line of input: refills it, checks it, and answers with a line.

Loading pcbnew is the slow part, so it is done once. Each board gets a fork, since pcbnew keeps its project in globals.
"""

import os
import signal
import sys
import traceback
from pathlib import Path

import pcbnew  # type: ignore

TIME_LIMIT = 120  # seconds for one board


def judge(path: Path) -> bool:
    signal.alarm(TIME_LIMIT)
    board = pcbnew.LoadBoard(str(path))
    board.SynchronizeProperties()  # the project's text variables
    if any(not zone.GetIsRuleArea() for zone in board.Zones()):
        pcbnew.ZONE_FILLER(board).Fill(board.Zones())
        board.BuildConnectivity()
        pcbnew.SaveBoard(str(path), board, True)
    return bool(pcbnew.WriteDRCReport(board, str(path.with_suffix(".rpt")), pcbnew.EDA_UNITS_MM, True))


def main() -> None:
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # KiCad prints too
    pcbnew.GetSettingsManager()
    for line in sys.stdin:
        if os.fork() == 0:
            try:
                os._exit(0 if judge(Path(line.rstrip("\n"))) else 1)
            except Exception:
                traceback.print_exc()
                os._exit(1)
        print(os.waitstatus_to_exitcode(os.wait()[1]), file=answers)


if __name__ == "__main__":
    main()
