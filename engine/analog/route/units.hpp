#pragma once

#include <optional>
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

/// What is routed as one: a net, or a net and its mirror image. Of a net that is its own image, only the half
/// on the low side of the axis is routed.
struct NetOrPair {
  int net = 0;
  std::optional<Symmetry> symmetry;  ///< with `net` as its first
  Coord width = 0;                   ///< replaces a layer's width where it is larger
  std::vector<PinGroup> terminals;
  bool mustReachAxis = false;  ///< no pin or fixed wire joins the two halves

  int twin() const { return symmetry ? symmetry->second : noNet; }
  bool ownImage() const { return twin() == net; }
  int piecesToJoin() const { return static_cast<int>(terminals.size()) + (mustReachAxis ? 1 : 0); }
};

/// Why no wiring of the two nets can be mirror images, or nothing if some can.
std::string mirrorObstacle(const Layout& layout, const Symmetry& pair);

/// By net: its symmetry, if both nets of that are wanted and there is no obstacle, or else null.
std::vector<const Symmetry*> heldSymmetries(const Layout& layout, const std::vector<bool>& wanted);

/// The wanted nets that have something to join, in the layout's order. A pair whose symmetry is held is one
/// unit.
std::vector<NetOrPair> unitsOf(const Layout& layout, const std::vector<bool>& wanted);

}  // namespace tollway::layout
