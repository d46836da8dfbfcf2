#pragma once

#include <vector>

#include "engine/analog/route/tree.hpp"
#include "engine/model/tolls.hpp"

namespace tollway::layout {

/// The tolls as one unit pays them: its present route does not count as load, and each cell is paid for once.
class CellTolls {
 public:
  explicit CellTolls(std::size_t cellCount) : flags_(cellCount) {}

  /// Starts on another search. `present` is what the ledger holds for the unit.
  void reset(const Tolls& tolls, const NetGraph& graph, const Steps& present) {
    tolls_ = &tolls;
    graph_ = &graph;
    demand_ = tolls.demand(1);
    flag(present, own, own_);
    flag({}, paid, paid_);
  }
  const Weights& weights() const { return tolls_->weights(); }

  [[gnu::always_inline]] Cost operator()(ResourceId cell) const {
    const std::uint8_t flags = flags_[idx(cell)];
    return (flags & paid) != 0 ? 0 : tolls_->toll(cell, demand_, flags & own);
  }
  bool blames(ResourceId cell) const { return tolls_->blames(cell, 1, flags_[idx(cell)] & own); }
  Cost unpaidToll(ResourceId cell) const { return tolls_->toll(cell, demand_, flags_[idx(cell)] & own); }

  /// Returns the tolls of these steps, whose cells are then the ones that are free.
  Cost pay(const Steps& steps) {
    flag(steps, paid, paid_);
    Cost sum = 0;
    for (const ResourceId cell : paid_) sum += unpaidToll(cell);
    return sum;
  }

 private:
  static constexpr std::uint8_t own = 1;
  static constexpr std::uint8_t paid = 2;

  void flag(const Steps& steps, std::uint8_t bit, std::vector<ResourceId>& flagged) {
    for (const ResourceId cell : flagged) flags_[idx(cell)] &= ~bit;
    flagged.clear();
    graph_->forEachCell(steps, [&](ResourceId cell) {
      if ((flags_[idx(cell)] & bit) == 0) flagged.push_back(cell);
      flags_[idx(cell)] |= bit;
    });
  }

  const Tolls* tolls_ = nullptr;
  const NetGraph* graph_ = nullptr;
  Tolls::Demand demand_;
  std::vector<std::uint8_t> flags_;
  std::vector<ResourceId> own_;
  std::vector<ResourceId> paid_;
};

}  // namespace tollway::layout
