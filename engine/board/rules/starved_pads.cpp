#include "engine/board/rules/starved_pads.hpp"

#include <map>
#include <set>
#include <utility>

#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/knock_out.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

/// KiCad draws the line on which it counts spokes this coarsely.
constexpr Coord midGapError = 20 * geo::micrometre;
/// A track counts only if it ends this deep in our fill, as KiCad's may differ.
constexpr Coord trackEndDepth = 3 * geo::micrometre;
/// What is this near to a fill touched it before rounding.
constexpr Coord fillRounding = 10;

/// How often a side crosses the ring. A point on a line counts as being on its left, so that a crossing at a
/// corner is counted once.
int crossingsOf(const geo::Ring& ring, Point a, Point b) {
  const auto left = [](Point from, Point to, Point p) { return geo::cross(to - from, p - from) >= 0; };
  int count = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point c = ring[i];
    const Point d = ring[(i + 1) % ring.size()];
    count += left(a, b, c) != left(a, b, d) && left(c, d, a) != left(c, d, b) ? 1 : 0;
  }
  return count;
}

}  // namespace

ThermalSurvey::ThermalSurvey(const Obstacles& obstacles, const Wiring& wiring)
    : obstacles_(obstacles),
      board_(obstacles.rules().board()),
      wiring_(wiring),
      areas_(indexesOf(wiring.fills)) {
  std::map<std::pair<int, LayerId>, std::vector<int>> pours;
  for (int i = 0; i < std::ssize(wiring.fills); ++i) {
    const Fill& fill = wiring.fills[i];
    pours[{fill.zone, fill.layer}].push_back(i);
  }
  for (const auto& [place, fills] : pours) {
    const std::size_t first = pads_.size();
    findThermalPads(place.first, place.second);
    if (pads_.size() == first) continue;
    geo::BoxIndex index(geo::boundsOf(board_.zones[place.first].outline), 4 * (pads_.size() - first));
    for (std::size_t i = first; i < pads_.size(); ++i) {
      index.insert(static_cast<int>(i), geo::boundsOf(pads_[i].midGap));
      pads_[i].doubtful = std::ranges::any_of(fills, [&](int fill) {
        return std::ranges::count(wiring.fills[fill].doubtfulPads, pads_[i].pad) > 0;
      });
    }
    for (const int fill : fills) countCrossings(fill, index);
    for (std::size_t i = first; i < pads_.size(); ++i)
      if (pads_[i].crossings.empty()) countSlits(pads_[i]);
  }
}

void ThermalSurvey::findThermalPads(int zone, LayerId layer) {
  const BoardNetId net = board_.zones[zone].net;
  const Box bounds = geo::boundsOf(board_.zones[zone].outline);
  const AreaMask areas = areasOfFills(obstacles_.rules(), wiring_, zone, layerBit(layer));
  for (const PadId id : board_.padIds()) {
    const Pad& pad = board_.pads[id];
    if (net == noNet || pad.net != net || !hasLayer(pad.layers(), layer) || !pad.bounds().meets(bounds))
      continue;
    const ThermalRelief relief = reliefOf(obstacles_.rules(), zone, id, layer, areas);
    if (relief.connection != ZoneConnection::thermal || relief.minSpokes <= 0) continue;
    geo::Region outline;
    const Coord reach = relief.gap / 2 + (pad.outlineInZones == PadOutline::plain ? 0 : midGapError);
    for (const LayerShape& piece : pad.copper)
      if (hasLayer(piece.layers, layer)) append(outline, knockOutOf(piece.shape, reach, 0, midGapError));
    if (outline.size() > 1) outline = geo::unite(outline);
    if (!outline.empty())
      pads_.push_back({id, zone, layer, relief.minSpokes, relief.severity, outline.front().outer, {}});
  }
}

void ThermalSurvey::countCrossings(int fill, const geo::BoxIndex& pads) {
  wiring_.fills[fill].polygon.forEachSide([&](Point a, Point b) {
    pads.forEach(
        Box::around(a, b),
        [&](int id) {
          auto& crossings = pads_[id].crossings;
          const int count = crossingsOf(pads_[id].midGap, a, b);
          if (count == 0) return;
          if (crossings.empty() || crossings.back().first != fill) crossings.emplace_back(fill, 0);
          crossings.back().second += count;
        });
  });
}

/// Spokes that are wide enough cover the whole line on which they are counted. KiCad then counts the slits
/// that join the fill's holes to its outline.
void ThermalSurvey::countSlits(ThermalPad& thermal) const {
  const int fill = fillAround(thermal.zone, thermal.layer, geo::disc(thermal.midGap.front(), 0));
  if (fill == none) return;
  thermal.doubtful = false;
  // A slit runs left from its hole to the nearest side, so only what lies at the pad's height matters.
  const Box box = geo::boundsOf(thermal.midGap);
  geo::Polygon strip{wiring_.fills[fill].polygon.outer, {}};
  std::ranges::copy_if(wiring_.fills[fill].polygon.holes, std::back_inserter(strip.holes),
                       [&](const geo::Ring& hole) {
                         const Box bounds = geo::boundsOf(hole);
                         return bounds.low.y <= box.high.y && bounds.high.y >= box.low.y;
                       });
  int sides = 0;
  geo::Polygon{geo::fractured(strip), {}}.forEachSide([&](Point a, Point b) {
    if (box.meets(Box::around(a, b))) sides += crossingsOf(thermal.midGap, a, b);
  });
  thermal.crossings.emplace_back(fill, sides);
}

