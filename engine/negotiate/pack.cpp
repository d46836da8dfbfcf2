#include "engine/negotiate/pack.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/random.hpp"
#include "engine/model/price_step.hpp"
#include "engine/negotiate/checkpoint.hpp"
#include "engine/negotiate/kick_list.hpp"

namespace tollway {
namespace {

/// Nets on unit capacities must see each other's moves at once.
constexpr SearchParams serialSearch{.depth = 1, .batch = 1};
constexpr double effortFactor = 5;

constexpr int closingSweeps = 8;
constexpr double closingGrowth = 1.6;
/// Prices fall this much slower in a round than in a sweep, since most nets have no turn to use the room.
constexpr double roundFall = 0.2;
/// Cycles in search of a shorter routing are at most this many doublings longer than the first.
constexpr int maxDoublings = 3;

/// The highest penalty under which a kicked net looks for its way, and those under which the nets in its way
/// are then rerouted.
constexpr double kickPresentFactor = 0.4;
constexpr double firstYieldPresentFactor = 3;
constexpr double yieldPresentFactor = 0.7;
constexpr double yieldGrowth = 1.3;
/// How often the nets in the way grow new trees, where otherwise they only move what collides.
constexpr double regrowChance = 0.5;
/// Prices put on a share of a kicked net's own route, and the kicks over which they fade.
constexpr double kickNoise = 0.1;
constexpr double noisyShare = 0.25;
constexpr Cost kickMemory = 4;
/// How often, and how far, the local search may go above the best routing: escapes against time.
constexpr double uphillChance = 0.2;
constexpr double uphillSteps = 2;
/// A kick that ends within so many steps of being kept is tightened, with about so many nets that it did not
/// move.
constexpr double tighteningSteps = 4;
constexpr std::uint32_t unmovedNeighbours = 8;

std::vector<NetId> movableNets(const Routing& routing) {
  std::vector<NetId> nets = allNets(routing);
  std::erase_if(nets, [&](NetId net) {
    return routing.locked(net) || (routing.kept(net) && routing.ledger().totalOverflow() == 0) ||
           routing.route(net).steps.empty();
  });
  return nets;
}

class Packer {
 public:
  Packer(Routing& routing, const PackParams& params, std::uint64_t seed, Monitor& monitor, bool reports)
      : routing_(routing),
        ledger_(routing.ledger()),
        params_(params),
        reports_(reports),
        negotiator_(routing, monitor, seed),
        random_(seed),
        nets_(movableNets(routing)),
        best_(routing),
        present_(routing),
        bestScore_(score()),
        kickList_(nets_, routing.netCount(), params.kicks),
        shortest_(routing.netCount(), infiniteCost) {
    negotiator_.track(best_);
    negotiator_.track(present_);
  }

  PackStats run() {
    int sweeps = params_.firstSweeps;
    while (!foundLegal() && stats_.sweeps < params_.sweeps && withinBudget()) {
      cycle(std::min<int>(sweeps, params_.sweeps - stats_.sweeps));
      if (!foundLegal()) sweeps *= 2;
    }
    if (foundLegal() && params_.kicks > 0) {
      // The kicks get at least half of the budget.
      for (int i = 0; i < params_.cycles && withinBudget(0.5); ++i)
        cycle(params_.firstSweeps << std::min(i + 1, maxDoublings));
      best_.restore(negotiator_);
      kickUntilStuck();
    }
    best_.restore(negotiator_);
    stats_.work = negotiator_.work();
    return stats_;
  }

 private:
  using Score = std::pair<std::int64_t, Cost>;

  Score score() const { return {ledger_.totalOverflow(), routing_.cost()}; }
  bool foundLegal() const { return bestScore_.first == 0; }
  bool withinBudget(double share = 1) {
    return !nets_.empty() && static_cast<double>(negotiator_.work()) < share * params_.work &&
           !negotiator_.monitor().stopped();
  }

