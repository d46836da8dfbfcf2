#include "engine/solve/pack.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/random.hpp"
#include "engine/solve/polish.hpp"

namespace tollway {
namespace {

/// Nets on unit capacities must see each other's moves at once.
constexpr SearchParams oneByOne{.depth = 1, .batch = 1};
/// The penalty under which a kicked net looks for its way, and the one under which the others first yield.
constexpr double kickCrowding = 0.4;
constexpr double yieldCrowding = 0.7;
constexpr double yieldGrowth = 1.3;
constexpr double effortFactor = 5;

class Packer {
 public:
  Packer(Routing& routing, const PackParams& params, std::uint64_t seed, Monitor& monitor)
      : routing_(routing),
        ledger_(routing.ledger()),
        params_(params),
        negotiator_(routing, monitor, seed),
        random_(seed),
        best_(routing.routes()),
        bestScore_(score()) {
    for (const NetId net : allNets(routing)) {
      const bool fixed = routing.locked(net) || (routing.kept(net) && ledger_.totalOverflow() == 0);
      if (!fixed && !routing.route(net).steps.empty()) nets_.push_back(net);
    }
  }

  PackStats run() {
    int sweeps = params_.firstSweeps;
    while (!foundLegal() && stats_.sweeps < params_.sweeps && going()) {
      cycle(std::min<int>(sweeps, params_.sweeps - stats_.sweeps));
      if (!foundLegal()) sweeps *= 2;
    }
    if (foundLegal() && params_.kicks > 0) {
      for (int i = 0; i < params_.cycles && going(); ++i) cycle(sweeps << std::min(i, 2));
      adopt(best_);
      kickUntilStuck();
    }
    adopt(best_);
    stats_.work = negotiator_.work();
    return stats_;
  }

 private:
  using Score = std::pair<std::int64_t, Cost>;

  Score score() const { return {ledger_.totalOverflow(), routing_.cost()}; }
  bool foundLegal() const { return bestScore_.first == 0; }
  bool going() {
    return !nets_.empty() && static_cast<double>(negotiator_.work()) < params_.work &&
           !negotiator_.monitor().stopped();
  }

  void adopt(const std::vector<Route>& routes) {
    for (const NetId net : nets_) {
      if (routing_.route(net) != routes[idx(net)]) routing_.assign(net, routes[idx(net)]);
    }
  }

  /// Returns whether the present routing is the best so far. An equal one replaces the best, so that the
  /// search drifts.
  bool record() {
    if (score() > bestScore_) return false;
    best_ = routing_.routes();
    if (std::exchange(bestScore_, score()) == score()) return false;
    negotiator_.monitor().report(routing_.progress());
    return true;
  }

  void reroute(std::vector<NetId> nets, Scope scope, const Weights& weights, int depth = oneByOne.depth) {
    random_.shuffle(nets);
    Sweep sweep{.weights = weights, .scope = scope, .search = oneByOne};
    sweep.search.depth = depth;
    negotiator_.sweep(nets, sweep);
  }

  void shiftPrices(double rise, double fall) {
    const Amount unit = routing_.facts().unitAmount;
    const Cost up = negotiator_.steps(rise), down = negotiator_.steps(fall);
    ledger_.forgetIdle();
    for (const ResourceId r : ledger_.active()) {
      if (ledger_.overflow(r) > 0) {
        ledger_.setPrice(r, ledger_.price(r) + up);
      } else if (ledger_.room(r) >= unit) {
        ledger_.setPrice(r, ledger_.price(r) - down);
      }
    }
  }

  std::vector<NetId> offenders() {
    return negotiator_.select([&](NetId net, std::span<const Use> uses) {
      return !routing_.locked(net) &&
             std::ranges::any_of(uses, [&](const Use& use) { return ledger_.overflow(use.resource) > 0; });
    });
  }

  /// Takes back every detour that can go without overflow.
  void tighten(const std::vector<NetId>& nets) {
    const FabricFacts& facts = routing_.facts();
    const Weights hard{.priced = false,
                       .overflow = std::min(facts.dearestStep * facts.longestPath, Cost{1} << 36)};
    ledger_.watchLevel(1);
    const Sweep sweep{.weights = hard, .search = oneByOne, .accept = Accept::Harmless};
    while (!negotiator_.sweep(nets, sweep).empty()) {
    }
  }

