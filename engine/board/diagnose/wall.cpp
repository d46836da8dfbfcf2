#include "engine/board/diagnose/wall.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

/// The first window's margin around a group holds a pad's neighbours and a via.
constexpr Coord firstMargin = 1500 * geo::micrometre;
constexpr Coord marginGrowth = 3;
constexpr Coord reliefPrecision = 5 * geo::micrometre;

/// The least relief that lets a probe out, and where it could get to with just less.
struct Opening {
  Coord relief = 0;
  FloodResult before;
  FloodResult after;
};

struct WidestGap {
  LayerId layer = 0;
  std::array<Item, 2> sides;
  LineSegment line;
  Coord needed = 0;

  Coord width() const { return geo::nearest(geo::distance(line[0], line[1])); }
};

class WallSurvey {
 public:
  WallSurvey(const WiredBoard& wired, const Probe& probe, const Enclosure& enclosure, std::int64_t& work)
      : wired_(wired), probe_(probe), enclosure_(enclosure), work_(work) {}

  /// The gap that opens first as the rules loosen. None if the wall has no gap at all.
  std::optional<WidestGap> widestGap(Point start) {
    const Coord most = probe_.width / 2 + probe_.rules->maxClearance();
    const std::optional<Opening> opening = minRelief(most);
    if (!opening) return std::nullopt;
    std::optional<WidestGap> best;
    double bestError = std::numeric_limits<double>::infinity();
    for (const auto& [layer, place] : placesGained(*opening, start)) {
      const std::optional<WidestGap> gap = gapAround(place, layer);
      if (!gap || gap->width() >= gap->needed) continue;
      const double error = std::abs(geo::real(gap->needed - gap->width() - 2 * opening->relief));
      if (error + geo::real(reliefPrecision) < bestError) {
        bestError = error;
        best = gap;
      }
    }
    return best;
  }

  /// What stands at the border of the enclosure, with what holds most of it first.
  std::vector<const Item*> wallItems(Point start) const {
    std::map<const Item*, int> votes;
    for (const FreeArea& freeArea : enclosure_.reach.freeAreas) {
      const geo::Ring& ring = freeArea.polygon.outer;
      for (std::size_t i = 0; freeArea.reached && i < ring.size(); i += 1 + ring.size() / 64)
        ++votes[tightest(geo::midpoint(ring[i], ring[(i + 1) % ring.size()]), freeArea.layer, {})];
    }
    for (LayerId layer = 0; layer < wired_.board.layerCount() && votes.empty(); ++layer)
      if (const Item* item = hasLayer(probe_.layers, layer) ? tightest(start, layer, {}) : nullptr)
        ++votes[item];
    votes.erase(nullptr);
    std::vector<const Item*> items;
    items.reserve(votes.size());
    for (const auto& [item, count] : votes) items.push_back(item);
    std::ranges::stable_sort(items, std::greater(), [&](const Item* item) { return votes[item]; });
    return items;
  }

 private:
  FloodResult reachOf(const Probe& probe) {
    FloodResult reach = reachWithin(wired_, probe, enclosure_.from, enclosure_.to, enclosure_.window);
    work_ -= reach.work;
    return reach;
  }

  std::optional<Opening> minRelief(Coord most) {
    Probe probe = probe_;
    probe.trackRelief = most;
    Opening opening{most, enclosure_.reach, reachOf(probe)};
    if (opening.after.enclosed()) return std::nullopt;
    for (Coord tooLittle = 0; opening.relief - tooLittle > reliefPrecision;) {
      probe.trackRelief = (tooLittle + opening.relief) / 2;
      FloodResult reach = reachOf(probe);
      (reach.enclosed() ? tooLittle : opening.relief) = probe.trackRelief;
      (reach.enclosed() ? opening.before : opening.after) = std::move(reach);
    }
    return opening;
  }

