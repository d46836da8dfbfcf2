"""The package reads, writes and guards files as the program does."""

import json
import os
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
from support import BOARD, CELLS, CHIP, GRAPH, PLACED, SEEDS, InFolder, program

import tollway

FORMATS = [
    (BOARD, ".kicad_pcb", "board"),
    (SEEDS / "board.dsn", ".ses", "board"),
    (CHIP, ".sol", "chip"),
    (PLACED, ".guide", "placed chip"),
    (GRAPH, ".json", "graph"),
    (SEEDS / "packing", ".sol", "graph"),
    ("configs/switchboxes/channel.json", ".json", "switchbox"),
    ("configs/layouts/amplifier.json", ".json", "layout"),
]
MEASURED = ("seconds", "cpu_seconds", "phase_seconds", "peak_memory_bytes", "input")


class Formats(InFolder):
    def test_every_format_gives_the_programs_bytes_and_figures_and_draws_itself(self) -> None:
        for number, (source, extension, kind) in enumerate(FORMATS):
            with self.subTest(str(source)):
                lef = [os.path.abspath(CELLS)] if kind == "placed chip" else []
                theirs = f"theirs{number}{extension}"
                flags = ["--effort", "fast", "--summary", "summary.json", *(["--lef", *lef] if lef else [])]
                code = program("route", source, "-o", theirs, *flags)

                design = tollway.read(source, lef=lef)
                result = tollway.route(design, effort="fast")
                self.assertEqual((design.kind, result.ok), (kind, code == 0))
                self.assert_same_bytes(result.save(f"ours{number}{extension}"), theirs)
                measured = {key: result.summary[key] for key in MEASURED}
                self.assertEqual(result.summary, {**json.loads(Path("summary.json").read_text()), **measured})
                self.assertEqual([net["name"] for net in result.nets], design.nets)
                for solution in (theirs, result):
                    checked = tollway.check(design, solution)
                    self.assertEqual(checked.ok, result.ok)
                    self.assertAlmostEqual(checked.summary["cost"], result.summary["cost"], places=2)
                bare, wired = (len(list(ElementTree.fromstring(it._repr_svg_()).iter())) for it in (design, result))
                self.assertGreater(wired, bare)

    def test_a_chip_too_large_to_draw_is_shown_by_its_congestion(self) -> None:
        nets = [f"n{n} {n} 2\n{n % 200} {n // 200}\n{n % 200} {n // 200 + 1}" for n in range(12_000)]
        head = "grid 200 100\nvertical capacity 1\nhorizontal capacity 1\nnum net 12000\n"
        Path("large.gr").write_text(head + "\n".join(nets) + "\n")
        picture = ElementTree.fromstring(tollway.route("large.gr")._repr_svg_())
        cells = {group.get("data-layer"): len(group) for group in picture if len(group)}
        self.assertEqual(cells, {"to 50% full": 100 * 20, "to 100%": 100 * 30})

    def test_a_run_file_and_keys_name_the_only_files_that_are_written(self) -> None:
        before = self.files()
        self.assertEqual(tollway.route(GRAPH).files, [])
        self.assertEqual(self.files(), before)
        result = tollway.route("configs/graph.json", certificate="proof.json", trace=Path("trace.csv"))
        self.assertEqual(set(result.files), self.files().keys() - before.keys())
        self.assertEqual(len(result.files), 4)
        self.assertEqual(len(Path("trace.csv").read_text().splitlines()), len(result.history) + 1)
        checked = tollway.check("configs/graph.json", certificate="proof.json")
        self.assertEqual((checked.ok, checked.summary["lower_bound"]), (True, result.summary["lower_bound"]))

    def test_settings_nest_and_later_ones_win(self) -> None:
        Path("run.json").write_text('{"tollway": 1, "kind": "run", "seed": 5, "effort": "fast"}')
        design = tollway.read(GRAPH, config="run.json", price={"sweeps": 3, "revisit": 1}, seed=2)
        used = tollway.route(design, seed=np.int64(9), **{"price.sweeps": 4}).summary["settings"]
        self.assertEqual([used[key] for key in ("effort", "seed", "price.sweeps", "price.revisit")], ["fast", 9, 4, 1])

    def test_an_earlier_result_is_kept_from_memory_or_from_a_file_that_may_then_be_replaced(self) -> None:
        first = tollway.route(GRAPH, method="minimax")
        self.assertNotEqual(tollway.route(GRAPH).routes, first.routes)
        self.assertEqual(tollway.route(GRAPH, keep=first, locked="*").routes, first.routes)
        again = tollway.route(GRAPH, keep=first.save("first.json"), locked=["*"])
        self.assertEqual(again.routes, first.routes)
        again.save("first.json")

    def test_a_channel_graph_is_the_one_that_the_program_exports(self) -> None:
        program("export", BOARD, "-o", "theirs.json")
        self.assert_same_bytes(tollway.read(BOARD).save_graph("ours.json"), "theirs.json")

    def test_a_name_need_not_be_utf8(self) -> None:
        name = os.fsdecode(b"caf\xe9 1.json")
        shutil.copy(GRAPH, name)
        self.assertEqual(os.fsencode(tollway.route(name).save().name), b"caf\xe9 1.routed.json")
        self.assertRaisesRegex(tollway.Error, "café 1.json.gone", tollway.read, name + ".gone")


