#include "engine/board/rules/spokes.hpp"

namespace tollway::pcb {
namespace {

/// KiCad looks for copper this far beyond the thermal gap and half the minimum thickness.
constexpr Coord spokeOvershoot = 40 * geo::micrometre;

/// From the box's centre.
double distanceToSide(const Box& box, Point heading) {
  const auto steps = [](Coord extent, Coord rate) {
    return geo::real(extent) / std::max(1.0, std::abs(geo::real(rate)));
  };
  return std::min(steps(box.width(), heading.x), steps(box.height(), heading.y)) * geo::length(heading) / 2;
}

}  // namespace

ZoneConnection connectionBetween(const Zone& zone, const Pad& pad) {
  const ZoneConnection connection = pad.zoneConnection.value_or(zone.connection);
  if (connection == ZoneConnection::thermalForHoles)
    return pad.surface ? ZoneConnection::solid : ZoneConnection::thermal;
  return connection;
}

Coord thermalGapBetween(const Zone& zone, const Pad& pad) { return pad.thermalGap.value_or(zone.thermalGap); }

Shape Spoke::shape(Coord inset) const {
  const Point side = geo::withLength(geo::perpendicular(tip - root), geo::real(width / 2 - inset));
  return {{root - side, tip - side, tip + side, root + side}, 0};
}

std::vector<Spoke> spokesOf(const Board& board, const Zone& zone, PadId padIndex, LayerId layer) {
  const Pad& pad = board.pads[padIndex];
  Box own;  // along the pad's axes
  bool round = true;
  for (const LayerShape& piece : pad.copper) {
    if (hasLayer(piece.layers, layer)) {
      own.include(geo::boundsOf(geo::placed(geo::placed(piece.shape, 0, -pad.at), -pad.degrees, {})));
      round = round && piece.shape.core.size() == 1;
    }
  }
  const Point size = pad.size == Point{} ? Point{own.width(), own.height()} : pad.size;
  const Coord wanted = pad.spokeWidth ? std::max(*pad.spokeWidth, zone.minThickness) : zone.spokeWidth;
  const Coord width = std::min({wanted, size.x, size.y});
  if (own.empty() || width < zone.minThickness || width <= 0) return {};
  const Box reach = own.grown(thermalGapBetween(zone, pad) + spokeOvershoot + zone.minThickness / 2);
  const Point root = pad.at + geo::rotated(own.centre(), pad.degrees);
  std::vector<Spoke> spokes;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Point heading = geo::rotated({geo::millimetre, 0}, pad.spokeDegrees + 90 * quarter);
    const auto atSideOf = [&](const Box& box) {
      const double length = round ? geo::real(box.width()) / 2 : distanceToSide(box, heading);
      return root + geo::rotated(geo::withLength(heading, length), pad.degrees);
    };
    const Point padEdge = atSideOf(own.grown(-geo::micrometre));

    spokes.push_back({padIndex, root, pad.covers(layer, padEdge) ? padEdge : root, atSideOf(reach), width});
  }
  return spokes;
}

}  // namespace tollway::pcb
