"""Tracks and vias as messages of KiCad's API, and the nets of the items that it sends."""

from __future__ import annotations

from typing import Any

import kicad_items_pb2 as api
from copper import Point, Track, Via

LAYERS = {"F.Cu": 3, **{f"In{number}.Cu": 3 + number for number in range(1, 31)}, "B.Cu": 34}
SAME_ON_ALL_LAYERS, CIRCLE, KEEP_EVERY_RING = 1, 1, 1


def _point(point: Point) -> dict[str, int]:
    return {"x": point[0], "y": point[1]}


def track_message(track: Track, net: Any) -> Any:
    start, *middle, end = map(_point, track.points)
    fields = dict(start=start, end=end, width={"nanometres": track.width}, layer=LAYERS[track.layer], net=net)
    return api.Arc(middle=middle[0], **fields) if middle else api.Track(**fields)


def _via_kind(via: Via, kicad_version: int) -> Any:
    if via.kind in ("through", "micro"):
        return api.Via.THROUGH if via.kind == "through" else api.Via.MICRO
    if kicad_version < 10:
        return api.Via.BLIND_OR_BURIED
    return api.Via.BLIND if {"F.Cu", "B.Cu"} & set(via.layers) else api.Via.BURIED


def via_message(via: Via, net: Any, kicad_version: int) -> Any:
    top, bottom = sorted(LAYERS[layer] for layer in via.layers)
    stack = api.Via.Stack(
        kind=SAME_ON_ALL_LAYERS,
        drill=api.Via.Drill(top=top, bottom=bottom, size=_point((via.drill, via.drill)), shape=CIRCLE),
        unused_rings=KEEP_EVERY_RING,
        rings=[api.Via.Ring(layer=LAYERS["F.Cu"], shape=CIRCLE, size=_point((via.diameter, via.diameter)))],
    )
    return api.Via(at=_point(via.at), stack=stack, net=net, kind=_via_kind(via, kicad_version))


def unpacked(packed: Any, *kinds: Any) -> Any:
    """The message within a google.protobuf.Any, if it is of one of these classes, and otherwise None."""
    return next((kind.FromString(packed.value) for kind in kinds if packed.Is(kind.DESCRIPTOR)), None)


def nets_of(packed: Any) -> set[str]:
    if (footprint := unpacked(packed, api.FootprintInstance)) is not None:
        return {net for part in footprint.definition.items for net in nets_of(part)}
    if (zone := unpacked(packed, api.Zone)) is not None:
        return {zone.copper.net.name}
    item = unpacked(packed, api.Track, api.Arc, api.Via, api.Pad)
    return set() if item is None else {item.net.name}
