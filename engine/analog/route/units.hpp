#pragma once

#include <string>
#include <vector>

#include "engine/analog/data/layout.hpp"

namespace tollway::layout {

/// A point at which a wire or a via can reach a terminal.
struct Access {
  Point at;
  int layer = 0;
  /// Wires from the pin to a point outside it. Room is kept for them, and they are drawn if they are used.
  std::vector<Rect> stub;
  Coord room = 0;  ///< with no stub, the widest via that the pin covers here
};

/// Pins and fixed wires that touch, and so conduct as one.
struct PinGroup {
  std::vector<Rect> rects;
  std::vector<Access> access;
};

/// What is routed as one: a net, or a net and its mirror image.
struct NetOrPair {
  int net = 0;
  int twin = noNet;
  Coord twiceAxis = 0;
  Coord width = 0;  ///< replaces a layer's width where it is larger
  std::vector<PinGroup> terminals;

  bool mirrored() const { return twin != noNet; }
};

/// Why no wiring of the two nets can be mirror images, or nothing if some can.
std::string mirrorObstacle(const Layout& layout, const Symmetry& pair);

/// The wanted nets that have something to join, in the layout's order. A pair is one unit if both of its nets
/// are wanted and there is no obstacle.
std::vector<NetOrPair> unitsOf(const Layout& layout, const std::vector<bool>& wanted);

}  // namespace tollway::layout
