#!/usr/bin/python3
"""Presses the plugin's button in a real KiCad 9 window, on a display of its own.

Its argument is the plugin's archive, or a program to make one from. It runs in the Python that KiCad uses.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.dont_write_bytecode = True
sys.path += [
    str(ROOT / folder) for folder in ("tools/kicad_plugin", "tools/kicad_plugin/plugins", "tests/tools/kicad_plugin")
]

from desktop import PYTHON, Desktop, wait_for  # noqa: E402
from messages import load_api  # noqa: E402

load_api()

import kicad_common_pb2 as common  # noqa: E402
from connection import Connection  # noqa: E402
from copper import Change, Track, Via, read_copper  # noqa: E402
from editor import Editor  # noqa: E402
from kicad_items_pb2 import Pad  # noqa: E402
from package import write_package  # noqa: E402

ICON_COLOUR = bytes.fromhex("14594a")
DIALOG = "^Route with Tollway$"
PAD_ITEMS = 2
REGION = "00000000-0000-4000-8000-000000000001"
NETS = ["GND", "+5V", "B,*", "C{slash}D"]


def sample_board() -> str:
    """Two rows of surface pads whose nets must cross, over a ground pour."""

    def row(name: str, x: int, nets: list[int]) -> str:
        pads = "".join(
            f'(pad "{place + 1}" smd rect (at 0 {3 * place}) (size 1.5 1.5) (layers "F.Cu") '
            f'(net {net} "{NETS[net - 1]}"))'
            for place, net in enumerate(nets)
        )
        return (
            f'(footprint "row" (layer "F.Cu") (at {x} 101.5) (property "Reference" "{name}" (layer "F.SilkS")) {pads})'
        )

    return f"""(kicad_pcb (version 20241229) (generator "tollway")
      (layers (0 "F.Cu" signal) (4 "In1.Cu" signal) (6 "In2.Cu" signal) (2 "B.Cu" signal)
        (25 "Edge.Cuts" user) (5 "F.SilkS" user))
      (net 0 "") {"".join(f'(net {code + 1} "{name}")' for code, name in enumerate(NETS))}
      {row("J1", 101, [1, 2, 3, 4])} {row("J2", 119, [4, 3, 2, 1])}
      (gr_rect (start 99.5 99.5) (end 120.5 112.5) (stroke (width 0.1) (type solid)) (layer "Edge.Cuts"))
      (gr_rect (start 100 103) (end 120 109) (stroke (width 0.1) (type solid)) (layer "F.SilkS") (uuid "{REGION}"))
      (zone (net 1) (net_name "GND") (layer "B.Cu") (hatch edge 0.5) (connect_pads (clearance 0.3)) (min_thickness 0.2)
        (fill (thermal_gap 0.3) (thermal_bridge_width 0.4))
        (polygon (pts (xy 99 99) (xy 121 99) (xy 121 113) (xy 99 113)))))"""


class PluginTest(unittest.TestCase):
    given: Path
    home: Path
    desktop: Desktop
    editor: Editor

    @classmethod
    def setUpClass(cls) -> None:
        cls.home = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        if cls.given.suffix == ".zip":
            shutil.copy(cls.given, cls.home / "package.zip")
        else:
            write_package(cls.home / "package.zip", cls.given)
        (cls.home / "sample.kicad_pcb").write_text(sample_board())
        (cls.home / "sample.kicad_pro").write_text("{}")
        os.mkfifo(cls.home / "endless")
        cls.desktop = Desktop(cls.home, cls.home / "package.zip")
        cls.addClassCleanup(cls.desktop.close)
        cls.desktop.open(cls.home / "sample.kicad_pcb")
        wait_for("the plugin's button", lambda: cls.desktop.find_colour(ICON_COLOUR, 80))
        connection = Connection(str(cls.desktop.socket))
        cls.addClassCleanup(connection.close)
        cls.editor = Editor(connection)

    def click_button(self) -> None:
        at = wait_for("the button", lambda: self.desktop.find_colour(ICON_COLOUR, 80))
        self.desktop.xdotool("mousemove", *at, "click", 1).check_returncode()

    def press_in(self, title: str, *keys: str) -> None:
        wait_for(f"the window {title}", lambda: self.desktop.press(title, *keys))

    def wait_for_plugin(self) -> None:
        """Dismisses its result, if it shows one. It has ended once its temporary folder is gone."""

        def ended() -> bool:
            self.desktop.press("Tollway: result", "Escape")
            return not list(self.home.glob("tollway-*"))

        wait_for("the plugin to end", ended)

    def route(self, *keys: str) -> None:
        """The keys make the choices in the dialog, which opens with the focus on its Route button."""
        self.click_button()
        self.press_in(DIALOG, *keys, "alt+r")
        self.wait_for_plugin()
        wait_for("the fill", self.filled)

    def replace_file(self, name: str, text: str) -> None:
        """In the installed plugin, until the test ends."""
        file = self.desktop.plugin / name
        self.addCleanup(file.write_bytes, file.read_bytes())
        file.write_text(text)

    def use_slow_router(self) -> None:
        """The real one is too quick to be interrupted. After the dialog, this first waits for its input to end."""
        real = self.home / "router"
        shutil.copy(self.desktop.plugin / "program/tollway", real)
        real.chmod(0o755)
        (self.home / "waiting").unlink(missing_ok=True)
        wait = 'if grep -q effort "${2%.*}.run.json"; then echo $$ > "$HOME/waiting"; cat; fi'
        self.replace_file("program/tollway", f'#!/bin/sh\n{wait}\nexec "{real}" "$@" <>"$HOME/endless"\n')
        self.click_button()
        self.press_in(DIALOG, "alt+r")
        wait_for("the router to start", (self.home / "waiting").exists)

    def copper(self) -> list[Track | Via]:
        return [item for _, item in read_copper(self.editor.text())]

    def add_copper(self, *items: Track | Via) -> None:
        self.editor.apply(Change(list(items), []))

    def select(self, ids: list[object]) -> None:
        self.editor.call(common.AddToSelection(place=self.editor.place, ids=ids))
        self.addCleanup(self.editor.call, common.ClearSelection(place=self.editor.place))

    def tearDown(self) -> None:
        if left := [uuid for uuid, _ in read_copper(self.editor.text())]:
            self.editor.apply(Change([], left))

    def routed_nets(self) -> set[str]:
        return {item.net for item in self.copper()}

    def filled(self) -> bool:
        return "filled_polygon" in self.editor.text()

    def undo(self) -> None:
        self.editor.call(common.RunAction(action="common.Interactive.undo"))

    def undo_fill_and_tracks(self, before: frozenset[Track | Via] = frozenset()) -> None:
        nets = self.routed_nets()
        self.undo()
        self.assertFalse(self.filled())
        self.assertEqual(self.routed_nets(), nets)
        self.undo()
        self.assertEqual(set(self.copper()), before)

    def test_the_archives_own_program_routes_the_board_clean_as_one_undo_step_and_fills_its_zone(self) -> None:
        self.assertIsNone(shutil.which("tollway", path=self.desktop.environment["PATH"]))
        self.route()
        self.assertEqual(self.routed_nets(), set(NETS))
        copy, report = self.home / "routed.kicad_pcb", self.home / "drc.json"
        self.editor.save_copy(copy)
        command = [
            "kicad-cli",
            "pcb",
            "drc",
            "--format",
            "json",
            "--severity-error",
            "--output",
            str(report),
            str(copy),
        ]
        subprocess.run(command, env=self.desktop.environment, check=True, capture_output=True)
        verdict = json.loads(report.read_text())
        self.assertEqual((verdict["violations"], verdict["unconnected_items"]), ([], []))
        self.undo_fill_and_tracks()

    def test_only_the_selected_nets_are_routed(self) -> None:
        items = self.editor.call(common.GetItems(place=self.editor.place, kinds=[PAD_ITEMS]), common.GetItemsResponse)
        pads = [Pad.FromString(item.value) for item in items.items]
        self.select([pad.id for pad in pads if pad.net.name in NETS[2:]])
        self.route()
        self.assertEqual(self.routed_nets(), set(NETS[2:]))
        self.undo_fill_and_tracks()

    def test_a_selected_rectangle_is_a_region_to_route(self) -> None:
        self.select([common.Id(value=REGION)])
        self.route()
        self.assertEqual(self.routed_nets(), set(NETS[1:3]))
        self.undo_fill_and_tracks()

    def test_the_dialog_sets_the_layers_and_a_current_and_removes_old_tracks(self) -> None:
        old = Track(NETS[2], "In2.Cu", 200_000, ((105_000_000, 111_000_000), (106_000_000, 111_000_000)))
        self.add_copper(old)
        # From the effort, Tab goes through the four layers, the existing tracks, and each supply with its current.
        layers = ["alt+b", "Tab", "Tab", "space", "Tab", "Tab", "space"]
        self.route(*layers, "alt+v", "Tab", "Tab", "Tab", "Tab", "3")
        tracks = [item for item in self.copper() if isinstance(item, Track)]
        self.assertEqual({track.layer for track in tracks}, {"F.Cu", "In2.Cu"})
        self.assertNotIn(old, tracks)
        self.assertGreater(max(track.width for track in tracks if track.net == "+5V"), 1_300_000)
        self.undo_fill_and_tracks(frozenset({old}))

    def test_arcs_and_vias_of_every_kind_arrive_as_they_were_sent(self) -> None:
        spans = [("through", "F.Cu", "B.Cu"), ("micro", "F.Cu", "In1.Cu"), ("blind", "In1.Cu", "In2.Cu")]
        sent: list[Track | Via] = [
            Via("GND", (top, bottom), (105_000_000 + 2_000_000 * place, 105_000_000), 600_000, 300_000, kind)
            for place, (kind, top, bottom) in enumerate(spans)
        ]
        sent.append(Track("GND", "B.Cu", 250_000, ((0, 0), (1_000_000, 1_000_000), (2_000_000, 0))))
        self.add_copper(*sent)
        self.assertCountEqual(self.copper(), sent)

    def test_cancelling_ends_the_router_and_changes_nothing(self) -> None:
        before = self.editor.text()
        self.use_slow_router()
        self.press_in("^Tollway$", "Escape")
        self.wait_for_plugin()
        self.assertFalse(Path("/proc", (self.home / "waiting").read_text().strip()).exists())
        self.assertEqual(self.editor.text(), before)

    def test_stop_and_keep_closes_the_routers_input_and_takes_its_result(self) -> None:
        self.use_slow_router()
        self.press_in("^Tollway$", "alt+s")
        self.wait_for_plugin()
        wait_for("the fill", self.filled)
        self.undo_fill_and_tracks()

    def test_any_failure_shows_a_message_and_changes_nothing(self) -> None:
        before = self.editor.text()
        faults = {
            "program/tollway": "This is no program.",
            "kicad_common_pb2.py": "import a_library_that_is_missing",
            "choices.py": "1 / 0",
        }
        for name, text in faults.items():
            with self.subTest(name):
                self.replace_file(name, text)
                self.click_button()
                self.press_in("Tollway: error", "Escape")
                wait_for("the message to close", lambda: not self.desktop.window("Tollway: error"))
                self.doCleanups()
        self.assertEqual(self.editor.text(), before)

    def test_the_package_meets_kicads_schemas(self) -> None:
        with zipfile.ZipFile(self.home / "package.zip") as archive:
            self.assertIn("resources/icon.png", archive.namelist())
            for name, schema in (("metadata.json", "pcm"), ("plugins/plugin.json", "api")):
                instance = archive.extract(name, self.home / "unpacked")
                command = [
                    PYTHON,
                    "-W",
                    "ignore",
                    "-m",
                    "jsonschema",
                    "-i",
                    instance,
                    f"/usr/share/kicad/schemas/{schema}.v1.schema.json",
                ]
                self.assertEqual(subprocess.run(command, check=False).returncode, 0)


def missing_tool() -> str | None:
    for tool in ("pcbnew", "kicad-cli", "Xvfb", "xdotool", "xwd", PYTHON):
        if shutil.which(tool) is None:
            return tool
    if subprocess.run([PYTHON, "-c", "import jsonschema, pip, wx"], capture_output=True, check=False).returncode:
        return "python3-jsonschema, python3-pip or python3-wxgtk4.0"
    version = subprocess.run(["kicad-cli", "version"], capture_output=True, text=True, check=False).stdout
    return None if version.startswith("9.") else "KiCad 9"


if __name__ == "__main__":
    if lacking := missing_tool():
        print(f"skipped: {lacking} is not installed")
        sys.exit(77)
    PluginTest.given = Path(sys.argv.pop(1))
    unittest.main()
