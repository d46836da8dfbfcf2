#!/usr/bin/python3
"""What a researcher does: every method on a board, a round trip with other LP solvers, sweeps and traces."""

import csv
import json
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

TOLLWAY = Path(sys.argv.pop(1)).resolve()
ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared/data"
GRAPH = ROOT / "configs/graphs/interposer.json"
CHIP = ROOT / "configs/chips/two_macros.gr"
BOARD = ROOT / "configs/boards/logger.kicad_pcb"
LP_METHODS = [f"lp-{model}" for model in ("wirelength", "congestion", "penalty", "combined")]
LP_METHODS += ["lp-rounding", "lp-unimodular", "lp-bounded", "column-generation"]
BOARD_METHODS = ["hybrid", "minimax", "lagrangian", "lp-rounding", "lp-unimodular", "column-generation"]

needs_solvers = unittest.skipUnless(shutil.which("cbc") and shutil.which("glpsol"), "needs cbc and glpsol")
needs_shared = unittest.skipUnless(SHARED.exists(), "needs ../shared/data")


def crowded_chip(side=6, nets=22):
    """Nets that must share tight edges, so that the models have rows, slacks and split nets."""
    lines = [f"grid {side} {side}", "vertical capacity 2", "horizontal capacity 2", f"num net {nets}"]
    for net in range(nets):
        lines += [f"n{net} {net} 2", f"{net % side} {net // side % 2}", f"{(net * 5 + 2) % side} {3 + net % 3}"]
    return "\n".join(lines) + "\n"


