#include "engine/graph/route/switchbox_graph.hpp"

#include <fmt/core.h>

#include <set>

namespace tollway {
namespace {

constexpr std::uint32_t noBoxEdge = UINT32_MAX;
constexpr int acrossLayer = 1, downLayer = 2;

int axisBetween(BoxPoint a, BoxPoint b) { return a.x != b.x ? 0 : a.y != b.y ? 1 : 2; }

}  // namespace

SwitchboxGraph::SwitchboxGraph(const Switchbox& box, int rows)
    : model_(box.model), columns_(box.columns), rows_(rows), layers_(manhattan() ? 2 : box.layers) {
  for (int layer = 1; layer <= layers_; ++layer) {
    for (int y = 0; y < rows_; ++y)
      for (int x = 0; x < columns_; ++x) addNode({x, y, layer}, manhattan() ? 0 : box.viaCost);
  }
  for (const int number : box.netNumbers()) graph_.nets.push_back({.name = std::to_string(number)});
  for (Switchbox::SidePin pin : box.pins(rows)) {
    if (manhattan()) pin.at.layer = pin.sideways ? acrossLayer : downLayer;
    graph_.nets[pin.net].pins.push_back(nodeAt(pin.at));
  }
}

void SwitchboxGraph::addNode(BoxPoint p, double viaCost) {
  const bool sharesNodes = model_ == Switchbox::Model::KnockKnee;
  const std::string name = sharesNodes ? fmt::format("({},{})", p.x, p.y)
                           : manhattan()
                               ? fmt::format("({},{}) {}", p.x, p.y, p.layer == downLayer ? "down" : "across")
                               : fmt::format("({},{},{})", p.x, p.y, p.layer);
  graph_.nodes.push_back({.name = name,
                          .capacity = sharesNodes ? unlimited : 1,
                          .at = {{1.0 * p.x, rows_ - 1.0 - p.y}},
                          .layer = p.layer});
  const std::array<BoxPoint, 3> next{
      {{p.x + 1, p.y, p.layer}, {p.x, p.y + 1, p.layer}, {p.x, p.y, p.layer + 1}}};
  const std::array<bool, 3> exists{p.x + 1 < columns_ && (!manhattan() || p.layer == acrossLayer),
                                   p.y + 1 < rows_ && (!manhattan() || p.layer == downLayer),
                                   p.layer < layers_};
  std::array<std::uint32_t, 3>& edges = edgesFrom_.emplace_back();
  for (int axis = 0; axis < 3; ++axis) {
    edges[axis] = exists[axis] ? static_cast<std::uint32_t>(graph_.edges.size()) : noBoxEdge;
    if (!exists[axis]) continue;
    graph_.edges.push_back({.from = nodeAt(p),
                            .to = nodeAt(next[axis]),
                            .length = axis == 2 ? viaCost : 1,
                            .capacity = sharesNodes ? 1 : unlimited,
                            .via = axis == 2});
  }
}

BoxPoint SwitchboxGraph::placeOf(std::uint32_t node) const {
  const int n = static_cast<int>(node);
  return {n % columns_, n / columns_ % rows_, manhattan() ? 1 : n / columns_ / rows_ + 1};
}

SwitchboxWiring SwitchboxGraph::wiringOf(const GraphWiring& wiring) const {
  SwitchboxWiring result{.rows = rows_};
  for (const std::vector<std::uint32_t>& route : wiring.routes) {
    std::vector<SwitchboxWiring::Segment>& segments = result.routes.emplace_back();
    // Edges rise along each axis, so the first one left is the start of a segment.
    std::set<std::uint32_t> left(route.begin(), route.end());
    while (!left.empty()) {
      const Graph::Edge& first = graph_.edges[left.extract(left.begin()).value()];
      const int axis = axisBetween(placeOf(first.from), placeOf(first.to));
      std::uint32_t end = first.to;
      while (left.erase(edgesFrom_[end][axis]) > 0) end = graph_.edges[edgesFrom_[end][axis]].to;
      if (!manhattan() || !first.via) segments.push_back({placeOf(first.from), placeOf(end)});
    }
  }
  return result;
}

GraphWiring SwitchboxGraph::edgesOf(const SwitchboxWiring& wiring) const {
  GraphWiring result;
  const std::uint32_t plane = columns_ * rows_;
  for (std::size_t n = 0; n < wiring.routes.size(); ++n) {
    std::set<std::uint32_t> edges, nodes(graph_.nets[n].pins.begin(), graph_.nets[n].pins.end());
    for (const SwitchboxWiring::Segment& segment : wiring.routes[n]) {
      forEachUnitStep(
          segment,
          [&](BoxPoint a, BoxPoint b) {
            const int axis = axisBetween(a, b);
            if (manhattan()) a.layer = b.layer = axis == 0 ? acrossLayer : downLayer;
            edges.insert(edgesFrom_[nodeAt(a)][axis]);
            nodes.insert({nodeAt(a), nodeAt(b)});
          });
    }
    for (const std::uint32_t node : nodes)
      if (manhattan() && nodes.contains(node + plane)) edges.insert(edgesFrom_[node][2]);
    result.routes.emplace_back(edges.begin(), edges.end());
  }
  return result;
}

}  // namespace tollway
