#!/usr/bin/env python3
"""The viewer and the report, used in headless Chromium."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from browser import Browser, find_chromium, viewing

ROOT = Path(__file__).resolve().parents[2]
TOLLWAY = str(Path(sys.argv[1]).resolve())
MARKUP = "</script><img src=x>"
IDLE = "document.querySelector('.figure') && !document.body.classList.contains('busy')"
MIDDLE = {"x": 300, "y": 150, "width": 400, "height": 300, "scale": 1}


class Pages(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser(1000, 640)
        cls.addClassCleanup(cls.browser.close)

    def setUp(self) -> None:
        """An example in which one net is named in markup, and has a pin that cannot be reached."""
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        layout = json.loads((ROOT / "configs/layouts/amplifier.json").read_text())
        pins = [{"layer": "M1", "rect": rect} for rect in ([60, 60, 100, 100], [-200, 60, -160, 100])]
        layout["nets"].append({"name": MARKUP, "pins": pins})
        (self.folder / "in.json").write_text(json.dumps(layout))
        self.seen: set[bytes] = set()

    def tearDown(self) -> None:
        self.assertEqual(self.browser.errors, [])

    def assert_new_picture(self) -> None:
        self.browser.wait_for()
        picture = self.browser.picture(clip=MIDDLE)
        self.assertNotIn(picture, self.seen)
        self.seen.add(picture)

    def assert_names_are_text(self) -> None:
        self.assertEqual(self.browser.value("document.querySelector('.alarming .name').textContent"), MARKUP)
        self.assertEqual(self.browser.value("document.images.length"), 0)

    def vias(self) -> int:
        rows = "[...document.querySelectorAll('.figure')]"
        return int(self.browser.value(f"{rows}.find(row => row.firstChild.data === 'vias').children[0].textContent"))

    def test_the_viewer_redraws_after_each_thing_that_a_designer_does(self) -> None:
        browser = self.browser
        with viewing(TOLLWAY, self.folder, "in.json") as address:
            browser.open(address)
            browser.wait_for(IDLE)
            self.assert_new_picture()
            self.assert_names_are_text()

            before = self.vias()
            browser.enter("[name=via_cost]", "200")
            browser.wait_for(f"{IDLE} && document.querySelector('.figure small:not(:empty)')")
            self.assertLess(self.vias(), before)
            self.assert_new_picture()

            browser.drag(500, 300, 40, 25)
            self.assert_new_picture()
            browser.enter("[type=search]", "sig0")
            self.assertEqual(browser.value("document.querySelectorAll('.nets .entry').length"), 2)
            self.assert_new_picture()
            browser.press("lock")
            browser.enter("[type=search]", "")
            for button in ("only", "Congestion", "Wires", "all", "3D"):
                browser.press(button)
                if button in ("only", "Congestion", "3D"):
                    self.assert_new_picture()
            self.assertTrue(browser.value("!!document.querySelector('.spread')"), "there is no 3D view")
            browser.drag(500, 300, 80, 0)
            self.assert_new_picture()

            browser.press("Save")
            browser.wait_for("document.querySelector('code')")
        self.assertEqual(json.loads((self.folder / "in.view.json").read_text())["locked"], ["sig0_p"])

    def test_the_report_draws_itself_from_a_file(self) -> None:
        command = [TOLLWAY, "route", "in.json", "-q", "--report", "report.html"]
        self.assertEqual(subprocess.run(command, cwd=self.folder, check=False).returncode, 1)
        self.browser.open((self.folder / "report.html").as_uri())
        self.assert_new_picture()
        self.assert_names_are_text()
        self.assertGreaterEqual(self.browser.value("document.querySelectorAll('.gallery canvas').length"), 8)
        self.browser.press(MARKUP)
        self.assertIn("is not joined", self.browser.value("document.querySelector('.alarming small').textContent"))
        self.assert_new_picture()


if __name__ == "__main__":
    if not find_chromium():
        print("skipped: Chromium is not installed")
        sys.exit(77)
    unittest.main(argv=sys.argv[:1])
