#include "engine/negotiate/negotiate.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/negotiate/radix_sort.hpp"

namespace tollway {
namespace {

/// A net whose route was taken by another of its batch is searched again, in batches this much smaller.
constexpr int retries = 2;
constexpr int retryShrink = 4;
/// The penalty on a resource too small for the net. Its price alone would take many rounds to rise this high.
constexpr double blockageSteps = 200;
constexpr std::size_t scanGrain = 512;
constexpr std::ptrdiff_t fewPicks = 12;

bool usesLevel(const Ledger& ledger, std::span<const Use> uses, Amount level) {
  return std::ranges::any_of(
      uses, [&](const Use& use) { return ledger.overflow(use.resource) >= level; });
}

/// Moves what two lists have alike at their starts and their ends into `shared`. That is most of a large net,
/// one of whose branches has moved.
void takeShared(std::vector<Use>& a, std::vector<Use>& b, std::vector<Use>& shared) {
  const auto [aFirst, bFirst] = std::ranges::mismatch(a, b);
  const auto [aLast, bLast] =
      std::mismatch(a.rbegin(), std::reverse_iterator(aFirst), b.rbegin(), std::reverse_iterator(bFirst));
  shared.assign(a.begin(), aFirst);
  shared.insert(shared.end(), aLast.base(), a.end());
  a.erase(std::shift_left(a.begin(), aLast.base(), aFirst - a.begin()), a.end());
  b.erase(std::shift_left(b.begin(), bLast.base(), bFirst - b.begin()), b.end());
}

/// Calls `search(i)` for each net, in parallel. Where routes cast shadows, one search can take as long as the
/// rest of its batch, so it must not be the last to start.
template <class Search>
void largestFirst(const Routing& routing, std::span<const NetId> nets, Search search) {
  std::vector<std::size_t> order(nets.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t i) { return routing.route(nets[i]).cost; });
  std::atomic<std::size_t> next = 0;
  parallelFor(std::min<std::size_t>(threadCount(), nets.size()), [&](std::size_t) {
    for (std::size_t at = next++; at < order.size(); at = next++) search(order[at]);
  });
}

}  // namespace

Negotiator::Negotiator(Routing& routing, Monitor& monitor, std::uint64_t seed)
    : routing_(routing),
      monitor_(monitor),
      salt_(seed),
      searchers_(threadCount()),
      lowestCost_(routing.netCount(), infiniteCost),
      best_(routing) {}

std::vector<NetId> Negotiator::sweep(std::span<const NetId> nets, const Sweep& sweep) {
  const Tolls tolls(routing_.ledger(), routing_.facts(), sweep.weights);
  ++sweeps_;
  std::vector<NetId> moved, refused, again(nets.begin(), nets.end());
  if (const auto districts = routing_.districts(); !districts.empty() && !sweep.inOrder)
    radixSort(again, [&](NetId net) { return districts[idx(net)]; });
  // Slow nets share batches, so that no thread waits long. To leave a conflict they come last, when the other
  // net may have left it already.
  if (routing_.facts().castsShadows) {
    std::ranges::stable_partition(
        again, [&](NetId net) { return routing_.fabric().isSlow(net) != (sweep.scope == Scope::Blamed); });
  }
  nets = again;
  std::size_t batch = sweep.search.batch;
  for (int attempt = 0; attempt <= retries && !nets.empty(); ++attempt) {
    for (std::size_t first = 0; first < nets.size(); first += batch) {
      if (!sweep.mustFinish && monitor_.stopped()) return moved;
      runBatch(nets.subspan(first, std::min(batch, nets.size() - first)), sweep, tolls, moved, refused);
      while (sweep.inOrder && !refused.empty())
        runBatch(std::exchange(refused, {}), sweep, tolls, moved, refused);
    }
    again.swap(refused);
    refused.clear();
    nets = again;
    batch = std::max<std::size_t>(1, std::min(batch, nets.size()) / retryShrink);
  }
  return moved;
}

