#pragma once

#include <vector>

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

struct PourOptions {
  /// Keep, marked `isolated`, the islands that KiCad would remove. A via can still bring them in.
  bool keepIslands = false;
  /// Added to each zone's minimum thickness, so that a neck that KiCad might or might not fill
  /// counts as broken. 0 gives the fill to write.
  Coord tolerance = 0;
  /// Several times faster: each fill is left shrunk by its `margin`, half the minimum thickness, and
  /// its spokes are listed but not drawn. Good for finding what is connected and where to land, but not for
  /// writing.
  bool draft = false;
};

/// Fills every zone around the tracks and vias of `wiring` as KiCad 9 does: by priority, without
/// parts thinner than the zone's minimum, with thermal spokes, and without islands.
std::vector<Fill> fillZones(const Rules& rules, const Wiring& wiring, const PourOptions& options = {});

/// The tests of place that hold for a zone on some layers, once it is filled; see AreaMask.
std::uint64_t areasOfFills(const Rules& rules, const Wiring& filled, int zone, LayerMask layers);

/// A pour is relied on only where its necks are this much wider than KiCad needs, as the two fills may
/// differ.
constexpr Coord fillTolerance = 15 * geo::micrometre;

/// Fills for finding what is connected, with their islands.
inline std::vector<Fill> draftFills(const Rules& rules, const Wiring& wiring) {
  return fillZones(rules, wiring, {.keepIslands = true, .tolerance = fillTolerance, .draft = true});
}

}  // namespace tollway::pcb
