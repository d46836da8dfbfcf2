"""Compare minimax with an LP method on a chip, and plot it: minimax_and_lp.py CHIP PLOT.png"""

import sys

import matplotlib.pyplot as plt
import pandas as pd

import tollway

chip = tollway.read(sys.argv[1])
methods = ["minimax", "lp-rounding"]
table = pd.DataFrame(tollway.compare(chip, methods).rows)
print(table[["method", "status", "total_overflow", "cost", "lower_bound", "seconds"]])

figure, (curves, *maps) = plt.subplots(1, 3, figsize=(13, 4), layout="constrained")
for method, axes in zip(methods, maps):
    result = tollway.route(chip, method=method)
    history = pd.DataFrame(result.history)
    curves.plot(history["iteration"], history["total_overflow"], ".-", label=method)
    load = result.on_grid(result.loads).sum(axis=(0, 1))
    capacity = result.on_grid(result.capacities).sum(axis=(0, 1))
    image = axes.imshow(load / capacity.clip(min=1), origin="lower", vmin=0, vmax=1.2)
    axes.set_title("{}: cost {cost}, overflow {total_overflow}".format(method, **result.summary))
curves.set(xlabel="iteration", ylabel="total overflow")
curves.legend()
figure.colorbar(image, label="load / capacity")
figure.savefig(sys.argv[2])
