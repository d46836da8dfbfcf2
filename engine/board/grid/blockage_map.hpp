#pragma once

#include <vector>

#include "engine/board/grid/lattice.hpp"
#include "engine/board/grid/place_set.hpp"

namespace tollway::lattice {

/// One kind of track or via, with a map of its own. Tracks come first.
using Profile = std::uint8_t;
inline constexpr int mostProfiles = 64;

/// Who may put copper at a place: anyone, one net (its number + 1), or nobody.
using Owner = std::uint16_t;
inline constexpr Owner anyone = 0;
inline constexpr Owner nobody = UINT16_MAX;

/// What the fixed design leaves of one place for one profile.
struct Ground {
  Owner owner = nobody;
  std::uint8_t walls = 0;  ///< bit h: the step along heading h grazes something, though its ends are clear
  std::uint8_t pour = 0;   ///< which pour lies here, if any: an index into a traveller's weights

  bool admits(Owner who) const { return std::min<Owner>(owner, owner ^ who) == anyone; }
};

/// The places where each profile may go. A place's number is also its resource in the ledger: a track
/// profile has one for each node, and a via profile one for each cell.
class Terrain {
 public:
  /// Everything starts closed.
  Terrain(const Lattice& lattice, int trackProfiles, int viaProfiles);

  const Lattice& lattice() const { return lattice_; }
  std::size_t size() const { return ground_.size(); }
  int trackProfiles() const { return tracks_; }
  bool isVia(Profile profile) const { return profile >= tracks_; }

  std::uint32_t base(Profile profile) const {
    return isVia(profile) ? tracks_ * lattice_.nodes() + (profile - tracks_) * lattice_.cells()
                          : profile * lattice_.nodes();
  }
  std::uint32_t place(Profile profile, Site site) const {
    return base(profile) + (isVia(profile) ? lattice_.cell(site) : lattice_.node(site));
  }
  Site siteOf(std::uint32_t place) const;
  const Ground* ground() const { return ground_.data(); }
  const Ground& at(Profile profile, Site site) const { return ground_[place(profile, site)]; }
  bool admitsStep(Profile profile, Owner who, Site from, int heading) const {
    const Ground& here = at(profile, from);
    return here.admits(who) && (here.walls >> heading & 1) == 0 &&
           at(profile, from.moved(heading)).admits(who);
  }

  /// These change one layer of one profile, so different ones may be drawn in parallel. For a via,
  /// `layer` says whose node positions to use.
  void open(Profile profile, int layer, const geo::Region& region, std::uint8_t pour);
  void close(Profile profile, Site site) { ground_[place(profile, site)].owner = nobody; }
  /// Leaves what lies less than `reach` from the shape to `owner` alone.
  void reserve(Profile profile, int layer, const geo::Shape& shape, Coord reach, Owner owner);
  void markPour(Profile profile, int layer, const geo::Region& region, std::uint8_t pour);

  /// Tight cells are those where a traveller may use its smaller tracks, or its smaller vias.
  enum Tight : std::uint8_t { ForTracks = 1, ForVias = 2 };
  void markTight(const Box& box, Tight kind);
  bool tight(Node cell, Tight kind) const { return (tight_[cell] & kind) != 0; }

 private:
  template <typename Distance>
  void reserveAt(Profile profile, Site site, const geo::Shape& shape, Coord reach, Owner owner,
                 Distance distance);
  void reserveLarge(Profile profile, int layer, const geo::Shape& shape, Coord reach);

  const Lattice& lattice_;
  int tracks_;
  std::vector<Ground> ground_;
  std::vector<std::uint8_t> tight_;
};

enum class Grazing : std::uint8_t { Counts, Ignored };

/// Adds the places of `profile` that lie less than `reach` from a line of corners (or from one point).
/// For a track it also adds the nearer end of any step that would pass a corner too closely, so two
/// routes that break a clearance always find each other's shadow on their own nodes.
void castShadow(const Terrain& terrain, Profile profile, int layer, std::span<const Point> line, Coord reach,
                PlaceSet& shadow, Grazing grazing = Grazing::Counts);

}  // namespace tollway::lattice
