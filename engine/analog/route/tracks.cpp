#include "engine/analog/route/tracks.hpp"

#include <fmt/format.h>

#include <map>
#include <optional>
#include <set>

#include "engine/analog/data/process.hpp"
#include "engine/analog/route/via_shapes.hpp"
#include "engine/base/error.hpp"

namespace tollway::layout {
namespace {

using PointAxis = Coord Point::*;

/// Lines beyond the even ones, as a share of those and a few more: neater access and more ways through,
/// against a larger lattice.
constexpr double extraLineShare = 0.5;
constexpr std::size_t extraLinesAlways = 48;
/// Beyond this the even tracks are thinned out: room for more wires, against time and memory.
constexpr std::int64_t maxEvenNodes = 4'000'000;
/// Along one pin: more ways to leave it, against room kept from other nets.
constexpr int maxStubsAlong = 8;

void requireRoom(const Layout& layout, Coord columns, Coord rows) {
  if (geo::Wide{columns} * rows * layout.layerCount() <= maxLatticeNodes) return;
  throw Error(
      fmt::format("the layout needs a lattice of {} x {} tracks on {} layers, and the limit is {} nodes",
                  columns, rows, layout.layerCount(), maxLatticeNodes));
}

/// From a wire to the middle of the next one, or of a via from below or above, whichever needs less.
Coord lineToViaPitch(const Layout& layout, int layer, PointAxis axis) {
  const Layer& own = layout.layers[layer];
  if (!layout.hasProcess() || layout.layerCount() == 1)
    return ceilToGrid(own.width + own.spacing, layout.grid);
  const ViaShapes shapes(layout, 0);
  const Coord pad = std::min(
      layer > 0 ? shapes.room(layer, {.viaGoesUp = false}).*axis : geo::maxCoord,
      layer + 1 < layout.layerCount() ? shapes.room(layer, {.viaGoesUp = true}).*axis : geo::maxCoord);
  return ceilToGrid((own.width + pad + 1) / 2 + own.spacing, layout.grid);
}

/// The finest pitch of the layers that do not run against these lines.
Coord trackPitch(const Layout& layout, Direction against) {
  const PointAxis axis = against == Direction::horizontal ? &Point::x : &Point::y;
  Coord pitch = geo::maxCoord;
  for (int layer = 0; layer < layout.layerCount(); ++layer)
    if (layout.layers[layer].direction != against)
      pitch = std::min(pitch, lineToViaPitch(layout, layer, axis));
  return pitch == geo::maxCoord ? ceilToGrid(layout.pitch(), layout.grid) : pitch;
}

/// What is left of it on the grid.
Box shrunkToGrid(const Box& box, Coord grid) {
  return {{ceilToGrid(box.low.x, grid), ceilToGrid(box.low.y, grid)},
          {floorToGrid(box.high.x, grid), floorToGrid(box.high.y, grid)}};
}

/// Where a wire may be centred to reach a rectangle. One that is too thin for it has only its middle.
Box landingOf(const Layout& layout, const Rect& rect) {
  const Coord width = layout.layers[rect.layer].width;
  Box centres = shrunkToGrid(centresInside(rect.box, width, layout.grid), layout.grid);
  for (const PointAxis axis : {&Point::x, &Point::y})
    if (centres.low.*axis > centres.high.*axis)
      centres.low.*axis = centres.high.*axis = floorToGrid(rect.box.centre().*axis, layout.grid);
  return overlapOf(centres, shrunkToGrid(centresInside(layout.area, width, layout.grid), layout.grid));
}

/// The offset is the one that meets the most pins. All pins count, routed or not, so that the tracks stay
/// where they are when a few nets are routed again.
Lines evenLines(const Layout& layout, PointAxis axis, Coord pitch) {
  const Coord origin = layout.area.low.*axis;
  std::map<Coord, int> votes{{pitch / 2, 0}};
  for (const Net& net : layout.nets) {
    for (const Pin& pin : net.pins) {
      const Box landing = landingOf(layout, pin.rect);
      if (!landing.empty() && landing.high.*axis - landing.low.*axis < pitch)
        ++votes[(landing.centre().*axis - origin) % pitch];
    }
  }
  const Coord offset =
      std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
  Lines lines;
  for (Coord at = floorToGrid(origin + offset, layout.grid); at <= layout.area.high.*axis; at += pitch)
    lines.push_back(at);
  if (lines.empty()) lines.push_back(floorToGrid(layout.area.centre().*axis, layout.grid));
  return lines;
}

std::size_t lineBudget(const Lines& even) {
  return static_cast<std::size_t>((1 + extraLineShare) * static_cast<double>(even.size())) + extraLinesAlways;
}

class TrackLayer {
 public:
  TrackLayer(const Layout& layout, std::vector<NetOrPair>& units, std::vector<NetRect>& metal)
      : layout_(layout), units_(units), metal_(metal) {
    const Coord columnPitch = trackPitch(layout, Direction::horizontal);
    const Coord rowPitch = trackPitch(layout, Direction::vertical);
    const auto nodes = [&](Coord coarseness) {
      return geo::Wide{layout.area.width() / (coarseness * columnPitch) + 1} *
             (layout.area.height() / (coarseness * rowPitch) + 1) * layout.layerCount();
    };
    Coord coarseness = 1;
    while (nodes(coarseness) > maxEvenNodes) coarseness += coarseness / 8 + 1;
    tracks_ = {evenLines(layout, &Point::x, coarseness * columnPitch),
               evenLines(layout, &Point::y, coarseness * rowPitch), coarseness};
  }

