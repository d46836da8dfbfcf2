#pragma once

#include <span>

#include "engine/analog/data/layout.hpp"

/// The geometry that the rules of a real process speak of.
namespace tollway::layout {

constexpr Coord floorToGrid(Coord value, Coord grid) { return value - (value % grid + grid) % grid; }
constexpr Coord ceilToGrid(Coord value, Coord grid) { return floorToGrid(value + grid - 1, grid); }

/// Whether the via is exactly as large as some array of the rule's cuts.
bool isCutArray(const Box& via, const ViaRule& rule);
/// What goes on the mask: the cuts of an array, or else the via itself.
std::vector<Box> cutsOf(const Layout& layout, const Rect& via);

/// The parts of the box that none of the others covers.
std::vector<Box> uncovered(const Box& box, std::span<const Box> others);

/// Rectangles on one layer that conduct to each other.
struct MetalIsland {
  int layer = 0;
  std::vector<Box> boxes;

  bool holds(const Box& box) const { return uncovered(box, boxes).empty(); }
  bool hasArea(Coord wanted) const;
};

std::vector<MetalIsland> islandsOf(const Layout& layout, const std::vector<Rect>& metal);

/// Two rectangles of one net that are closer than their layer's spacing, with no metal between them.
struct Notch {
  int layer = 0;
  Box first, second;
};

/// Those beside the wiring. Notches among the pins and fixed wires alone are left out.
std::vector<Notch> notchesOf(const Layout& layout, int net, const NetWiring& wiring);
/// The stretch of each axis that two boxes share, or else that which lies between them.
Box boxBetween(const Box& a, const Box& b);

}  // namespace tollway::layout
