"""What the tests of the viewer and of the reports share."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from browser import Browser, find, find_chromium

ROOT = Path(__file__).resolve().parents[2]
CONFIGS = ROOT / "configs"
TOLLWAY = str(Path(sys.argv[1]).resolve())
MARKUP = "</script><img src=x>"
WIDTHS = (390, 768, 1366)
HEIGHT = 650
PLAN = ".view canvas"


class PageTest(unittest.TestCase):
    """The tests of a class share a browser, and each has a folder."""

    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser(WIDTHS[-1], HEIGHT)
        cls.addClassCleanup(cls.browser.close)
        # Drawn without a graphics card, the animation of a run takes time from the run.
        cls.browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-reduced-motion", "value": "reduce"}])

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.pictures: set[bytes] = set()
        self.browser.resize(WIDTHS[-1], HEIGHT)
        self.browser.errors.clear()

    def tearDown(self) -> None:
        self.browser.open("about:blank")
        self.assertEqual(self.browser.errors, [])

    def tollway(self, *arguments: str | Path) -> int:
        return subprocess.run([TOLLWAY, *arguments], cwd=self.folder, capture_output=True, check=False).returncode

    def awkward_layout(self) -> str:
        """An example in which one net is named in markup, and has a pin that cannot be reached."""
        layout = json.loads((CONFIGS / "layouts/amplifier.json").read_text())
        pins = [{"layer": "M1", "rect": rect} for rect in ([60, 60, 100, 100], [-200, 60, -160, 100])]
        layout["nets"].append({"name": MARKUP, "pins": pins})
        (self.folder / "in.json").write_text(json.dumps(layout))
        return "in.json"

    def assert_names_are_text(self) -> None:
        self.assertEqual(self.browser.texts(".alarming .name"), [MARKUP])
        self.assertEqual(self.browser.value("document.images.length"), 0)

    def assert_new_picture(self) -> None:
        self.browser.wait_for()
        picture = self.browser.picture(clip={"x": 520, "y": 200, "width": 300, "height": 250, "scale": 1})
        self.assertNotIn(picture, self.pictures)
        self.pictures.add(picture)

    def assert_fits_the_width(self) -> None:
        self.assertLessEqual(self.browser.value("document.documentElement.scrollWidth - innerWidth"), 0)

    def pixels_of(self, colour: tuple[int, int, int], canvas: str = PLAN) -> int:
        pixels = f"(it => it.getContext('2d').getImageData(0, 0, it.width, it.height).data.buffer)({find(canvas)})"
        wanted = int.from_bytes(bytes([*colour, 255]), sys.byteorder)
        return int(self.browser.value(f"new Uint32Array({pixels}).filter(pixel => pixel === {wanted}).length"))

    def hover_over(self, selector: str, across: float = 0.5, down: float = 0.5) -> None:
        self.browser.value(f"{find(selector)}.scrollIntoView({{block: 'center'}})")
        box = self.browser.box(selector)
        self.browser.hover(box["x"] + across * box["width"], box["y"] + down * box["height"])


def main() -> None:
    if not find_chromium():
        print("skipped: Chromium is not installed")
        sys.exit(77)
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
