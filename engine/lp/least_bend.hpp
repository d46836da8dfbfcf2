#pragma once

#include "engine/lp/tree_pool.hpp"

namespace tollway::lp {

/// Corners and vias of a route. On a network without places, only its vias.
class BendCounter {
 public:
  explicit BendCounter(const Network* network);
  int count(const Route& route) const;

 private:
  const Network* network_;
  std::vector<std::int32_t> linkOfStep_;
};

/// On a grid, replaces each net's trees by up to `most` redrawings of its cheapest one, in which every
/// connection between pins or branch points is straight or an L. A net keeps its tree where obstacles or vias
/// make every redrawing more expensive. Returns false, and does nothing, if the network is no grid.
bool redrawWithLeastBends(TreePool& pool, int most, std::uint64_t seed, const Monitor& monitor);

}  // namespace tollway::lp
