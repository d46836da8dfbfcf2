"""Graphs, arrays and LP models go to the libraries that researchers use."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp
from support import BOARD, CELLS, CHIP, GRAPH, PLACED, InFolder, program

import tollway


def crossing() -> tuple[nx.Graph, dict[int, list[tuple[int, int]]]]:
    """Two nets want the middle row of a grid, which holds one."""
    graph = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(graph, 1.0, "capacity")
    return graph, {7: [(1, 0), (1, 2)], 8: [(1, 0), (1, 2)]}


class Graphs(InFolder):
    def test_labels_come_back_and_loads_follow_the_order_of_edges(self) -> None:
        graph, nets = crossing()
        result = tollway.route(tollway.from_networkx(graph, nets))
        self.assertEqual((result.ok, result.summary["cost"]), (True, 6))
        edges = list(graph.edges)
        for net, route in result.routes.items():
            self.assertTrue(nx.has_path(nx.Graph([edges[edge] for edge in route]), *nets[net]))
        used = np.bincount([edge for route in result.routes.values() for edge in route], minlength=len(edges))
        np.testing.assert_array_equal(result.loads[: len(edges)], used)
        np.testing.assert_array_equal(result.capacities, [1] * len(edges) + [np.inf] * len(graph))
        routed = result.to_networkx()
        self.assertEqual(routed.graph["nets"], nets)
        self.assertEqual([routed.edges[edge]["load"] for edge in edges], list(used))
        self.assertIn(routed.edges[(1, 0), (1, 1)]["nets"], ([7], [8]))
        self.assertEqual(routed.nodes[1, 0]["load"], 2)

    def test_a_graph_goes_there_and_back_with_all_that_it_says(self) -> None:
        graph = nx.MultiGraph(limits={"cell": 1})
        graph.add_node("a", pos=np.array([0.5, 2]), layer=2, capacity=9)
        graph.add_edge("a", "b", weight=1, via=True, uses=["cell"])
        graph.add_edge("a", "b", weight=2.5, capacity=float("inf"))
        first = tollway.from_networkx(graph, {"p": "ab", "q": "ab"}, widths={"q": 3}, length="weight")
        again = tollway.from_networkx(first.to_networkx())
        self.assert_same_bytes(first.save_graph("first.json"), again.save_graph("again.json"))
        file = json.loads(Path("again.json").read_text())
        self.assertEqual(file["nodes"][0], {"name": "a", "layer": 2, "at": [0.5, 2], "capacity": 9})
        self.assertEqual([net["width"] for net in file["nets"]], [1, 3])
        self.assertEqual(tollway.route(again).summary["cost"], 3.5)

    def test_a_board_gives_its_channel_graph(self) -> None:
        program("export", BOARD, "-o", "channels.json")
        file = json.loads(Path("channels.json").read_text())
        graph = tollway.read(BOARD).to_networkx()
        self.assertEqual((len(graph), len(graph.edges)), (len(file["nodes"]), len(file["edges"])))

    def test_routes_of_ones_own_are_judged(self) -> None:
        graph, nets = crossing()
        design = tollway.from_networkx(graph, nets)
        routes = tollway.route(design).routes
        self.assertTrue(tollway.check(design, routes).ok)
        clash = tollway.check(design, {7: routes[7], 8: np.array(routes[7])})
        self.assertEqual((clash.ok, clash.summary["total_overflow"]), (False, len(routes[7])))
        self.assertRaisesRegex(tollway.Error, r"^solution: .*\[99\]", tollway.check, design, {7: [99]})

    def test_a_bad_graph_is_refused_with_the_part_at_fault(self) -> None:
        graph, nets = crossing()
        self.assertRaisesRegex(tollway.Error, "no direction", tollway.from_networkx, graph.to_directed(), nets)
        self.assertRaisesRegex(tollway.Error, "has no nets", tollway.from_networkx, graph)
        self.assertRaisesRegex(tollway.Error, r"pin \(5, 5\)", tollway.from_networkx, graph, {"n": [(0, 0), (5, 5)]})
        self.assertRaisesRegex(tollway.Error, "both be named", tollway.from_networkx, nx.Graph([(1, "1")]), {})
        graph.edges[(2, 1), (2, 2)]["capacity"] = 1.5
        self.assertRaisesRegex(tollway.Error, r'whole.*"to": "\(2, 2\)"', tollway.from_networkx, graph, nets)


class Arrays(InFolder):
    def test_loads_and_prices_agree_with_the_summary(self) -> None:
        result = tollway.route(CHIP, method="lp-rounding")
        self.assertGreater(result.summary["total_overflow"], 0)
        self.assertEqual((result.loads - result.capacities).clip(min=0).sum(), result.summary["total_overflow"])
        spot = result.summary["hot_spots"][0]
        place = result.resources.index(spot["resource"])
        self.assertEqual((result.loads[place], result.prices[place]), (spot["load"], spot["price"]))
        self.assertGreater(result.prices.max(), 0)
        self.assertEqual(result.on_grid(np.array(result.resources))[1, 3, 5, 7], "edge (7,5)-(7,6) on layer 4")
        self.assertEqual(pd.DataFrame(result.history)["total_overflow"].iloc[-1], result.summary["total_overflow"])

    def test_boards_switchboxes_and_placed_chips_have_loads_and_a_layout_says_that_it_has_none(self) -> None:
        placed = tollway.read(PLACED, lef=CELLS)
        for design in (BOARD, "configs/switchboxes/channel.json", placed):
            result = tollway.route(design, effort="fast")
            self.assertGreater(result.loads.sum(), 0)
            self.assertEqual(len(result.resources), len(result.prices))
        layout = tollway.route("configs/layouts/amplifier.json", effort="fast")
        self.assertRaisesRegex(tollway.Error, "no loads", lambda: layout.loads)

    def test_scipy_finds_our_lp_value_and_the_trees_explain_the_matrix(self) -> None:
        for source, method in ((GRAPH, "lp-rounding"), (GRAPH, "column-generation"), (BOARD, "lp-rounding")):
            with self.subTest(source=source, method=method):
                result = tollway.route(source, method=method, effort="fast")
                lp = result.lp_model
                rows = LinearConstraint(lp.matrix, lp.row_lower, lp.row_upper)
                optimum = milp(lp.costs, constraints=rows, bounds=Bounds(lp.lower, lp.upper)).fun
                self.assertAlmostEqual(optimum / result.summary["lp_value"], 1, places=5)
                trees = [tree for tree in lp.trees if tree.column is not None]
                self.assertEqual([tree.column for tree in trees], list(np.flatnonzero(lp.integer)))
                np.testing.assert_allclose([tree.cost for tree in trees], lp.costs[lp.integer], rtol=1e-5)

    def test_an_lp_method_gives_the_programs_bytes_and_another_method_no_model(self) -> None:
        program("route", GRAPH, "--method", "lp-rounding", "-o", "theirs.json")
        self.assert_same_bytes(tollway.route(GRAPH, method="lp-rounding").save("ours.json"), "theirs.json")
        self.assertRaisesRegex(tollway.Error, "no LP model", lambda: tollway.route(GRAPH).lp_model)
