#pragma once

#include "engine/analog/route/lattice.hpp"

namespace tollway::layout {

/// Where the mirror image of a unit's wiring falls on the lattice, and how near the axis the unit may go.
class LatticeMirror {
 public:
  /// `lowSide` is whether the unit's own net lies below the axis.
  LatticeMirror(const Layout& layout, const TrackLattice& lattice, const NetOrPair& unit,
                const Symmetry& about, bool lowSide);

  const Symmetry& about() const { return about_; }
  int lineOf(TrackNode site) const { return about_.horizontal ? site.y : site.x; }
  /// The corners of the nodes at the image of those from `low` to `high`. An image that falls between two
  /// lines takes both.
  std::pair<TrackNode, TrackNode> imageOf(TrackNode low, TrackNode high) const {
    const int first = imageLines_[lineOf(high)].begin, last = imageLines_[lineOf(low)].end - 1;
    (about_.horizontal ? low.y : low.x) = first;
    (about_.horizontal ? high.y : high.x) = last;
    return {low, high};
  }
  bool allowsWire(TrackNode site) const { return holds(wireLines_[site.z], site); }
  /// For the via from this node up.
  bool allowsVia(TrackNode site) const { return viaLines_[site.z][lineOf(site)]; }
  /// For a net that is its own image, the line on which it meets that; otherwise -1.
  int axisLine() const { return axisLine_; }

 private:
  bool holds(LineRange lines, TrackNode site) const {
    return lineOf(site) >= lines.begin && lineOf(site) < lines.end;
  }
  /// From a shape at this coordinate to its image. It is negative where they overlap, or on the wrong side.
  Coord gapToImage(const Box& shape, Coord at) const;
  bool viaClearsImage(const Layout& layout, const NetOrPair& unit, int layer, Coord at) const;

  Symmetry about_;
  bool lowSide_;
  int axisLine_ = -1;
  std::vector<LineRange> imageLines_;        // for each line: the one at its image, or the two around it
  std::vector<LineRange> wireLines_;         // by layer
  std::vector<std::vector<bool>> viaLines_;  // by lower layer, then line
};

}  // namespace tollway::layout
