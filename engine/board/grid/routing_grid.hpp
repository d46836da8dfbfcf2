#pragma once

#include <vector>

#include "engine/board/grid/cell_map.hpp"
#include "engine/board/grid/cost_model.hpp"
#include "engine/board/grid/wire_types.hpp"

namespace tollway::pcb {

/// A board as the search sees it: the lattice, the wire types, where each may go, and what each move costs a
/// net.
class RoutingGrid {
 public:
  /// The problem must outlive it, and name at least one net.
  explicit RoutingGrid(const RoutingProblem& problem);
  RoutingGrid(const RoutingGrid&) = delete;
  RoutingGrid& operator=(const RoutingGrid&) = delete;

  const RoutingProblem& problem() const { return problem_; }
  const Rules& rules() const { return problem_.rules(); }
  const Board& board() const { return problem_.board(); }
  const WireTypes& wireTypes() const { return wireTypes_; }
  const BoardLattice& lattice() const { return lattice_; }
  const BlockageMap& blockages() const { return blockages_; }

  Point position(GridSite site) const { return lattice_.position(site); }
  LayerId boardLayer(GridLayer layer) const { return boardLayers_[layer]; }
  /// The grid layers that stand for any of these board layers.
  GridLayerMask layersAmong(LayerMask layers) const;
  /// The commonest track's width and clearance.
  Coord spacing() const { return spacing_; }
  /// So many track spacings, in whole cells.
  int cellsIn(int spacings) const { return static_cast<int>(spacings * spacing_ / lattice_.pitch()); }
  int costOfLength(double length) const {
    return static_cast<int>(length * straightCost / geo::real(lattice_.pitch()));
  }
  static Owner ownerFor(BoardNetId net) { return static_cast<Owner>(net + 1); }

  /// How far copper of type `from` shadows the places of `to`; 0 where the two never meet.
  Coord reach(WireTypeId from, WireTypeId to, GridLayer layer) const {
    return reach_[(layer * wireTypes_.all().size() + from) * wireTypes_.all().size() + to];
  }

  Coord farthestReach() const { return std::ranges::max(reach_); }

  /// Makes tracks in the window cost about this share more, in the cost models that are made from now on.
  void markUp(const Window& window, GridLayer layer, double share);

  BoardCostModel costModelFor(BoardNetId net) const;
  /// For finding a pair's centre line, which is a single track only where the pair does not fit.
  BoardCostModel costModelFor(const Pair& pair, const PairRules& netRules) const;

 private:
  /// A layer, or the part of one that a net's zones cover.
  struct PourArea {
    GridLayer layer = 0;
    BoardNetId net = noNet;
    bool plane = false;
    std::vector<int> zones;
    double spokeWeight = 0;  ///< if not 0, it is the room of the net's thermal spokes
    double markup = 1;
  };

  void findPours();
  void drawPours(GridLayer layer);
  std::optional<std::uint8_t> spokeArea(GridLayer layer, BoardNetId net, double weight);
  void drawSpokeRoom(const SpokeRoom& room, double weight);
  void drawSpokeRooms();
  void measureReaches();
  void openWhereAllowed(WireTypeId wireType, GridLayer layer, LayerMask layers, Coord size);
  void drawTracks(WireTypeId wireType, GridLayer layer);
  void drawVias(WireTypeId wireType);
  template <typename KeepAway>
  void drawItems(WireTypeId wireType, GridLayer layer, LayerMask layers, KeepAway keepAway);
  geo::Region openArea() const;
  void addViaOption(BoardCostModel& costModel, WireTypeId wireType, Owner owner, double weight,
                    bool onlyWhereTight) const;
  void addViaOptions(BoardCostModel& costModel, BoardNetId net, double weight) const;
  double weightOffPours(BoardNetId net) const;
  bool isGroundToSpare(const PourArea& pour, NetRole crossing) const;

  const RoutingProblem& problem_;
  std::vector<Bga> bgas_;
  WireTypes wireTypes_;
  std::vector<LayerId> boardLayers_;
  Coord spacing_;
  BoardLattice lattice_;
  BlockageMap blockages_;
  std::vector<PourArea> pours_;
  std::vector<Coord> reach_;
};

/// Whether the zone is a plane: on an inner layer, over much of the board.
bool isPlane(const Board& board, const Zone& zone, LayerId layer);

}  // namespace tollway::pcb