class Research(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_in_folder(self, *words, codes=(0,)):
        done = subprocess.run([str(word) for word in words], cwd=self.folder, capture_output=True, text=True)
        self.assertIn(done.returncode, codes, done.stdout + done.stderr)
        return done

    def read_json(self, name):
        return json.loads((self.folder / name).read_text())

    def route(self, design, *options):
        self.run_in_folder(TOLLWAY, "route", design, "-o", "out", "--summary", "s.json", *options, codes=(0, 1, 3))
        return self.read_json("s.json")

    def optima(self):
        """Of model.mps, by Cbc and by GLPK, which leave their solutions in three forms."""
        self.run_in_folder("cbc", "model.mps", "solve", "solution", "cbc.txt")
        self.run_in_folder("glpsol", "--freemps", "model.mps", "-o", "glpk.txt", "-w", "glpk.raw")
        heading = (self.folder / "cbc.txt").read_text().splitlines()[0]
        self.assertTrue(heading.startswith("Optimal"), heading)
        status = next(line for line in (self.folder / "glpk.raw").read_text().splitlines() if line.startswith("s "))
        return float(heading.split()[-1]), float(status.split()[-1])

    def assert_near(self, value, expected, share=1e-6):
        self.assertAlmostEqual(value, expected, delta=share * max(1, abs(expected)))

    @needs_solvers
    def test_other_solvers_confirm_every_methods_model(self):
        (self.folder / "crowded.txt").write_text(crowded_chip())
        cases = [(design, method) for design in (GRAPH, "crowded.txt") for method in LP_METHODS]
        for design, method in [*cases, (BOARD, "lp-unimodular")]:
            with self.subTest(design=design, method=method):
                ours = self.route(design, "--method", method, "--set", "lp.mps=model.mps")["lp_value"]
                for theirs in self.optima():
                    self.assert_near(theirs, ours)

    def test_the_trees_behind_the_columns_have_the_designs_own_lengths(self):
        self.route(GRAPH, "--method", "lp-rounding", "--set", "lp.mps=model.mps")
        edges = json.loads(GRAPH.read_text())["edges"]
        lines = [line.split() for line in (self.folder / "model.mps").read_text().splitlines()]
        costs = {words[0]: float(words[2]) for words in lines if words[0][:2] == "y_" and words[1] == "cost"}
        trees = {tree["column"]: tree for tree in self.read_json("model.trees.json")["trees"] if tree["column"]}
        self.assertEqual(trees.keys(), costs.keys())
        self.assertGreater(len(trees), 10)
        for column, tree in trees.items():
            self.assert_near(costs[column], tree["cost"])
            self.assert_near(tree["cost"], sum(edges[edge].get("length", 1) for edge in tree["edges"]), 1e-3)

    @needs_solvers
    def test_another_solvers_solution_is_rounded_repaired_and_given_a_row(self):
        for method in ("lp-rounding", "column-generation"):
            value = self.route(GRAPH, "--method", method, "--set", "lp.mps=model.mps")["lp_value"]
            self.optima()
            runs = [f"{method}:lp.solution={name}:lp.repair=always" for name in ("cbc.txt", "glpk.txt", "glpk.raw")]
            self.run_in_folder(TOLLWAY, "compare", GRAPH, "--methods", ",".join(runs), "-o", "t.json")
            for row in self.read_json("t.json")["rows"]:
                self.assertIn(row["status"], ("routed", "optimal"))
                self.assert_near(row["lp_value"], value, 1e-4)
        wrong = [TOLLWAY, "route", GRAPH, "-o", "out", "--method", "lp-penalty", "--set", "lp.solution=cbc.txt"]
        self.assertIn("cbc.txt: is a solution of another model", self.run_in_folder(*wrong, codes=(2,)).stderr)

    def test_a_solution_that_is_read_back_decides_the_routes(self):
        (self.folder / "l.txt").write_text(
            "grid 2 2\nvertical capacity 1\nhorizontal capacity 1\nnum net 1\na 0 2\n0 0\n1 1\n"
        )
        self.route("l.txt", "--method", "lp-rounding", "--set", "lp.mps=model.mps")
        constant = next(word for word in (self.folder / "model.mps").read_text().split() if word[:6] == "const_")
        routes = set()
        for column in ("y_0_0", "y_0_1"):
            (self.folder / "theirs.txt").write_text(f"{column} 1\r\n{constant} 1\r\n")
            self.route("l.txt", "--method", "lp-rounding", "--set", "lp.solution=theirs.txt")
            routes.add((self.folder / "out").read_text())
        self.assertEqual(len(routes), 2)
        (self.folder / "theirs.txt").write_text(f"y_0_0 0.5\n{constant} 1\n")
        half = [TOLLWAY, "route", "l.txt", "-o", "out", "--method", "lp-rounding", "--set", "lp.solution=theirs.txt"]
        self.assertIn("shares of 0.5 in all", self.run_in_folder(*half, codes=(2,)).stderr)

    def assert_every_method_routes(self, board):
        runs = [{"method": method, "output": f"{method}.kicad_pcb"} for method in BOARD_METHODS]
        (self.folder / "sweep.json").write_text(json.dumps({"tollway": 1, "kind": "sweep", "runs": runs}))
        self.run_in_folder(TOLLWAY, "compare", "sweep.json", board, "-o", "t.json")
        rows = self.read_json("t.json")["rows"]
        self.assertEqual([row["method"] for row in rows], BOARD_METHODS)
        for row in rows:
            self.assertEqual((row["status"], row["unrouted"]), ("routed", 0), row)
            self.assertGreater(row["lattice_bound"], row["lattice_cost"] / 2)
            self.assertGreater(row["cost"], row["wirelength"] + row["vias"])
            self.run_in_folder(TOLLWAY, "check", row["method"] + ".kicad_pcb")

    def test_every_method_gives_a_board_its_copper_and_a_bound(self):
        self.assert_every_method_routes(BOARD)

    @needs_shared
    def test_so_it_does_on_real_boards(self):
        for name in ("t32_ref", "demo_coldfire"):
            with self.subTest(name):
                self.assert_every_method_routes(next((SHARED / "board/suite" / name).glob("unrouted.kicad_pcb*")))

    def test_a_boards_certificate_holds_for_its_exported_channel_graph(self):
        bound = self.route(BOARD, "--certificate", "proof.json")["lattice_bound"]
        self.run_in_folder(TOLLWAY, "export", BOARD, "-o", "channels.json")
        self.run_in_folder(TOLLWAY, "check", "channels.json", "--certificate", "proof.json", "--summary", "c.json")
        self.assertEqual(self.read_json("c.json")["lower_bound"], bound)
        self.run_in_folder(TOLLWAY, "check", BOARD, "out", "--certificate", "proof.json", "--summary", "c.json")
        self.assertEqual(self.read_json("c.json")["lattice_bound"], bound)
        self.assertIsNone(self.read_json("c.json")["lower_bound"])
        self.assertGreaterEqual(self.route("channels.json")["cost"], bound - 1e-9)

    def test_an_exported_chip_has_the_chips_optimum(self):
        (self.folder / "c.txt").write_text(crowded_chip(6, 8))
        self.run_in_folder(TOLLWAY, "export", "c.txt", "-o", "c.json")
        as_chip, as_graph = (self.route(name, "--method", "exact") for name in ("c.txt", "c.json"))
        self.assertEqual((as_chip["status"], as_chip["cost"]), ("optimal", as_graph["cost"]))
        self.run_in_folder(TOLLWAY, "export", CHIP, "-o", "layers.json")
        self.assertEqual(self.route("layers.json", "--effort", "fast")["total_overflow"], 0)

    def test_a_layouts_row_shows_its_lattice_bound(self):
        layout = ROOT / "configs/layouts/amplifier.json"
        self.run_in_folder(TOLLWAY, "compare", layout, "--methods", "hybrid", "--effort", "fast", "-o", "t.json")
        (row,) = self.read_json("t.json")["rows"]
        self.assertTrue(0 < row["lattice_bound"] <= row["cost"], row)

    def test_a_sweep_that_was_killed_goes_on_where_it_was(self):
        sweep = {"tollway": 1, "kind": "sweep", "inputs": [str(CHIP)], "vary": {"seed": list(range(12))}}
        (self.folder / "sweep.json").write_text(json.dumps(sweep | {"output": "t.json"}))
        command = [TOLLWAY, "compare", "sweep.json", "--no-bound"]
        with subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL) as first:
            while not (self.folder / "t.json.progress").exists() and first.poll() is None:
                time.sleep(0.002)
            first.send_signal(signal.SIGKILL)
        done = len(self.read_json("t.json.progress")["rows"])
        self.assertEqual(self.run_in_folder(*command).stderr.count("done before"), done)
        resumed = self.read_json("t.json")["rows"]
        self.assertNotIn("done before", self.run_in_folder(*command).stderr)
        timeless = [[row | {"seconds": 0} for row in rows] for rows in (resumed, self.read_json("t.json")["rows"])]
        self.assertEqual(*timeless)

    def trace(self, design, *options):
        summary = self.route(design, "--trace", "trace.csv", *options)
        with (self.folder / "trace.csv").open() as file:
            return summary, list(csv.DictReader(file))

    def test_the_lagrangian_reports_dl_and_never_as_a_bound(self):
        for printed in ("false", "true"):
            summary, rows = self.trace(GRAPH, "--method", "lagrangian", "--set", f"as_printed={printed}")
            self.assertEqual(int(rows[-1]["total_overflow"]), summary["total_overflow"])
            self.assert_near(float(rows[-1]["cost"]), summary["cost"], 1e-3)
            self.assertEqual({row["bound"] for row in rows}, {""})
            values = [float(row["dual_value"]) for row in rows if row["dual_value"]]
            self.assertGreater(len(values), 10)
            optimum = self.route(GRAPH, "--method", "column-generation")["lp_value"]
            self.assert_near(max(values[len(values) // 2 :]), optimum, 0.03)

    def test_a_boards_trace_tells_its_two_stages_apart(self):
        _, rows = self.trace(BOARD)
        self.assertEqual(list(dict.fromkeys(row["stage"] for row in rows)), ["global", "detail"])

    @needs_shared
    def test_the_named_methods_are_legal_on_the_ten_chips(self):
        for chip in sorted((SHARED / "chip/ispd98").glob("ibm*")):
            for method in ("minimax", "lagrangian"):
                self.assertEqual(self.route(chip, "--method", method)["total_overflow"], 0, (chip.name, method))

    @needs_shared
    def test_repair_clears_what_rounding_leaves_and_lius_model_leaves_its_first_routes(self):
        chips = SHARED / "chip/ispd98"
        repaired = self.route(chips / "ibm01.modified.txt.xz", "--method", "lp-rounding", "--set", "lp.repair=always")
        self.assertEqual(repaired["total_overflow"], 0)
        summary, rows = self.trace(chips / "ibm03.modified.txt.xz", "--method", "lagrangian", "--set", "as_printed=on")
        self.assertNotEqual(summary["cost"], float(rows[0]["cost"]))


unittest.main()
