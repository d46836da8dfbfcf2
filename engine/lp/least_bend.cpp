#include "engine/lp/least_bend.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/base/vectors.hpp"
#include "engine/model/network.hpp"
#include "engine/search/full_trees.hpp"

namespace tollway::lp {
namespace {

/// A stretch of a tree between two pins or branch points, seen from above.
struct PlaneConnection {
  PlanePoint from, to;

  bool straight() const { return from.x == to.x || from.y == to.y; }
};

class Redrawer {
 public:
  explicit Redrawer(const TreePool& pool)
      : pool_(pool), network_(*pool.network()), linkOfStep_(network_.linksByStep()) {
    for (const Network::GridPosition& place : network_.places) columns_ = std::max(columns_, place.x + 1);
    for (std::int32_t at = 0; at < std::ssize(network_.links); ++at) {
      const auto [a, b] = std::minmax({pointOf(network_.links[at].a), pointOf(network_.links[at].b)});
      const std::size_t slot = slotOf(a, b);
      if (slot >= stacks_.size()) stacks_.resize(slot + 1);
      stacks_[slot].push_back(at);
    }
  }

  std::vector<PlaneConnection> connectionsOf(std::size_t net, const Route& route) const {
    std::map<PlanePoint, std::set<PlanePoint>> neighbours;
    for (const StepId step : route.steps) {
      const Network::Link& link = network_.links[linkOfStep_[idx(step)]];
      const PlanePoint a = pointOf(link.a);
      const PlanePoint b = pointOf(link.b);
      if (a == b) continue;
      neighbours[a].insert(b);
      neighbours[b].insert(a);
    }
    std::set<PlanePoint> keys;
    for (const NodeId pin : network_.nets[net].pins) keys.insert(pointOf(pin));
    for (const auto& [point, around] : neighbours)
      if (around.size() != 2) keys.insert(point);
    std::vector<PlaneConnection> connections;
    for (const PlanePoint& key : keys) {
      for (PlanePoint at : neighbours[key]) {
        for (PlanePoint last = key; !keys.contains(at);) {
          const std::set<PlanePoint>& around = neighbours[at];
          last = std::exchange(at, *around.begin() == last ? *around.rbegin() : *around.begin());
        }
        if (key < at) connections.push_back({key, at});
      }
    }
    return connections;
  }

  /// The links on any layer under the connections, each drawn as an L that starts along x where asked to.
  std::vector<std::int32_t> linksUnder(const std::vector<PlaneConnection>& connections,
                                       const std::vector<bool>& xFirst) const {
    std::vector<std::int32_t> links;
    const auto take = [&](PlanePoint a, PlanePoint b) {
      const std::size_t slot = slotOf(std::min(a, b), std::max(a, b));
      if (slot < stacks_.size()) links.insert(links.end(), stacks_[slot].begin(), stacks_[slot].end());
    };
    for (std::size_t at = 0; at < connections.size(); ++at) {
      auto [here, to] = connections[at];
      for (take(here, here); here != to; take(here, here)) {
        const PlanePoint last = here;
        if (here.y == to.y || (xFirst[at] && here.x != to.x))
          here.x += here.x < to.x ? 1 : -1;
        else
          here.y += here.y < to.y ? 1 : -1;
        take(last, here);
      }
    }
    return distinct(std::move(links));
  }

  std::optional<Route> treeWithin(std::size_t net, const std::vector<std::int32_t>& links) const;

 private:
  PlanePoint pointOf(NodeId node) const {
    return {network_.places[idx(node)].x, network_.places[idx(node)].y};
  }

  /// Numbers the edges of the plane, and its points, which stand for stacks of vias. `a` is the lesser.
  std::size_t slotOf(PlanePoint a, PlanePoint b) const {
    const std::size_t point = static_cast<std::size_t>(a.y) * columns_ + a.x;
    return 3 * point + (a == b ? 0 : a.x == b.x ? 1 : 2);
  }