class Guards(InFolder):
    def test_no_input_and_no_file_of_another_format_is_written_over(self) -> None:
        result = tollway.route(BOARD, effort="fast")
        default = result.save()
        self.assertEqual(default, self.folder / "configs/boards/logger.routed.kicad_pcb")
        Path("~open.kicad_pcb.lck").touch()
        before = self.files()
        self.assertRaisesRegex(tollway.Error, "already exists", result.save)
        self.assertRaisesRegex(tollway.Error, "is an input", result.save, BOARD)
        self.assertRaisesRegex(tollway.Error, "is an input", tollway.route, BOARD, output=BOARD)
        self.assertRaisesRegex(tollway.Error, "cannot be written as", result.save, "a.kicad_sch", force=True)
        self.assertRaisesRegex(tollway.Error, "cannot be written as", result.save_report, default)
        self.assertRaises(tollway.OpenInKicad, result.save, "open.kicad_pcb")
        self.assertRaisesRegex(tollway.Error, "cannot be a file's name", result.save, "cut\0.kicad_pcb")
        self.assertRaisesRegex(tollway.Error, "null character", tollway.route, BOARD, output="cut\0.kicad_pcb")
        os.chdir("configs/boards")
        self.assertRaisesRegex(tollway.Error, "is an input", result.save, "logger.kicad_pcb")
        self.assertEqual(self.files(), before)

        with self.assertWarnsRegex(tollway.TollwayWarning, "logger.kicad_pcb.bak") as warned:
            result.save("logger.kicad_pcb", force=True)
        self.assertEqual(warned.filename, __file__)
        self.assertEqual(Path("logger.kicad_pcb.bak").read_bytes(), before[self.folder / BOARD])
        self.assert_same_bytes("logger.kicad_pcb", default)

    def test_a_board_that_shows_its_name_warns_of_a_name_that_it_was_not_routed_for(self) -> None:
        text = (SEEDS / "small.kicad_pcb").read_text().rstrip()[:-1]
        Path("b.kicad_pcb").write_text(text + '(gr_text "${FILENAME}" (at 0 0) (layer "F.Cu")))')
        program("route", "b.kicad_pcb")
        result = tollway.route("b.kicad_pcb")
        with self.assertWarnsRegex(tollway.TollwayWarning, "routed round the name b.routed.kicad_pcb"):
            self.assert_same_bytes(result.save("other.kicad_pcb"), "b.routed.kicad_pcb")


class Errors(InFolder):
    def test_bad_input_names_its_file_line_and_cause(self) -> None:
        Path("bad.gr").write_text("grid 4 3\nvertical capacity many\n")
        self.assertRaisesRegex(tollway.Error, r"bad\.gr:2: .*many", tollway.route, "bad.gr")
        self.assertRaisesRegex(tollway.Error, r"absent\.gr: ", tollway.read, "absent.gr")

    def test_a_bad_setting_names_its_key(self) -> None:
        self.assertRaisesRegex(tollway.Error, "^metod: .*'method'", tollway.route, GRAPH, metod="minimax")
        self.assertRaisesRegex(tollway.Error, "^threads: .*1024", tollway.route, GRAPH, threads=-1)
        self.assertRaisesRegex(tollway.Error, "^price: .*sweps", tollway.route, GRAPH, price={"sweps": 1})
        self.assertRaises(tollway.Error, tollway.route, GRAPH, via_cost=float("nan"))
        self.assertRaises(TypeError, tollway.route, GRAPH, seed=object())

    def test_a_setting_with_no_effect_is_a_warning(self) -> None:
        with self.assertWarnsRegex(tollway.TollwayWarning, "board.fill") as warned:
            tollway.route(GRAPH, board={"fill": False})
        self.assertEqual(warned.filename, __file__)

    def test_a_check_rejects_what_is_open_and_refuses_the_wiring_of_another_design(self) -> None:
        unrouted = tollway.check(BOARD)
        self.assertFalse(unrouted.ok)
        self.assertGreater(unrouted.summary["unrouted"], 0)
        self.assertRaisesRegex(tollway.Error, "the wiring is a board's", tollway.check, CHIP, unrouted)
        self.assertRaisesRegex(tollway.Error, "nothing to check", tollway.check, CHIP)
