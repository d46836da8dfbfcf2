#include "engine/graph/route/graph_fabric.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/base/vectors.hpp"
#include "engine/graph/route/graph_view.hpp"
#include "engine/model/network.hpp"
#include "engine/search/tree_search.hpp"

namespace tollway {
namespace {

/// The scale is a power of two that gives a typical edge about this cost.
constexpr double typicalEdge = 1024;
/// Prices must be able to outbid any edge. If the longest would cost more than `maxEdge`, all costs above
/// `maxFaithfulEdge` are compressed to fit below it, and the others stay as they are.
constexpr double maxEdge = 1 << 28;
constexpr double maxFaithfulEdge = maxEdge / 8;

double lengthOf(const Graph::Edge& edge, const GraphOptions& options) {
  return edge.length + (edge.via ? options.viaCost : 0);
}

double longestOf(const Graph& graph, const GraphOptions& options) {
  double longest = 0;
  for (const Graph::Edge& edge : graph.edges) longest = std::max(longest, lengthOf(edge, options));
  return longest;
}

/// Never above length x scale, and never lower for a longer edge.
Cost costOfLength(double length, double longest, double scale) {
  const double knee = maxFaithfulEdge / scale;
  if (length <= knee || longest <= maxEdge / scale) return std::llround(length * scale);
  return std::llround(std::lerp(maxFaithfulEdge, maxEdge, (length - knee) / (longest - knee)));
}

template <class Value>
Value medianOf(std::vector<Value> values, Value otherwise) {
  if (values.empty()) return otherwise;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

FabricFacts factsOf(const Graph& graph, const GraphOptions& options) {
  std::vector<double> lengths;
  for (const Graph::Edge& edge : graph.edges)
    if (lengthOf(edge, options) > 0) lengths.push_back(lengthOf(edge, options));
  const double typical = medianOf(lengths, 1.0), longest = longestOf(graph, options);
  const double scale = std::ldexp(1, std::min(std::ilogb(typicalEdge) - std::ilogb(typical), 900));
  std::vector<Amount> widths;
  for (const Graph::Net& net : graph.nets) widths.push_back(net.width);
  return {.nets = graph.nets.size(),
          .resources = graph.resourceCount(),
          .unitCost = std::max<Cost>(std::llround(typical * scale), 64),
          .unitAmount = graph.limits.empty() ? medianOf(widths, 1) : 1,
          .costPerLength = scale,
          .costGrain = 0,
          .maxStepCost = std::max<Cost>(costOfLength(longest, longest, scale), 64),
          .longestPath = static_cast<std::int64_t>(graph.nodes.size()) + 1};
}

/// Positions give A* its estimate, where every node has one.
void placeNodes(const Graph& graph, Channels& channels) {
  channels.places.resize(graph.nodes.size());
  double reach = 0;
  for (const Graph::Node& node : graph.nodes) {
    if (!node.at) return;
    reach = std::max({reach, std::abs((*node.at)[0]), std::abs((*node.at)[1])});
  }
  if (reach < 1e-100) return;
  const double scale =
      std::min(std::ldexp(1, std::ilogb(GraphView::farthest / reach)), reach >= 1 ? 16.0 : 1e200);
  for (std::size_t n = 0; n < graph.nodes.size(); ++n) {
    const auto [x, y] = graph.nodes[n].at.value_or(std::array<double, 2>{});
    channels.places[n] = {static_cast<int>(std::lround(x * scale)), static_cast<int>(std::lround(y * scale))};
  }
  std::optional<Cost> least;
  for (const Channels::CostedEdge& edge : channels.edges) {
    const auto [ax, ay] = channels.places[edge.a];
    const auto [bx, by] = channels.places[edge.b];
    const int distance = std::abs(ax - bx) + std::abs(ay - by);
    if (edge.usable && distance > 0)
      least = std::min(least.value_or(infiniteCost), edge.cost * 1024 / distance);
  }
  channels.costPerDistance = least.value_or(0);
}

std::unique_ptr<Channels> channelsOf(const Graph& graph, const GraphOptions& options, double scale) {
  auto channels = std::make_unique<Channels>();
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
  std::vector<Channels::OutEdge> arcs;
  const double longest = longestOf(graph, options);
  for (std::uint32_t e = 0; e < graph.edges.size(); ++e) {
    const Graph::Edge& edge = graph.edges[e];
    const bool usable = options.usable[e] && edge.from != edge.to;
    channels->edges.push_back({edge.from, edge.to, costOfLength(lengthOf(edge, options), longest, scale),
                               edge.via, usable, !edge.uses.empty()});
    if (!usable) continue;
    ends.insert(ends.end(), {{edge.from, edge.to}, {edge.to, edge.from}});
    arcs.insert(arcs.end(), 2, {e});
  }
  channels->adjacency = Channels::Adjacency(boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(),
                                            arcs.begin(), static_cast<std::uint32_t>(graph.nodes.size()));
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    std::vector<std::uint32_t>& pins = channels->pins.emplace_back();
    if (options.wanted[n]) pins = graph.nets[n].pins;
    sortUnique(pins);
  }
  placeNodes(graph, *channels);
  return channels;
}

std::shared_ptr<const Network> networkOf(const Graph& graph, const GraphOptions& options,
                                         const Channels& channels) {
  auto network = std::make_shared<Network>();
  network->nodeCount = graph.nodes.size();
  for (std::uint32_t e = 0; e < graph.edges.size(); ++e) {
    const Channels::CostedEdge& edge = channels.edges[e];
    if (!edge.usable) continue;
    network->links.push_back({.a = NodeId{edge.a},
                              .b = NodeId{edge.b},
                              .step = StepId{e},
                              .resource = ResourceId{e},
                              .cost = edge.cost,
                              .firstLimit = static_cast<std::uint32_t>(network->limits.size()),
                              .limitCount = static_cast<std::uint16_t>(graph.edges[e].uses.size()),
                              .via = edge.via});
    network->lengths.push_back(lengthOf(graph.edges[e], options));
    for (const std::uint32_t limit : graph.edges[e].uses)
      network->limits.push_back(ResourceId{graph.resourceOfLimit(limit)});
  }
  if (std::ranges::any_of(graph.nodes, [](const Graph::Node& node) { return node.capacity < unlimited; }))
    for (std::uint32_t n = 0; n < graph.nodes.size(); ++n)
      network->nodeResources.push_back(ResourceId{graph.resourceOfNode(n)});
  for (std::size_t n = 0; n < graph.nets.size(); ++n) {
    Network::NetPins& net = network->nets.emplace_back(Network::NetPins{.width = graph.nets[n].width});
    for (const std::uint32_t pin : channels.pins[n]) net.pins.push_back(NodeId{pin});
  }
  return network;
}

Route routeOf(const PreorderTree& tree, const Channels& channels) {
  Route route{.open = tree.missingPins()};
  for (std::uint32_t at = 1; at < tree.size(); ++at) {
    route.steps.push_back(StepId{tree[at].step});
    route.cost += channels.edges[tree[at].step].cost;
  }
  std::ranges::sort(route.steps);
  return route;
}

class GraphSearcher final : public Searcher {
 public:
  GraphSearcher(const GraphFabric& fabric, const Graph& graph, const Channels& channels)
      : fabric_(fabric), channels_(channels), view_(graph, channels), limited_(!graph.limits.empty()) {}