  const TreePool& pool_;
  const Network& network_;
  std::vector<std::int32_t> linkOfStep_;
  int columns_ = 0;
  std::vector<std::vector<std::int32_t>> stacks_;  // by slot: the links there, on all layers
};

/// Joins the pins one by one, each time the nearest by its cheapest path. That drops what overlapping Ls
/// have made redundant, and chooses layers.
std::optional<Route> Redrawer::treeWithin(std::size_t net, const std::vector<std::int32_t>& links) const {
  struct Stop {
    std::vector<const Network::Link*> links;
    Cost distance = infiniteCost;
    const Network::Link* back = nullptr;  // null on the tree
    bool wanted = false;
  };
  std::map<NodeId, Stop> stops;
  for (const std::int32_t at : links) {
    const Network::Link& link = network_.links[at];
    if (!network_.fits(static_cast<NetId>(net), link, [&](ResourceId r) { return pool_.capacity(idx(r)); }))
      continue;
    stops[link.a].links.push_back(&link);
    stops[link.b].links.push_back(&link);
  }
  const std::vector<NodeId>& pins = network_.nets[net].pins;
  for (const NodeId pin : pins) stops[pin].wanted = true;
  std::set<std::pair<Cost, NodeId>> queue;
  const auto reach = [&](NodeId node, Cost distance, const Network::Link* back) {
    stops[node].distance = distance;
    stops[node].back = back;
    queue.emplace(distance, node);
  };
  reach(pins.front(), 0, nullptr);
  Route route;
  std::size_t joined = 0;
  while (!queue.empty() && joined < pins.size()) {
    const auto [distance, node] = queue.extract(queue.begin()).value();
    Stop& stop = stops[node];
    if (distance > stop.distance) continue;
    if (std::exchange(stop.wanted, false)) {
      ++joined;
      for (NodeId at = node; const Network::Link* link = stops[at].back;
           at = link->a == at ? link->b : link->a) {
        route.steps.push_back(link->step);
        route.cost += link->cost;
        reach(at, 0, nullptr);
      }
    }
    for (const Network::Link* link : stop.links) {
      const NodeId next = link->a == node ? link->b : link->a;
      if (stop.distance + link->cost < stops[next].distance) reach(next, stop.distance + link->cost, link);
    }
  }
  return joined == pins.size() ? std::optional(std::move(route)) : std::nullopt;
}

/// Variants come in opposite pairs, so that both sides of every L are on offer.
std::vector<bool> cornersOf(int variant, std::size_t connections, std::uint64_t seed) {
  Random random(mix(seed, variant / 2));
  std::vector<bool> xFirst;
  while (xFirst.size() < connections)
    xFirst.push_back((variant < 2 || random.below(2) == 0) == (variant % 2 == 0));
  return xFirst;
}

}  // namespace

BendCounter::BendCounter(const Network* network) : network_(network) {
  if (network != nullptr) linkOfStep_ = network->linksByStep();
}

int BendCounter::count(const Route& route) const {
  int bends = 0;
  std::vector<std::pair<NodeId, bool>> ends;  // of the wires, and whether they run along x
  for (const StepId step : route.steps) {
    if (idx(step) >= linkOfStep_.size() || linkOfStep_[idx(step)] < 0) continue;
    const Network::Link& link = network_->links[linkOfStep_[idx(step)]];
    bends += link.via ? 1 : 0;
    if (link.via || network_->places.empty()) continue;
    const bool alongX = network_->places[idx(link.a)].x != network_->places[idx(link.b)].x;
    ends.emplace_back(link.a, alongX);
    ends.emplace_back(link.b, alongX);
  }
  std::ranges::sort(ends);
  for (std::size_t at = 1; at < ends.size(); ++at)
    bends += ends[at - 1].first == ends[at].first && ends[at - 1] != ends[at];
  return bends;
}

bool redrawWithLeastBends(TreePool& pool, int most, std::uint64_t seed, const Monitor& monitor) {
  if (pool.network() == nullptr || pool.network()->places.empty()) return false;
  const Redrawer redrawer(pool);
  parallelFor(pool.netCount(), [&](std::size_t net) {
    const Route& shortest = std::ranges::min_element(pool.trees(net), {}, &Candidate::weight)->route;
    if (pool.fixed(net) || shortest.steps.empty() || shortest.open > 0 || monitor.stopped()) return;
    const std::vector<PlaneConnection> connections = redrawer.connectionsOf(net, shortest);
    const auto corners = std::ranges::count(connections, false, &PlaneConnection::straight);
    const int variants = std::min(most, corners < 2 ? static_cast<int>(corners) + 1 : most);
    std::vector<Route> routes;
    for (int variant = 0; variant < variants; ++variant) {
      const auto links =
          redrawer.linksUnder(connections, cornersOf(variant, connections.size(), mix(seed, net)));
      std::optional<Route> route = redrawer.treeWithin(net, links);
      if (route && route->cost <= shortest.cost) routes.push_back(std::move(*route));
    }
    if (routes.empty()) return;
    pool.trees(net).clear();
    for (Route& route : routes) pool.add(net, pool.treeOf(net, std::move(route)));
  });
  return true;
}

}  // namespace tollway::lp
