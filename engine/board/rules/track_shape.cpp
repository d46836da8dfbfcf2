#include "engine/board/rules/track_shape.hpp"

namespace tollway::pcb {

TrackShapeRules trackShapeRulesOf(const Rules& rules, BoardNetId net, LayerId layer) {
  TrackShapeRules shape;
  const Item track = trackAnywhere(net, layerBit(layer));
  if (rules.has(ConstraintKind::trackAngle)) {
    const MergedConstraint angle = rules.valueOf(ConstraintKind::trackAngle, track, &track, layer);
    if (!angle.ignored()) shape = {geo::real(angle.min.value_or(0)), geo::real(angle.max.value_or(360))};
  }
  if (rules.has(ConstraintKind::segmentLength)) {
    const MergedConstraint length = rules.valueOf(ConstraintKind::segmentLength, track, nullptr, layer);
    if (!length.ignored()) {
      shape.minLength = length.min.value_or(0);
      shape.maxLength = length.max.value_or(geo::maxCoord);
    }
  }
  return shape;
}

std::optional<Coord> maxViasOf(const Rules& rules, BoardNetId net) {
  if (!rules.has(ConstraintKind::viaCount)) return {};
  // KiCad counts the vias among those items of the net that the rule's condition picks.
  for (const ViaType& type : rules.viaTypes(net)) {
    const MergedConstraint count =
        rules.valueOf(ConstraintKind::viaCount, viaAnywhere(net, type), nullptr, noLayer);
    if (count.max && !count.ignored()) return count.max;
  }
  return {};
}

}  // namespace tollway::pcb
