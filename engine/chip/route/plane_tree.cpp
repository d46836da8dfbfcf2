#include "engine/chip/route/plane_tree.hpp"

#include <algorithm>
#include <bit>

namespace tollway {

void PlaneTree::clear() {
  for (const PlaneEdge edge : drawn_) {
    const auto [from, to] = endsOf(edge);
    *from = *to = {};
  }
  for (const std::uint32_t cell : pins_) cells_[cell] = {};
  pins_.clear();
}

void PlaneTree::open(std::span<const Tile> pins, std::span<const StepId> steps, const StepDecoder& decode,
                     int margin) {
  clear();
  SearchBox box;
  for (const Tile tile : pins) box.add({tile.x, tile.x, tile.y, tile.y});
  drawn_.resize(steps.size());
  PlaneEdge* next = drawn_.data();
  for (const StepId step : steps) {
    const auto [tile, axis] = decode(step);
    if (axis == Axis::Z) continue;
    box.add({tile.x, tile.x + (axis == Axis::X), tile.y, tile.y + (axis == Axis::Y)});
    *next++ = {tile.x, tile.y, axis, static_cast<std::uint8_t>(tile.layer)};
  }
  drawn_.resize(next - drawn_.data());

  frame_ = {std::max(0, box.x0 - margin), std::min(grid_.columns - 1, box.x1 + margin),
            std::max(0, box.y0 - margin), std::min(grid_.rows - 1, box.y1 + margin)};
  width_ = frame_.x1 - frame_.x0 + 1;
  corner_ = frame_.y0 * width_ + frame_.x0;
  cells_.resize(std::max<std::size_t>(cells_.size(), cellOf(frame_.x1, frame_.y1) + 1));

  for (const PlaneEdge edge : drawn_) mark(edge);
  for (const Tile tile : pins) {
    TileMarks& cell = cells_[pins_.emplace_back(cellOf(tile.x, tile.y))];
    if ((cell.ways & pin) == 0) cell.lowestPin = levelOf(tile.layer);
    cell.highestPin = levelOf(tile.layer);
    cell.ways |= pin;
  }
  root_ = {pins[0].x, pins[0].y};
}

void PlaneTree::walk() {
  if (tryWalk()) return;
  untangle();
  tryWalk();
}

bool PlaneTree::tryWalk() {
  if (vertices_.size() <= drawn_.size()) vertices_.resize(2 * drawn_.size() + 1);
  TileVertex* const vertices = vertices_.data();
  const auto most = static_cast<std::uint32_t>(drawn_.size());
  std::uint32_t last = 0;
  vertices[0] = root_;
  paths_.clear();
  above_.clear();
  branches_.clear();
  const auto branch = [&](unsigned ways, std::uint32_t above) {
    for (ways &= allWays; ways != 0; ways &= ways - 1) branches_.push_back({last, ways & -ways, above});
  };
  branch(cells_[pins_[0]].ways, noNode);

  while (!branches_.empty()) {
    const Branch start = branches_.back();
    branches_.pop_back();
    const std::uint32_t first = last + 1;
    int x = vertices[start.from].x, y = vertices[start.from].y;
    const TileMarks* cell = &cells_[cellOf(x, y)];
    unsigned onward = start.way;
    do {  // a straight run
      const unsigned way = onward;
      const int slot = std::countr_zero(way), back = slot ^ 1;
      const int dx = int{slot == 0} - int{slot == 1}, dy = int{slot == 2} - int{slot == 3};
      const std::ptrdiff_t stride = dy * static_cast<std::ptrdiff_t>(width_) + dx;
      do {
        if (last == most) return false;
        x += dx, y += dy, cell += stride;
        vertices[++last] = {
            static_cast<std::int16_t>(x),
            static_cast<std::int16_t>(y),
            {static_cast<std::int16_t>(x - (dx > 0)), static_cast<std::int16_t>(y - (dy > 0)),
             static_cast<Axis>(slot / 2), static_cast<std::uint8_t>(layerOf(cell->levels[back]))}};
        onward = cell->ways & (allWays | pin) & ~(1U << back);
      } while (onward == way);
      if (onward == 0) return false;
    } while ((onward & ((onward - 1) | pin)) == 0);
    const auto index = static_cast<std::uint32_t>(paths_.size());
    paths_.push_back({first, last, start.from, index + 1});
    above_.push_back(start.above);
    branch(onward, index);
  }
  size_ = last + 1;
  for (std::size_t p = paths_.size(); p-- > 0;)
    if (above_[p] != noNode)
      paths_[above_[p]].nextPath = std::max(paths_[above_[p]].nextPath, paths_[p].nextPath);
  return true;
}

void PlaneTree::untangle() {
  std::vector<PreorderTree::StepLink> links;
  for (std::uint32_t i = 0; i < drawn_.size(); ++i) {
    const PlaneEdge edge = drawn_[i];
    const auto [from, to] = endsOf(edge);
    const Level level = from->levels[2 * static_cast<int>(edge.axis)];
    if (level == Level{}) continue;
    drawn_[i].layer = static_cast<std::uint8_t>(layerOf(level));
    links.push_back({static_cast<std::uint32_t>(from - cells_.data()),
                     static_cast<std::uint32_t>(to - cells_.data()), i});
    erase(edge);
  }
  general_.build(links, pins_, cellOf(frame_.x1, frame_.y1) + 1);
  for (std::uint32_t at = 1; at < general_.size(); ++at) mark(drawn_[general_[at].step]);
}

void PlaneTree::copySteps(std::vector<StepId>& steps) {
  const std::uint32_t columns = grid_.columns, plane = grid_.plane(), nodes = grid_.nodeCount();
  steps_.resize(std::max(steps_.size(), size_ * grid_.layers.size()));
  StepId* next = steps_.data();
  for (const auto& [x, y, up] : vertices().subspan(1))
    *next++ = StepId{static_cast<std::uint32_t>(up.axis) * nodes + up.layer * plane + up.y * columns + up.x};
  for (const auto& [x, y, up] : grid_.layerCount() > 1 ? vertices() : vertices().first(0)) {
    const auto [low, high] = span(x, y);
    // The first is written either way, for most tiles have one via or none.
    const std::uint32_t via = 2 * nodes + y * columns + x;
    *next = StepId{via + low * plane};
    for (int layer = low + 1; layer < high; ++layer) next[layer - low] = StepId{via + layer * plane};
    next += high - low;
  }
  steps.assign(steps_.data(), next);
}

}  // namespace tollway