  Tracks lay(const std::vector<Box>& tightSpots) && {
    const Tracks even = tracks_;
    addPinLines();
    if (tracks_.xs.size() > lineBudget(even.xs) || tracks_.ys.size() > lineBudget(even.ys)) {
      tracks_ = even;
      addStubs();
      addPinLines();
    }
    addHuggingLines(tightSpots, &Point::x, tracks_.xs);
    addHuggingLines(tightSpots, &Point::y, tracks_.ys);
    requireRoom(layout_, std::ssize(tracks_.xs), std::ssize(tracks_.ys));
    addStubs();
    for (NetOrPair& unit : units_)
      for (PinGroup& terminal : unit.terminals) addInnerAccess(terminal);
    return std::move(tracks_);
  }

 private:
  /// `low` is on the grid.
  void addLineWithin(Lines& lines, Coord low, Coord high) const {
    const LineRange span = linesWithin(lines, low, high);
    if (span.empty())
      lines.insert(lines.begin() + span.begin, low + floorToGrid((high - low) / 2, layout_.grid));
  }

  /// The columns and rows at which a square of the layer's width lies inside the rectangle.
  std::pair<LineRange, LineRange> nodesInside(const Rect& rect) const {
    const Box centres = centresInside(rect.box, layout_.layers[rect.layer].width, layout_.grid);
    return {linesWithin(tracks_.xs, centres.low.x, centres.high.x),
            linesWithin(tracks_.ys, centres.low.y, centres.high.y)};
  }

  bool reached(const PinGroup& terminal) const {
    return !terminal.access.empty() || std::ranges::any_of(
                                           terminal.rects,
                                           [&](const Rect& rect) {
                                             const auto [columns, rows] = nodesInside(rect);
                                             return !columns.empty() && !rows.empty();
                                           });
  }

  void addInnerAccess(PinGroup& terminal) const {
    for (const Rect& rect : terminal.rects) {
      const auto [columns, rows] = nodesInside(rect);
      for (int row = rows.begin; row < rows.end; ++row) {
        for (int column = columns.begin; column < columns.end; ++column) {
          const Point at{tracks_.xs[column], tracks_.ys[row]};
          const Point below = at - rect.box.low;
          const Point above = rect.box.high - at;
          const Coord room = std::min(2 * std::min(below.x, below.y) + 1, 2 * std::min(above.x, above.y));
          terminal.access.push_back({at, rect.layer, {}, room});
        }
      }
    }
  }

  void addPinLines() {
    for (const NetOrPair& unit : units_) {
      for (const PinGroup& terminal : unit.terminals) {
        for (const Rect& rect : terminal.rects) {
          const Box landing = landingOf(layout_, rect);
          if (landing.empty() || reached(terminal)) continue;
          addLineWithin(tracks_.xs, landing.low.x, landing.high.x);
          addLineWithin(tracks_.ys, landing.low.y, landing.high.y);
        }
      }
    }
    for (const NetOrPair& unit : units_)
      if (unit.symmetry) addImageLines(unit, *unit.symmetry);
  }

  /// An image that falls between two lines takes both, which among pins there may be no room for.
  void addImageLines(const NetOrPair& unit, const Symmetry& about) {
    Lines& lines = about.horizontal ? tracks_.ys : tracks_.xs;
    Lines images;
    if (unit.ownImage()) images.push_back(lineAtAxis(about, layout_.grid));
    for (const PinGroup& terminal : unit.terminals) {
      for (const Rect& rect : terminal.rects) {
        const LineRange inside = about.horizontal ? nodesInside(rect).second : nodesInside(rect).first;
        for (int line = inside.begin; line < inside.end; ++line)
          images.push_back(about.twiceAxis - lines[line]);
      }
    }
    for (const Coord at : images)
      if (at >= layout_.area.low.*about.across() && at <= layout_.area.high.*about.across())
        addLineWithin(lines, at, at);
  }

