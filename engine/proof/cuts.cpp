#include "engine/proof/cuts.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <map>
#include <numeric>

#include "engine/base/partition.hpp"
#include "engine/base/vectors.hpp"

namespace tollway {
namespace {

/// Each threshold costs one pass over the network, and each minimum cut a maximum flow.
constexpr std::size_t maxThresholds = 24;
constexpr std::size_t maxMinimumCuts = 8;
constexpr std::size_t maxLinksForFlows = 200'000;
constexpr std::size_t maxCandidates = 16;

class CutFinder {
 public:
  CutFinder(const Network& network, const Routing& routing) : network_(network), ledger_(routing.ledger()) {
    for (const Network::Link& link : network.links) guards_.push_back(guardOf(link));
    for (const Network::NetPins& net : network.nets) {
      Amount least = unlimited;
      for (const Network::LayerWidths& layer : network.layers)
        least = std::min(least, std::max(net.width, layer.minWidth) + layer.spacing);
      demands_.push_back(least);
    }
  }

  std::vector<std::vector<ResourceId>> find() {
    tryRegions();
    if (!network_.places.empty()) {
      tryLines(&Network::GridPosition::x);
      tryLines(&Network::GridPosition::y);
    }
    if (found_.empty() && network_.links.size() <= maxLinksForFlows) tryMinimumCuts();
    std::ranges::stable_sort(found_, {}, [](const auto& cut) { return cut.size(); });
    found_.resize(std::min(found_.size(), maxCandidates));
    return found_;
  }

 private:
  /// Overflow ranks above being full, and that above having room; the price breaks ties.
  Cost tightness(ResourceId r) const {
    if (r == noResource) return -1;
    const Cost state = ledger_.capacity(r) == 0 ? 3 : ledger_.room(r) < 0 ? 2 : ledger_.room(r) == 0 ? 1 : 0;
    return (state == 3 ? 4 * maxPrice : 0) + 4 * std::min(ledger_.price(r), maxPrice - 1) + state;
  }

  /// The tightest of the resources that a link cannot be used without.
  ResourceId guardOf(const Network::Link& link) const {
    ResourceId guard = link.resource;
    const auto consider = [&](ResourceId r) {
      if (tightness(r) > tightness(guard)) guard = r;
    };
    consider(network_.resourceOf(link.a));
    consider(network_.resourceOf(link.b));
    std::ranges::for_each(network_.limitsOf(link), consider);
    return guard;
  }

  void tryRegions() {
    std::vector<std::pair<Cost, std::uint32_t>> order;
    for (std::uint32_t l = 0; l < guards_.size(); ++l) order.emplace_back(tightness(guards_[l]), l);
    std::ranges::sort(order);
    Partition regions(network_.nodeCount);
    std::size_t joined = 0;
    const auto joinWhile = [&](auto condition) {
      for (; joined < order.size() && condition(order[joined].first); ++joined)
        regions.unite(idx(network_.links[order[joined].second].a),
                      idx(network_.links[order[joined].second].b));
    };
    joinWhile([](Cost tight) { return tight < 0; });
    for (std::size_t tried = 0; tried < maxThresholds && joined < order.size(); ++tried) {
      weighBorders(regions.labels());
      // The tightest links are few and matter most, so each step takes a share of those that are left.
      const Cost threshold = order[joined + (order.size() - joined) / 4].first;
      joinWhile([&](Cost tight) { return tight <= threshold; });
    }
  }

  /// Sets each region's border against the nets that have pins on both sides of it.
  void weighBorders(const std::vector<int>& labels) {
    std::vector<std::int64_t> slack(network_.nodeCount);
    std::vector<std::uint32_t> touched;
    for (std::size_t n = 0; n < network_.nets.size(); ++n) {
      touched.clear();
      for (const NodeId pin : network_.nets[n].pins) touched.push_back(labels[idx(pin)]);
      sortUnique(touched);
      for (const std::uint32_t region : touched) slack[region] -= touched.size() > 1 ? demands_[n] : 0;
    }
    std::vector<std::pair<std::uint32_t, ResourceId>> borders;
    for (std::size_t l = 0; l < guards_.size(); ++l) {
      const std::uint32_t a = labels[idx(network_.links[l].a)], b = labels[idx(network_.links[l].b)];
      if (a != b) borders.insert(borders.end(), {{a, guards_[l]}, {b, guards_[l]}});
    }
    if (network_.places.empty() || !network_.limits.empty())  // only then can one resource guard two links
      sortUnique(borders);
    for (const auto& [region, r] : borders)
      slack[region] += r == noResource ? unlimited : ledger_.capacity(r);

    std::map<std::uint32_t, std::vector<ResourceId>> cuts;
    for (const auto& [region, r] : borders)
      if (slack[region] < 0 && (cuts.size() < maxCandidates || cuts.contains(region)))
        cuts[region].push_back(r);
    for (auto& [region, cut] : cuts) found_.push_back(std::move(cut));
  }

