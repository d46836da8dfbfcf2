#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"
#include "engine/board/rules/spokes.hpp"

namespace tollway::pcb {

/// A pad that a zone joins by fewer spokes than the rules demand.
struct StarvedPad {
  PadId pad = noPad;
  int zone = none;
  LayerId layer = 0;
  int spokes = 0;
  int needed = 0;
  int deadEnd = none;     ///< in Wiring::fills: an island that a spoke reaches, and that leads nowhere else
  bool doubtful = false;  ///< rounding decides whether KiCad finds it starved
  Severity severity = Severity::byKind;
};

/// Counts spokes as KiCad 9 does. Each stretch of fill across the middle of a pad's thermal gap is one,
/// unless it leads to an island that touches nothing else, and so is each track from the pad that ends in the
/// fill. A pad with no spoke at all is not starved.
///
/// The fills must be final ones, and `obstacles` must hold `wiring`. Tracks and vias may be added to both
/// later.
class ThermalSurvey {
 public:
  ThermalSurvey(const Obstacles& obstacles, const Wiring& wiring);

  std::vector<StarvedPad> starved() const;
  /// Counts again for one pad. Its `needed` is 0 if it is not starved now.
  StarvedPad recounted(const StarvedPad& pad) const;

  const geo::PolygonIndex& areaOf(int fill) const { return areas_[fill]; }
  /// The piece of the zone's fill on that layer that holds the whole shape, or none.
  int fillAround(int zone, LayerId layer, const Shape& shape) const;
  bool isDeadEnd(int fill) const;

 private:
  struct ThermalPad {
    PadId pad;
    int zone;
    LayerId layer;
    int needed;
    Severity severity;
    geo::Ring midGap;
    std::vector<std::pair<int, int>> crossings;  // a fill, and how many of its sides cross `midGap`
    bool doubtful = false;                       // it may have a spoke that our fills lack
  };

  void findThermalPads(int zone, LayerId layer);
  void countCrossings(int fill, const geo::BoxIndex& pads);
  void countSlits(ThermalPad& thermal) const;
  bool endsInFill(const ThermalPad& thermal, Point end) const;
  int tracksIntoFill(const ThermalPad& thermal) const;
  StarvedPad judged(const ThermalPad& thermal) const;

  const Obstacles& obstacles_;
  const Board& board_;
  const Wiring& wiring_;
  std::vector<geo::PolygonIndex> areas_;
  std::vector<ThermalPad> pads_;
};

}  // namespace tollway::pcb