  void cycle(int sweeps) {
    for (int i = 0; i < sweeps && going(); ++i, ++stats_.sweeps) {
      const double along = i / std::max(1.0, sweeps - 1.0);
      const double crowding = std::lerp(params_.firstCrowding, params_.lastCrowding, along * along);
      shiftPrices(params_.step * crowding, params_.step * crowding * params_.fall);
      reroute(nets_, Scope::Whole, negotiator_.pricedWeights(crowding), i % 4 == 0 ? 2 : 1);
      if (ledger_.totalOverflow() == 0) {
        tighten(nets_);
        record();
        return;
      }
      record();
    }
  }

  void kickUntilStuck() {
    const std::int64_t patience = params_.kicks * std::ssize(nets_);
    for (std::int64_t idle = 0; idle < patience && going(); ++idle, ++stats_.kicks) {
      kick(nets_[random_.below(nets_.size())]);
      if (record()) idle = 0;
      if (score() > bestScore_) adopt(best_);
    }
  }

  void kick(NetId net) {
    // A price on a stretch of its own route sends a net that is already short down another way.
    Footprint own;
    routing_.footprintOf(net, routing_.route(net), own);
    for (const ResourceId r : ledger_.active()) ledger_.setPrice(r, ledger_.price(r) * 3 / 4);
    for (const Use& use : own.uses) {
      if (random_.below(4) == 0 && ledger_.room(use.resource) < use.amount)
        ledger_.setPrice(use.resource, ledger_.price(use.resource) + negotiator_.steps(0.1 * random_.unit()));
    }
    const NetId kicked[] = {net};
    negotiator_.sweep(kicked, {.weights = negotiator_.pricedWeights(kickCrowding * random_.unit()),
                               .scope = Scope::Fresh,
                               .search = oneByOne,
                               .accept = Accept::Always});
    double crowding = yieldCrowding;
    for (int round = 0; round < params_.repairs && ledger_.totalOverflow() > 0; ++round) {
      std::vector<NetId> nets = offenders();
      if (round == 0) std::erase(nets, net);
      reroute(nets, Scope::Blamed, negotiator_.pricedWeights(round == 0 ? 3 : crowding));
      shiftPrices(params_.step * crowding, 0);
      crowding *= yieldGrowth;
    }
    if (ledger_.totalOverflow() > 0) return;
    std::vector<NetId> moved = nets_;
    std::erase_if(moved, [&](NetId other) { return routing_.route(other) == best_[idx(other)]; });
    tighten(moved);
  }

  Routing& routing_;
  Ledger& ledger_;
  const PackParams& params_;
  Negotiator negotiator_;
  Random random_;
  std::vector<NetId> nets_;  // those that may move
  std::vector<Route> best_;
  Score bestScore_;
  PackStats stats_;
};

}  // namespace

void PackParams::scale(int effort) {
  const double factor = effort == 0 ? 1 / effortFactor : effort == 1 ? 1 : effortFactor;
  for (int* count : {&sweeps, &cycles, &kicks}) *count = static_cast<int>(*count * factor);
  work *= factor;
}

void PackParams::describe(SettingList& list) {
  list.add("pack.first_sweeps", firstSweeps, "sweeps in the first cycle").range(1, 1e6);
  list.add("pack.sweeps", sweeps, "most sweeps in search of a legal routing").range(0, 1e8);
  list.add("pack.cycles", cycles, "cycles after the first legal one").range(0, 1e6);
  list.add("pack.step", step, "price change in a sweep, as a share of the penalty").range(0, 100);
  list.add("pack.fall", fall, "how fast prices fall, as a share of how fast they rise").range(0, 100);
  list.add("pack.first_crowding", firstCrowding, "penalty for overflow as a cycle starts").range(0, 1e4);
  list.add("pack.last_crowding", lastCrowding, "the same as it ends").range(0, 1e4);
  list.add("pack.kicks", kicks, "kicks for each net, without a gain, before giving up").range(0, 1e6);
  list.add("pack.repairs", repairs, "rounds in which a kick's overflow must go").range(1, 40);
  list.add("pack.work", work, "budget, in nodes searched").range(0, 1e15);
}

PackStats packNets(Routing& routing, const PackParams& params, std::uint64_t seed, Monitor& monitor) {
  return Packer(routing, params, seed, monitor).run();
}

}  // namespace tollway
