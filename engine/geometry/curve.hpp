#pragma once

#include <vector>

#include "engine/geometry/point.hpp"

namespace tollway::geo {

/// Corners on the arc from `start` through `mid` to `end`, ends included, whose chords stray at
/// most `error` from it. Three points in a line give a straight step.
std::vector<Point> flattenArc(Point start, Point mid, Point end, Coord error);
double arcLength(Point start, Point mid, Point end);

/// Corners on a circle, without repeating the first.
std::vector<Point> flattenCircle(Point centre, Coord radius, Coord error);

/// Corners on a cubic Bezier curve, ends included.
std::vector<Point> flattenBezier(Point start, Point first, Point second, Point end, Coord error);

/// How many chords a whole circle needs to stray at most `error`: a multiple of 8.
int chordsPerCircle(Coord radius, Coord error);

}  // namespace tollway::geo
