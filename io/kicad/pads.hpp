#pragma once

#include "io/kicad/drawings.hpp"
#include "io/kicad/names.hpp"
#include "io/kicad/solder_mask.hpp"

namespace tollway::io::kicad {

/// What a pad takes from its footprint unless it has its own.
struct PadDefaults {
  std::optional<geo::Coord> clearance;
  std::optional<pcb::ZoneConnection> zoneConnection;
  geo::Coord maskMargin = 0;

  /// With what a footprint or a pad states in place of these.
  PadDefaults overriddenBy(const Sexpr& form, int version) const;
};

/// Adds a pad of the board's last part, with its solder mask openings.
void readPad(const Sexpr& form, const PartFrame& frame, const PadDefaults& defaults, BoardNames& names,
             MaskReader& mask, BoardFile& file);

/// Keeps all copper away from where the backdrills of a pad or a via take its barrel out, and returns those
/// layers.
pcb::LayerMask readBackdrills(const Sexpr& form, geo::Point at, const BoardNames& names, pcb::Board& board);

}  // namespace tollway::io::kicad
