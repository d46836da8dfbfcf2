#pragma once

#include <algorithm>
#include <vector>

#include "engine/base/outcome.hpp"
#include "engine/chip/data/chip.hpp"
#include "engine/chip/data/placed_chip.hpp"

namespace tollway {

/// The borders of the gcells along one axis, from one edge of the die to the other.
class GcellLines {
 public:
  GcellLines() = default;
  /// At least two, in rising order.
  explicit GcellLines(std::vector<Dbu> lines)
      : lines_(std::move(lines)), step_(lines_[lines_.size() / 2] - lines_[lines_.size() / 2 - 1]) {}

  int count() const { return static_cast<int>(lines_.size()) - 1; }
  Dbu operator[](int line) const { return lines_[line]; }
  Dbu centre(int gcell) const { return lines_[gcell] + (lines_[gcell + 1] - lines_[gcell]) / 2; }
  Dbu typicalStep() const { return step_; }
  /// The gcell that holds the coordinate, or the nearest.
  int gcellAt(std::int64_t at) const {
    const int guess = static_cast<int>(std::clamp<std::int64_t>((at - lines_[0]) / step_, 0, count() - 1));
    if (lines_[guess] <= at && at < lines_[guess + 1]) return guess;
    return static_cast<int>(std::upper_bound(lines_.begin() + 1, lines_.end() - 1, at) - lines_.begin()) - 1;
  }
  /// Where the coordinate lies, on a scale that puts the centre of each gcell at its number.
  double inGcells(Dbu at) const {
    const int gcell = gcellAt(at);
    return gcell - 0.5 +
           std::clamp(static_cast<double>(at - lines_[gcell]) / (lines_[gcell + 1] - lines_[gcell]), 0.0,
                      1.0);
  }

 private:
  std::vector<Dbu> lines_;
  Dbu step_ = 1;
};

/// Where the tiles of a `Chip` lie on a placed chip. They need not be of one size.
struct GcellGrid {
  GcellLines xs, ys;

  const GcellLines& along(bool horizontal) const { return horizontal ? xs : ys; }
  /// The lowest and the highest of the gcells with which the rectangle shares some area.
  ChipSegment gcellsUnder(const LayerRect& rect) const {
    const auto tile = [&](Dbu x, Dbu y) {
      return Tile{static_cast<std::int16_t>(xs.gcellAt(x)), static_cast<std::int16_t>(ys.gcellAt(y)),
                  static_cast<std::int16_t>(rect.layer)};
    };
    return {tile(rect.left, rect.bottom),
            tile(std::max(rect.left, rect.right - 1), std::max(rect.bottom, rect.top - 1))};
  }
  LayerRect rectOf(Tile low, Tile high) const {
    return {xs[low.x], ys[low.y], xs[high.x + 1], ys[high.y + 1], low.layer};
  }
};

/// Routes on a placed chip's gcells. A capacity is a number of tracks.
struct GcellRouting {
  GcellGrid grid;
  Chip chip;
  ChipWiring routes;
};

struct PlacedResult {
  RouteGuides wiring;
  Outcome outcome;
  GcellRouting gcells;  ///< what the guides stand for, and what the outcome's resources refer to
};

}  // namespace tollway
