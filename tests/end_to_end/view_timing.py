#!/usr/bin/env python3
"""Measures `tollway view` in headless Chromium. It is no test: run it on an idle machine.

usage: view_timing.py TOLLWAY sliders LAYOUT...   milliseconds from moving each slider to the new picture
       view_timing.py TOLLWAY pan DESIGN...       milliseconds between frames while the 2D view is dragged
"""

import statistics
import sys
import tempfile
from pathlib import Path

from browser import Browser, viewing

SLIDERS = """(async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const times = [];
  for (const slider of document.querySelectorAll('.control:not([hidden]) [type=range]')) {
    const first = slider.value;
    for (const value of [120, first]) {
      const shown = document.querySelector('.figure');
      const start = performance.now();
      slider.value = value;
      for (const kind of ['input', 'change']) slider.dispatchEvent(new Event(kind));
      while (document.querySelector('.figure') === shown) await frame();
      await frame();
      times.push(performance.now() - start);
    }
  }
  return times;
})()"""

PAN = """(async () => {
  const canvas = document.querySelector('.view canvas');
  const send = (type, x) => canvas.dispatchEvent(new PointerEvent(type, {clientX: x, clientY: 400}));
  const times = [];
  send('pointerdown', 500);
  let last = await new Promise(requestAnimationFrame);
  for (let step = 1; step <= 120; step++) {
    send('pointermove', 500 + 3 * step);
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times;
})()"""


def main() -> None:
    if len(sys.argv) < 4 or sys.argv[2] not in ("sliders", "pan"):
        sys.exit(__doc__)
    browser = Browser()
    try:
        for design in map(Path, sys.argv[3:]):
            tollway = str(Path(sys.argv[1]).resolve())
            with (
                tempfile.TemporaryDirectory() as folder,
                viewing(tollway, Path(folder), str(design.resolve())) as address,
            ):
                browser.open(address)
                browser.wait_for("document.querySelector('.figure') && !document.body.classList.contains('busy')")
                times = browser.value(SLIDERS if sys.argv[2] == "sliders" else PAN)
            print(f"{design.name:32} median {statistics.median(times):6.1f} ms, slowest {max(times):6.1f} ms")
    finally:
        browser.close()


if __name__ == "__main__":
    main()
