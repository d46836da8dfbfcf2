#pragma once

#include <vector>

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// How a zone joins a pad of its own net on one layer.
struct ThermalRelief {
  ZoneConnection connection = ZoneConnection::thermal;  ///< never `thermalForHoles`
  Coord gap = 0;
  Coord spokeWidth = 0;
  int minSpokes = 0;                     ///< 0 where they are not counted
  Severity severity = Severity::byKind;  ///< of having fewer
};

/// From the pad's own values, the custom rules, its part's and the zone's, ranked in that order. `zoneAreas`
/// is for a zone that is already filled.
ThermalRelief reliefOf(const Rules& rules, int zone, PadId pad, LayerId layer, AreaMask zoneAreas = {});

/// The pad's copper on a layer as a pour sees it, `gap` wider, with its sides then moved out by `inset`.
geo::Region padKnockOut(const Pad& pad, LayerId layer, Coord gap, Coord inset, Coord error);

/// A bar from inside a pad across its thermal gap. It is drawn only if its tip lies in the fill.
struct Spoke {
  PadId pad = noPad;
  Point root;
  Point padEdge;  ///< where it leaves the pad
  Point tip;
  Coord width = 0;

  /// The bar, narrowed by `inset` on both sides.
  Shape shape(Coord inset = 0) const;
};

/// The places where KiCad tries a spoke: four, unless the pad draws its own. There are none if they would be
/// thinner than the zone allows.
std::vector<Spoke> spokesOf(const Board& board, const Zone& zone, PadId pad, LayerId layer,
                            const ThermalRelief& relief);

}  // namespace tollway::pcb
