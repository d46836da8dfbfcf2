#pragma once

#include <map>

#include <optional>
#include <vector>

#include "engine/board/grid/blockage_map.hpp"
#include "engine/board/grid/pad_layout.hpp"
#include "engine/board/grid/problem.hpp"
#include "engine/board/grid/rule_areas.hpp"

namespace tollway::pcb {

/// A size of track or via, shared by nets that the rules treat alike.
struct WireType {
  int clearanceClass = 0;     ///< the same for nets that keep the same clearances
  std::vector<Coord> widths;  ///< by board layer; empty for a via
  ViaType via;
  bool forPair = false;                ///< as wide as both nets of a pair
  AreaMask areas;                      ///< it may be used only where this is true of it
  std::vector<BoardNetId> sampleNets;  ///< a few of its nets, for asking the rules

  bool isVia() const { return widths.empty(); }
};

/// The wire types that one net may use.
struct NetRules {
  WireTypeId track = 0;
  std::vector<WireTypeId>
      areaTracks;  ///< where rules for an area allow another track, or forbid the usual one
  std::optional<WireTypeId> trunk;
  std::optional<WireTypeId> neckDown;
  std::vector<WireTypeId> vias;
  std::optional<WireTypeId> smallVia;
};

struct PairRules {
  WireTypeId track = 0;
  std::optional<WireTypeId> via;
};

/// Chooses the wire types for a pass. Each has its own places in the blockage map.
class WireTypes {
 public:
  WireTypes(const RoutingProblem& problem, const std::vector<Bga>& bgas);

  const std::vector<WireType>& all() const { return types_; }
  const WireType& at(WireTypeId wireType) const { return types_[wireType]; }
  int trackTypes() const { return trackTypes_; }
  const NetRules& ofNet(BoardNetId net) const { return ofNet_[net]; }
  const PairRules& ofPair(int pair) const { return ofPair_[pair]; }
  const AreaRules& areaRulesFor(BoardNetId net) const { return areaRules_.at(clearanceClassOf(net)); }
  /// Where the net may have tracks, in some area or outside them all.
  LayerMask trackLayers(BoardNetId net) const;
  /// The track that most pads need.
  WireTypeId commonest() const { return 0; }
  /// Where tracks may neck down.
  const std::vector<Box>& tightPlaces() const { return tight_; }

  /// A net of this wire type to ask the rules about clearance to `net`: not `net` itself, and not its pair's
  /// other net unless there is no third.
  /// It is none of `tied` either.
  BoardNetId foreignNet(const WireType& wire, BoardNetId net, std::span<const BoardNetId> tied = {}) const;
  /// The least distance between the centres of two wire types, of different nets, on a board layer.
  Coord reach(const WireType& a, const WireType& b, LayerId layer) const;

 private:
  WireTypeId intern(WireType wire, BoardNetId net);
  WireTypeId internTrack(BoardNetId net, Coord most, AreaMask areas);
  void addAreaTracks(BoardNetId net);
  AreaMask usualMask(BoardNetId net) const { return areaRulesFor(net).masks.front(); }
  int clearanceClassOf(BoardNetId net) const;
  void addNeckDowns(const std::vector<std::vector<PadId>>& padsOfNet);
  Coord neckDownWidth(PadId pad, Coord full, Coord least) const;
  void addTrunks();
  void addPairTracks();
  void addVias(const std::vector<Bga>& bgas);
  std::optional<ViaType> viaBetweenBalls(BoardNetId net, const Bga& bga, const ViaType& full) const;

  const RoutingProblem& problem_;
  const Rules& rules_;
  const Board& board_;
  std::map<int, AreaRules> areaRules_;  // by clearance class
  std::vector<WireType> types_;
  int trackTypes_ = 0;
  std::vector<NetRules> ofNet_;
  std::vector<PairRules> ofPair_;
  std::vector<Box> tight_;
};

/// The least distance between the centres of two pieces of copper of these nets, on a board layer.
Coord reachBetween(const Rules& rules, const WireType& a, BoardNetId netOfA, const WireType& b,
                   BoardNetId netOfB, LayerId layer);

}  // namespace tollway::pcb
