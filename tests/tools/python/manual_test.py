"""The example and the manual's code run."""

import contextlib
import io
import re
import subprocess
import sys

from matplotlib.image import imread
from support import CHIP, ROOT, InFolder


class Manual(InFolder):
    def test_the_example_compares_two_methods_and_plots_them(self) -> None:
        example = ROOT / "tools/python/examples/minimax_and_lp.py"
        said = subprocess.check_output([sys.executable, example, CHIP, "plot.png"], text=True)
        self.assertRegex(said, r"(?s)minimax +routed .* lp-rounding ")
        self.assertGreater(imread("plot.png").std(), 0.1)

    def test_the_code_in_the_manual_runs(self) -> None:
        blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.M | re.S)
        self.assertGreater(len(blocks), 4)
        with contextlib.redirect_stdout(io.StringIO()):
            exec("\n".join(blocks), {})
