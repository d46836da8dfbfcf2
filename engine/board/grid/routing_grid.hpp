#pragma once

#include <vector>

#include "engine/board/grid/cost_model.hpp"
#include "engine/board/grid/wire_types.hpp"

namespace tollway::lattice {

/// A board drawn on a lattice: what each size of track and via may touch, and how far it reaches.
class Field {
 public:
  /// The brief must outlive it, and name at least one net.
  explicit Field(const Brief& brief);
  Field(const Field&) = delete;
  Field& operator=(const Field&) = delete;

  const Brief& brief() const { return brief_; }
  const Outfits& outfits() const { return outfits_; }
  const Lattice& lattice() const { return lattice_; }
  const Terrain& terrain() const { return terrain_; }

  int boardLayer(int layer) const { return boardLayers_[layer]; }
  /// The lattice's layers among the board's, a bit for each.
  std::uint32_t layersAmong(pcb::LayerMask layers) const;
  /// The commonest track's width and clearance.
  Coord spacing() const { return spacing_; }
  int costOfLength(double length) const {
    return static_cast<int>(length * straightCost / geo::real(lattice_.pitch()));
  }
  static Owner ownerFor(int net) { return static_cast<Owner>(net + 1); }

  /// How far copper of size `from` shadows the places of `to`; 0 where the two never meet.
  Coord reach(Profile from, Profile to, int layer) const {
    return reach_[(layer * outfits_.sizes().size() + from) * outfits_.sizes().size() + to];
  }

  Traveller travellerFor(int net) const;
  /// For finding a pair's centre line, which is a single track only where the pair does not fit.
  Traveller travellerFor(const pcb::Pair& pair, const PairOutfit& outfit) const;

 private:
  /// A layer, or the part of one that a net's zones cover.
  struct Pour {
    int layer = 0;
    int net = pcb::none;
    bool plane = false;
    std::vector<int> zones;
  };

  void findPours();
  void measureReaches();
  void drawTracks(Profile profile, int layer);
  void drawVias(Profile profile);
  template <typename KeepAway>
  void drawItems(Profile profile, int layer, pcb::LayerMask layers, KeepAway keepAway);
  geo::Region openArea() const;
  void addViaOption(Traveller& traveller, Profile profile, Owner owner, double weight,
                    bool onlyWhereTight) const;
  double weightOffPours(int net) const;

  const Brief& brief_;
  std::vector<BallGrid> grids_;
  Outfits outfits_;
  std::vector<int> boardLayers_;
  Coord spacing_;
  Lattice lattice_;
  Terrain terrain_;
  std::vector<Pour> pours_;
  std::vector<Coord> reach_;
};

/// Whether the zone is a plane: on an inner layer, over much of the board.
bool isPlane(const pcb::Board& board, const pcb::Zone& zone, int layer);

}  // namespace tollway::lattice
