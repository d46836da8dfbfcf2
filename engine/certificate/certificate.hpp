#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/base/cost.hpp"

namespace tollway {

/// A proof by prices about a chip or a graph. A legal routing pays at most the capacities' worth in tolls, so
/// it costs at least the sum of the nets' cheapest trees, tolls included, less that worth. If wire is free
/// and that difference is still positive, there is no legal routing. docs/proofs.md has the whole argument.
///
/// Nodes and resources are numbered as in `Chip` and `Graph`, and all sums are in whole *units*.
struct Certificate {
  enum class Claim : std::uint8_t { LowerBound, Unroutable };

  struct Price {
    std::uint32_t resource = 0;
    Cost units = 0;  ///< for each unit of width taken from it
  };
  /// Widens the moat around the pin at `node`.
  struct Moat {
    std::uint32_t node = 0;
    Cost width = 0;
  };
  /// No tree of the net costs less than `bound`. The moats show most or all of that, and guide a search that
  /// shows the rest.
  struct NetBound {
    std::uint32_t net = 0;
    std::uint32_t root = 0;  ///< the node of one pin
    Cost bound = 0;
    std::vector<Moat> moats;
  };

  /// A net that is not listed is solved again if it has at most this many pins, and otherwise counts as 0.
  static constexpr int solvedPins = 4;
  /// A bound may be above its moats only for a net of at most this many pins.
  static constexpr int searchedPins = 64;
  /// No figure is larger, nor are all edges together with their tolls.
  static constexpr Cost maxUnits = Cost{1} << 53;

  Claim claim = Claim::LowerBound;
  double lowerBound = 0;  ///< in the design's own length
  double scale = 1;       ///< units in one of that length

  /// The problem that the claim is about.
  double viaCost = 0;              ///< a via's cost on a chip; added to a via's length in a graph
  std::optional<Amount> viaLimit;  ///< on a chip, most vias in one tile
  std::vector<int> layers;         ///< by the design's own numbers, those that may carry wire; none means all
  std::vector<std::uint32_t> skipped;  ///< nets that are left out

  std::vector<Price> prices;
  std::vector<NetBound> nets;

  /// Rounds down, except for the last bits, in which a double misses a decimal such as 0.3.
  static double unitsOf(double length, double scale) {
    const double units = length * scale, nearest = std::round(units);
    return nearest - units <= units * 0x1p-51 ? nearest : std::floor(units);
  }
};

}  // namespace tollway