  /// Keeps the present routing if it is the best so far. An equal one replaces the best, so that the search
  /// can cross plateaus.
  void record() {
    if (score() > bestScore_) return;
    if (std::exchange(bestScore_, score()) != score()) {
      kickList_.noteGain(best_.changes());
      if (reports_) negotiator_.monitor().report(routing_.progress());
    }
    best_.save();
  }

  void reroute(std::vector<NetId> nets, Scope scope, const Weights& weights, int depth = serialSearch.depth) {
    random_.shuffle(nets);
    Sweep sweep{.weights = weights, .scope = scope, .search = serialSearch};
    sweep.search.depth = depth;
    negotiator_.sweep(nets, sweep);
  }

  void shiftPrices(double rise, double fall) {
    const Amount unit = routing_.facts().unitAmount;
    const auto up = static_cast<double>(negotiator_.steps(rise)),
               down = static_cast<double>(negotiator_.steps(fall));
    ledger_.pruneActive();
    for (const ResourceId r : ledger_.active()) {
      const int excess = ledger_.overflow(r) > 0 ? 1 : ledger_.room(r) >= unit ? -1 : 0;
      ledger_.setPrice(r, steppedPrice(ledger_.price(r), excess > 0 ? up : down, excess, maxPrice));
    }
  }

  std::vector<NetId> offenders() {
    std::vector<NetId> nets = negotiator_.offenders(1);
    std::erase_if(nets, [&](NetId net) { return !std::ranges::binary_search(nets_, net); });
    return nets;
  }

  /// Takes back every detour that can go without overflow.
  void tighten(const std::vector<NetId>& nets) {
    ledger_.watchLevel(1);
    const Sweep sweep{
        .weights = negotiator_.hardWeights(), .search = serialSearch, .accept = Accept::Harmless};
    while (!negotiator_.sweep(nets, sweep).empty()) {
    }
  }

  /// Two nets that cross can keep moving the crossing to an unpriced resource, so a cycle ends with sweeps in
  /// which the present-congestion factor grows geometrically.
  void cycle(int sweeps) {
    double presentFactor = 0;
    for (int i = 0; i < sweeps + closingSweeps && withinBudget(); ++i, ++stats_.sweeps) {
      const double along = i / std::max(1.0, sweeps - 1.0);
      presentFactor = i < sweeps
                          ? std::lerp(params_.firstPresentFactor, params_.lastPresentFactor, along * along)
                          : presentFactor * closingGrowth;
      const double step = params_.step * std::min(presentFactor, params_.lastPresentFactor),
                   fall = step * params_.fall;
      const Weights weights = negotiator_.pricedWeights(presentFactor);
      shiftPrices(step, fall);
      reroute(nets_, Scope::Whole, weights, i < sweeps ? 1 : 2);
      for (int round = 0; round < params_.rounds * std::min(along, 1.0) && ledger_.totalOverflow() > 0;
           ++round) {
        shiftPrices(step, fall * roundFall);
        reroute(offenders(), Scope::Blamed, weights, 0);
      }
      const bool legal = ledger_.totalOverflow() == 0;
      if (legal) tighten(nets_);
      record();
      if (legal) return;
    }
  }

  /// Iterated local search among legal routings. It accepts those that cost only a little more than the best.
  void kickUntilStuck() {
    present_.save();
    for (; !kickList_.empty() && withinBudget(); ++stats_.kicks) {
      const Cost before = routing_.cost();
      const bool uphill = random_.unit() < uphillChance;
      const Cost allowed = std::max(before, uphill ? bestScore_.second + negotiator_.steps(uphillSteps) : 0);
      kick(kickList_.draw(random_));
      if (ledger_.totalOverflow() == 0 && routing_.cost() <= allowed + negotiator_.steps(tighteningSteps))
        tighten(tighteningCandidates());
      record();
      if (score() <= Score(0, allowed)) present_.save();
      present_.restore(negotiator_);
    }
  }

