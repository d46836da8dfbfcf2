#pragma once

#include <span>
#include <vector>

#include "engine/exact/domain.hpp"

namespace tollway::exact {

/// What planarity adds to the relaxation. It concerns one planar layer of nodes that hold one net each, with
/// all its pins round one face. Two paths whose ends alternate round that face cannot both stay in the layer,
/// though halves of them can, so no LP sees the vias that a crossing costs.
///
/// A pattern says which of a net's pins are joined within the layer. A routing has one for each net, and no
/// two of them cross.
class Crossings {
 public:
  /// One without such a layer, in which every net has a single domain.
  Crossings() = default;
  /// Takes the layer with the most pins, if there is one.
  explicit Crossings(const Problem& problem);

  /// A domain for each pattern of the net, each with a copy of the layer for every group of pins. Together
  /// they hold all trees of `domain`. It is returned as it is if they would have more than `maxArcs`.
  std::vector<Domain> split(const Problem& problem, const Domain& domain, std::int64_t maxArcs);

  int patternCount() const { return static_cast<int>(chords_.size()); }
  /// The patterns that cross this one.
  std::span<const int> rivals(int pattern) const {
    return pattern < 0 ? std::span<const int>() : rivals_[pattern];
  }

 private:
  using Chords = std::vector<std::pair<int, int>>;  // pairs of places round the face

  int addPattern(Chords chords);
  Domain copiesOf(const Problem& problem, const Domain& domain, std::span<const int> pins,
                  std::span<const int> groups) const;

  std::vector<bool> inLayer_;  // by node
  std::vector<int> places_;    // by node, for the pins in the layer
  std::vector<Chords> chords_;
  std::vector<std::vector<int>> rivals_;
};

}  // namespace tollway::exact
