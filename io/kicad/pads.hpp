#pragma once

#include "io/kicad/drawings.hpp"
#include "io/kicad/names.hpp"

namespace tollway::io::kicad {

/// What a pad takes from its footprint unless it has its own.
struct PadDefaults {
  std::optional<geo::Coord> clearance;
  std::optional<pcb::ZoneConnection> zoneConnection;
  std::optional<geo::Coord> thermalGap;
  std::optional<geo::Coord> spokeWidth;
  geo::Coord maskMargin = 0;

  /// With what a footprint or a pad states in place of these.
  PadDefaults overriddenBy(const Sexpr& form) const;
};

/// Adds a pad of the board's last part, with its solder mask openings.
void readPad(const Sexpr& form, const PartFrame& frame, const PadDefaults& defaults, BoardNames& names,
             BoardFile& file);

}  // namespace tollway::io::kicad