  /// The nets that have moved, and a few of their neighbours, which may have gained room.
  std::vector<NetId> tighteningCandidates() {
    std::vector<NetId> nets = kickList_.around(present_.changes());
    const std::size_t count = nets.size();
    std::erase_if(nets, [&](NetId net) {
      return routing_.route(net).cost == shortest_[idx(net)] ||
             (!present_.differs(net) && random_.below(count) >= unmovedNeighbours);
    });
    return nets;
  }

  void kick(NetId net) {
    for (const ResourceId r : ledger_.active())
      ledger_.setPrice(r, ledger_.price(r) - (ledger_.price(r) + kickMemory - 1) / kickMemory);
    // Small prices on its own route send a net that is already short down another way.
    std::vector<Use> own;
    routing_.fabric().uses(net, routing_.route(net), own);
    for (const Use& use : own) {
      if (random_.unit() < noisyShare && ledger_.room(use.resource) < use.amount)
        ledger_.setPrice(use.resource,
                         ledger_.price(use.resource) + negotiator_.steps(kickNoise * random_.unit()));
    }
    regrow({net}, kickPresentFactor * random_.unit());
    shortest_[idx(net)] = std::min(shortest_[idx(net)], routing_.route(net).cost);
    double presentFactor = yieldPresentFactor;
    for (int round = 0; round < params_.repairs && ledger_.totalOverflow() > 0; ++round) {
      std::vector<NetId> nets = offenders();
      if (round == 0) {
        std::erase(nets, net);
        for (const NetId other : nets) kickList_.noteConflict(net, other);
      }
      if (round == 0 && random_.unit() < regrowChance) {
        for (const NetId other : nets) negotiator_.assign(other, {});

        regrow(nets, firstYieldPresentFactor * random_.unit());
      } else {
        reroute(nets, Scope::Blamed,
                negotiator_.pricedWeights(round == 0 ? firstYieldPresentFactor : presentFactor));
      }
      shiftPrices(params_.step * presentFactor, 0);
      presentFactor *= yieldGrowth;
    }
  }

  void regrow(std::vector<NetId> nets, double presentFactor) {
    random_.shuffle(nets);
    negotiator_.sweep(nets, {.weights = negotiator_.pricedWeights(presentFactor),
                             .scope = Scope::Fresh,
                             .search = serialSearch,
                             .accept = Accept::Always,
                             .mustFinish = true});
  }

  Routing& routing_;
  Ledger& ledger_;
  const PackParams& params_;
  bool reports_;
  Negotiator negotiator_;
  Random random_;
  std::vector<NetId> nets_;  // those that may move, in order
  Checkpoint best_;
  Checkpoint present_;  // the routing accepted after the last kick
  Score bestScore_;
  KickList kickList_;
  std::vector<Cost> shortest_;  // by net: the least that a kick has made it cost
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
  list.add("pack.rounds", rounds, "most rounds for the overflow alone after each sweep").range(0, 1e4);
  list.add("pack.step", step, "price change in a sweep, as a share of the penalty").range(0, 100);
  list.add("pack.fall", fall, "how fast prices fall, as a share of how fast they rise").range(0, 100);
  list.add("pack.first_crowding", firstPresentFactor, "penalty for overflow as a cycle starts").range(0, 1e4);
  list.add("pack.last_crowding", lastPresentFactor, "the same as it ends").range(0, 1e4);
  list.add("pack.kicks", kicks, "kicks for each net, without a gain near it, before giving up").range(0, 1e6);
  list.add("pack.repairs", repairs, "rounds in which a kick's overflow must go").range(1, 40);
  list.add("pack.work", work, "budget, in nodes searched").range(0, 1e15);
}

PackStats packNets(Routing& routing, const PackParams& params, std::uint64_t seed, Monitor& monitor,
                   bool reports) {
  return Packer(routing, params, seed, monitor, reports).run();
}

}  // namespace tollway
