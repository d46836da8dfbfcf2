#!/usr/bin/env python3
"""Presses the plugin's button in a real KiCad 9 window, on a display of its own."""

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

from connection import Connection  # noqa: E402
from copper import read_copper  # noqa: E402
from desktop import PYTHON, Desktop, wait_for  # noqa: E402
from editor import COMMON, Editor  # noqa: E402
from package import write_package  # noqa: E402
from wire_format import field  # noqa: E402

ICON_COLOUR = bytes.fromhex("14594a")
PAD_ITEMS = 2
REGION = "00000000-0000-4000-8000-000000000001"
NETS = ["GND", "A", "B,*", "C{slash}D"]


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
      (layers (0 "F.Cu" signal) (2 "B.Cu" signal) (25 "Edge.Cuts" user) (5 "F.SilkS" user))
      (net 0 "") {"".join(f'(net {code + 1} "{name}")' for code, name in enumerate(NETS))}
      {row("J1", 101, [1, 2, 3, 4])} {row("J2", 119, [4, 3, 2, 1])}
      (gr_rect (start 99.5 99.5) (end 120.5 112.5) (stroke (width 0.1) (type solid)) (layer "Edge.Cuts"))
      (gr_rect (start 100 103) (end 120 109) (stroke (width 0.1) (type solid)) (layer "F.SilkS") (uuid "{REGION}"))
      (zone (net 1) (net_name "GND") (layer "B.Cu") (hatch edge 0.5) (connect_pads (clearance 0.3)) (min_thickness 0.2)
        (fill (thermal_gap 0.3) (thermal_bridge_width 0.4))
        (polygon (pts (xy 99 99) (xy 121 99) (xy 121 113) (xy 99 113)))))"""


class PluginTest(unittest.TestCase):
    tollway: Path
    home: Path
    desktop: Desktop
    editor: Editor

    @classmethod
    def setUpClass(cls) -> None:
        cls.home = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        write_package(cls.home / "package.zip")
        (cls.home / "sample.kicad_pcb").write_text(sample_board())
        (cls.home / "sample.kicad_pro").write_text("{}")
        # The real router is too quick to be cancelled, so it waits while the file `hold` exists.
        router = cls.home / "router"
        router.write_text(
            '#!/bin/sh\necho $$ > "$HOME/started"\nwhile [ -e "$HOME/hold" ]; do sleep 0.1; done\n'
            f'exec "{cls.tollway}" "$@"\n'
        )
        router.chmod(0o755)
        cls.desktop = Desktop(cls.home, cls.home / "package.zip")
        cls.addClassCleanup(cls.desktop.close)
        cls.desktop.open(cls.home / "sample.kicad_pcb", router)
        wait_for("the plugin's button", lambda: cls.desktop.find_colour(ICON_COLOUR, 80))
        connection = Connection(str(cls.desktop.socket))
        cls.addClassCleanup(connection.close)
        cls.editor = Editor(connection)

    def click_button(self) -> None:
        (self.home / "started").unlink(missing_ok=True)
        self.desktop.xdotool(
            "mousemove",
            *wait_for("the button", lambda: self.desktop.find_colour(ICON_COLOUR, 80)),
            "click",
            1,
        )
        wait_for("the router to start", (self.home / "started").exists)

    def wait_for_plugin(self) -> None:
        """Dismisses its message, if it has one. It has ended once its temporary folder is gone."""

        def ended() -> bool:
            if message := self.desktop.window("Tollway: result"):
                self.desktop.press(message, "Escape")
            return not list(self.home.glob("tollway-*"))

        wait_for("the plugin to end", ended)

    def routed_nets(self) -> set[str]:
        return {item.net for _, item in read_copper(self.editor.text())}

    def filled(self) -> bool:
        return "filled_polygon" in self.editor.text()

    def undo_fill_and_tracks(self) -> None:
        window = self.desktop.window("PCB Editor")
        nets = self.routed_nets()
        self.desktop.press(window, "ctrl+z")
        wait_for("the fill to be undone", lambda: not self.filled())
        self.assertEqual(self.routed_nets(), nets)
        self.desktop.press(window, "ctrl+z")
        wait_for("the tracks to be undone", lambda: self.routed_nets() != nets)
        self.assertEqual(self.routed_nets(), set())

    def test_one_click_routes_the_board_clean_as_one_undo_step_and_fills_its_zone(self) -> None:
        self.click_button()
        self.wait_for_plugin()
        wait_for("the fill", self.filled)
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
        header = self.editor.item_header
        pads = [
            item.unpack()[1] for item in self.editor.call(COMMON + "GetItems", header + field(2, PAD_ITEMS)).children(3)
        ]
        chosen = b"".join(field(2, pad.child(1).data) for pad in pads if pad.child(4).text(2) in NETS[2:])
        self.editor.call(COMMON + "AddToSelection", header + chosen)
        self.addCleanup(self.editor.call, COMMON + "ClearSelection", header)
        self.click_button()
        self.wait_for_plugin()
        wait_for("the fill", self.filled)
        self.assertEqual(self.routed_nets(), set(NETS[2:]))
        self.undo_fill_and_tracks()

    def test_a_selected_rectangle_is_a_region_to_route(self) -> None:
        header = self.editor.item_header
        self.editor.call(COMMON + "AddToSelection", header + field(2, field(1, REGION)))
        self.addCleanup(self.editor.call, COMMON + "ClearSelection", header)
        self.click_button()
        self.wait_for_plugin()
        wait_for("the fill", self.filled)
        self.assertEqual(self.routed_nets(), set(NETS[1:3]))
        self.undo_fill_and_tracks()

    def test_cancelling_ends_the_router_and_changes_nothing(self) -> None:
        before = self.editor.text()
        (self.home / "hold").touch()
        self.addCleanup((self.home / "hold").unlink)
        self.click_button()
        self.desktop.press(wait_for("the progress", lambda: self.desktop.window("^Tollway$")), "Escape")
        self.wait_for_plugin()
        self.assertFalse(Path("/proc", (self.home / "started").read_text().strip()).exists())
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
    PluginTest.tollway = Path(os.path.abspath(sys.argv.pop(1)))
    unittest.main()
