#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/analog/route/cell_tolls.hpp"
#include "engine/search/queue.hpp"

namespace tollway::layout {

/// A* from every node of one piece to the nearest node of some others. A corner costs, so the state is a node
/// and the way in which it was entered.
class CornerSearch {
 public:
  struct CostedPath {
    Steps steps;
    Cost cost = 0;  ///< weighted, with the tolls
  };

  /// The graph and the tolls must outlive the searches that follow.
  void begin(const NetGraph& graph, const CellTolls& tolls);
  /// Searches stay within this, which must hold all of their pieces.
  void confine(const Box& window);
  bool seesEverything() const { return columns_ * rows_ == lattice_->columns() * lattice_->rows(); }

  /// The cheapest path that costs less than `ceiling`. The targets come nearest first.
  std::optional<CostedPath> connect(const Piece& source, const std::vector<const Piece*>& targets,
                                    Cost ceiling);
  std::int64_t work() const { return work_; }

 private:
  enum Arrival : std::uint8_t { horizontal, vertical, fromBelow, fromAbove };
  enum class Mark : std::uint8_t { none, source, target };
  /// East, west, north, south, up, down. A move and its reverse differ in the lowest bit.
  using Move = std::uint8_t;
  static constexpr Move noMove = 7;

  struct NodeLabels {
    std::array<Cost, 4> cost;
    Cost estimate;
    Cost stubCost;  // for ending here
    std::uint32_t search = 0;
    std::array<std::uint8_t, 4> trail;  // the move that led here, above two bits for the entry before it
    Mark mark;
    std::uint8_t axes;
    bool terminal;
  };
  /// One way to cover a distance: pay for some vias, and use the best rates of the layers that they reach.
  struct CostFloor {
    Cost vias;
    Cost horizontal;
    Cost vertical;
  };

  static TrackNode moved(TrackNode site, Move move);
  static TrackStep stepBetween(TrackNode site, Move move);
  std::uint32_t placeOf(TrackNode site) const {
    return (site.z * rows_ + site.y - low_.y) * columns_ + site.x - low_.x;
  }
  TrackNode siteOf(std::uint32_t place) const;
  bool inWindow(TrackNode site) const;
  NodeLabels& labelAt(TrackNode site);
  void findFloors(int targetLayer);
  void aimAt(const Piece& source, const std::vector<const Piece*>& targets);
  Cost estimateAt(TrackNode site) const;
  bool promising(TrackNode site, NodeLabels& label, Arrival entry, Cost cost) const;
  template <Move move>
  void tryMove(TrackNode site, const NodeLabels& here, Arrival entry);
  void offer(TrackNode site, NodeLabels& label, Arrival entry, Cost cost, std::uint8_t trail);
  void expand(TrackNode site, Arrival entry);
  Steps trace(TrackNode site, Arrival entry) const;

  const NetGraph* graph_ = nullptr;
  const TrackLattice* lattice_ = nullptr;
  const CellTolls* tolls_ = nullptr;
  Cost wireWeight_ = 1;
  Cost viaWeight_ = 1;
  Cost ceiling_ = 0;
  TrackNode low_;
  int columns_ = 0;
  int rows_ = 0;
  std::uint32_t search_ = 0;
  std::int64_t work_ = 0;
  std::vector<NodeLabels> labels_;
  SearchQueue queue_;
  std::vector<Rect> goals_;
  std::vector<std::vector<CostFloor>> floors_;  // by target layer, then layer; empty until needed
};

}  // namespace tollway::layout
