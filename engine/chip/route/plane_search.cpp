#include "engine/chip/route/plane_search.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <tuple>

namespace tollway {
namespace {

/// Each trip through the sweep layers lets a path turn once more. A wider margin allows as many trips as it
/// has tiles.
constexpr int usualTrips = 8;
/// A path that pays no toll is searched only if it might save a tile of wire for this many tiles of its
/// window.
constexpr Cost tilesPerGain = 128;
/// Each search goes through the whole tree, so a net of thousands of pins would take the square of its size.
/// After this many tiles, a visit to it moves only what overflows.
constexpr std::size_t mostTilesListed = 4'000'000;

int toLabel(Cost cost, int shift) {
  return static_cast<int>(std::min<Cost>(cost >> shift, LineSweep::highest));
}

/// The start and the length of a side of a window: whole blocks that cover [low, high] and the margin, as far
/// as [first, last] allows.
std::pair<int, int> windowSide(int low, int high, int margin, int first, int last) {
  low = std::max(first, low - margin);
  const int needed = std::min(last, high + margin) - low + 1;
  const int length = (needed + LineSweep::block - 1) / LineSweep::block * LineSweep::block;
  return {std::max(first, std::min(low - (length - needed) / 2, last + 1 - length)), length};
}

}  // namespace

PlaneSearch::PlaneSearch(const Grid& grid, PlaneTree& tree, Vectors vectors)
    : grid_(grid),
      tree_(tree),
      sweep_(vectors),
      layered_(grid.layerCount() > 1),
      viaCost_(layered_ ? grid.viaCost : 0),
      demands_(std::max(2, grid.layerCount())),
      problem_{.columns = grid.columns, .rows = grid.rows} {
  const int firstAlongX = grid.lowestLayer(Axis::X);
  problem_.lowest = firstAlongX % 2 == 0 ? Axis::X : Axis::Y;
  problem_.tolls.resize(demands_.size());
  for (int z = 0; z < std::ssize(demands_); ++z) {
    const bool alongX = z % 2 == firstAlongX % 2;
    firstEdges_.push_back((alongX ? 0 : grid.nodeCount()) + layerOf(z) * grid.plane());
    if (layered_ && (alongX ? grid.layers[z].alongY : grid.layers[z].alongX)) alternates_ = false;
  }
}

bool PlaneSearch::suits(const Weights& weights) const {
  return alternates_ && !grid_.viaLimit && grid_.columns >= LineSweep::block && grid_.rows > 1 &&
         weights.wire == 1 && weights.via == 1 && weights.atLevel == 0 && weights.outside == 0 &&
         weights.sharing == 0;
}

void PlaneSearch::begin(const Tolls& tolls, Amount width, int margin) {
  tolls_ = &tolls;
  margin_ = margin;
  shift_ = -1;
  for (int z = 0; z < zCount(); ++z) demands_[z] = tolls.demand(grid_.layers[layerOf(z)].use(width));
  problem_.lastX = tree_.frame().x1;
  problem_.lastY = tree_.frame().y1;
}

/// The vias that a path adds to the tree, which does not hold it.
int PlaneSearch::viasOf(std::span<const PlaneEdge> path, EndTile from, EndTile to) const {
  if (!layered_) return 0;
  int vias = tree_.span(from.x, from.y).distanceTo(path.front().layer) +
             tree_.span(to.x, to.y).distanceTo(path.back().layer);
  for (std::size_t i = 1; i < path.size(); ++i) vias += std::abs(path[i].layer - path[i - 1].layer);
  return vias;
}

bool PlaneSearch::improve(Scope scope) {
  bool better = false;
  listed_ = 0;
  for (std::size_t next = 0; next < tree_.paths().size();) {
    if (listed_ > mostTilesListed) scope = Scope::Blamed;
    const PlaneTree::PathRange path = tree_.paths()[next++];
    const PlaneTree::TileVertex& last = tree_.vertices()[path.last];
    if (!tree_.firstVisit(last.x, last.y) || !inScope(path, scope) || !exchange(path)) continue;
    better = true;
    tree_.walk();
    next = 0;
  }
  return better;
}

/// Also notes the path's edges and tolls.
bool PlaneSearch::inScope(const PlaneTree::PathRange& path, Scope scope) {
  const auto vertices = tree_.vertices().subspan(path.first, path.last - path.first + 1);
  const auto blamed = [&](const PlaneTree::TileVertex& vertex) {
    return tolls_->blames(resourceOf(vertex.up), 0, 0);
  };
  if (scope == Scope::Blamed && std::ranges::none_of(vertices, blamed)) return false;
  old_.resize(vertices.size());
  oldTolls_.resize(vertices.size());
  Cost toll = 0;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const PlaneEdge edge = old_[i] = vertices[i].up;
    const Tolls::Demand& demand = demands_[zOf(edge)];
    toll += oldTolls_[i] = tolls_->toll(resourceOf(edge), demand, demand.amount);
  }
  oldToll_ = toll;
  if (toll > 0) return true;
  if (scope == Scope::Tolled) {  // one that has gone round something may be able to come back
    const PlaneTree::TileVertex& top = tree_.vertices()[path.parent];
    return std::abs(top.x - vertices.back().x) + std::abs(top.y - vertices.back().y) < std::ssize(vertices);
  }
  return vertices.size() > 1 || layered_;
}

