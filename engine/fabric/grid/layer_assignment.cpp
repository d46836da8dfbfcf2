#include "engine/fabric/grid/layer_assignment.hpp"

#include <algorithm>

namespace tollway {
namespace {

/// Low enough that the few children of a vertex can be added up.
constexpr Cost wrongWay = infiniteCost / 8;

}  // namespace

void LayerAssigner::assign(const GridView& view, std::vector<std::uint32_t>& steps) {
  layers_ = view.grid().layerCount();
  buildPlanarTree(view, steps);
  costs_.resize(std::size_t{tree_.size()} * layers_);
  for (std::uint32_t at = tree_.size() - 1; at > 0; --at) priceSubtree(view, at);

  steps.clear();
  for (std::uint32_t at = 0; at < tree_.size(); ++at) {
    const Span needed = spans_[at];
    const bool straightOn =
        tree_[at].children == 1 && !tree_[at].pin &&
        costs_[(at + 1) * layers_ + needed.low] <=
            costs_[(at + 1) * layers_ + bestLayer(at + 1, {0, layers_ - 1})] + view.viaCost();
    const Span allowed = straightOn ? needed : bestStack(view, at, needed).second;
    Span stack = needed;
    for (std::uint32_t child = at + 1; child < tree_[at].end; child = tree_[child].end) {
      const int layer = bestLayer(child, allowed);
      steps.push_back(view.stepOnLayer(tree_[child].step, layer));
      stack = {std::min(stack.low, layer), std::max(stack.high, layer)};
      spans_[child] = {std::min(spans_[child].low, layer), std::max(spans_[child].high, layer)};
    }
    for (int layer = stack.low; layer < stack.high; ++layer) {
      steps.push_back(GridView::stepFrom(view.onLayer(tree_[at].node, layer), Axis::Z));
    }
  }
}

void LayerAssigner::buildPlanarTree(const GridView& view, std::span<const std::uint32_t> steps) {
  links_.clear();
  for (const std::uint32_t step : steps) {
    if (GridView::axisOf(step) == Axis::Z) continue;
    const std::uint32_t flat = view.stepOnLayer(step, 0);
    const auto [a, b] = view.ends(flat);
    links_.push_back({a, b, flat});
  }
  pins_.clear();
  for (const std::uint32_t pin : view.pinNodes()) pins_.push_back(view.onLayer(pin, 0));
  tree_.build(links_, pins_, view.nodeCount());

  spans_.assign(tree_.size(), {layers_, -1});
  for (const std::uint32_t pin : view.pinNodes()) {
    Span& span = spans_[tree_.positionOf(view.onLayer(pin, 0))];
    span = {std::min(span.low, view.layerOf(pin)), std::max(span.high, view.layerOf(pin))};
  }
}

void LayerAssigner::priceSubtree(const GridView& view, std::uint32_t at) {
  const Tree::Vertex& vertex = tree_[at];
  Cost* costs = &costs_[at * layers_];
  if (!vertex.key()) {
    // One child and no pin: the cheapest change of layer comes from a sweep up and a sweep down.
    std::copy_n(costs + layers_, layers_, costs);
    for (int l = 1; l < layers_; ++l) costs[l] = std::min(costs[l], costs[l - 1] + view.viaCost());
    for (int l = layers_ - 2; l >= 0; --l) costs[l] = std::min(costs[l], costs[l + 1] + view.viaCost());
  }
  const bool alongX = GridView::axisOf(vertex.step) == Axis::X;
  for (int l = 0; l < layers_; ++l) {
    const Grid::Layer& layer = view.grid().layers[l];
    if (!(alongX ? layer.alongX : layer.alongY)) {
      costs[l] = wrongWay;
      continue;
    }
    if (vertex.key())
      costs[l] = bestStack(view, at, {std::min(spans_[at].low, l), std::max(spans_[at].high, l)}).first;
    costs[l] += view.stepCharge(view.stepOnLayer(vertex.step, l)).toll;
  }
}

std::pair<Cost, LayerAssigner::Span> LayerAssigner::bestStack(const GridView& view, std::uint32_t at,
                                                              Span needed) const {
  std::pair<Cost, Span> best{infiniteCost, needed};
  for (int low = needed.low; low >= 0; --low) {
    for (int high = needed.high; high < layers_; ++high) {
      Cost cost = view.viaCost() * (high - low);
      for (std::uint32_t child = at + 1; child < tree_[at].end; child = tree_[child].end) {
        cost += costs_[child * layers_ + bestLayer(child, {low, high})];
      }
      if (cost < best.first) best = {cost, {low, high}};
      if (tree_[at].children == 0) return best;
    }
  }
  return best;
}

int LayerAssigner::bestLayer(std::uint32_t at, Span within) const {
  const Cost* costs = &costs_[at * layers_];
  return static_cast<int>(std::min_element(costs + within.low, costs + within.high + 1) - costs);
}

}  // namespace tollway
