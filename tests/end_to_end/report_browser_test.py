#!/usr/bin/env python3
"""The report and the comparison page, opened as files in headless Chromium."""

import json
from pathlib import Path
from typing import Any

from pages import CONFIGS, HEIGHT, MARKUP, PLAN, WIDTHS, PageTest, main
from placed_example import write_placed_chip

BLOCKED = (104, 108, 116)
DEAREST = (253, 238, 170)
FRONT_COPPER = (200, 52, 52)
CHIP = CONFIGS / "chips/two_macros.gr"
BOARD = CONFIGS / "boards/logger.kicad_pcb"
PLOTS = """Object.fromEntries([...document.querySelectorAll('.chart:has(svg)')].map(chart => [
  chart.firstChild.textContent,
  {dots: [...chart.querySelectorAll('circle')].map(dot => dot.textContent),
   colours: [...chart.querySelectorAll('polyline')].map(line => line.getAttribute('stroke')),
   legend: [...chart.querySelectorAll('.legend span:has(.swatch)')].map(entry => entry.textContent),
   levels: [...chart.querySelectorAll('svg:has(.level) + .legend .bound')].map(label => label.textContent)}]))"""


class Reports(PageTest):
    def report(self, *arguments: str | Path) -> Any:
        """Opens the report of a run, and returns its summary."""
        self.tollway("route", *arguments, "-o", "result", "--report", "page.html", "--summary", "summary.json")
        self.open_page()
        return json.loads((self.folder / "summary.json").read_text())

    def open_page(self) -> None:
        self.browser.open((self.folder / "page.html").as_uri())
        self.browser.wait_for()

    def test_it_draws_itself_and_fits_each_window(self) -> None:
        browser = self.browser
        self.report(self.awkward_layout())
        self.assert_new_picture()
        self.assert_names_are_text()
        self.assertGreaterEqual(len(browser.texts(".gallery canvas")), 8)
        browser.press(MARKUP)
        self.assertIn("is not joined", browser.texts(".alarming small")[0])
        self.assert_new_picture()
        for width in WIDTHS:
            browser.resize(width, HEIGHT)
            self.assertGreater(browser.box(PLAN)["width"], 0.55 * width)
            self.assert_fits_the_width()

    def test_a_chips_stages_have_their_own_plots_and_a_phase_has_one_colour(self) -> None:
        summary = self.report(CHIP, "--effort", "fast", "--certificate", "proof.json")
        plots = self.browser.value(PLOTS)
        folded, real = plots["Cost by iteration: layers folded into two"], plots["Cost by iteration: all layers"]
        self.assertEqual(folded["levels"], [])
        self.assertEqual(real["levels"], [f"bound on legal routings {summary['lower_bound']:,.0f}"])
        self.assertTrue(real["dots"][-1].endswith(f" {summary['cost']:,.0f}"))
        phases = [*folded["legend"], *real["legend"]]
        self.assertEqual(len(set(real["legend"])), len(real["legend"]))
        self.assertEqual(len({*folded["colours"], *real["colours"]}), len(set(phases)))

    def test_a_list_that_is_cut_short_says_so(self) -> None:
        count = self.report(CHIP, "--method", "lp-rounding")["overflowed_edges"]
        self.assertIn(f"Overflow (first 20 of {count})", self.browser.texts("h3"))
        self.assertIn(f"Overflow (the first 20 of {count})", self.browser.texts("h2"))

    def test_a_macro_is_shown_as_blocked_and_each_place_has_a_value(self) -> None:
        browser = self.browser
        self.report(*write_placed_chip(self.folder))
        self.assertIn("length (\u00b5m)", browser.texts(".card small"))
        self.assertEqual(browser.texts("aside .legend span"), ["blocked"])
        browser.press("Congestion")
        self.assertEqual(browser.texts("aside .legend span"), ["over capacity", "blocked"])
        self.hover_over(PLAN)
        self.assertEqual(browser.texts(".tip span")[0], "RAM \u00b7 met1 to met3")
        self.assertEqual(browser.texts(".tip span")[-3:], ["met2: blocked", "met3: blocked", "met4: 0% full"])
        thumbnail = "#galleries section:nth-child(2) canvas"
        self.assertGreater(self.pixels_of(BLOCKED, thumbnail), 0)
        self.hover_over(thumbnail)
        self.assertIn("blocked", browser.texts("figcaption small"))

    def test_the_dearest_node_of_a_switchbox_is_drawn(self) -> None:
        self.report(CONFIGS / "switchboxes/junction.json")
        self.browser.press("Price")
        self.assertGreater(self.pixels_of(DEAREST), 0)

    def test_a_boards_maps_hold_no_pads_and_its_plots_no_windows(self) -> None:
        self.report(BOARD, "--effort", "fast")
        self.assertGreater(self.pixels_of(FRONT_COPPER), 0)
        self.browser.press("Congestion")
        self.assertEqual(self.pixels_of(FRONT_COPPER), 0)
        plots = self.browser.value(PLOTS)
        self.assertIn("Cost by iteration: channel graph", plots)
        costs = [dot.split(", ")[-1].replace(",", "") for dot in plots["Cost by iteration: routing grid"]["dots"]]
        self.assertGreater(float(costs[-1]), float(costs[0]) / 2)

    def test_the_remedy_for_an_open_connection_is_in_sight(self) -> None:
        self.report(BOARD, "--effort", "fast", "--layers", "In1.Cu", "--nets", "S*")
        for width in WIDTHS:
            self.browser.resize(width, HEIGHT)
            self.browser.click(".alarming .entry:last-child")
            self.assertIn("layers=", self.browser.texts(".remedy")[0])
            self.assertTrue(self.browser.in_sight(".remedy"), width)
            self.browser.click(".alarming .entry:last-child")

    def test_a_comparison_has_whole_labels_and_each_problems_best_row_and_bound(self) -> None:
        browser = self.browser
        name = f"{MARKUP} has a name that is far too long for any bar"
        runs = [{"method": "hybrid"}, {"name": name, "method": "minimax"}]
        sweep = {"tollway": 1, "kind": "sweep", "runs": runs, "vary": {"via_cost": [0, 5]}}
        (self.folder / "sweep.json").write_text(json.dumps(sweep))
        graph = CONFIGS / "graphs/interposer.json"
        self.tollway("compare", "sweep.json", graph, "-o", "table.json", "--report", "page.html")
        self.open_page()
        rows = json.loads((self.folder / "table.json").read_text())["rows"]
        best = [min((row for row in rows if row["via_cost"] == cost), key=lambda row: row["cost"]) for cost in (0, 5)]
        bounds = browser.texts("svg:has(.level) + .legend .bound")
        for row, marked, bound in zip(best, browser.texts(".best"), bounds, strict=True):
            self.assertIn(f"{row['cost']:.2f}", marked)
            self.assertEqual(bound, f"lower bound {row['lower_bound']:.4g}")
        self.assertIn(f"{name}, via_cost 5", browser.texts(".bars span"))
        for width in WIDTHS:
            browser.resize(width, HEIGHT)
            self.assert_fits_the_width()
            labels = "[...document.querySelectorAll('.bars, .bars span')]"
            self.assertFalse(browser.value(f"{labels}.some(it => it.scrollWidth > it.clientWidth)"))


if __name__ == "__main__":
    main()
