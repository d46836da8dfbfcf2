#include "engine/board/rules/spokes.hpp"

#include "engine/board/rules/knock_out.hpp"

namespace tollway::pcb {
namespace {

/// A rule that asks for more spokes than this is read as asking for this many.
constexpr Coord mostSpokes = 99;

/// From the box's centre.
double distanceToSide(const Box& box, Point heading) {
  const auto steps = [](Coord extent, Coord rate) {
    return geo::real(extent) / std::max(1.0, std::abs(geo::real(rate)));
  };
  return std::min(steps(box.width(), heading.x), steps(box.height(), heading.y)) * geo::length(heading) / 2;
}

/// Where the line from `inside` to `outside` leaves what `holds` is true of, to a micrometre.
Point lastPointWhere(Point inside, Point outside, auto holds) {
  while (geo::distance(inside, outside) > geo::real(geo::micrometre)) {
    const Point middle = geo::midpoint(inside, outside);
    (holds(middle) ? inside : outside) = middle;
  }
  return inside;
}

/// A drawn spoke counts only if it runs from within the pad to beyond the gap. It ends the zone's minimum
/// thickness past the gap.
std::vector<Spoke> drawnSpokes(const Board& board, const Zone& zone, PadId id, LayerId layer, Coord gap,
                               Coord width) {
  const Pad& pad = board.pads[id];
  const Coord error = board.limits.curveError;
  const geo::Region relief = padKnockOut(pad, layer, gap + error, 0, error);
  const auto inPad = [&](Point p) { return pad.covers(layer, p); };
  const auto inRelief = [&](Point p) { return geo::contains(relief, p); };
  std::vector<Spoke> spokes;
  for (auto [root, end] : pad.spokeTemplates) {
    if (!inPad(root)) std::swap(root, end);
    if (!inPad(root) || inRelief(end)) continue;
    const Point rim = lastPointWhere(root, end, inRelief);
    const Point ahead = geo::withLength(end - root, geo::real(width) / 2);
    const auto spansGap = [&](Point side) {
      const Shape flank = geo::stroke(root - ahead + side, rim + ahead + side, 0);
      return !inRelief(flank.core.back()) && std::ranges::any_of(pad.copper, [&](const LayerShape& piece) {
        return hasLayer(piece.layers, layer) && geo::touches(piece.shape, flank);
      });
    };
    if (spansGap(geo::perpendicular(ahead)) && spansGap(-geo::perpendicular(ahead))) {
      spokes.push_back({id, root, lastPointWhere(root, rim, inPad),
                        rim + geo::withLength(ahead, geo::real(zone.minThickness)), width});
    }
  }
  return spokes;
}

void applyCustomRules(const Rules& rules, const Item& zone, PadId id, LayerId layer, ThermalRelief& relief) {
  const Pad& pad = rules.board().pads[id];
  const auto piece = std::ranges::find_if(
      pad.copper, [&](const LayerShape& shape) { return hasLayer(shape.layers, layer); });
  if (piece == pad.copper.end()) return;
  const Item padItem{pad.surface ? ItemKind::surfacePad : ItemKind::throughPad, id, pad.net, piece->layers,
                     piece->shape};
  const auto ruled = [&](ConstraintKind kind) { return rules.valueOf(kind, padItem, &zone, layer); };
  // Of a rule that may or may not apply, only what leaves the pad less connected is safe to assume.
  const MergedConstraint joint = ruled(ConstraintKind::zoneConnection);
  if (joint.connection && (joint.sure || joint.connection == ZoneConnection::none))
    relief.connection = *joint.connection;
  relief.gap = std::max<Coord>(0, ruled(ConstraintKind::thermalGap).minOr(relief.gap));
  if (const MergedConstraint width = ruled(ConstraintKind::spokeWidth); width.sure)
    relief.spokeWidth = std::min(std::max(width.preferred.value_or(0), width.min.value_or(0)),
                                 width.max.value_or(geo::maxCoord));
  const MergedConstraint count = ruled(ConstraintKind::minSpokes);
  relief.minSpokes =
      count.ignored() ? 0 : static_cast<int>(std::clamp<Coord>(count.minOr(relief.minSpokes), 0, mostSpokes));
  relief.severity = count.severity;
}

}  // namespace

ThermalRelief reliefOf(const Rules& rules, int zoneIndex, PadId id, LayerId layer, AreaMask zoneAreas) {
  const Board& board = rules.board();
  const Zone& zone = board.zones[zoneIndex];
  const Pad& pad = board.pads[id];
  ThermalRelief relief{pad.partZoneConnection.value_or(zone.connection), zone.thermalGap, zone.spokeWidth,
                       board.limits.thermalSpokes};
  if (!board.customRules.empty())
    applyCustomRules(rules,
                     {.kind = ItemKind::zone,
                      .index = zoneIndex,
                      .net = zone.net,
                      .layers = layerBit(layer),
                      .areas = zoneAreas},
                     id, layer, relief);
  relief.connection = pad.zoneConnection.value_or(relief.connection);
  relief.gap = pad.thermalGap.value_or(relief.gap);
  if (pad.spokeWidth) relief.spokeWidth = std::max(*pad.spokeWidth, zone.minThickness);
  if (relief.connection == ZoneConnection::thermalForHoles)
    relief.connection = pad.surface ? ZoneConnection::solid : ZoneConnection::thermal;
  if (board.limits.severityOf("starved_thermal") == Severity::ignore) relief.minSpokes = 0;
  if (zone.teardrop) relief.connection = ZoneConnection::solid;
  return relief;
}

geo::Region padKnockOut(const Pad& pad, LayerId layer, Coord gap, Coord inset, Coord error) {
  std::vector<Shape> shapes;
  for (const LayerShape& piece : pad.copper)
    if (hasLayer(piece.layers, layer)) shapes.push_back(piece.shape);
  geo::Region region;
  if (pad.outlineInZones == PadOutline::convexHull) {
    std::vector<Point> corners;
    for (const Shape& shape : shapes)
      for (const geo::Polygon& polygon : geo::covering(shape, 0, error)) append(corners, polygon.outer);
    if (!corners.empty()) shapes = {{convexHull(std::move(corners)), 0}};
  }
  // KiCad widens a custom pad by its whole curve error, on straight sides too.
  const Coord widened = gap + (pad.outlineInZones == PadOutline::plain ? 0 : error);
  for (const Shape& shape : shapes) append(region, knockOutOf(shape, widened, inset, error));
  return region;
}

Shape Spoke::shape(Coord inset) const {
  const Point side = geo::withLength(geo::perpendicular(tip - root), geo::real(width / 2 - inset));
  return {{root - side, tip - side, tip + side, root + side}, 0};
}

std::vector<Spoke> spokesOf(const Board& board, const Zone& zone, PadId id, LayerId layer,
                            const ThermalRelief& relief) {
  const Pad& pad = board.pads[id];
  Box own;  // along the pad's axes
  bool round = pad.outlineInZones == PadOutline::plain;
  for (const LayerShape& piece : pad.copper) {
    if (hasLayer(piece.layers, layer)) {
      own.include(geo::boundsOf(geo::placed(geo::placed(piece.shape, 0, -pad.at), -pad.degrees, {})));
      round = round && piece.shape.core.size() == 1;
    }
  }
  const Point size = pad.size == Point{} ? Point{own.width(), own.height()} : pad.size;
  const Coord width = std::min({relief.spokeWidth, size.x, size.y});
  if (own.empty() || width < zone.minThickness || width <= 0) return {};
  if (!pad.spokeTemplates.empty()) return drawnSpokes(board, zone, id, layer, relief.gap, width);

  const Box reach = own.grown(relief.gap + board.limits.curveError + zone.minThickness / 2);
  const Point root = pad.at + geo::rotated(own.centre(), pad.degrees);
  const auto inPad = [&](Point p) { return pad.covers(layer, p); };
  std::vector<Spoke> spokes;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Point heading = geo::rotated({geo::millimetre, 0}, pad.spokeDegrees + 90 * quarter);
    const auto atSideOf = [&](const Box& box) {
      const double length = round ? geo::real(box.width()) / 2 : distanceToSide(box, heading);
      return root + geo::rotated(geo::withLength(heading, length), pad.degrees);
    };
    const Point side = atSideOf(own.grown(-geo::micrometre));
    spokes.push_back(
        {id, root, inPad(side) ? side : lastPointWhere(root, side, inPad), atSideOf(reach), width});
  }
  return spokes;
}

}  // namespace tollway::pcb
