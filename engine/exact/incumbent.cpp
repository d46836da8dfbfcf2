#include "engine/exact/incumbent.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/negotiate/pack.hpp"

namespace tollway::exact {
namespace {

constexpr double notLegal = std::numeric_limits<double>::infinity();
/// Prices near an infeasible subproblem grow without end; the router is given at most this many steps.
constexpr double maxGuide = 20;
/// More than `limitBelow` takes off, so that a routing which costs the ceiling is still sought.
constexpr double ceilingMargin = 1e-6;

}  // namespace

Incumbent::Incumbent(const Problem& problem, Routing& routing, Monitor& monitor, std::uint64_t seed)
    : problem_(problem),
      routing_(routing),
      monitor_(monitor),
      seed_(seed),
      linkOfStep_(problem.network->linksByStep()),
      cost_(notLegal) {
  offer(treesOf(routing));
}

double Incumbent::limit() const {
  if (cost_ == 0) return -1;
  if (cost_ != notLegal) return problem_.limitBelow(cost_);
  return problem_.limitBelow(problem_.ceiling * (1 + ceilingMargin) + problem_.typical);
}

void Incumbent::raiseBound(double bound) {
  if (std::min(bound, cost_) <= bound_) return;
  bound_ = std::min(bound, cost_);
  report();
}

void Incumbent::report() {
  Progress progress = routing_.progress();
  if (bound_ > 0 && bound_ <= problem_.ceiling) progress.bound = bound_ * problem_.unit;
  monitor_.report(progress);
}

bool Incumbent::prune(int net, std::vector<int>& links) {
  std::vector<PreorderTree::StepLink> given;
  given.reserve(links.size());
  for (const int l : links) {
    const Network::Link& link = problem_.network->links[l];
    given.push_back({idx(link.a), idx(link.b), static_cast<std::uint32_t>(l)});
  }
  const std::vector<std::uint32_t> pins(problem_.nets[net].pins.begin(), problem_.nets[net].pins.end());
  tree_.build(given, pins, problem_.nodeCount());
  links.clear();
  for (std::uint32_t at = 1; at < tree_.size(); ++at) links.push_back(static_cast<int>(tree_[at].step));
  return tree_.missingPins() == 0;
}

Route Incumbent::routeOf(std::span<const int> links) const {
  Route route = problem_.network->routeAlong(links);
  std::ranges::sort(route.steps);
  return route;
}

Trees Incumbent::treesOf(const Routing& routing) const {
  Trees trees;
  for (const Problem::FreeNet& net : problem_.nets) {
    std::vector<int>& links = trees.emplace_back();
    for (const StepId step : routing.route(net.id).steps)
      if (idx(step) < linkOfStep_.size() && linkOfStep_[idx(step)] >= 0)
        links.push_back(linkOfStep_[idx(step)]);
  }
  return trees;
}

double Incumbent::offer(const Trees& trees) {
  if (trees.size() != problem_.nets.size()) return notLegal;
  Trees pruned = trees;
  std::vector<std::int64_t> loads(problem_.resources.size());
  double cost = 0;
  for (int net = 0; net < problem_.netCount(); ++net) {
    if (!prune(net, pruned[net])) return notLegal;
    for (std::uint32_t at = 1; at < tree_.size(); ++at)
      loads[problem_.resourceAt(net, static_cast<int>(tree_[at].node))] += problem_.nets[net].width;
    for (const int l : pruned[net]) {
      cost += problem_.links[l].cost;
      problem_.forEachTake(net, l, [&](int resource, Amount amount) { loads[resource] += amount; });
    }
  }
  for (int r = 1; r < problem_.resourceCount(); ++r)
    if (loads[r] > problem_.resources[r].capacity) return notLegal;
  if (cost < cost_) {
    cost_ = cost;
    for (int net = 0; net < problem_.netCount(); ++net)
      routing_.assign(problem_.nets[net].id, routeOf(pruned[net]));
    report();
  }
  return cost;
}

void Incumbent::negotiate(const Trees& trees, std::span<const double> prices, const PackParams& params) {
  if (trees.size() != problem_.nets.size()) return;
  Routing trial(routing_.fabric());
  for (std::uint32_t n = 0; n < trial.netCount(); ++n) trial.lock(NetId{n}, routing_.route(NetId{n}));
  for (int net = 0; net < problem_.netCount(); ++net) {
    std::vector<int> links = trees[net];
    if (!prune(net, links)) return;
    trial.assign(problem_.nets[net].id, routeOf(links));
  }
  const FabricFacts& facts = trial.facts();
  for (int r = 1; r < problem_.resourceCount(); ++r) {
    const double steps = std::min(prices[r] * facts.unitAmount / problem_.typical, maxGuide);
    if (steps > 0) trial.ledger().setPrice(problem_.resources[r].id, std::llround(steps * facts.unitCost));
  }
  packNets(trial, params, ++seed_, monitor_, false);
  offer(treesOf(trial));
}

}  // namespace tollway::exact