  bool reroute(NetId net, const Route& current, const Request& request, Route& found) override {
    const std::vector<std::uint32_t>& pins = channels_.pins[idx(net)];
    if (pins.size() < 2) {
      found = {};
      return request.scope == Scope::Fresh;
    }
    own_.clear();
    if (!current.steps.empty()) fabric_.uses(net, current, own_);
    view_.open(request.tolls, net, own_);
    search_.begin(view_, pins);
    if (!search(current, request, pins.size())) return false;
    found = routeOf(search_.tree(), channels_);
    for (int retry = 0; retry < limitRetries && limited_; ++retry) {
      uses_.clear();
      fabric_.uses(net, found, uses_);
      if (!view_.penaliseOverfilledLimits(uses_) || !search(current, request, pins.size())) break;
      found = routeOf(search_.tree(), channels_);
    }
    return true;
  }

  std::int64_t work() const override { return search_.work(); }

 private:
  static constexpr int limitRetries = 3;

  bool search(const Route& current, const Request& request, std::size_t pins) {
    if (request.scope == Scope::Fresh) {
      const bool again = !current.steps.empty() && current.open == 0;
      search_.grow(again ? (request.salt >> 32) % pins : 0);
      if (request.depth > 0 && !again && search_.tree().missingPins() == 0)
        search_.refine(Scope::Whole, request);
      return true;
    }
    steps_.clear();
    for (const StepId step : current.steps) steps_.push_back(idx(step));
    search_.load(steps_);
    const bool detoured = request.scope == Scope::Tolled && search_.tolls() == 0;
    return search_.refine(detoured ? Scope::Whole : request.scope, request);
  }

