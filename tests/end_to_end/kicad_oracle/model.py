"""A generated board. What only KiCad and Tollway need to understand is held as the text of the file."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .geometry import Point, Shape, moved, stroke


@dataclass
class Pad:
    number: str
    at: Point  # in its part
    size: Point
    outline: str = "roundrect"
    kind: str = "smd"
    drill: Point | None = None
    net: str = ""
    options: dict[str, str] = field(default_factory=dict)


@dataclass
class Part:
    reference: str
    library_id: str
    pads: list[Pad]
    at: Point = (0, 0)
    angle: float = 0
    side: str = "F"
    forms: list[str] = field(default_factory=list)

    def shape_of(self, pad: Pad) -> Shape:
        radius = min(pad.size) * {"circle": 0.5, "oval": 0.5, "roundrect": 0.25}.get(pad.outline, 0)
        centre = moved(self.at, pad.at, self.angle)
        return Shape(centre, pad.size[0] / 2 - radius, pad.size[1] / 2 - radius, self.angle, radius)

    def disconnect(self, pad: Pad) -> None:
        pad.net = f"unconnected-({self.reference}-Pad{pad.number})"


@dataclass
class Track:
    net: str
    layer: str
    start: Point
    end: Point
    width: float
    mask_margin: float | None = None  # opens the mask

    def shape(self) -> Shape:
        return stroke(self.start, self.end, self.width)

    def length(self) -> float:
        return math.dist(self.start, self.end)


@dataclass
class Via:
    net: str
    at: Point
    diameter: float
    drill: float
    tenting: str = ""  # the board's, if empty

    def shape(self) -> Shape:
        return Shape(self.at, 0, 0, 0, self.diameter / 2)


@dataclass
class Pour:
    net: str
    layer: str
    outline: list[Point]
    settings: str


@dataclass
class Sizes:
    """What the generator believes that a net needs. KiCad has the last word."""

    width: float = 0.2
    clearance: float = 0.2
    via: float = 0.6
    drill: float = 0.3


class Obstacle(NamedTuple):
    shape: Shape
    layers: tuple[str, ...]
    net: str = ""
    margin: float = 0  # kept beyond the net's clearance


@dataclass
class Board:
    layers: tuple[str, ...]
    outline: list[Point]
    free_slots: list[Point]  # centres of the squares that nothing has taken yet
    limits: dict[str, float]  # the project's design rules
    parts: list[Part] = field(default_factory=list)
    sizes: dict[str, Sizes] = field(default_factory=dict)  # of the nets to be routed
    tracks: list[Track] = field(default_factory=list)
    vias: list[Via] = field(default_factory=list)
    pours: list[Pour] = field(default_factory=list)
    forms: list[str] = field(default_factory=list)
    setup: dict[str, str] = field(default_factory=lambda: {"pad_to_mask_clearance": "0", "tenting": "front back"})
    classes: list[dict[str, Any]] = field(default_factory=list)
    patterns: list[tuple[str, str]] = field(default_factory=list)  # pattern, class
    assignments: dict[str, list[str]] = field(default_factory=dict)  # net: classes
    members: dict[str, list[str]] = field(default_factory=dict)  # class: nets
    variables: dict[str, str] = field(default_factory=dict)
    severities: dict[str, str] = field(default_factory=dict)
    rules: dict[str, str] = field(default_factory=dict)  # name: clauses
    obstacles: list[Obstacle] = field(default_factory=list)  # all that is no pad, track or via
    gaps: list[float] = field(default_factory=list)  # distances at which some rule starts to object

    def pads(self) -> list[tuple[Part, Pad]]:
        return [(part, pad) for part in self.parts for pad in part.pads]

    def layers_of(self, part: Part, pad: Pad) -> tuple[str, ...]:
        return self.layers if pad.drill else (f"{part.side}.Cu",)

    def drop_net(self, net: str) -> None:
        self.sizes.pop(net, None)
        self.tracks = [track for track in self.tracks if track.net != net]
        self.vias = [via for via in self.vias if via.net != net]
        self.pours = [pour for pour in self.pours if pour.net != net]
        for part, pad in self.pads():
            if pad.net == net:
                part.disconnect(pad)
