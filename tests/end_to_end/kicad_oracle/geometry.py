"""One shape for all copper: a turned rectangle with a rounded rim. Millimetres and degrees, with y downwards."""

from __future__ import annotations

import math
from typing import NamedTuple

Point = tuple[float, float]


def turned(point: Point, angle: float) -> Point:
    """Anticlockwise on the screen, as in KiCad."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return point[0] * cos + point[1] * sin, point[1] * cos - point[0] * sin


def moved(origin: Point, offset: Point, angle: float = 0) -> Point:
    x, y = turned(offset, angle)
    return round(origin[0] + x, 4), round(origin[1] + y, 4)


def rectangle(centre: Point, half_x: float, half_y: float) -> list[Point]:
    return [moved(centre, (x * half_x, y * half_y)) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


class Shape(NamedTuple):
    centre: Point
    half_x: float
    half_y: float
    angle: float = 0
    radius: float = 0

    def distance(self, point: Point) -> float:
        """From the rim; at most 0 inside."""
        x, y = turned((point[0] - self.centre[0], point[1] - self.centre[1]), -self.angle)
        return math.hypot(max(abs(x) - self.half_x, 0), max(abs(y) - self.half_y, 0)) - self.radius

    def extent(self) -> Point:
        """Half the size of the bounding box."""
        cos, sin = (abs(value) for value in turned((1, 0), self.angle))
        return self.half_x * cos + self.half_y * sin + self.radius, self.half_x * sin + self.half_y * cos + self.radius


def stroke(start: Point, end: Point, width: float) -> Shape:
    centre = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    angle = math.degrees(math.atan2(start[1] - end[1], end[0] - start[0]))
    return Shape(centre, math.dist(start, end) / 2, 0, angle, width / 2)
