#include "engine/board/rules/pour_core.hpp"

#include "engine/board/rules/knock_out.hpp"

namespace tollway::pcb {
namespace {

/// A hatch finer than this is drawn solid.
constexpr double maxHatchHoles = 200'000;
/// A bridge longer than this share of the minimum thickness may be too long in KiCad's fill.
constexpr double sureBridgeShare = 0.97;
/// Corners nearer than this to each other are one corner, split by rounding.
constexpr double sameCorner = 2 * geo::micrometre;

struct CoreCorner {
  Point at;
  Point before;
  Point after;
};

std::vector<CoreCorner> convexCorners(const geo::Region& core) {
  std::vector<CoreCorner> corners;
  const auto collect = [&](const geo::Ring& ring) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const CoreCorner corner{ring[i], ring[(i + ring.size() - 1) % ring.size()],
                              ring[(i + 1) % ring.size()]};
      if (geo::cross(corner.at - corner.before, corner.after - corner.at) > 0) corners.push_back(corner);
    }
  };
  for (const geo::Polygon& polygon : core) {
    collect(polygon.outer);
    for (const geo::Ring& hole : polygon.holes) collect(hole);
  }
  return corners;
}

/// Copper that a hatch leaves solid, so that no pad or via of the zone's net ends up alone in a hole.
geo::Region hatchAprons(const PourSite& site, Coord web, Coord rim) {
  const Zone& zone = site.zone;
  const Coord least = zone.hatchGap * 10 / 19;
  geo::Region aprons;
  site.obstacles.forEach(geo::boundsOf(site.body), site.self.layers, [&](const Item& item) {
    if (item.net != zone.net || item.net == noNet) return;
    if (item.kind == ItemKind::viaHole) {
      append(aprons, knockOutOf(item.shape, std::max(least - item.shape.radius, rim), 0, site.error));
    } else if (item.isPad()) {
      const Pad& pad = site.board.pads[item.index];
      const Coord half = pad.breadth() / 2;
      const Coord ring = half - (pad.hole ? pad.hole->radius : 0);
      const Coord apron = std::max(least - half, rim - ring) - (web - zone.minThickness) / 2;
      append(aprons, knockOutOf(item.shape, std::max<Coord>(apron, 0), 0, site.error));
    }
  });
  return aprons;
}

}  // namespace

bool isLargeEnough(const geo::Polygon& piece, const Zone& zone) {
  const Box box = geo::boundsOf(piece.outer);
  return std::max(box.width(), box.height()) >= zone.minThickness;
}

std::vector<PourBridge> bridgesOf(const geo::Region& core, Coord minThickness) {
  const std::vector<CoreCorner> corners = convexCorners(core);
  const int count = static_cast<int>(corners.size());
  geo::BoxIndex index(geo::boundsOf(core), corners.size());
  for (int i = 0; i < count; ++i) index.insert(i, {corners[i].at, corners[i].at});
  std::vector<int> nearest(corners.size(), none);
  for (int i = 0; i < count; ++i) {
    double least = geo::real(minThickness);
    index.forEach(Box{corners[i].at, corners[i].at}.grown(minThickness), [&](int other) {
      const double distance = geo::distance(corners[i].at, corners[other].at);
      if (distance > 0 && distance < least) {
        least = distance;
        nearest[i] = other;
      }
    });
  }
  std::vector<PourBridge> bridges;
  for (int i = 0; i < count; ++i) {
    if (nearest[i] == none) continue;
    const CoreCorner& from = corners[i];
    const Point to = corners[nearest[i]].at;
    const bool mutual = nearest[nearest[i]] == i;
    const double length = geo::distance(from.at, to);
    if (to == from.before || to == from.after || (mutual && nearest[i] < i) || length < sameCorner) continue;
    bridges.push_back({from.at, to, mutual && length < sureBridgeShare * geo::real(minThickness)});
  }
  return bridges;
}

geo::Region hatched(geo::Region core, const PourSite& site) {
  const Zone& zone = site.zone;
  if (zone.hatchWidth == 0) return core;
  const Coord web = std::max(zone.hatchWidth, zone.minThickness + thicknessSlack);
  const Coord pitch = web + zone.hatchGap;
  const Coord side = zone.hatchGap + zone.minThickness;
  Box span;
  for (const geo::Polygon& polygon : core)
    span.include(geo::boundsOf(geo::placed({polygon.outer, 0}, -zone.hatchDegrees, {})));
  if (span.empty() || geo::real(span.width() / pitch) * geo::real(span.height() / pitch) > maxHatchHoles)
    return core;
  geo::Region holes;
  for (Coord y = span.low.y; y <= span.high.y; y += pitch) {
    for (Coord x = span.low.x; x <= span.high.x; x += pitch) {
      holes.push_back(
          {geo::placed(geo::rectangle({{x, y}, {x + side, y + side}}), zone.hatchDegrees, {}).core, {}});
    }
  }
  const Coord rim = std::max(zone.minThickness * 11 / 10, zone.hatchWideRim ? zone.hatchWidth : 0);
  const geo::Region room = geo::intersect(geo::offset(core, zone.minThickness - rim, geo::Corners::chamfered),
                                          geo::offset(zone.outline, -rim, geo::Corners::chamfered));
  holes = geo::intersect(holes, geo::subtract(room, hatchAprons(site, web, rim)));
  std::erase_if(holes, [&](const geo::Polygon& hole) {
    return geo::signedArea(hole.outer) < zone.hatchMinHoleShare * geo::real(side) * geo::real(side);
  });
  return geo::subtract(core, holes);
}

}  // namespace tollway::pcb