  /// Places near the gap that opened. A free area ends in a cusp at each gap that it cannot pass, so these
  /// are the corners at which the areas that were just gained come nearest to those reached before.
  static std::vector<std::pair<LayerId, Point>> placesGained(const Opening& opening, Point start) {
    std::vector<std::pair<LayerId, Point>> places;
    for (const FreeArea& gained : opening.before.freeAreas) {
      const Point corner = gained.polygon.outer[0];
      const auto holds = [&](const FreeArea& now) {
        return now.reached && now.layer == gained.layer && geo::contains(now.polygon, corner);
      };
      if (gained.reached || std::ranges::none_of(opening.after.freeAreas, holds)) continue;
      std::vector<Point> reached{start};
      for (const FreeArea& old : opening.before.freeAreas)
        if (old.reached && old.layer == gained.layer) appendCorners(old.polygon, reached);
      std::vector<Point> beyond;
      appendCorners(gained.polygon, beyond);
      const LineSegment link = nearestPair(reached, beyond);
      for (const Point place : {geo::midpoint(link[0], link[1]), link[0], link[1]})
        places.emplace_back(gained.layer, place);
    }
    for (const FreeArea& now : opening.after.freeAreas)
      if (now.reached && geo::contains(now.polygon, start)) places.emplace_back(now.layer, start);
    return places;
  }

  static void appendCorners(const geo::Polygon& polygon, std::vector<Point>& corners) {
    polygon.forEachSide([&](Point corner, Point) { corners.push_back(corner); });
  }

  static LineSegment nearestPair(const std::vector<Point>& firsts, std::vector<Point>& seconds) {
    std::ranges::sort(seconds);
    LineSegment best{firsts[0], seconds[0]};
    double least = geo::distance(best[0], best[1]);
    for (const Point first : firsts) {
      auto second = std::ranges::lower_bound(seconds, first.x - geo::nearest(least), {}, &Point::x);
      for (; second != seconds.end() && geo::real(second->x - first.x) < least; ++second) {
        if (geo::distance(first, *second) >= least) continue;
        least = geo::distance(first, *second);
        best = {first, *second};
      }
    }
    return best;
  }

  /// The item that leaves least room at `place`. With `awayFrom`, only its sides that face the other way
  /// count. `side` gets the part of its outline that is nearest.
  const Item* tightest(Point place, LayerId layer, std::optional<Point> awayFrom,
                       Shape* side = nullptr) const {
    const Item* best = nullptr;
    double least = std::numeric_limits<double>::infinity();
    const Box near = Box{place, place}.grown(2 * (probe_.width + probe_.rules->maxClearance()));
    wired_.obstacles.forEach(near, layerBit(layer), [&](const Item& item) {
      const Coord keepAway = probe_.rules->trackKeepAway(probe_.net, probe_.width, layer, item);
      const std::vector<Point>& core = item.shape.core;
      if (keepAway == unconstrained) return;
      const bool inside = !awayFrom && geo::contains(item.shape, place);
      for (std::size_t i = 0; i < core.size(); ++i) {
        const Point next = core[(i + 1) % core.size()];
        const Point nearest = geo::nearestOnSegment(core[i], next, place);
        const double room =
            (inside ? 0 : geo::distance(nearest, place) - geo::real(item.shape.radius)) - geo::real(keepAway);
        if (room >= least || (awayFrom && geo::dot(nearest - place, *awayFrom - place) >= 0)) continue;
        least = room;
        best = &item;
        if (side != nullptr) *side = {{core[i], next}, item.shape.radius};
      }
    });
    return best;
  }

  std::optional<WidestGap> gapAround(Point place, LayerId layer) const {
    std::array<Shape, 2> sides;
    const Item* first = tightest(place, layer, {}, sides.data());
    if (first == nullptr) return std::nullopt;
    const Item* second =
        tightest(place, layer, geo::nearestOnSegment(sides[0].core[0], sides[0].core[1], place), &sides[1]);
    if (second == nullptr || geo::touches(sides[0], sides[1])) return std::nullopt;
    const auto keepAway = [&](const Item& item) {
      return probe_.rules->trackKeepAway(probe_.net, probe_.width, layer, item);
    };
    return WidestGap{
        layer, {*first, *second}, gapBetween(sides[0], sides[1]), keepAway(*first) + keepAway(*second)};
  }

  const WiredBoard& wired_;
  const Probe& probe_;
  const Enclosure& enclosure_;
  std::int64_t& work_;
};

std::string nameOfEnd(const Board& board, const OpenConnection& open, int end) {
  return open.pads[end] == noPad ? "the copper at " + describe(open.ends[end])
                                 : "pad " + board.pads[open.pads[end]].name;
}