bool PlaneSearch::exchange(const PlaneTree::PathRange& path) {
  const std::span<const PlaneTree::TileVertex> vertices = tree_.vertices();
  EndTile from{vertices[path.parent].x, vertices[path.parent].y},
      to{vertices[path.last].x, vertices[path.last].y};
  SearchBox box{from.x, from.x, from.y, from.y};
  for (const auto& [x, y, up] : vertices.subspan(path.first, old_.size())) box.add({x, x, y, y});
  // The edges between can stay on the map until there is a path to trace.
  tree_.erase(old_.front());
  tree_.erase(old_.back());
  const int vias = viasOf(old_, from, to);
  const Cost before = tileCost * std::ssize(old_) + oldToll_ + viaCost_ * vias;

  // Each tile by which a path strays from the box adds two of wire. Other branches offer other ends.
  const Cost slack = before - tileCost * (box.x1 - box.x0 + box.y1 - box.y0);
  const int forOtherEnds = tree_.paths().size() > 1 ? (margin_ + 1) / 2 : 0;
  placeWindow(box, static_cast<int>(std::min<Cost>(margin_, slack / (2 * tileCost) + forOtherEnds)));
  // Among many layers, few paths get by with less than two vias.
  const Cost gain = before - tileCost * (std::abs(from.x - to.x) + std::abs(from.y - to.y)) -
                    (zCount() > 2 ? 2 * viaCost_ : 0);
  int z = -1;
  if (oldToll_ > 0 || viaCost_ == 0 || gain * tilesPerGain >= tileCost * problem_.width * problem_.height) {
    findEnds(path);
    sweepWindow(vias, std::bit_width(static_cast<std::uint64_t>(before / (LineSweep::highest + 1))));
    z = cheapestTarget(to);
  }
  if (z < 0) {
    tree_.draw(old_.front());
    tree_.draw(old_.back());
    return false;
  }
  for (const PlaneEdge edge : old_) tree_.erase(edge);
  from = trace(to, z);
  int after = problem_.via * viasOf(new_, to, from);
  for (const PlaneEdge edge : new_) after += sweep_.cost(edge.x, edge.y, zOf(edge));
  // Labels are rounded down, which is no reason to move.
  const bool better = after + (shift_ > 0 ? 1 : 0) < problem_.bound;
  for (const PlaneEdge edge : better ? new_ : old_) tree_.draw(edge);
  return better;
}

void PlaneSearch::placeWindow(const SearchBox& box, int margin) {
  const SearchBox& frame = tree_.frame();
  std::tie(problem_.left, problem_.width) = windowSide(box.x0, box.x1, margin, frame.x0, frame.x1);
  std::tie(problem_.low, problem_.height) = windowSide(box.y0, box.y1, margin, frame.y0, frame.y1);
}

/// Sorts the tiles of the tree that lie in the window by the side of the path that they are on. The search
/// aims at the side with fewer, whose box gives the better estimate.
void PlaneSearch::findEnds(const PlaneTree::PathRange& path) {
  const std::span<const PlaneTree::TileVertex> vertices = tree_.vertices();
  if (ends_.size() < vertices.size()) ends_.resize(vertices.size());
  EndTile* next = ends_.data();
  const int left = problem_.left, low = problem_.low;
  const unsigned width = problem_.width, height = problem_.height;
  const auto collect = [&](std::size_t begin, std::size_t end) {
    for (const PlaneTree::TileVertex& vertex : vertices.subspan(begin, end - begin)) {
      *next = {vertex.x, vertex.y};
      next += int{static_cast<unsigned>(vertex.x - left) < width} &
              int{static_cast<unsigned>(vertex.y - low) < height};
    }
  };
  const std::uint32_t end = tree_.endOf(path);
  listed_ += vertices.size();
  collect(0, path.first);
  collect(end, vertices.size());
  sources_ = {ends_.data(), next};
  collect(path.last, end);
  targets_ = {ends_.data() + sources_.size(), next};
  if (targets_.size() > sources_.size()) std::swap(sources_, targets_);
  SearchBox goal;
  for (const auto [x, y] : targets_) {
    const LayerSpan span = layered_ ? tree_.span(x, y) : LayerSpan{0, 1};
    goal.add({x, x, y, y, span.low, span.high});
  }
  problem_.goal = goal;
}