void Negotiator::runBatch(std::span<const NetId> nets, const Sweep& sweep, const Tolls& tolls,
                          std::vector<NetId>& moved, std::vector<NetId>& refused) {
  if (proposals_.size() < nets.size()) proposals_.resize(nets.size());
  salt_ = mix(salt_, 1);
  const auto search = [&](std::size_t i) {
    if (i + 2 < nets.size()) __builtin_prefetch(&routing_.route(nets[i + 2]));
    if (i + 1 < nets.size()) routing_.prefetch(nets[i + 1]);
    proposals_[i].net = nets[i];
    proposals_[i].found = false;
    if (!sweep.mustFinish && monitor_.stopped()) return;
    const std::uint64_t salt = sweep.salted ? mix(salt_, idx(nets[i])) : 0;
    propose(proposals_[i], {tolls, sweep.scope, sweep.search.depth, sweep.search.margin, salt, sweeps_});
    if (sweep.inOrder) proposals_[i].tolls = tolls.total(proposals_[i].after.uses, false);
  };
  if (routing_.facts().castsShadows)
    largestFirst(routing_, nets, search);
  else
    parallelFor(nets.size(), search);

  std::vector<Proposal*> order;
  for (Proposal& proposal : std::span(proposals_).first(nets.size()))
    if (proposal.found) order.push_back(&proposal);
  if (sweep.leastAddedFirst) {
    std::ranges::stable_sort(
        order, {}, [&](const Proposal* p) { return p->route.cost - routing_.route(p->net).cost; });
  }
  const std::size_t movedBefore = moved.size();
  for (Proposal* proposal : order) {
    const CommitResult result = commit(*proposal, sweep, tolls);
    if (result == CommitResult::Moved) moved.push_back(proposal->net);
    if (result == CommitResult::Refused && moved.size() > movedBefore) refused.push_back(proposal->net);
  }
}

void Negotiator::propose(Proposal& proposal, const Request& request) {
  std::unique_ptr<Searcher>& searcher = searchers_[threadSlot()];
  if (!searcher) searcher = routing_.fabric().searcher();
  const NetId net = proposal.net;
  const Route& current = routing_.route(net);
  proposal.found = searcher->reroute(net, current, request, proposal.route) &&
                   (!routing_.routed(net) || proposal.route != current);
  if (!proposal.found) return;
  routing_.footprintsOfMove(net, proposal.route, proposal.before, proposal.after);
  if (routing_.routed(net)) takeShared(proposal.before.uses, proposal.after.uses, proposal.shared);
}

Negotiator::CommitResult Negotiator::commit(Proposal& proposal, const Sweep& sweep, const Tolls& tolls) {
  const NetId net = proposal.net;
  if (routing_.routed(net)) {
    // Only as many nets leave a resource as it takes to relieve it.
    if (sweep.scope == Scope::Blamed &&
        !usesLevel(routing_.ledger(), proposal.before.uses, sweep.weights.level) &&
        !usesLevel(routing_.ledger(), proposal.shared, sweep.weights.level))
      return CommitResult::Needless;
    if (!exchangeLoad(proposal, sweep.accept, tolls)) return CommitResult::Refused;
  } else {
    if (sweep.inOrder && tolls.total(proposal.after.uses, false) > proposal.tolls)
      return CommitResult::Refused;
    routing_.ledger().place(proposal.after);
  }
  lowestCost_[idx(net)] = std::min(lowestCost_[idx(net)], proposal.route.cost);
  users_.add(net, proposal.after.uses);
  routing_.exchange(net, proposal.route);
  noteChange(net, std::move(proposal.route));
  if (sweep.onMove) sweep.onMove(net);
  return CommitResult::Moved;
}

bool Negotiator::exchangeLoad(const Proposal& proposal, Accept accept, const Tolls& tolls) {
  Ledger& ledger = routing_.ledger();
  const Route& old = routing_.route(proposal.net);
  const std::int64_t total = ledger.totalOverflow(), at = ledger.atLevel(), above = ledger.aboveLevel();
  ledger.lift(proposal.before);
  if (accept == Accept::Cheaper || accept == Accept::Harmless) {
    const auto priced = [&](const Route& route, const Footprint& footprint) {
      return std::pair(route.open, route.cost + tolls.total(footprint.uses, false));
    };
    if (priced(proposal.route, proposal.after) >= priced(old, proposal.before)) {
      ledger.place(proposal.before);
      return false;
    }
  }
  ledger.place(proposal.after);
  if (accept == Accept::Always || accept == Accept::Cheaper) return true;

  bool good = proposal.route.open <= old.open && ledger.aboveLevel() <= above;
  if (accept == Accept::Harmless) good = good && ledger.totalOverflow() <= total;
  if (accept == Accept::LowersLevel) good = good && ledger.atLevel() < at;
  if (accept == Accept::KeepsLevel) good = good && ledger.atLevel() <= at;
  if (!good) {
    ledger.lift(proposal.after);
    ledger.place(proposal.before);
  }
  return good;
}

void Negotiator::assign(NetId net, Route route) {
  std::vector<Use> uses;
  routing_.fabric().uses(net, route, uses);
  users_.add(net, uses);
  Route old = routing_.route(net);
  routing_.assign(net, std::move(route));
  noteChange(net, std::move(old));
}