bool ThermalSurvey::isDeadEnd(int index) const {
  const Fill& fill = wiring_.fills[index];
  const BoardNetId net = board_.zones[fill.zone].net;
  if (fill.isolated) return false;
  const Item* only = nullptr;
  const bool several = obstacles_.any(areas_[index].bounds(), layerBit(fill.layer), [&](const Item& item) {
    if (item.net != net || !item.isCopper() ||
        (only != nullptr && only->kind == item.kind && only->index == item.index) ||
        !areas_[index].touches(item.shape))
      return false;
    return std::exchange(only, &item) != nullptr;
  });
  if (several) return false;
  for (std::size_t i = 0; i < areas_.size(); ++i) {
    const Fill& other = wiring_.fills[i];
    if (other.zone != fill.zone && other.layer == fill.layer && board_.zones[other.zone].net == net &&
        areas_[i].touches(areas_[index], fillRounding))
      return false;
  }
  return true;
}

int ThermalSurvey::fillAround(int zone, LayerId layer, const Shape& shape) const {
  for (int i = 0; i < std::ssize(areas_); ++i) {
    const Fill& fill = wiring_.fills[i];
    if (fill.zone == zone && fill.layer == layer && areas_[i].bounds().contains(shape.core.front()) &&
        areas_[i].encloses(shape))
      return i;
  }
  return none;
}

/// The centre of a pad lies exactly on the edge of its spokes, where that edge is level or upright. KiCad
/// computes such an edge without rounding, and counts it as part of the fill.
bool ThermalSurvey::endsInFill(const ThermalPad& thermal, Point end) const {
  if (fillAround(thermal.zone, thermal.layer, geo::disc(end, 2 * trackEndDepth)) != none) return true;
  return obstacles_.any({end, end}, layerBit(thermal.layer), [&](const Item& item) {
    if (!item.isPad()) return false;
    const Pad& pad = board_.pads[item.index];
    if (pad.at != end || std::fmod(pad.degrees, 90) != 0 || std::fmod(pad.spokeDegrees, 90) != 0 ||
        pad.outlineInZones != PadOutline::plain)
      return false;
    for (std::size_t i = 0; i < areas_.size(); ++i) {
      const Fill& fill = wiring_.fills[i];
      if (fill.zone == thermal.zone && fill.layer == thermal.layer &&
          areas_[i].touches(geo::disc(end, 0), fillRounding))
        return true;
    }
    return false;
  });
}

/// Tracks on the pad's other layers count too, and so does a via in it.
int ThermalSurvey::tracksIntoFill(const ThermalPad& thermal) const {
  const Pad& pad = board_.pads[thermal.pad];
  std::set<std::pair<ItemKind, int>> counted;
  obstacles_.forEach(pad.bounds(), pad.layers(), [&](const Item& item) {
    if (item.net != pad.net || (item.kind != ItemKind::track && item.kind != ItemKind::via)) return;
    const bool via = item.kind == ItemKind::via;
    const Point a = via ? item.shape.core.front() : wiring_.tracks[item.index].a;
    const Point b = via ? a : wiring_.tracks[item.index].b;
    const bool outwards = geo::ringContains(thermal.midGap, a);
    const auto touchesPad = [&](const LayerShape& piece) {
      return (piece.layers & item.layers) != 0 && geo::touches(piece.shape, item.shape);
    };
    if ((outwards || geo::ringContains(thermal.midGap, b)) && std::ranges::any_of(pad.copper, touchesPad) &&
        endsInFill(thermal, outwards ? b : a))
      counted.emplace(item.kind, item.index);
  });
  return static_cast<int>(counted.size());
}

StarvedPad ThermalSurvey::judged(const ThermalPad& thermal) const {
  StarvedPad result{thermal.pad, thermal.zone, thermal.layer, 0, thermal.needed};
  int toDeadEnds = 0;
  for (const auto& [fill, sides] : thermal.crossings) {
    if (sides < 2) continue;
    const bool deadEnd = isDeadEnd(fill);
    (deadEnd ? toDeadEnds : result.spokes) += sides / 2;
    if (deadEnd) result.deadEnd = fill;
  }
  const bool unjoined = result.spokes + toDeadEnds == 0;
  result.severity = thermal.severity;
  result.doubtful = thermal.doubtful;
  if (unjoined && thermal.doubtful) result.spokes = 1;
  if (result.spokes < result.needed) result.spokes += tracksIntoFill(thermal);
  // Whether islands alone connect a pad is for the connectivity check to say.
  if (result.spokes == 0) result.spokes = toDeadEnds;
  if ((unjoined && !thermal.doubtful) || result.spokes >= result.needed) result.needed = 0;
  return result;
}

std::vector<StarvedPad> ThermalSurvey::starved() const {
  std::vector<StarvedPad> found;
  for (const ThermalPad& thermal : pads_)
    if (const StarvedPad pad = judged(thermal); pad.needed > 0) found.push_back(pad);
  return found;
}

StarvedPad ThermalSurvey::recounted(const StarvedPad& pad) const {
  return judged(*std::ranges::find_if(
      pads_,
      [&](const ThermalPad& thermal) {
        return thermal.pad == pad.pad && thermal.zone == pad.zone && thermal.layer == pad.layer;
      }));
}

}  // namespace tollway::pcb
