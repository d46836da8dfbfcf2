#pragma once

#include <cmath>
#include <vector>

#include "engine/base/zeroed.hpp"
#include "engine/board/grid/lattice.hpp"

namespace tollway::pcb {

/// The number of a `WireType`: one size of track or via, with a map of its own. Tracks come first.
using WireTypeId = std::uint8_t;
inline constexpr int maxWireTypes = 64;

/// Who may put copper at a place: anyone, one net (its number + 1), or nobody.
using Owner = std::uint16_t;
inline constexpr Owner anyone = 0;
inline constexpr Owner nobody = UINT16_MAX;

/// Whether a place that has this owner is open to `who`.
constexpr bool isOpenTo(Owner owner, Owner who) { return std::min<Owner>(owner, owner ^ who) == anyone; }

/// Nanometres of tolerance, so that copper at exactly its clearance is not lost to floating point.
inline constexpr double reachTolerance = 0.01;

/// A step whose ends are both further than this from a shape cannot come within `reach` of it. The longest
/// step is a diagonal with both ends nudged outwards.
inline double fringeOf(Coord reach, Coord pitch) {
  return std::sqrt(geo::real(reach) * geo::real(reach) + 2 * geo::real(pitch) * geo::real(pitch));
}

/// The places where each wire type may go. A place's number is also its resource in the ledger: a track
/// wire type has one for each node, and a via wire type one for each cell.
class BlockageMap {
 public:
  static constexpr std::size_t overhang = 32;

  /// Every place starts blocked.
  BlockageMap(const BoardLattice& lattice, int trackTypes, int viaTypes);

  const BoardLattice& lattice() const { return lattice_; }
  std::size_t size() const { return owners_.size() - overhang; }
  int trackTypes() const { return tracks_; }
  bool isVia(WireTypeId wireType) const { return wireType >= tracks_; }

  std::uint32_t base(WireTypeId wireType) const {
    return isVia(wireType) ? tracks_ * lattice_.nodes() + (wireType - tracks_) * lattice_.cells()
                           : wireType * lattice_.nodes();
  }
  std::uint32_t place(WireTypeId wireType, GridSite site) const {
    return base(wireType) + (isVia(wireType) ? lattice_.cell(site) : lattice_.node(site));
  }
  GridSite siteOf(std::uint32_t place) const;
  /// By place. This and `tightness` may be read up to `overhang` entries past their ends.
  const Owner* owners() const { return owners_.data(); }
  /// By a track's place. Bit h: the step along heading h is blocked, though its ends are clear.
  const std::uint8_t* walls() const { return walls_.data(); }
  /// By node: which pour lies there, if any, as an index into a cost model's weights. At first, its layer.
  const std::uint8_t* pours() const { return pours_.data(); }

  Owner ownerAt(WireTypeId wireType, GridSite site) const { return owners_[place(wireType, site)]; }
  bool admits(WireTypeId wireType, Owner who, GridSite site) const {
    return isOpenTo(ownerAt(wireType, site), who);
  }
  bool admitsStep(WireTypeId wireType, Owner who, GridSite from, int heading) const {
    return admits(wireType, who, from) && (walls_[place(wireType, from)] >> heading & 1) == 0 &&
           admits(wireType, who, from.moved(heading));
  }

  /// These change one layer of one wire type, so different ones may be drawn in parallel. For a via,
  /// `layer` says whose node positions to use.
  void open(WireTypeId wireType, GridLayer layer, const geo::Region& region);
  void close(WireTypeId wireType, GridSite site) { owners_[place(wireType, site)] = nobody; }
  /// Blocks what lies less than `reach` from the shape, for all but `owner`.
  void reserve(WireTypeId wireType, GridLayer layer, const Shape& shape, Coord reach, Owner owner);
  /// Blocks it for all, except where it already belongs to one of `spared`.
  void reserveSparing(WireTypeId wireType, GridLayer layer, const Shape& shape, Coord reach,
                      std::span<const Owner> spared);
  void markPour(GridLayer layer, const geo::Region& region, std::uint8_t pour);

  void markPour(GridLayer layer, const Box& box, std::uint8_t pour) {
    lattice_.forEachIn(
        box.grown(-lattice_.pitch() / 2), layer, [&](GridSite site) { markPour(site, pour); });
  }
  void markPour(GridSite site, std::uint8_t pour) { pours_[lattice_.node(site)] = pour; }

  /// Tight cells are those where a net may neck down its tracks, or its vias.
  enum Tight : std::uint8_t { ForTracks = 1, ForVias = 2 };
  void markTight(const Box& box, Tight kind);
  bool tight(GridNode cell, Tight kind) const { return (tight_[cell] & kind) != 0; }
  /// By cell: the kinds for which it is tight.
  const std::uint8_t* tightness() const { return tight_.data(); }

 private:
  template <typename Distance>
  void reserveAt(WireTypeId wireType, GridSite site, const Shape& shape, Coord reach, Owner owner,
                 Distance distance);
  void reserveLarge(WireTypeId wireType, GridLayer layer, const Shape& shape, Coord reach);

  const BoardLattice& lattice_;
  int tracks_;
  ZeroedVector<Owner> owners_;
  ZeroedVector<std::uint8_t> walls_;
  std::vector<std::uint8_t> pours_;
  std::vector<std::uint8_t> tight_;
};

}  // namespace tollway::pcb
