#include "io/report/scene_graph.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/report/graph_places.hpp"
#include "io/report/resource_markers.hpp"

namespace tollway::report {
namespace {

/// As shares of a typical edge's length.
constexpr double channelWidth = 0.2;
constexpr double graphWireWidth = 0.07;
constexpr double graphPinSize = 0.24;
/// More layers than this share the last one in the picture.
constexpr int maxGraphLayers = 64;

class GraphDrawing {
 public:
  explicit GraphDrawing(const Graph& graph)
      : graph_(graph), places_(placeNodes(graph)), loads_(graph.resourceCount()), size_(typicalEdge()) {
    scene_.colourByNet = true;
    for (const Graph::Node& node : graph.nodes) layers_[node.layer] = 0;
    for (auto& [given, drawn] : layers_) {
      drawn = std::min(static_cast<int>(scene_.layers.size()), maxGraphLayers - 1);
      if (scene_.layers.size() < maxGraphLayers) scene_.layers.push_back("Layer " + std::to_string(given));
    }
  }

  Scene draw(const GraphWiring& wiring, const Outcome& outcome) && {
    addGuides();
    addNets(wiring);
    addHeat(Measure::congestion, [&](std::uint32_t resource) {
      return congestionOf(loads_[resource], graph_.capacity(resource));
    });
    if (!outcome.prices.empty()) {
      std::vector<float> prices(graph_.resourceCount());
      for (const auto& [resource, price] : outcome.prices) prices[resource] = price;
      addHeat(Measure::price, [&](std::uint32_t resource) { return prices[resource]; });
    }
    scene_.fitBounds();
    markResources(scene_, outcome, [&](std::uint32_t resource) {
      if (resource >= graph_.resourceOfLimit(0)) return std::vector<ScenePoint>();
      const std::span<const ScenePoint> points = scene_.pointsOf(scene_.shapes[resource]);
      return std::vector(points.begin(), points.end());
    });
    return std::move(scene_);
  }

 private:
  double drawnLength(const Graph::Edge& edge) const {
    return std::hypot(places_[edge.to].x - places_[edge.from].x, places_[edge.to].y - places_[edge.from].y);
  }

  double typicalEdge() const {
    std::vector<double> lengths;
    for (const Graph::Edge& edge : graph_.edges)
      if (drawnLength(edge) > 0) lengths.push_back(drawnLength(edge));
    std::ranges::sort(lengths);
    return lengths.empty() ? 1 : lengths[lengths.size() / 2];
  }

  ShapeStyle styleOf(Role role, int net, std::uint32_t from, std::uint32_t to) const {
    const int a = layers_.at(graph_.nodes[from].layer);
    const int b = layers_.at(graph_.nodes[to].layer);
    return {role, net, std::min(a, b), std::max(a, b)};
  }

  /// One shape for each edge and then each node, so that a resource's number is its shape's.
  void addGuides() {
    for (const Graph::Edge& edge : graph_.edges) {
      scene_.addLine(styleOf(Role::guide, noNet, edge.from, edge.to), places_[edge.from], places_[edge.to],
                     0);
    }
    for (std::uint32_t node = 0; node < places_.size(); ++node) {
      const std::uint32_t shape =
          scene_.addDisc(styleOf(Role::guide, noNet, node, node), places_[node], size_ * channelWidth / 2);
      scene_.labels.push_back({shape, graph_.nodes[node].name});
    }
  }

  /// The nets on an edge run side by side: this one in `lane` of `lanes`.
  void addWire(int net, const Graph::Edge& edge, int lane, int lanes) {
    const ScenePoint from = places_[std::min(edge.from, edge.to)];
    const ScenePoint to = places_[std::max(edge.from, edge.to)];
    const double length = drawnLength(edge);
    if (length == 0) {
      scene_.addDisc(styleOf(Role::via, net, edge.from, edge.to), from, size_ * 2.2 * graphWireWidth);
      return;
    }
    const double pitch = size_ * std::min(1.3 * graphWireWidth, 1.5 * channelWidth / lanes);
    const double aside = (lane - (lanes - 1) / 2.0) * pitch / length;
    const auto shifted = [&](ScenePoint at) {
      return scenePoint(at.x - aside * (to.y - from.y), at.y + aside * (to.x - from.x));
    };
    scene_.addLine(styleOf(Role::wire, net, edge.from, edge.to), shifted(from), shifted(to), pitch / 1.3);
  }

  void addNets(const GraphWiring& wiring) {
    // Parallel edges lie on one line, so lanes are counted by the pair of nodes.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::pair<int, int>> lanes;
    const auto lanesOf = [&](const Graph::Edge& edge) -> auto& {
      return lanes[std::minmax(edge.from, edge.to)];
    };
    for (const auto& route : wiring.routes)
      for (const std::uint32_t edge : route) ++lanesOf(graph_.edges[edge]).second;
    for (std::size_t index = 0; index < graph_.nets.size(); ++index) {
      const Graph::Net& given = graph_.nets[index];
      const int net = static_cast<int>(index);
      SceneNet& facts = scene_.nets.emplace_back(SceneNet{given.name});
      std::set<std::uint32_t> nodes(given.pins.begin(), given.pins.end());
      for (const std::uint32_t pin : nodes) {
        const std::uint32_t shape =
            scene_.addDisc(styleOf(Role::pin, net, pin, pin), places_[pin], size_ * graphPinSize);
        scene_.labels.push_back({shape, graph_.nodes[pin].name});
      }
      for (std::size_t i = 0; index < wiring.routes.size() && i < wiring.routes[index].size(); ++i) {
        const Graph::Edge& edge = graph_.edges[wiring.routes[index][i]];
        auto& [taken, count] = lanesOf(edge);
        addWire(net, edge, taken++, count);
        loads_[wiring.routes[index][i]] += given.width;
        nodes.insert({edge.from, edge.to});
        facts.length += edge.length;
        facts.vias += edge.via ? 1 : 0;
      }
      for (const std::uint32_t node : nodes) loads_[graph_.resourceOfNode(node)] += given.width;
    }
  }

  template <typename Value>
  void addHeat(Measure measure, Value value) {
    std::map<int, HeatMap> maps;
    for (std::uint32_t resource = 0; resource < graph_.resourceOfLimit(0); ++resource) {
      if (graph_.capacity(resource) >= unlimited) continue;
      const int layer = scene_.shapes[resource].layer;
      HeatMap& map = maps.try_emplace(layer, HeatMap{measure, layer}).first->second;
      map.shapes.push_back(resource);
      map.values.push_back(value(resource));
    }
    for (auto& [layer, map] : maps) scene_.heatMaps.push_back(std::move(map));
  }

  const Graph& graph_;
  std::vector<ScenePoint> places_;
  std::vector<std::int64_t> loads_;
  double size_;
  std::map<int, int> layers_;
  Scene scene_;
};

}  // namespace

Scene sceneOf(const Graph& graph, const GraphWiring& wiring, const Outcome& outcome) {
  return GraphDrawing(graph).draw(wiring, outcome);
}

}  // namespace tollway::report
