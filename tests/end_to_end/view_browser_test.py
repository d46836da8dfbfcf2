#!/usr/bin/env python3
"""The viewer, used in headless Chromium."""

import contextlib
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from browser import button, find, viewing
from pages import CONFIGS, HEIGHT, PLAN, ROOT, TOLLWAY, WIDTHS, PageTest, main
from placed_example import write_placed_chip

IDLE = "document.querySelector('.figure') && !document.body.classList.contains('busy')"
VIA_SLIDER = "[name=via_cost]"
VIA_BOX = "[type=number][aria-label^=Via]"
MESSAGE = "#actions .note"
LAYOUT = CONFIGS / "layout.json"
BOARD = CONFIGS / "boards/logger.kicad_pcb"


def says(selector: str, text: str) -> str:
    return f"{find(selector)}?.textContent.includes({json.dumps(text)})"


def unseen_run(settings: dict[str, Any]) -> str:
    """What another tab does. The page's own scripts cannot run until the statement after it has."""
    return f"""const request = new XMLHttpRequest();
        request.open('POST', 'api/route', false);
        request.setRequestHeader('Content-Type', 'application/json');
        request.send({json.dumps(json.dumps({"settings": settings}))});"""


class Viewer(PageTest):
    def view(self, *arguments: str | Path) -> str:
        self.server = self.enterContext(contextlib.ExitStack())
        address = self.server.enter_context(viewing(TOLLWAY, self.folder, *map(str, arguments)))
        self.browser.open(address)
        self.browser.wait_for(IDLE)
        return address

    def large_layout(self) -> str:
        """With the best effort it takes ten times as long as with the least, and is never waited for."""
        made = subprocess.check_output([sys.executable, ROOT / "tools/layout/make_layout.py", "--nets", "300"])
        (self.folder / "large.json").write_bytes(made)
        return "large.json"

    def expect_errors(self, text: str) -> None:
        """The browser logs each request that fails."""
        self.browser.open("about:blank")
        self.browser.errors[:] = [error for error in self.browser.errors if text not in error]

    def set(self, selector: str, text: str, finished: bool = True) -> None:
        self.browser.enter(selector, text, finished)
        self.browser.wait_for(IDLE)

    def choose(self, label: str) -> None:
        self.browser.press(label)
        self.browser.wait_for(IDLE)

    def value_of(self, selector: str) -> str:
        return str(self.browser.value(f"{find(selector)}.value"))

    def figures(self, column: int = 1) -> dict[str, float]:
        """Column 2 has the changes."""
        cells = "[...row.childNodes].map(cell => cell.textContent)"
        rows = self.browser.value(f"[...document.querySelectorAll('.figure')].map(row => {cells})")
        return {row[0]: float(row[column].replace(",", "").replace("\u2212", "-") or 0) for row in rows}

    def controls(self) -> list[str]:
        shown = "[...document.querySelectorAll('.control')].filter(row => row.checkVisibility())"
        return list(self.browser.value(f"{shown}.map(row => row.firstChild.data)"))

    def locked(self) -> list[str]:
        return self.browser.texts(".row:has(.lock[aria-pressed=true]) .name")

    def lock(self, net: str) -> None:
        self.browser.click(f"[name='lock {net}']")
        self.browser.wait_for(find(f"[name='lock {net}'][aria-pressed=true]"))

    def save(self) -> None:
        self.browser.press("Save")
        self.browser.wait_for(find("code"))

    def written(self, name: str) -> Any:
        return json.loads((self.folder / name).read_text())

    def assert_saved_as_shown(self, design: str | Path, result: str, *options: str) -> None:
        self.tollway("check", design, result, *options, "--summary", "checked.json")
        self.assertEqual(self.written("checked.json")["vias"], self.figures()["vias"])

    def test_it_redraws_after_each_thing_that_a_designer_does(self) -> None:
        browser = self.browser
        self.view(self.awkward_layout())
        self.assert_new_picture()
        self.assert_names_are_text()
        self.set(VIA_SLIDER, "200")
        self.assertLess(self.figures(2)["vias"], 0)
        self.assert_new_picture()
        browser.drag(600, 300, 40, 25)
        self.assert_new_picture()
        browser.enter("[type=search]", "sig0")
        self.assertEqual(browser.texts(".nets .name"), ["sig0_p", "sig0_n"])
        self.assert_new_picture()
        browser.enter("[type=search]", "")
        for label in ("only", "Congestion", "Wires", "all", "3D"):
            browser.press(label)
            if label in ("only", "Congestion", "3D"):
                self.assert_new_picture()
        self.assertTrue(browser.texts(".spread"), "there is no 3D view")
        browser.drag(600, 300, 80, 0)
        self.assert_new_picture()

    def test_a_reloaded_page_follows_the_run_and_notices_when_the_server_stops(self) -> None:
        browser = self.browser
        address = self.view(self.large_layout(), "--effort", "fast")
        first = self.figures()
        browser.press("best")
        browser.wait_for(says("#status", "overflow"))
        browser.open(address)
        browser.wait_for(says("#status", "Routing"))
        self.assertIn("best", browser.texts(".control [aria-pressed=true]"))
        self.assertTrue(browser.value(f"{button('Save')}.disabled"))
        browser.value(f"{{ {unseen_run({'via_cost': 0})} }}")
        browser.wait_for(IDLE)
        self.assertNotEqual(self.figures()["vias"], first["vias"])
        self.save()
        self.assert_saved_as_shown("large.json", "large.view.routed.json")

        browser.press("best")
        browser.wait_for(says("#status", "overflow"))
        self.server.close()
        browser.wait_for(says("#status.bad", "Not connected"))
        self.assertIn("does not answer", browser.texts(MESSAGE)[0])
        self.expect_errors("net::ERR_")

    def test_two_tabs_show_one_result_and_a_stale_one_can_neither_save_nor_lock(self) -> None:
        browser = self.browser
        address = self.view(LAYOUT)
        first = self.figures()
        with browser.second_tab():
            browser.open(address)
            browser.wait_for(IDLE)
            self.set(VIA_BOX, "0.5")
            theirs = self.figures()
        browser.wait_for(f"{IDLE} && {find(VIA_BOX)}.value === '0.5'")
        self.assertEqual(self.figures(), theirs)
        self.assertNotEqual(theirs, first)

        for cost, stale in ((3, button("Save")), (1, find("[name='lock tail0']"))):
            browser.value(f"{{ {unseen_run({'via_cost': cost})} {stale}.click() }}")
            browser.wait_for(says(MESSAGE, "out of date"))
            self.assertEqual(self.value_of(VIA_BOX), str(cost))
        self.assertEqual((self.locked(), list(self.folder.iterdir())), ([], []))
        self.save()
        self.assert_saved_as_shown(LAYOUT, "amplifier.view.routed.json")

        self.server.close()
        browser.wait_for(says("#status.bad", "Not connected"))
        self.assertTrue(browser.value(f"{button('Save')}.disabled && {find(VIA_BOX)}.matches(':disabled')"))
        self.expect_errors("net::ERR_")
        self.expect_errors("409")

    def test_a_result_cut_short_says_so_and_its_command_leaves_it_alone(self) -> None:
        self.view(BOARD, "--time-limit", "0.01")
        self.assertIn("time limit reached", self.browser.texts("#status")[0])
        self.save()
        self.assertNotIn("same result", self.browser.texts(MESSAGE)[0])
        saved = self.folder / "logger.view.routed.kicad_pcb"
        before = (saved.read_bytes(), saved.stat().st_mtime_ns)
        self.tollway(*self.browser.texts("code")[0].split()[1:])
        self.assertEqual((saved.read_bytes(), saved.stat().st_mtime_ns), before)
        self.assertTrue((self.folder / "logger.view.again.kicad_pcb").exists())

    def test_settings_and_locks_outlast_a_reload_and_are_saved_once(self) -> None:
        browser = self.browser
        address = self.view(LAYOUT)
        first, usual = self.figures(), self.value_of(VIA_BOX)
        self.set(VIA_SLIDER, "10", finished=False)
        halfway = self.figures()
        self.set(VIA_SLIDER, "80")
        self.assertNotEqual(halfway["vias"], first["vias"])
        self.assertEqual(self.figures(2)["vias"], self.figures()["vias"] - first["vias"])

        self.lock("sig0_p")
        self.assertEqual(self.locked(), ["sig0_p", "sig0_n"])
        browser.open(address)
        browser.wait_for(IDLE)
        self.assertEqual((self.locked(), self.value_of(VIA_BOX)), (["sig0_p", "sig0_n"], "8"))
        browser.click("[name='lock sig0_n']")
        browser.wait_for(f"!{find('.lock[aria-pressed=true]')}")
        self.choose("Reset")
        self.assertEqual((self.figures(), self.value_of(VIA_BOX)), (first, usual))

        self.set(VIA_BOX, "1")
        self.set(VIA_BOX, "")
        self.assertEqual((self.figures(), self.value_of(VIA_BOX)), (first, usual))
        self.save()
        self.save()
        names = {path.name for path in self.folder.iterdir()}
        self.assertEqual(names, {f"amplifier.view.{end}" for end in ("json", "routed.json", "routed.gds")})
        self.assertNotIn("via_cost", self.written("amplifier.view.json"))

    def test_the_keyboard_keeps_its_place_and_each_window_has_room_for_everything(self) -> None:
        browser = self.browser
        self.view(LAYOUT)
        for name, pressed in (
            ("layer 1", ":not(:checked)"),
            ("Congestion", "[aria-pressed=true]"),
            ("net tail0", "[aria-pressed=true]"),
            ("lock tail0", "[aria-pressed=true]"),
        ):
            browser.value(find(f"[name='{name}']") + ".focus()")
            browser.space()
            browser.wait_for(find(f"[name='{name}']{pressed}"))
            self.assertEqual(browser.value("document.activeElement.name"), name)
        self.save()
        for width in WIDTHS:
            with self.subTest(width):
                browser.resize(width, HEIGHT)
                self.assertGreater(browser.box(PLAN)["width"], 0.6 * width)
                self.assertGreater(browser.box(PLAN)["height"], 0.4 * HEIGHT)
                for tab, part in (("Steering", ".control"), ("Layers and nets", "[type=checkbox]")):
                    browser.press(tab)
                    for selector in (PLAN, "#status", ".primary", "code", part):
                        self.assertTrue(browser.in_sight(selector), selector)

    def test_a_board_shows_its_via_cost_roles_and_supplies_and_routes_a_part_or_a_region(self) -> None:
        browser = self.browser
        self.view(BOARD, "--effort", "fast")
        self.tollway("check", BOARD, "--summary", "usual.json")
        self.assertEqual(float(self.value_of(VIA_BOX)), self.written("usual.json")["settings"]["via_cost"])
        self.assertTrue(50 < int(self.value_of(VIA_SLIDER)) < 150)
        browser.press("Congestion")
        self.assertIn("channel", browser.texts(".legend + small")[0])
        self.hover_over(PLAN)
        self.assertRegex(browser.texts(".tip span")[0], r"F.Cu: \d+% full")

        browser.enter("[type=search]", "supply")
        self.assertEqual(browser.texts(".nets .name"), ["+3V3", "VBUS"])
        self.assertRegex(browser.texts(".markers [title^=VBUS]")[0], r"VBUS: [\d.]+ m\u03a9")
        browser.click("[name='net VBUS']")
        self.assertIn("supply, as guessed", browser.texts(".nets small"))
        self.set(".role select", "signal")
        self.assertIn("signal, as stated", browser.texts(".nets small"))
        self.assertEqual(browser.texts(".markers [title^=VBUS]"), [])

        whole = self.figures()["length (mm)"]
        self.set("[name='board.parts']", "U4")
        self.assertLess(self.figures()["length (mm)"], whole / 2)
        self.set("[name='board.parts']", "<b>")
        self.assertEqual(browser.texts(MESSAGE), ["Not routed: no part matches '<b>'"])
        self.assertEqual(self.value_of("[name='board.parts']"), "U4")
        self.set("[name='board.parts']", "")
        browser.press("Fit")
        browser.press("Draw")
        browser.drag(300, 150, 250, 300)
        browser.wait_for(IDLE)
        self.assertGreater(self.figures()["left out"], 0)
        self.assertTrue(0 < self.figures()["length (mm)"] < whole / 2)
        self.save()
        run = self.written("logger.view.json")
        self.assertEqual(run["board.roles"], {"VBUS": "signal"})
        self.assertEqual(run["board.region"], self.value_of("[name='board.region']"))
        self.expect_errors("400")

    def test_a_routed_board_has_costs_only_once_its_tracks_are_to_be_removed(self) -> None:
        self.tollway("route", BOARD, "--effort", "fast", "-o", "done.kicad_pcb")
        self.view("done.kicad_pcb", "--effort", "fast")
        self.assertEqual(self.browser.texts("#status"), ["Routed \u00b7 as loaded"])
        self.assertEqual(self.controls(), ["Its own tracks"])
        self.choose("remove")
        self.set(VIA_BOX, "0.5")
        self.assertIn("Via (mm of track)", self.controls())
        self.assertGreater(self.figures(2)["vias"], 0)

    def test_a_switchbox_has_only_the_controls_that_act(self) -> None:
        self.view(CONFIGS / "switchbox.json")
        self.assertEqual((self.controls(), self.browser.texts(".lock, #actions button")), ([], ["Save"]))
        self.view(CONFIGS / "switchboxes/channel.json")
        self.assertEqual(self.controls(), ["Effort"])

    def test_a_loaded_solution_shows_the_via_cost_that_it_was_judged_by(self) -> None:
        for example, cost in (("chips/two_macros.gr", "1"), ("graphs/interposer.json", "0")):
            self.tollway("route", CONFIGS / example, "--effort", "fast", "-o", f"result{cost}")
            self.view(CONFIGS / example, f"result{cost}")
            self.assertEqual((self.controls(), self.value_of(VIA_BOX)), (["Via", "Effort"], cost))

    def test_a_placed_chip_can_be_steered_locked_and_saved(self) -> None:
        design, *libraries = write_placed_chip(self.folder)
        self.view(design, *libraries)
        self.assertEqual(self.controls(), ["Via", "Effort"])
        first = self.figures()
        self.assertEqual(first["cost"], first["length (gcells)"] + float(self.value_of(VIA_BOX)) * first["vias"])
        self.lock("n3")
        self.set(VIA_BOX, "5")
        dear = self.figures()
        self.assertEqual(dear["cost"], dear["length (gcells)"] + 5 * dear["vias"])
        self.save()
        saved = (self.folder / "ring.view.routed.guide").read_bytes()
        self.assertEqual(self.tollway("route", "ring.view.json", "-o", "again.guide"), 0)
        self.assertEqual((self.folder / "again.guide").read_bytes(), saved)


if __name__ == "__main__":
    main()