/// Whether it is a footprint's drawing on copper that covers one of that footprint's pads.
bool liesOverOwnPad(const Board& board, const Item& item, const Pad& pad) {
  return item.kind == ItemKind::art && item.net == noNet && !board.art[item.index].text && pad.part != none &&
         board.art[item.index].part == pad.part &&
         std::ranges::any_of(
             pad.copper, [&](const LayerShape& piece) { return geo::touches(piece.shape, item.shape); });
}

/// Wiring is named by its net, since that is what would have to move.
std::string nameOfWall(const Board& board, const std::vector<const Item*>& items) {
  constexpr std::size_t maxNamed = 4;
  std::vector<std::string> names;
  for (const Item* item : items) {
    const bool inWiring = item->isWiring() && item->net != noNet;
    std::string name = inWiring ? "the wiring of " + board.nets[item->net].name : describe(board, *item);
    if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
  }
  return listOf(names, maxNamed);
}

}  // namespace

WallSearch findEnclosure(const WiredBoard& wired, const Probe& probe, std::array<int, 2> groups,
                         std::int64_t& work) {
  const Box whole = boundsOf(wired.board).grown(firstMargin * marginGrowth);
  std::array<Box, 2> windows{wired.boundsOfGroup(groups[0]), wired.boundsOfGroup(groups[1])};
  const auto size = [&](int end) { return windows[end].width() + windows[end].height(); };
  std::array<Coord, 2> margins{firstMargin, firstMargin};
  for (Box& window : windows) window = window.grown(firstMargin + probe.width);
  while (work > 0) {
    const int end = size(1) < size(0) ? 1 : 0;
    FloodResult reach = reachWithin(wired, probe, groups[end], groups[1 - end], windows[end]);
    work -= reach.work + 1;
    if (reach.enclosed())
      return {Enclosure{end, groups[end], groups[1 - end], windows[end], std::move(reach)}};
    if (reach.arrives || windows[end].contains(whole)) return {.passes = reach.arrives};
    margins[end] *= marginGrowth;
    windows[end] = windows[end].grown(margins[end]);
  }
  return {};
}

void describeWall(OpenConnection& open, const WiredBoard& wired, const Probe& probe,
                  const Enclosure& enclosure, std::int64_t& work) {
  const Board& board = wired.board;
  const Point start = open.ends[enclosure.end];
  const PadId pad = open.pads[enclosure.end];
  WallSurvey survey(wired, probe, enclosure, work);
  const std::optional<WidestGap> gap = survey.widestGap(start);
  const std::vector<const Item*> items = survey.wallItems(start);
  const std::string wall = nameOfWall(board, items);
  const bool buried = !gap && !items.empty() && geo::contains(items[0]->shape, start);
  open.reason = nameOfEnd(board, open, enclosure.end);
  if (pad != noPad && (board.pads[pad].layers() & probe.layers) == 0 && !enclosure.reach.viaFits) {
    open.reason += " is on no layer that its net may use";
  } else if (buried) {
    open.reason += " lies inside " + describe(board, *items[0]);
  } else {
    open.reason += wall.empty() ? " is walled in" : " is walled in by " + wall;
    if (board.layerCount() > 1 && !enclosure.reach.viaFits)
      open.reason += probe.vias.empty() ? ", and its net has no via to use" : ", with no room for a via";
  }
  open.evidence.clear();
  if (gap) {
    open.reason +=
        fmt::format(": a {} track needs {} and has {}, between {} and {} on {} at {}",
                    describeAbout(probe.width), describeAbout(gap->needed), describeAbout(gap->width()),
                    describe(board, gap->sides[0]), describe(board, gap->sides[1]),
                    board.layers[gap->layer].name, describe(geo::midpoint(gap->line[0], gap->line[1])));
    open.evidence.push_back(markAlong(gap->line));
  }
  for (const FreeArea& freeArea : enclosure.reach.freeAreas) {
    if (!freeArea.reached) continue;
    geo::Ring ring = freeArea.polygon.outer;
    ring.push_back(ring[0]);
    append(open.evidence, geo::strokes(ring, 4 * reliefPrecision));
  }
  if (pad != noPad && std::ranges::any_of(items, [&](const Item* item) {
        return liesOverOwnPad(board, *item, board.pads[pad]);
      })) {
    open.remedy =
        "that copper has no net, so a track to the pad would short it: make it a custom pad, or make the "
        "footprint a net tie";
    return;
  }
  open.remedy = "move it, or what surrounds it";
  open.remedyIsGeneral = true;
}

}  // namespace tollway::pcb
