"""Between NetworkX and the JSON of our graphs."""

from __future__ import annotations

import math
import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ._errors import Error
from ._request import file_text

if TYPE_CHECKING:
    import networkx

Labels = Mapping[str, Hashable]


def labels_by_name(labels: Iterable[Hashable], what: str) -> dict[str, Hashable]:
    names: dict[str, Hashable] = {}
    for label in labels:
        if names.setdefault(str(label), label) != label:
            raise Error(f"the {what} {names[str(label)]!r} and {label!r} would both be named '{label}'")
    return names


def capacity_of(attributes: Mapping[str, Any], key: str) -> dict[str, Any]:
    """NetworkX's flows take a missing or infinite capacity for no limit, and so do we."""
    capacity = attributes.get(key)
    if capacity is None or capacity == math.inf:
        return {}
    whole = isinstance(capacity, numbers.Real) and float(capacity).is_integer()
    return {"capacity": int(capacity) if whole else capacity}


def renamed(attributes: Mapping[str, Any], keys: Mapping[str, str]) -> dict[str, Any]:
    return {new: attributes[old] for old, new in keys.items() if old in attributes}


def graph_text(
    graph: networkx.Graph,
    nets: Mapping[Any, Iterable[Hashable]],
    widths: Mapping[Any, int],
    length: str,
    capacity: str,
) -> str:
    if graph.is_directed():
        raise Error("edges have no direction in Tollway: give graph.to_undirected()")
    if strays := [net for net in widths if net not in nets]:
        raise Error(f"there is a width for {strays[0]!r}, which is no net")
    # Equal labels may be written differently, as 1 and 1.0 are.
    names = {node: str(node) for node in graph}
    nodes = [
        {"name": names[node], **renamed(data, {"pos": "at", "layer": "layer"}), **capacity_of(data, capacity)}
        for node, data in graph.nodes(data=True)
    ]
    edges = [
        {
            "from": names[start],
            "to": names[end],
            **renamed(data, {length: "length", "via": "via", "uses": "uses"}),
            **capacity_of(data, capacity),
        }
        for start, end, data in graph.edges(data=True)
    ]
    listed = []
    for net, given in nets.items():
        pins = list(given)
        if strays := [pin for pin in pins if pin not in graph]:
            raise Error(f"the net {net!r} has the pin {strays[0]!r}, which is no node of the graph")
        listed.append({"name": str(net), "pins": [names[pin] for pin in pins], "width": widths.get(net, 1)})
    return file_text("graph", {"nodes": nodes, "edges": edges, "limits": graph.graph.get("limits", {}), "nets": listed})


def networkx_graph(file: Mapping[str, Any], nodes: Labels, nets: Labels) -> networkx.Graph:
    """`nodes` and `nets` have the labels that names stand for. Any other name is its own label."""
    import networkx

    def node(name: str) -> Hashable:
        return nodes.get(name, name)

    pairs = Counter(frozenset((edge["from"], edge["to"])) for edge in file["edges"])
    graph = networkx.MultiGraph() if any(count > 1 for count in pairs.values()) else networkx.Graph()
    graph.graph["nets"] = {nets.get(net["name"], net["name"]): list(map(node, net["pins"])) for net in file["nets"]}
    graph.graph["widths"] = {nets.get(net["name"], net["name"]): net["width"] for net in file["nets"]}
    graph.graph["limits"] = file["limits"]
    for resource, item in enumerate(file["nodes"], len(file["edges"])):
        position = {"pos": tuple(item["at"])} if "at" in item else {}
        kept = {key: item[key] for key in ("layer", "capacity") if key in item}
        graph.add_node(node(item["name"]), resource=resource, **position, **kept)
    for resource, item in enumerate(file["edges"]):
        kept = {key: item[key] for key in ("length", "capacity", "via", "uses") if key in item}
        graph.add_edge(node(item["from"]), node(item["to"]), resource=resource, **kept)
    return graph
