#pragma once

#include <vector>

#include "engine/board/data/board.hpp"
#include "engine/geometry/polygon_index.hpp"

namespace tollway::pcb {

/// Copper of one net that conducts as one.
struct Group {
  BoardNetId net = noNet;
  std::vector<PadId> pads;
  std::vector<int> tracks;
  std::vector<int> vias;
  std::vector<int> fills;
  std::vector<int> graphics;   ///< in Board::art
  bool outsideRegion = false;  ///< see Board::region

  /// A group of nothing but pour is not something to connect.
  bool needsConnecting() const {
    return !outsideRegion && (!pads.empty() || !tracks.empty() || !vias.empty() || !graphics.empty());
  }
};

struct Connectivity {
  std::vector<Group> groups;  ///< ordered by net
  /// Positions in `groups`; none for an item with no net or no copper.
  std::vector<int> groupOfPad;
  std::vector<int> groupOfTrack;
  std::vector<int> groupOfVia;
  std::vector<int> groupOfGraphic;
  std::vector<int> groupOfFill;

  /// The connections still to make, counted as KiCad counts them.
  int openCount() const;
};

/// Groups the pads with the tracks, vias and fills of `wiring`. Board::wiring is not looked at.
Connectivity findConnectivity(const Board& board, const Wiring& wiring);

/// The shortest links that would join each net's groups: `Connectivity::openCount` of them, with no reasons.
std::vector<OpenConnection> openConnections(const Board& board, const Wiring& wiring);

/// By fill.
std::vector<geo::PolygonIndex> indexesOf(const std::vector<Fill>& fills);

}  // namespace tollway::pcb
