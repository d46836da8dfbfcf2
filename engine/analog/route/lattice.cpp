#include "engine/analog/route/lattice.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/base/error.hpp"

namespace tollway::layout {
namespace {

/// Further widths are given the room of the next wider class. Cells grow with the square of this.
constexpr std::size_t maxWidthClasses = 4;
constexpr std::int64_t maxCells = 200'000'000;

std::vector<Coord> widthClasses(const Layout& layout, const std::vector<NetOrPair>& units) {
  std::set<Coord> given;
  if (layout.hasProcess()) given.insert(0);  // for the single cuts on a wide net's pins
  for (const NetOrPair& unit : units) given.insert(unit.width);
  std::vector<Coord> widths(given.begin(), given.end());
  while (widths.size() > maxWidthClasses) {
    // The narrowest stays exact, since most nets have it.
    std::size_t closest = 1;
    for (std::size_t i = 2; i + 1 < widths.size(); ++i)
      if (widths[i + 1] - widths[i] < widths[closest + 1] - widths[closest]) closest = i;
    widths.erase(widths.begin() + static_cast<std::ptrdiff_t>(closest));
  }
  return widths;
}

/// The fewest points such that grown wires which overlap along this axis share one: each start of a wire
/// after which some wire ends before another starts.
Lines cellLines(const Lines& lines, const std::vector<Coord>& widths, Coord spacing, Coord grid) {
  std::vector<std::pair<Coord, bool>> events;
  for (const Coord width : widths) {
    for (const Coord line : lines) {
      events.emplace_back(line - lowHalf(width, grid), true);
      events.emplace_back(line - lowHalf(width, grid) + width + spacing, false);
    }
  }
  std::ranges::sort(events);
  Lines points;
  for (std::size_t i = 0; i + 1 < events.size(); ++i)
    if (events[i].second && !events[i + 1].second) points.push_back(events[i].first);
  return points;
}

std::vector<LineRange> cellsOfLines(const Lines& lines, const Lines& cells, Coord width, Coord spacing,
                                    Coord grid) {
  std::vector<LineRange> spans;
  spans.reserve(lines.size());
  for (const Coord line : lines)
    spans.push_back(
        linesWithin(cells, line - lowHalf(width, grid), line - lowHalf(width, grid) + width + spacing - 1));
  return spans;
}

/// By `PadKind`. Without a process a via needs no more room than a wire.
std::vector<Point> padRooms(const Layout& layout, int layer, Coord width) {
  std::vector<Point> sizes;
  for (int kind = 0; kind < PadKind::count && layout.hasProcess(); ++kind)
    sizes.push_back(ViaShapes(layout, width).room(layer, PadKind::at(kind)));
  return sizes;
}

/// The squared gaps from a stretch to a wire at a line, and to one from there to the next line.
struct LineGaps {
  Coord pad;
  Coord step;
};

LineGaps gapsAt(const Lines& lines, int line, Coord low, Coord high, Coord width, Coord spacing, Coord grid) {
  const auto squared = [&](Coord last) {
    const Coord gap =
        std::max(low - (last - lowHalf(width, grid) + width), lines[line] - lowHalf(width, grid) - high);
    return std::clamp<Coord>(gap, 0, spacing) * std::clamp<Coord>(gap, 0, spacing);
  };
  return {squared(lines[line]), squared(lines[std::min<std::size_t>(line + 1, lines.size() - 1)])};
}

}  // namespace

TrackLattice::TrackLattice(const Layout& layout, Tracks tracks, const std::vector<NetOrPair>& units,
                           const std::vector<NetRect>& metal, const std::vector<bool>& usable)
    : tracks_(std::move(tracks)),
      grid_(layout.grid),
      classWidths_(widthClasses(layout, units)),
      blockages_(classWidths_.size()) {
  for (int layer = 0; layer < layout.layerCount(); ++layer) addLayer(layout, layer, usable[layer]);
  for (std::size_t i = 0; i < classWidths_.size(); ++i) {
    for (const NetRect& item : metal) {
      const Layer& layer = layout.layers[item.rect.layer];
      blockAround(item, std::max(classWidths_[i], layer.width), layer.spacing,
                  blockages_[i][item.rect.layer]);
    }
    for (int layer = 0; layer < layout.layerCount(); ++layer)
      for (const Point size : padRooms(layout, layer, classWidths_[i]))
        blockages_[i][layer].pads.push_back(padBlockages(layout, layer, size, metal));
  }
}

void TrackLattice::addLayer(const Layout& layout, int layer, bool usable) {
  const Coord spacing = layout.layers[layer].spacing;
  std::vector<Coord> widths = classWidths_;
  for (Coord& width : widths) width = std::max(width, layout.layers[layer].width);
  std::vector<Coord> xSizes = widths, ySizes = widths;
  for (const Coord width : classWidths_) {
    for (const Point size : padRooms(layout, layer, width)) {
      xSizes.push_back(size.x);
      ySizes.push_back(size.y);
    }
  }
  const Cells& cells = cells_.emplace_back(
      Cells{cellLines(xs(), xSizes, spacing, grid_), cellLines(ys(), ySizes, spacing, grid_), cellCount_});
  if (cellCount_ + std::ssize(cells.xs) * std::ssize(cells.ys) > maxCells) {
    throw Error(fmt::format("the layout needs more than {} cells; fewer different widths would need fewer",
                            maxCells));
  }
  cellCount_ += cells.xs.size() * cells.ys.size();

  for (std::size_t i = 0; i < widths.size(); ++i) {
    TrackBlockages& map = blockages_[i].emplace_back();
    map.cells = cellsOfShape(layer, {widths[i], widths[i]}, spacing);
    map.owners.assign(xs().size() * ys().size(), {noNet, noNet, noNet});
    const Box inside = centresInside(layout.area, widths[i], grid_);
    const LineRange across = linesWithin(xs(), inside.low.x, inside.high.x);
    const LineRange along = linesWithin(ys(), inside.low.y, inside.high.y);
    for (int y = along.begin; y < along.end && usable; ++y) {
      for (int x = across.begin; x < across.end; ++x) {
        map.owners[y * columns() + x] = {Owners::anyone, x + 1 < across.end ? Owners::anyone : noNet,
                                         y + 1 < along.end ? Owners::anyone : noNet};
      }
    }
  }
}

TrackLattice::CellsUnder TrackLattice::cellsOfShape(int layer, Point size, Coord spacing) const {
  return {cellsOfLines(xs(), cells_[layer].xs, size.x, spacing, grid_),
          cellsOfLines(ys(), cells_[layer].ys, size.y, spacing, grid_)};
}

TrackLattice::PadBlockages TrackLattice::padBlockages(const Layout& layout, int layer, Point size,
                                                      const std::vector<NetRect>& metal) const {
  const Coord spacing = layout.layers[layer].spacing;
  const Point half{size.x / 2, size.y / 2};
  PadBlockages map{std::vector<int>(xs().size() * ys().size(), noNet), cellsOfShape(layer, size, spacing)};
  const auto forEachNodeIn = [&](const Box& box, auto visit) {
    const LineRange across = linesWithin(xs(), box.low.x, box.high.x),
                    along = linesWithin(ys(), box.low.y, box.high.y);
    for (int y = along.begin; y < along.end; ++y)
      for (int x = across.begin; x < across.end; ++x)
        visit(Point{xs()[x], ys()[y]}, map.owners[y * columns() + x]);
  };
  forEachNodeIn({layout.area.low + half, layout.area.high - half},
                [](Point /*at*/, int& owner) { owner = Owners::anyone; });
  for (const NetRect& item : metal) {
    if (item.rect.layer != layer) continue;
    forEachNodeIn(Box{item.rect.box.low - half, item.rect.box.high + half}.grown(spacing),
                  [&](Point at, int& owner) {
                    if (closerThan({at - half, at + half}, item.rect.box, spacing))
                      owner = Owners::admits(owner, item.net) ? item.net : noNet;
                  });
  }
  return map;
}

void TrackLattice::blockAround(const NetRect& item, Coord width, Coord spacing, TrackBlockages& map) const {
  const Box& box = item.rect.box;
  const Box reach = box.grown(width - lowHalf(width, grid_) + spacing);
  const LineRange across = linesWithin(xs(), reach.low.x, reach.high.x);
  const LineRange along = linesWithin(ys(), reach.low.y, reach.high.y);
  const auto block = [&](int& owner, Coord squaredGap) {
    if (squaredGap < spacing * spacing) owner = Owners::admits(owner, item.net) ? item.net : noNet;
  };
  for (int y = std::max(along.begin - 1, 0); y < along.end; ++y) {
    const LineGaps dy = gapsAt(ys(), y, box.low.y, box.high.y, width, spacing, grid_);
    for (int x = std::max(across.begin - 1, 0); x < across.end; ++x) {
      const LineGaps dx = gapsAt(xs(), x, box.low.x, box.high.x, width, spacing, grid_);
      Owners& owners = map.owners[y * columns() + x];
      block(owners.pad, dx.pad + dy.pad);
      block(owners.east, dx.step + dy.pad);
      block(owners.north, dx.pad + dy.step);
    }
  }
}

const std::vector<TrackLattice::TrackBlockages>& TrackLattice::blockagesFor(Coord width) const {
  return blockages_[std::ranges::lower_bound(classWidths_, width) - classWidths_.begin()];
}

CellBox TrackLattice::cellsUnder(const Rect& wire, Coord spacing) const {
  const Cells& cells = cells_[wire.layer];
  return {linesWithin(cells.xs, wire.box.low.x, wire.box.high.x + spacing - 1),
          linesWithin(cells.ys, wire.box.low.y, wire.box.high.y + spacing - 1)};
}

Rect TrackLattice::placeOf(ResourceId cell) const {
  int layer = layers() - 1;
  while (cells_[layer].first > idx(cell)) --layer;
  const Cells& cells = cells_[layer];
  const std::size_t offset = idx(cell) - cells.first;
  const Point at{cells.xs[offset % cells.xs.size()], cells.ys[offset / cells.xs.size()]};
  return {layer, {at, at}};
}

}  // namespace tollway::layout
