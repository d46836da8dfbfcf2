#include "engine/negotiate/escape.hpp"

#include <algorithm>

#include "engine/negotiate/ranks.hpp"

namespace tollway {
namespace {

/// Stands in for a present factor of 0, so that the growth of the price step still ends.
constexpr double minPresentFactor = 0.01;
/// Nets tried between two descents.
constexpr std::size_t escapesAtOnce = 16;
/// `Request::depth` from which fabrics try other topologies.
constexpr int topologyDepth = 2;
/// A round makes progress if it takes this share off the least overflow so far.
constexpr double progressShare = 0.01;
/// After this many rounds without progress, searches go further and deeper, and kept nets may move.
constexpr int stallRounds = 4;
/// With no more units of overflow than this, a sampled round tries few nets and costs little, so many more
/// rounds are allowed.
constexpr std::int64_t endgameOverflow = 40;
constexpr double endgamePatience = 8;

std::uint64_t fingerprint(NetId net, const Route& route) {
  std::uint64_t hash = mix(0, idx(net));
  for (const StepId step : route.steps) hash += mix(1, idx(step));
  return hash;
}

}  // namespace

std::size_t TopologyEscape::escape() {
  Routing& routing = negotiator_.routing();
  Ledger& ledger = routing.ledger();
  if (const Amount level = ledger.maxOverflow(); level != level_) {
    level_ = level;
    triesLeft_ = plan_.minimax.escapeLimit;
    tried_.clear();
  }
  if (triesLeft_ <= 0) return 0;

  // The paper's v(r, k). A net that is not at the level itself is in the way only if it crosses twice.
  std::vector<std::pair<bool, int>> crossings(routing.netCount());
  std::vector<NetId> nets = negotiator_.select([&](NetId net, std::span<const Use> uses) {
    auto& [atLevel, near] = crossings[idx(net)];
    for (const Use& use : uses) {
      atLevel = atLevel || ledger.overflow(use.resource) >= level_;
      near += use.amount - ledger.room(use.resource) >= level_ ? 1 : 0;
    }
    return (atLevel || near > 1) && !routing.locked(net) && !routing.kept(net) &&
           !tried_.contains(fingerprint(net, routing.route(net)));
  });
  std::ranges::stable_sort(nets, std::greater(), [&](NetId net) { return crossings[idx(net)]; });

  Sweep sweep{.weights = rankedWeights(plan_.ranks, routing.facts()),
              .scope = Scope::Fresh,
              .search = plan_.minimax.search,
              .accept = Accept::KeepsLevel};
  sweep.weights.level = level_;
  sweep.search.depth = std::max(sweep.search.depth, topologyDepth);
  ledger.watchLevel(level_);
  for (std::span<const NetId> rest = nets; !rest.empty() && triesLeft_ > 0;) {
    const auto some =
        rest.first(std::min({rest.size(), escapesAtOnce, static_cast<std::size_t>(triesLeft_)}));
    rest = rest.subspan(some.size());
    triesLeft_ -= static_cast<int>(some.size());
    for (const NetId net : some) tried_.insert(fingerprint(net, routing.route(net)));
    if (const std::size_t moved = negotiator_.sweep(some, sweep).size(); moved > 0) return moved;
  }
  return 0;
}

PriceEscape::PriceEscape(Negotiator& negotiator, const Plan& plan)
    : negotiator_(negotiator), plan_(plan), ceilings_(negotiator, plan), random_(plan.seed) {}

void PriceEscape::noteProgress() {
  const std::int64_t overflow = negotiator_.routing().ledger().totalOverflow();
  if (static_cast<double>(overflow) < (1 - progressShare) * static_cast<double>(minOverflow_)) {
    minOverflow_ = overflow;
    stalled_ = 0;
  } else {
    ++stalled_;
  }
}

bool PriceEscape::round() {
  const MinimaxParams& params = plan_.minimax;
  Routing& routing = negotiator_.routing();
  noteProgress();
  const bool nearlyDone = params.sample > 0 && minOverflow_ <= endgameOverflow * routing.facts().unitAmount;
  if (rounds_++ >= params.rounds || stalled_ > params.patience * (nearlyDone ? endgamePatience : 1.0))
    return false;

  PriceParams moves = plan_.price;
  moves.fall *= params.fall;
  movePrices(routing, negotiator_.steps(params.step * pressure_), moves, ceilings_);
  const int stalls = stalled_ / stallRounds;
  // Few of the nets on a resource need to move, so a sample gives about the same length for far less work.
  const bool sampling = params.sample > 0 && (moveKept_ || !routing.keepsAny());
  std::vector<NetId> nets =
      sampling
          ? negotiator_.someOffenders(static_cast<std::int64_t>(params.sample) * (1 + stalls), random_.next())
          : negotiator_.offenders(1);
  if (nets.empty()) return false;
  const auto isKept = [&](NetId net) { return routing.kept(net); };
  moveKept_ = moveKept_ || stalled_ > params.keptPatience || std::ranges::all_of(nets, isKept);
  if (!moveKept_) std::erase_if(nets, isKept);
  random_.shuffle(nets);

  Sweep sweep{.weights = negotiator_.pricedWeights(params.presentFactor * pressure_, plan_.price.markup),
              .scope = Scope::Blamed,
              .search = params.search,
              .leastAddedFirst = true};
  if (rounds_ % params.farRounds == 0) {
    sweep.search.margin += std::min(stalls, 8) * params.search.margin / 2;
    sweep.search.depth = std::max(sweep.search.depth, std::min(stalls, params.stalledDepth));
  }
  negotiator_.sweep(nets, sweep);
  if (std::max(params.presentFactor, minPresentFactor) * pressure_ < params.maxPresentFactor)
    pressure_ *= params.growth;
  return true;
}

}  // namespace tollway