/// Restates `Tolls::toll` in labels. It is exact, but for rounding, where loads are whole tracks.
void PlaneSearch::scaleCosts(int shift) {
  constexpr Cost maxShare = 1 << 15, maxSlope = 1 << 17;  // so that every product fits in 32 bits
  constexpr int maxExcess = 1 << 12, unitBits = 5;
  if (std::exchange(shift_, shift) == shift) return;
  const Weights& weights = tolls_->weights();
  problem_.wire = std::max(1, toLabel(tileCost, shift));
  problem_.via = layered_ ? std::max(1, toLabel(viaCost_, shift)) : 0;
  const auto unit = static_cast<std::uint32_t>(tolls_->unit());
  const int excessShift = std::bit_width(unit >> unitBits);
  for (int z = 0; z < zCount(); ++z) {
    const Grid::WireLayer& layer = grid_.layers[layerOf(z)];
    if (!layer.alongX && !layer.alongY) continue;
    const auto [amount, share] = demands_[z];
    const Cost perUnit = weights.presentFactor * share >> shift;
    const Cost slope = std::min(perUnit / (unit >> excessShift), maxSlope);
    const bool walled = weights.wall > 0 && amount > grid_.minCapacity;
    problem_.tolls[z] = {
        .states = tolls_->ledger().resourceStates() + firstEdges_[z],
        .capacities = walled ? &grid_.capacities[firstEdges_[z]] : nullptr,
        .amount = amount,
        .priceShift = weights.priced ? std::min(shift, 31) : 31,
        .share = static_cast<int>(std::min(share, maxShare)),
        .markup = static_cast<int>(std::min(share * weights.markup >> 8, maxShare)),
        // One track over costs in full, whatever the slope's limit took off.
        .over = toLabel((weights.overflow >> shift) + ((perUnit - slope * (unit >> excessShift)) >> 8), 0),
        .excessShift = excessShift,
        .maxExcess = maxExcess,
        .slope = static_cast<int>(slope),
        .wall = toLabel(weights.wall, shift)};
  }
}

/// Labels the window from the sources, with the old path as the cost to beat. Costs lose `shift` bits, so
/// that it fits in a label.
void PlaneSearch::sweepWindow(int vias, int shift) {
  scaleCosts(shift);
  const auto scaled = [&](Cost toll) {
    return std::min(problem_.wire + toLabel(toll, shift), LineSweep::highest);
  };
  Cost bound = Cost{problem_.via} * vias;
  for (const Cost toll : oldTolls_) bound += scaled(toll);
  problem_.bound = toLabel(bound, 0);
  sweep_.open(problem_);
  for (std::size_t i = 0; i < old_.size(); ++i)
    sweep_.cost(old_[i].x, old_[i].y, zOf(old_[i])) = static_cast<Label16>(scaled(oldTolls_[i]));
  for (const auto [x, y] : sources_) {
    const LayerSpan span = layered_ ? tree_.span(x, y) : LayerSpan{0, 1};
    for (int z = 0; z < zCount(); ++z) {
      Label16& label = sweep_.label(x, y, z);
      label = static_cast<Label16>(std::min<int>(label, problem_.via * span.distanceTo(z)));
    }
  }
  swept_ += std::int64_t{problem_.width} * problem_.height * sweep_.run(std::max(usualTrips, margin_));
}

int PlaneSearch::cheapestTarget(EndTile& to) {
  int least = problem_.bound, best = -1;
  for (const EndTile end : targets_) {
    const LayerSpan span = layered_ ? tree_.span(end.x, end.y) : LayerSpan{0, 1};
    for (int z = 0; z < zCount(); ++z) {
      const int total = sweep_.label(end.x, end.y, z) + problem_.via * span.distanceTo(z);
      if (total < least) least = total, best = z, to = end;
    }
  }
  return best;
}

/// Follows the labels back from `to`, and returns the source that they lead to. Where they pass another
/// target, the path starts there instead.
PlaneSearch::EndTile PlaneSearch::trace(EndTile& to, int z) {
  new_.clear();
  for (int x = to.x, y = to.y;;) {
    const Axis axis = sweep_.axisOf(z);
    const int dx = int{axis == Axis::X}, dy = 1 - dx;
    const int along = axis == Axis::X ? x - problem_.left : y - problem_.low;
    const int length = axis == Axis::X ? problem_.width : problem_.height;
    const int label = sweep_.label(x, y, z);
    const bool back = along > 0 && sweep_.label(x - dx, y - dy, z) + sweep_.cost(x - dx, y - dy, z) <= label;
    const bool ahead = along + 1 < length && sweep_.label(x + dx, y + dy, z) + sweep_.cost(x, y, z) <= label;
    if (!back && !ahead) {
      const bool down = z + 1 == zCount() || (z > 0 && sweep_.label(x, y, z - 1) + problem_.via <= label);
      z += down ? -1 : 1;
      continue;
    }
    if (back) x -= dx, y -= dy;
    new_.push_back({static_cast<std::int16_t>(x), static_cast<std::int16_t>(y), axis,
                    static_cast<std::uint8_t>(layerOf(z))});
    if (!back) x += dx, y += dy;
    if (!tree_.holds(x, y)) continue;
    const EndTile end{static_cast<std::int16_t>(x), static_cast<std::int16_t>(y)};
    if (std::ranges::find(targets_, end) == targets_.end()) return end;
    new_.clear();
    to = end;
  }
}

}  // namespace tollway
