"""A problem that has been read."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _core
from ._errors import Error, saved, warn
from ._graphs import Labels, graph_text, labels_by_name, networkx_graph
from ._request import FilePath, Request, encoded, fixed, quoting

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True)
class Problem:
    """A request, with the labels that its names stand for if it came from NetworkX."""

    request: Request
    nodes: Labels = field(default_factory=dict)
    nets: Labels = field(default_factory=dict)


class Design:
    """A design that `read` or `from_networkx` has found sound. Give it to `route`, `check` or `compare`."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        with quoting(problem.request.name, problem.request.text):
            self._job = _core.read(problem.request.compiled())

    @property
    def kind(self) -> str:
        """One of board, chip, placed chip, graph, switchbox and layout."""
        return self._job.kind()

    @cached_property
    def nets(self) -> list[str]:
        """The names of the nets."""
        return [net["name"] for net in json.loads(self._job.nets())]

    def to_networkx(self) -> networkx.Graph:
        """A graph itself, or a board's or a chip's channel graph. With parallel edges it is a MultiGraph."""
        text, messages = self._job.graph()
        warn(messages)
        return networkx_graph(json.loads(text), self._problem.nodes, self._problem.nets)

    def save_graph(self, path: FilePath | None = None, *, force: bool = False) -> Path:
        """Write that same graph as a problem file, as `tollway export` does, and return its path."""
        return saved(self._job.save_graph(encoded(path), force))

    def _repr_svg_(self) -> str:
        return self._job.picture()

    def __repr__(self) -> str:
        return f"<tollway.Design: the {self.kind} {Path(self._problem.request.name).name!r}>"


def problem_of(input: FilePath | Design, config: FilePath | None, settings: Mapping[str, object]) -> Problem:
    problem = input._problem if isinstance(input, Design) else Problem(Request(fixed(input)))
    return replace(problem, request=problem.request.with_settings(settings, config))


def read(input: FilePath, *, config: FilePath | None = None, **settings: object) -> Design:
    """Read a design of any format, or a run file. The settings stay with it, under those of each later call."""
    return Design(problem_of(input, config, settings))


def from_networkx(
    graph: networkx.Graph,
    nets: Mapping[Any, Iterable[Hashable]] | None = None,
    *,
    widths: Mapping[Any, int] | None = None,
    length: str = "length",
    capacity: str = "capacity",
    name: str = "graph",
) -> Design:
    """Make a design of an undirected graph, whose edges are numbered in the order of `graph.edges`.

    `nets` gives each net's pins, and `widths` what it takes from a capacity if that is not 1. Without `nets`,
    both come from `graph.graph`. `length` and `capacity` name attributes. `name` stands for a file's name.
    """
    if nets is None:
        if "nets" not in graph.graph:
            raise Error("the graph has no nets: give them as {name: [pin, pin, ...]}")
        nets = graph.graph["nets"]
        if widths is None:
            widths = {net: width for net, width in graph.graph.get("widths", {}).items() if net in nets}
    node_labels, net_labels = labels_by_name(graph, "nodes"), labels_by_name(nets, "nets")
    text = graph_text(graph, nets, widths or {}, length, capacity)
    return Design(Problem(Request(name, text), node_labels, net_labels))
