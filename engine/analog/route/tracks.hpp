#pragma once

#include <vector>

#include "engine/analog/data/rect_index.hpp"
#include "engine/analog/route/units.hpp"

namespace tollway::layout {

/// The most lattice nodes: columns x rows x layers.
constexpr std::int64_t maxLatticeNodes = 16'000'000;

/// Positions `begin` up to, and not including, `end`.
struct LineRange {
  int begin = 0;
  int end = 0;

  bool empty() const { return begin >= end; }
};

/// The rising coordinates that wires may be centred on, along one axis.
using Lines = std::vector<Coord>;

/// The lines from `low` to `high`, both included.
LineRange linesWithin(const Lines& lines, Coord low, Coord high);

/// The columns and rows, which all layers share.
struct Tracks {
  Lines xs;
  Lines ys;
  Coord coarseness = 1;  ///< a vast area has only one in so many of the even tracks
};

/// The last place on the grid that is not past the axis. A wire that reaches it meets its own image.
Coord lineAtAxis(const Symmetry& about, Coord grid);

/// Lays even tracks that meet as many pins as they can, and gives each terminal its access. A pin between
/// tracks gets lines of its own, or where those would be too many, stubs; the stubs are added to `metal`.
/// Near each of `tightSpots`, lines also run as close to the metal as the rules allow.
/// Throws `Error` for more than `maxLatticeNodes`.
Tracks layTracks(const Layout& layout, std::vector<NetOrPair>& units, std::vector<NetRect>& metal,
                 const std::vector<Box>& tightSpots);

}  // namespace tollway::layout