  void addHuggingLines(const std::vector<Box>& tightSpots, PointAxis axis, Lines& lines) {
    const std::size_t budget = lineBudget(lines);
    std::set<Coord> widths;
    for (const NetOrPair& unit : units_) widths.insert(unit.width);
    const auto add = [&](Coord at) {
      const bool inside = at >= layout_.area.low.*axis && at <= layout_.area.high.*axis;
      if (inside && lines.size() < budget) addLineWithin(lines, at, at);
    };
    for (const Box& spot : tightSpots) {
      if (lines.size() >= budget) return;
      for (const NetRect& item : metal_) {
        if (!item.rect.box.meets(spot)) continue;
        const Layer& layer = layout_.layers[item.rect.layer];
        for (const Coord width : widths) {
          std::vector<Box> shapes{wireBetween({}, {}, std::max(width, layer.width), layout_.grid)};
          for (int kind = 0; kind < PadKind::count && layout_.hasProcess(); ++kind)
            shapes.push_back(ViaShapes(layout_, width).pad(item.rect.layer, PadKind::at(kind)));
          for (const Box& shape : shapes) {
            add(floorToGrid(item.rect.box.low.*axis - layer.spacing - shape.high.*axis, layout_.grid));
            add(ceilToGrid(item.rect.box.high.*axis + layer.spacing - shape.low.*axis, layout_.grid));
          }
        }
      }
    }
  }

  void addStubs() {
    for (NetOrPair& unit : units_) {
      for (PinGroup& terminal : unit.terminals) {
        for (const Rect& rect : terminal.rects)
          if (!unit.symmetry && !reached(terminal)) addStubsOf(unit.net, rect, terminal);
      }
    }
  }

  /// The lines across the stretch, or else the one on either side of it, the nearer first.
  static Lines stubLines(const Lines& lines, Coord low, Coord high) {
    const LineRange span = linesWithin(lines, low, high);
    Lines found;
    const int stride = (span.end - span.begin) / maxStubsAlong + 1;
    for (int i = span.begin; i < span.end; i += stride) found.push_back(lines[i]);
    if (!span.empty()) return found;
    if (span.begin > 0) found.push_back(lines[span.begin - 1]);
    if (span.begin < std::ssize(lines)) found.push_back(lines[span.begin]);
    if (found.size() == 2 && found[1] - high < low - found[0]) std::swap(found[0], found[1]);
    return found;
  }

  void addStubsOf(int net, const Rect& rect, PinGroup& terminal) {
    const Box landing = landingOf(layout_, rect);
    if (landing.empty()) return;
    if (!index_) index_ = indexOf(layout_, metal_);
    std::set<Point> starts;
    for (const Coord y : stubLines(tracks_.ys, landing.low.y, landing.high.y)) {
      for (const Coord x : stubLines(tracks_.xs, landing.low.x, landing.high.x)) {
        const Point start{std::clamp(x, landing.low.x, landing.high.x),
                          std::clamp(y, landing.low.y, landing.high.y)};
        if (starts.contains(start)) continue;
        Access access = stubBetween(net, rect.layer, start, {x, y});
        if (!joins(access.stub.front().box, rect.box, layout_.layers[rect.layer].width) ||
            !std::ranges::all_of(access.stub, [&](const Rect& wire) { return fits(*index_, wire, net); }))
          continue;
        starts.insert(start);
        index_->insert(access.stub, net);
        for (const Rect& wire : access.stub) metal_.push_back({wire, net});
        terminal.access.push_back(std::move(access));
      }
    }
  }

  Access stubBetween(int net, int layer, Point start, Point end) const {
    const auto wire = [&](Point a, Point b) {
      return Rect{layer, wireBetween(a, b, layout_.wireWidth(net, layer), layout_.grid)};
    };
    if (start.x == end.x || start.y == end.y) return {end, layer, {wire(start, end)}};
    const Point bend{end.x, start.y};
    return {end, layer, {wire(start, bend), wire(bend, end)}};
  }

  bool fits(const RectIndex& index, const Rect& wire, int net) const {
    bool clear = layout_.area.contains(wire.box);
    index.forEachClash(wire, net, layout_.layers[wire.layer].spacing, [&](const NetRect&) { clear = false; });
    return clear;
  }

  const Layout& layout_;
  std::vector<NetOrPair>& units_;
  std::vector<NetRect>& metal_;
  std::optional<RectIndex> index_;
  Tracks tracks_;
};

}  // namespace

LineRange linesWithin(const Lines& lines, Coord low, Coord high) {
  return {static_cast<int>(std::ranges::lower_bound(lines, low) - lines.begin()),
          static_cast<int>(std::ranges::upper_bound(lines, high) - lines.begin())};
}

Coord lineAtAxis(const Symmetry& about, Coord grid) { return floorToGrid(about.twiceAxis, 2 * grid) / 2; }

Tracks layTracks(const Layout& layout, std::vector<NetOrPair>& units, std::vector<NetRect>& metal,
                 const std::vector<Box>& tightSpots) {
  return TrackLayer(layout, units, metal).lay(tightSpots);
}

}  // namespace tollway::layout
