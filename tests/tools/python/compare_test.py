"""Comparisons are the program's, and drop into pandas."""

from pathlib import Path

import networkx as nx
import pandas as pd
from support import GRAPH, InFolder, program

import tollway


class Comparisons(InFolder):
    def test_the_table_is_the_programs(self) -> None:
        program("route", GRAPH, "-o", "other.json")
        flags = ["--methods", "minimax,lp-rounding", "--seeds", "1,2", "--solution", "other=other.json"]
        program("compare", GRAPH, *flags, "-o", "theirs.csv")
        table = tollway.compare(GRAPH, ["minimax", "lp-rounding"], seeds=[1, 2], solutions={"other": "other.json"})
        ours, theirs = (pd.read_csv(path).drop(columns="seconds") for path in (table.save("ours.csv"), "theirs.csv"))
        pd.testing.assert_frame_equal(ours, theirs)
        pd.testing.assert_series_equal(pd.DataFrame(table.rows)["cost"], theirs["cost"])
        self.assertEqual((table.ok, len(table.rows), list(pd.DataFrame(table.means)["runs"])), (True, 5, [2, 2]))
        self.assertIn("| lp-rounding |", table._repr_markdown_())
        self.assertIn("<svg", table.save("page.html").read_text())
        self.assertRaisesRegex(tollway.Error, "is an input", table.save, GRAPH)

    def test_runs_and_vary_make_a_sweep_of_files_and_of_graphs_in_memory(self) -> None:
        line = tollway.from_networkx(nx.path_graph(4), {"n": [0, 3]}, name="line")
        runs = [{"name": "quick", "effort": "fast"}]
        table = tollway.compare([line, GRAPH], "minimax", runs=runs, seeds=[1, 2], vary={"via_cost": range(2)})
        rows = pd.DataFrame(table.rows)
        self.assertEqual(rows.groupby(["input", "name", "seed", "via_cost"]).ngroups, 16)
        self.assertEqual(set(rows[rows["input"] == "line"]["cost"]), {3})
        self.assertRaisesRegex(tollway.Error, '^the sweep: .*"efort"', tollway.compare, line, runs=[{"efort": "best"}])

    def test_a_sweep_file_that_is_stopped_goes_on_from_there(self) -> None:
        Path("sweep.json").write_text(
            f'{{"tollway": 1, "kind": "sweep", "inputs": ["{GRAPH}"], "vary": {{"seed": [1, 2, 3]}}}}'
        )

        def interrupt(at: tollway.Progress) -> None:
            if (at.run, at.runs) == (2, 3):
                raise KeyboardInterrupt

        with self.assertRaises(tollway.Interrupted) as raised:
            tollway.compare("sweep.json", bound=False, output="table.csv", progress=interrupt)
        self.assertEqual((raised.exception.result.ok, len(raised.exception.result.rows)), (False, 2))
        seen = set()
        table = tollway.compare("sweep.json", bound=False, output="table.csv", progress=lambda at: seen.add(at.run))
        self.assertEqual((table.ok, seen, len(pd.read_csv("table.csv"))), (True, {2, 3}, 3))
        self.assertFalse(Path("table.csv.progress").exists())