  void tryLines(std::int32_t Network::GridPosition::*axis) {
    const auto at = [&](NodeId node) { return network_.places[idx(node)].*axis; };
    const std::size_t lines = network_.places.back().*axis + 1;
    std::vector<std::int64_t> demand(lines + 1), capacity(lines);
    for (std::size_t n = 0; n < network_.nets.size(); ++n) {
      if (network_.nets[n].pins.empty()) continue;
      const auto [first, last] = std::ranges::minmax(network_.nets[n].pins, {}, at);
      demand[at(first)] += demands_[n];
      demand[at(last)] -= demands_[n];
    }
    std::partial_sum(demand.begin(), demand.end(), demand.begin());
    for (const Network::Link& link : network_.links)
      if (at(link.a) != at(link.b)) capacity[at(link.a)] += ledger_.capacity(link.resource);
    std::size_t worst = 0;
    for (std::size_t line = 0; line < lines; ++line)
      if (demand[line] - capacity[line] > demand[worst] - capacity[worst]) worst = line;
    if (demand[worst] <= capacity[worst]) return;
    std::vector<ResourceId>& cut = found_.emplace_back();
    for (const Network::Link& link : network_.links)
      if (at(link.a) != at(link.b) && at(link.a) == static_cast<std::int32_t>(worst))
        cut.push_back(link.resource);
  }

  void tryMinimumCuts() {
    using Traits = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>;
    struct FlowArc {
      std::int64_t capacity = 0, residual = 0;
      Traits::edge_descriptor reverse;
    };
    boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, FlowArc> flows(
        network_.nodeCount);
    std::vector<std::uint32_t> worst;
    for (std::uint32_t l = 0; l < guards_.size(); ++l) {
      const Network::Link& link = network_.links[l];
      const std::int64_t capacity = guards_[l] == noResource ? unlimited : ledger_.capacity(guards_[l]);
      const auto there = boost::add_edge(idx(link.a), idx(link.b), {capacity}, flows).first;
      const auto back = boost::add_edge(idx(link.b), idx(link.a), {capacity, 0, there}, flows).first;
      flows[there].reverse = back;
      if (guards_[l] != noResource && ledger_.overflow(guards_[l]) > 0) worst.push_back(l);
    }
    std::ranges::stable_sort(worst, std::greater(), [&](std::uint32_t l) { return tightness(guards_[l]); });
    worst.resize(std::min(worst.size(), maxMinimumCuts));

    std::vector<boost::default_color_type> colours(network_.nodeCount);
    std::vector<int> labels(network_.nodeCount);
    for (const std::uint32_t l : worst) {
      const std::uint32_t a = idx(network_.links[l].a), b = idx(network_.links[l].b);
      boost::boykov_kolmogorov_max_flow(
          flows, boost::get(&FlowArc::capacity, flows), boost::get(&FlowArc::residual, flows),
          boost::get(&FlowArc::reverse, flows), colours.data(), boost::get(boost::vertex_index, flows), a, b);
      for (std::size_t node = 0; node < labels.size(); ++node)
        labels[node] = static_cast<int>(colours[node] == colours[a] ? a : b);
      weighBorders(labels);
    }
  }

  const Network& network_;
  const Ledger& ledger_;
  std::vector<ResourceId> guards_;  // by link
  std::vector<Amount> demands_;     // by net: the least that it takes from any link
  std::vector<std::vector<ResourceId>> found_;
};

}  // namespace

std::vector<std::vector<ResourceId>> candidateCuts(const Network& network, const Routing& routing) {
  std::vector<std::vector<ResourceId>> cuts;
  if (network.places.empty()) {
    // Pins may have no path at all, or overfill a node; and one limit can guard many links.
    cuts.emplace_back();
    for (const Overflow& overflow : routing.ledger().overflows())
      if (cuts.size() < maxCandidates) cuts.push_back({overflow.resource});
  }
  for (std::vector<ResourceId>& cut : CutFinder(network, routing).find()) cuts.push_back(std::move(cut));
  return cuts;
}

std::optional<NetId> severedNet(const Routing& routing) {
  const std::shared_ptr<const Network> network = routing.fabric().network();
  if (!network) return std::nullopt;
  std::map<std::pair<Amount, std::uint32_t>, std::vector<NetId>> byKind;
  for (std::uint32_t n = 0; n < network->nets.size(); ++n)
    byKind[network->nets[n].kind()].push_back(NetId{n});
  const auto capacity = [&](ResourceId r) { return routing.ledger().capacity(r); };
  for (const auto& [kind, nets] : byKind) {
    Partition pieces(network->nodeCount);
    for (const Network::Link& link : network->links)
      if (network->fits(nets[0], link, capacity)) pieces.unite(idx(link.a), idx(link.b));
    for (const NetId net : nets) {
      const std::vector<NodeId>& pins = network->nets[idx(net)].pins;
      const auto apart = [&](NodeId pin) { return pieces.find(idx(pin)) != pieces.find(idx(pins[0])); };
      if (std::ranges::any_of(pins, apart)) return net;
    }
  }
  return std::nullopt;
}

}  // namespace tollway
