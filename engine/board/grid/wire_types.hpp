#pragma once

#include <optional>
#include <vector>

#include "engine/board/grid/blockage_map.hpp"
#include "engine/board/grid/pad_layout.hpp"
#include "engine/board/grid/problem.hpp"

namespace tollway::lattice {

/// A size of track or via, for nets that the rules treat alike.
struct Size {
  int kin = 0;                ///< the same for nets that keep the same clearances
  std::vector<Coord> widths;  ///< by board layer; empty for a via
  pcb::ViaType via;
  bool forPair = false;        ///< as wide as both nets of a pair
  std::vector<int> witnesses;  ///< a few of its nets, for asking the rules

  bool isVia() const { return widths.empty(); }
};

/// The sizes that one net may use.
struct Outfit {
  Profile track = 0;
  std::optional<Profile> neck;
  std::vector<Profile> vias;
  std::optional<Profile> smallVia;
};

struct PairOutfit {
  Profile track = 0;
  std::optional<Profile> via;
};

/// Chooses the sizes for an attempt. Each size is a profile of the terrain.
class Outfits {
 public:
  Outfits(const Brief& brief, const std::vector<BallGrid>& grids);

  const std::vector<Size>& sizes() const { return sizes_; }
  const Size& size(Profile profile) const { return sizes_[profile]; }
  int trackProfiles() const { return trackProfiles_; }
  const Outfit& ofNet(int net) const { return ofNet_[net]; }
  const PairOutfit& ofPair(int pair) const { return ofPair_[pair]; }
  /// The track that most pads need.
  Profile commonest() const { return 0; }
  /// Where necks may be used.
  const std::vector<Box>& tightPlaces() const { return tight_; }

  /// A net of the size that stands to `net` as strangers do, if it has one.
  int strangerTo(const Size& size, int net) const;
  /// The least distance between the centres of two sizes, of different nets, on a board layer.
  Coord reach(const Size& a, const Size& b, int layer) const;

 private:
  Profile enlist(Size size, int net);
  Profile enlistTrack(int net, Coord most);
  int kinOf(int net) const;
  void addNecks(const std::vector<std::vector<pcb::PadId>>& padsOfNet);
  Coord neckFor(int pad, Coord full, Coord least) const;
  void addPairTracks();
  void addVias(const std::vector<BallGrid>& grids);
  std::optional<pcb::ViaType> viaBetweenBalls(int net, const BallGrid& grid, const pcb::ViaType& full) const;

  const Brief& brief_;
  const pcb::Rules& rules_;
  const pcb::Board& board_;
  std::vector<Size> sizes_;
  int trackProfiles_ = 0;
  std::vector<Outfit> ofNet_;
  std::vector<PairOutfit> ofPair_;
  std::vector<Box> tight_;
};

/// The least distance between the centres of two pieces of copper of these nets, on a board layer.
Coord reachBetween(const pcb::Rules& rules, const Size& a, int netOfA, const Size& b, int netOfB, int layer);

}  // namespace tollway::lattice
