"""What a run or a check has found."""

from __future__ import annotations

import json
from collections.abc import Hashable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._design import Problem
from ._errors import Error, saved
from ._graphs import networkx_graph
from ._lp import LpModel, lp_model
from ._request import FilePath, encoded, named

if TYPE_CHECKING:
    import networkx


class Usage(NamedTuple):
    capacities: NDArray[np.float64]
    loads: NDArray[np.int32]
    prices: NDArray[np.float64]
    grid: list[int]


class Result:
    """A design with its wiring and its figures. `route` and `check` make one."""

    def __init__(self, job: _core.Job, problem: Problem) -> None:
        self._job = job
        self._problem = problem
        self.summary: dict[str, Any] = json.loads(job.summary())
        """What the summary file holds."""
        self.ok: bool = job.accepted()
        """Whether the program's exit code would be 0."""
        self.files: list[Path] = job.written()
        """Those that the call wrote."""
        self.advice: list[str] = job.advice()
        """What to do next, such as refilling zones."""

    def save(self, path: FilePath | None = None, *, force: bool = False) -> Path:
        """Write the result in the format of the path's extension, and return the path.

        The default is NAME.routed.EXT beside the input. Only `force` replaces that, or a file that was read.
        """
        return saved(self._job.save(encoded(path), force))

    def save_report(self, path: FilePath, *, force: bool = False) -> Path:
        """Write the HTML report, and return the path."""
        return saved(self._job.save_report(named(path), force))

    @cached_property
    def history(self) -> list[dict[str, Any]]:
        """A row for each iteration, as in a trace file, for `pandas.DataFrame`."""
        return list(json.loads(self._job.history()))

    @cached_property
    def nets(self) -> list[dict[str, Any]]:
        """A row for each net: its `name`, `length` and `vias`, and whether it is `open`."""
        return list(json.loads(self._job.nets()))

    @cached_property
    def _usage(self) -> Usage:
        usage = self._job.usage()
        if usage is None:
            raise Error("this result has no loads or prices: a check, a layout and an unrouted board have none")
        capacities = np.frombuffer(usage[0], np.int32).astype(np.float64)
        capacities[capacities >= _core.unlimited] = np.inf
        return Usage(capacities, np.frombuffer(usage[1], np.int32), np.frombuffer(usage[2], np.float64), usage[3])

    @property
    def loads(self) -> NDArray[np.int32]:
        """What the nets take from each resource. A graph's edges come first, then its nodes, then its limits."""
        return self._usage.loads

    @property
    def capacities(self) -> NDArray[np.float64]:
        """What each resource holds; infinite where it has no limit."""
        return self._usage.capacities

    @property
    def prices(self) -> NDArray[np.float64]:
        """The last price of each resource, in the design's units of length."""
        return self._usage.prices

    @cached_property
    def resources(self) -> list[str]:
        """The name of each resource."""
        return self._job.resource_names() if len(self.loads) else []

    def on_grid(self, values: NDArray[Any]) -> NDArray[Any]:
        """A chip's array by resource, as [axis, layer, y, x]: the edge to the next tile along x, or along y."""
        if not self._usage.grid:
            raise Error(f"only a chip has a grid, and this is a {self._job.kind()}")
        layers, rows, columns = self._usage.grid
        return np.asarray(values)[: 2 * layers * rows * columns].reshape(2, layers, rows, columns)

    @cached_property
    def lp_model(self) -> LpModel:
        """The model that an LP method solved. It needs SciPy."""
        parts = self._job.lp_model()
        if parts is None:
            raise Error("this result has no LP model: route with an LP method, such as method='lp-rounding'")
        return lp_model(*parts)

    @cached_property
    def routes(self) -> dict[Hashable, list[int]]:
        """On a graph, the numbers of each net's edges."""
        labels = self._problem.nets
        routes = json.loads(self._job.routes())["routes"]
        return {labels.get(route["net"], route["net"]): route["edges"] for route in routes}

    def to_networkx(self) -> networkx.Graph:
        """A routed graph. Each edge has its `nets`; after a run, edges and nodes have a `load` and a `price`."""
        users: dict[int, list[Hashable]] = {}
        for net, edges in self.routes.items():
            for edge in edges:
                users.setdefault(edge, []).append(net)
        graph = networkx_graph(json.loads(self._job.graph()[0]), self._problem.nodes, self._problem.nets)
        for *_, data in graph.edges(data=True):
            data["nets"] = users.get(data["resource"], [])
        if self._job.usage() is not None:
            for *_, data in [*graph.edges(data=True), *graph.nodes(data=True)]:
                data.update(load=int(self.loads[data["resource"]]), price=float(self.prices[data["resource"]]))
        return graph

    def _repr_svg_(self) -> str:
        return self._job.picture()

    def __repr__(self) -> str:
        figures = ", ".join(f"{key}={self.summary[key]}" for key in ("cost", "unrouted", "total_overflow"))
        return f"<tollway.Result: {self.summary['status']}, {figures}>"
