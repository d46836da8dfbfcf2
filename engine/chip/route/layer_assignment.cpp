#include "engine/chip/route/layer_assignment.hpp"

#include <algorithm>

namespace tollway {
namespace {

/// Low enough that the few children of a vertex can be added up.
constexpr Cost wrongWay = infiniteCost / 8;

}  // namespace

LayerAssigner::LayerAssigner(const Grid& grid, PlaneTree& tree)
    : grid_(grid),
      tree_(tree),
      layers_(grid.layerCount()),
      columns_(grid.columns),
      plane_(grid.plane()),
      nodes_(grid.nodeCount()) {
  for (int l = 0; l < layers_; ++l) {
    if (grid.layers[l].alongX) layersAlong_[0].push_back(l);
    if (grid.layers[l].alongY) layersAlong_[1].push_back(l);
  }
}

void LayerAssigner::assign(const Tolls& tolls, Amount width) {
  const std::span<const PlaneTree::TileVertex> vertices = tree_.vertices();
  for (const PlaneTree::TileVertex& vertex : vertices.subspan(1))
    for (const int l : layersAlong_[static_cast<int>(vertex.up.axis)])
      __builtin_prefetch(tolls.ledger().resourceStates() + stepOf(vertex.up, l));
  tolls_ = &tolls;
  via_ = tolls.weights().via * grid_.viaCost;
  for (int l = 0; l < layers_; ++l) demands_[l] = tolls.demand(grid_.layers[l].use(width));
  const auto paths = static_cast<std::uint32_t>(tree_.paths().size());
  costs_.assign(vertices.size() * layers_, wrongWay);
  for (std::uint32_t path = paths; path-- > 0;) pricePath(path);

  layJunction(childrenAmong(0, paths), pinSpan(0));
  for (std::uint32_t path = 0; path < paths; ++path) layPath(path);
}

LayerAssigner::Children LayerAssigner::childrenAmong(std::uint32_t firstPath, std::uint32_t endPath) const {
  Children children;
  for (std::uint32_t path = firstPath; path < endPath; path = tree_.paths()[path].nextPath) {
    children.firsts[children.count] = tree_.paths()[path].first;
    children.costs[children.count++] = &costs_[std::size_t{tree_.paths()[path].first} * layers_];
  }
  return children;
}

template <class Visit>
void LayerAssigner::forEachStack(const Children& children, LayerSpan needed, Visit visit) const {
  for (int low = std::min(needed.low, layers_ - 1); low >= 0; --low) {
    std::array<Cost, 4> cheapest{wrongWay, wrongWay, wrongWay, wrongWay};
    for (int high = low; high < layers_; ++high) {
      Cost cost = via_ * (high - low);
      for (int c = 0; c < children.count; ++c)
        cost += cheapest[c] = std::min(cheapest[c], children.costs[c][high]);
      if (high >= needed.high) visit(LayerSpan{low, high}, cost);
    }
  }
}

/// `below` is the cost of all that hangs from the vertex, by the layer of its edge up.
[[gnu::always_inline]] inline void LayerAssigner::addTolls(std::uint32_t at, const Cost* below) {
  const PlaneEdge edge = tree_.vertices()[at].up;
  Cost* costs = &costs_[std::size_t{at} * layers_];
  for (const int l : layersAlong_[static_cast<int>(edge.axis)])
    costs[l] = below[l] + tolls_->toll(ResourceId{stepOf(edge, l)}, demands_[l], 0);
}

void LayerAssigner::pricePath(std::uint32_t index) {
  const PlaneTree::PathRange path = tree_.paths()[index];
  std::array<Cost, limits::layers> below;
  std::fill_n(below.begin(), layers_, wrongWay);
  forEachStack(childrenAmong(index + 1, path.nextPath), pinSpan(path.last), [&](LayerSpan span, Cost cost) {
    for (int l = span.low; l <= span.high; ++l) below[l] = std::min(below[l], cost);
  });
  addTolls(path.last, below.data());

  for (std::uint32_t at = path.last; at > path.first; --at) {
    // One child and no pin: the cheapest change of layer comes from a sweep up and a sweep down.
    const Cost* child = &costs_[std::size_t{at} * layers_];
    Cost carried = wrongWay;
    for (int l = 0; l < layers_; ++l) below[l] = carried = std::min(child[l], carried + via_);
    for (int l = layers_ - 2; l >= 0; --l) below[l] = carried = std::min(below[l], carried + via_);
    addTolls(at - 1, below.data());
  }
}

void LayerAssigner::layJunction(const Children& children, LayerSpan needed) {
  LayerSpan allowed = needed;
  Cost least = infiniteCost;
  if (children.count > 0) {
    forEachStack(
        children, needed,
        [&](LayerSpan span, Cost cost) {
          if (cost < least) least = cost, allowed = span;
        });
  }
  for (int c = 0; c < children.count; ++c) {
    const Cost* costs = children.costs[c];
    tree_.setLayer(children.firsts[c],
                   static_cast<int>(std::min_element(costs + allowed.low, costs + allowed.high + 1) - costs));
  }
}

void LayerAssigner::layPath(std::uint32_t index) {
  const PlaneTree::PathRange path = tree_.paths()[index];
  const std::span<const PlaneTree::TileVertex> vertices = tree_.vertices();
  int layer = vertices[path.first].up.layer;
  for (std::uint32_t at = path.first + 1; at <= path.last; ++at) {
    const Cost* costs = &costs_[std::size_t{at} * layers_];
    int next = layer;
    Cost least = costs[layer];
    for (const int l : layersAlong_[static_cast<int>(vertices[at].up.axis)])
      if (const Cost cost = costs[l] + via_ * std::abs(l - layer); cost < least) least = cost, next = l;
    tree_.setLayer(at, layer = next);
  }
  const LayerSpan pins = pinSpan(path.last);
  layJunction(childrenAmong(index + 1, path.nextPath),
              {std::min(pins.low, layer), std::max(pins.high, layer)});
}

}  // namespace tollway
