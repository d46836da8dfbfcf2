"""Runs inside KLayout. Extracts the nets of a GDSII file, measures their spacing, and prints what it finds.

TOLLWAY_GDS_CHECK holds JSON: the file, and for each layer its spacing and its GDSII numbers.
"""

import json
import os

import pya  # type: ignore[import-not-found]

job = json.loads(os.environ["TOLLWAY_GDS_CHECK"])
layout = pya.Layout()
layout.read(job["file"])
top = layout.top_cell()
extractor = pya.LayoutToNetlist(pya.RecursiveShapeIterator(layout, top, []))
layers = job["layers"]
metals = [extractor.make_polygon_layer(layout.layer(*layer["metal"]), f"metal{z}") for z, layer in enumerate(layers)]
vias = [extractor.make_polygon_layer(layout.layer(*layer["via"]), f"via{z}") for z, layer in enumerate(layers[:-1])]
for metal in metals:
    extractor.connect(metal)
for via, below, above in zip(vias, metals, metals[1:], strict=False):
    extractor.connect(via, below)
    extractor.connect(via, above)
extractor.extract_netlist()
nets = list(extractor.netlist().circuit_by_name(top.name).each_net())

names: dict[int, set[str]] = {net.cluster_id: set() for net in nets}
too_close = 0
for metal, layer in zip(metals, layers, strict=True):
    for label in top.shapes(layout.layer(*layer["label"])).each():
        names[extractor.probe_net(metal, label.text_pos).cluster_id].add(label.text_string)
    others = pya.Region(top.shapes(layout.layer(*layer["block"])))
    for net in nets:
        own = extractor.shapes_of_net(net, metal, True)
        too_close += own.separation_check(others, layer["spacing"]).count() + own.interacting(others).count()
        others.insert(own)

conductors = sorted(sorted(found) for found in names.values())
print(json.dumps({"micrometres_per_unit": layout.dbu, "conductors": conductors, "too_close": too_close}))
