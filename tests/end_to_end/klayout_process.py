"""Runs inside KLayout. Holds a GDSII file to the rules of a process, and prints how often each is broken.

TOLLWAY_GDS_CHECK holds JSON: the file, the grid, and each layer's rules and GDSII numbers.
"""

import json
import os
from collections import Counter

import pya  # type: ignore[import-not-found]

job = json.loads(os.environ["TOLLWAY_GDS_CHECK"])
layout = pya.Layout()
layout.read(job["file"])


def region(numbers):
    return pya.Region(layout.top_cell().shapes(layout.layer(*numbers))).merged()


def badly_enclosed(cuts, metal, least, ends):
    def sticks_out(cut, x, y):
        return not (pya.Region(cut.bbox().enlarged(pya.Vector(x, y))) - metal).is_empty()

    return sum(sticks_out(cut, least, ends) and sticks_out(cut, ends, least) for cut in cuts.each())


found = Counter()
layers = job["layers"]
for layer, above in zip(layers, [*layers[1:], None], strict=True):
    metal = region(layer["metal"])
    found["width"] += metal.width_check(layer["width"]).count()
    found["space"] += metal.space_check(layer["spacing"]).count()
    found["area"] += metal.with_area(0, layer["area"], False).count()
    found["grid"] += metal.grid_check(job["grid"], job["grid"]).count()
    if above:
        cuts, rule = region(layer["via"]), layer["cut"]
        found["cuts"] += cuts.count()
        square = (rule["size"] ** 2, 4 * rule["size"])
        found["cut size"] += sum((cut.area(), cut.perimeter()) != square for cut in cuts.each())
        found["cut space"] += cuts.space_check(rule["spacing"]).count()
        found["grid"] += cuts.grid_check(job["grid"], job["grid"]).count()
        found["enclosure"] += badly_enclosed(cuts, metal, *rule["below"])
        found["enclosure"] += badly_enclosed(cuts, region(above["metal"]), *rule["above"])
print(json.dumps(+found))