void Negotiator::noteChange(NetId net, Route&& old) {
  for (Checkpoint* checkpoint : tracked_) checkpoint->noteChange(net, old);
  if (bestScore_) best_.noteChange(net, std::move(old));
}

void Negotiator::endIteration(std::optional<double> dualValue) {
  Progress progress = routing_.progress();
  progress.dualValue = dualValue;
  const std::tuple score(routing_.open(), progress.totalOverflow, progress.maxOverflow, routing_.cost());
  if (!bestScore_ || score <= *bestScore_) {
    bestScore_ = score;
    best_.save();
  }
  monitor_.report(progress);
}

void Negotiator::restoreBest() {
  endIteration();
  if (!best_.restore(routing_)) return;
  users_.clear();
  monitor_.report(routing_.progress());
}

void Negotiator::resume() {
  users_.clear();
  endIteration();
}

std::vector<NetId> Negotiator::offenders(Amount level) {
  const Ledger& ledger = routing_.ledger();
  std::vector<ResourceId> resources;
  for (const ResourceId r : ledger.overflowed())
    if (ledger.overflow(r) >= level) resources.push_back(r);
  const auto offends = [&](NetId net, std::span<const Use> uses) {
    return !routing_.locked(net) && usesLevel(ledger, uses, level);
  };
  return filterNets(routing_, users_.candidates(routing_, resources), offends, scanGrain / 4);
}

std::vector<NetId> Negotiator::someOffenders(std::int64_t perUnit, std::uint64_t salt) {
  const std::vector<Overflow> overflows = routing_.ledger().overflows();
  const Amount unit = routing_.facts().unitAmount;
  users_.refresh(routing_);
  std::vector<std::vector<NetId>> picked(threadCount());
  parallelRanges(overflows.size(), 16, [&](std::size_t begin, std::size_t end) {
    using Ranked = std::pair<std::uint64_t, NetId>;
    std::vector<Ranked> ranked;
    std::vector<Use> uses;
    for (const auto [resource, level] : std::span(overflows).subspan(begin, end - begin)) {
      // One ranking serves all resources, so a net picked on one edge of a run is picked on the next too.
      ranked.clear();
      users_.forEachCandidate(resource, [&](NetId net) { ranked.emplace_back(mix(salt, idx(net)), net); });
      std::int64_t wanted = perUnit * ((level + unit - 1) / unit);
      for (auto next = ranked.begin(); next != ranked.end() && wanted > 0; ++next) {
        // Mostly a few are wanted of many, so the first are put in order as they are needed.
        if (next - ranked.begin() < fewPicks)
          std::iter_swap(next, std::ranges::min_element(next, ranked.end(), {}, &Ranked::first));
        if (next - ranked.begin() == fewPicks) std::sort(next, ranked.end());
        const NetId net = next->second;
        if (next != ranked.begin() && next[-1].second == net) continue;
        uses.clear();
        routing_.fabric().uses(net, routing_.route(net), uses);
        if (routing_.locked(net) || std::ranges::find(uses, resource, &Use::resource) == uses.end()) continue;
        picked[threadSlot()].push_back(net);
        --wanted;
      }
    }
  });
  std::vector<NetId> nets;
  for (const std::vector<NetId>& some : picked) nets.insert(nets.end(), some.begin(), some.end());
  radixSort(nets, [](NetId net) { return idx(net); });
  nets.erase(std::unique(nets.begin(), nets.end()), nets.end());
  return nets;
}

std::vector<NetId> Negotiator::select(const std::function<bool(NetId, std::span<const Use>)>& wanted) {
  return filterNets(routing_, allNets(routing_), wanted, scanGrain);
}

std::int64_t Negotiator::work() const {
  std::int64_t sum = 0;
  for (const auto& searcher : searchers_) sum += searcher ? searcher->work() : 0;
  return sum;
}

Cost Negotiator::steps(double count) const {
  return std::llround(count * static_cast<double>(routing_.facts().unitCost));
}

Weights Negotiator::pricedWeights(double presentFactor, double markup) const {
  return {.presentFactor = steps(presentFactor),
          .markup = std::llround(256 * markup),
          .wall = presentFactor > 0 ? steps(blockageSteps) : 0};
}

Weights Negotiator::hardWeights() const {
  const FabricFacts& facts = routing_.facts();
  return {.priced = false, .overflow = std::min(facts.maxStepCost * facts.longestPath, Cost{1} << 36)};
}

}  // namespace tollway
