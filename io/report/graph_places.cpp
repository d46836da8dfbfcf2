#include "io/report/graph_places.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace tollway::report {
namespace {

using Position = std::complex<double>;
using Neighbours = std::vector<std::vector<std::uint32_t>>;

/// Each node keeps its distance in hops from this many others: a truer picture against time.
constexpr std::size_t maxPivots = 24;
constexpr std::size_t maxSettlingSweeps = 200;
constexpr std::size_t settlingWork = 20'000'000;
/// In radians: spreads nodes evenly along a spiral.
constexpr double goldenAngle = 2.399963;

/// What cannot be reached is put a little beyond the furthest that can.
std::vector<int> hopsFrom(const Neighbours& neighbours, std::uint32_t start) {
  std::vector<int> hops(neighbours.size(), -1);
  std::vector<std::uint32_t> queue{start};
  hops[start] = 0;
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const std::uint32_t next : neighbours[queue[i]]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[queue[i]] + 1;
      queue.push_back(next);
    }
  }
  std::ranges::replace(hops, -1, hops[queue.back()] + 2);
  return hops;
}

struct Pivot {
  std::uint32_t node;
  std::vector<int> hops;
};

/// Each as far as can be from those before it.
std::vector<Pivot> choosePivots(const Neighbours& neighbours) {
  std::vector<Pivot> pivots;
  std::vector<int> nearest = hopsFrom(neighbours, 0);
  while (pivots.size() < std::min(maxPivots, neighbours.size())) {
    const auto node = static_cast<std::uint32_t>(std::ranges::max_element(nearest) - nearest.begin());
    pivots.push_back({node, hopsFrom(neighbours, node)});
    for (std::size_t i = 0; i < nearest.size(); ++i)
      nearest[i] = pivots.size() == 1 ? pivots[0].hops[i] : std::min(nearest[i], pivots.back().hops[i]);
  }
  return pivots;
}

/// The length of one hop: that of the placed nodes' spread, if they were an even square.
double hopLength(const Graph& graph) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Graph::Node& node : graph.nodes) {
    if (!node.at) continue;
    xs.push_back((*node.at)[0]);
    ys.push_back((*node.at)[1]);
  }
  const auto spread = [](const std::vector<double>& values) {
    return values.empty() ? 0 : std::ranges::max(values) - std::ranges::min(values);
  };
  const double side = std::max(spread(xs), spread(ys));
  return side > 0 ? side / std::sqrt(static_cast<double>(graph.nodes.size())) : 1;
}

/// Stress majorisation against the pivots and the neighbours.
void settleNodes(const Graph& graph, std::vector<Position>& positions) {
  Neighbours neighbours(graph.nodes.size());
  for (const Graph::Edge& edge : graph.edges) {
    neighbours[edge.from].push_back(edge.to);
    neighbours[edge.to].push_back(edge.from);
  }
  const std::vector<Pivot> pivots = choosePivots(neighbours);
  const double hop = hopLength(graph);
  const auto fromPivot = [&](std::size_t pivot, std::size_t node) {
    return pivots[pivot % pivots.size()].hops[node];
  };
  for (std::size_t node = 0; node < positions.size(); ++node) {
    if (graph.nodes[node].at) continue;
    const Position axes(fromPivot(0, node) - fromPivot(1, node), fromPivot(2, node) - fromPivot(3, node));
    positions[node] = (axes + std::polar(1.0, goldenAngle * static_cast<double>(node))) * hop / 2.0;
  }
  const std::size_t sweeps = std::min(maxSettlingSweeps, settlingWork / (positions.size() * maxPivots));
  for (std::size_t step = 0; step < sweeps * positions.size(); ++step) {
    const std::size_t node = step % positions.size();
    if (graph.nodes[node].at) continue;
    Position sum;
    double weights = 0;
    const auto keepDistance = [&](std::uint32_t other, double hops) {
      const Position away = positions[node] - positions[other];
      if (std::norm(away) == 0) return;
      sum += (positions[other] + away * (hops * hop / std::sqrt(std::norm(away)))) / hops;
      weights += 1 / hops;
    };
    for (const Pivot& pivot : pivots) keepDistance(pivot.node, pivot.hops[node]);
    for (const std::uint32_t neighbour : neighbours[node]) keepDistance(neighbour, 1);
    if (weights > 0) positions[node] = sum / weights;
  }
}

}  // namespace

std::vector<ScenePoint> placeNodes(const Graph& graph) {
  std::vector<Position> positions(graph.nodes.size());
  bool allPlaced = true;
  for (std::size_t node = 0; node < positions.size(); ++node) {
    const auto& at = graph.nodes[node].at;
    if (at) positions[node] = {(*at)[0], (*at)[1]};
    allPlaced = allPlaced && at.has_value();
  }
  if (!allPlaced) settleNodes(graph, positions);
  std::vector<ScenePoint> places(positions.size());
  std::ranges::transform(positions, places.begin(),
                         [](Position at) { return scenePoint(at.real(), at.imag()); });
  return places;
}

}  // namespace tollway::report