  const GraphFabric& fabric_;
  const Channels& channels_;
  GraphView view_;
  SteinerSearch<GraphView> search_;
  bool limited_;
  std::vector<Use> own_, uses_;
  std::vector<std::uint32_t> steps_;
};

}  // namespace

GraphFabric::GraphFabric(const Graph& graph, const GraphOptions& options)
    : graph_(graph),
      facts_(factsOf(graph, options)),
      channels_(channelsOf(graph, options, facts_.costPerLength)),
      network_(networkOf(graph, options, *channels_)) {
  for (const Channels::CostedEdge& edge : channels_->edges)
    facts_.costGrain = std::gcd(facts_.costGrain, edge.cost);
  facts_.costGrain = std::max<Cost>(facts_.costGrain, 1);
}

GraphFabric::~GraphFabric() = default;

std::unique_ptr<Searcher> GraphFabric::searcher() const {
  return std::make_unique<GraphSearcher>(*this, graph_, *channels_);
}

void GraphFabric::uses(NetId net, const Route& route, std::vector<Use>& uses) const {
  const Amount width = graph_.nets[idx(net)].width;
  for (const StepId step : route.steps) uses.push_back({ResourceId{idx(step)}, width});

  const std::size_t first = uses.size();
  const auto addNode = [&](std::uint32_t node) {
    if (graph_.nodes[node].capacity < unlimited)
      uses.push_back({ResourceId{graph_.resourceOfNode(node)}, width});
  };
  std::ranges::for_each(channels_->pins[idx(net)], addNode);
  for (const StepId step : route.steps) {
    const Graph::Edge& edge = graph_.edges[idx(step)];
    addNode(edge.from);
    addNode(edge.to);
    for (const std::uint32_t limit : edge.uses)
      uses.push_back({ResourceId{graph_.resourceOfLimit(limit)}, 1});
  }
  // A node is charged once for the net, and a limit once for each use.
  std::ranges::sort(uses.begin() + static_cast<std::ptrdiff_t>(first), uses.end(), {}, &Use::resource);
  std::size_t end = first;
  for (std::size_t i = first; i < uses.size(); ++i)
    if (end == first || uses[end - 1].resource != uses[i].resource)
      uses[end++] = uses[i];
    else if (idx(uses[i].resource) >= graph_.resourceOfLimit(0))
      ++uses[end - 1].amount;
  uses.resize(end);
}

std::int64_t GraphFabric::priority(NetId net) const {
  const std::vector<std::uint32_t>& pins = channels_->pins[idx(net)];
  if (pins.size() < 2) return -1;  // they only take room
  SearchBox box;
  for (const std::uint32_t pin : pins) {
    const auto [x, y] = channels_->places[pin];
    box.add({x, x, y, y});
  }
  return box.x1 - box.x0 + box.y1 - box.y0;
}

GraphWiring GraphFabric::wiringOf(const std::vector<Route>& routes) const {
  GraphWiring wiring;
  for (const Route& route : routes) {
    std::vector<std::uint32_t>& edges = wiring.routes.emplace_back();
    for (const StepId step : route.steps) edges.push_back(idx(step));
    std::ranges::sort(edges);
  }
  return wiring;
}

std::vector<Route> GraphFabric::routesOf(const GraphWiring& wiring) const {
  std::vector<Route> routes(facts_.nets);
  PreorderTree tree;
  for (std::size_t n = 0; n < std::min(routes.size(), wiring.routes.size()); ++n) {
    if (channels_->pins[n].empty()) continue;
    std::vector<PreorderTree::StepLink> links;
    for (const std::uint32_t e : wiring.routes[n])
      if (channels_->edges[e].usable) links.push_back({channels_->edges[e].a, channels_->edges[e].b, e});
    tree.build(links, channels_->pins[n], static_cast<std::uint32_t>(graph_.nodes.size()));
    routes[n] = routeOf(tree, *channels_);
  }
  return routes;
}

}  // namespace tollway
