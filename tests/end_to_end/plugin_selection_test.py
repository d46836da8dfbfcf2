#!/usr/bin/env python3
"""The plugin routes the selected nets and no others, whatever their names. This needs no KiCad."""

import sys
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

TOLLWAY = Path(sys.argv.pop(1))
sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[2] / "tools/kicad_plugin/plugins"))

from copper import Track, read_copper  # noqa: E402
from router import Run  # noqa: E402
from selection import selection_settings  # noqa: E402

NETS = ["CS*", "CS1", "CS_LONG", "D?", "D0"]


def board_text() -> str:
    nets = [f'(net {code + 1} "{name}")' for code, name in enumerate(NETS)]
    pads = "".join(
        f'(pad "1" smd rect (at {x} {2 * row}) (size 1 1) (layers "F.Cu") {net})'
        for row, net in enumerate(nets)
        for x in (0, 4)
    )
    return f"""(kicad_pcb (version 20241229) (layers (0 "F.Cu" signal) (2 "B.Cu" signal)) (net 0 "") {"".join(nets)}
      (footprint "rows" (at 2 2) {pads}) (gr_rect (start 0 0) (end 8 12) (layer "Edge.Cuts")))"""


class Selection(unittest.TestCase):
    def test_a_star_or_question_mark_in_a_name_selects_no_other_net(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            board = Path(folder) / "board.kicad_pcb"
            board.write_text(board_text())
            with closing(Run(TOLLWAY, board, Path(folder), selection_settings(["CS*", "D?"], set(NETS)))) as run:
                self.assertEqual({item.net for _, item in read_copper(run.result().board)}, {"CS*", "D?"})

    def test_a_track_with_a_mask_opening_is_on_its_copper_layer(self) -> None:
        track = '(segment (start 0 0) (end 1 0) (width 0.2) (layers "B.Mask" "B.Cu") (net "A"))'
        points = ((0, 0), (1_000_000, 0))
        self.assertEqual(read_copper(f"(kicad_pcb {track})"), [("", Track("A", "B.Cu", 200_000, points))])


unittest.main()
