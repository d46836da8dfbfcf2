#include "engine/board/route/board_router.hpp"

#include "engine/base/vectors.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/optimise/corners.hpp"
#include "engine/board/route/plan.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

/// Below the first and above the second of these, the work allowed is in proportion to the connections.
constexpr double smallConnections = 200;
constexpr double largeConnections = 1400;
/// One pass may spend the first share of the work that is left. Once less than the second share of the budget
/// is left, the pass with the fewest conflicts is finished.
constexpr double passShare = 0.65;
constexpr double lastShare = 0.25;
constexpr int repairRounds = 3;
/// A repair may use narrower tracks and vias within this distance of an open connection's ends.
constexpr Coord repairReach = 4 * geo::millimetre;
/// Marks a track or via for removal.
constexpr BoardNetId removedNet = none - 1;

/// The pass that left the fewest conflicts.
struct BestPass {
  int conflicts = INT_MAX;
  PassParams params;
  PassFeedback feedback;
};

}  // namespace

std::vector<BoardNetId> BoardRouter::netsOf(const std::vector<OpenConnection>& open) const {
  std::vector<BoardNetId> nets;
  for (const OpenConnection& connection : open)
    if (routable_[connection.net]) nets.push_back(connection.net);
  sortUnique(nets);
  return nets;
}

RoutingState BoardRouter::withFills(Wiring wiring, std::vector<NeckDown> neckDowns) const {
  wiring.fills = draftFills(rules_, wiring);
  std::vector<OpenConnection> open = openConnections(board_, wiring);
  return {std::move(wiring), std::move(neckDowns), std::move(open)};
}

/// A locked net may rely on its pours, which count for nothing while a board is routed. It gets new wiring
/// only if the final fills leave it open.
bool BoardRouter::reliesOnPours(BoardNetId net) const {
  return job_.kept[net] && !job_.movable[net] && std::ranges::count(board_.zones, net, &Zone::net) > 0;
}

bool BoardRouter::dropViolations(Wiring& wiring) {
  const auto mark = [](auto& item) { item.net = item.source == none ? removedNet : item.net; };
  for (const Violation& violation : findViolations(board_, wiring)) {
    for (const int track : violation.tracks) mark(wiring.tracks[track]);
    for (const int via : violation.vias) mark(wiring.vias[via]);
  }
  const auto marked = [](const auto& item) { return item.net == removedNet; };
  const std::size_t removed = std::erase_if(wiring.tracks, marked) + std::erase_if(wiring.vias, marked);
  figures_.counters["removed_by_check"] += static_cast<double>(removed);
  return removed > 0;
}

RoutingState BoardRouter::merged(const RoutingState& base, const Wiring& added,
                                 const BoardPassResult& result) {
  monitor_.beginPhase("check");
  Wiring wiring{base.wiring.tracks, base.wiring.vias, {}};
  std::vector<NeckDown> neckDowns = base.neckDowns;
  append(wiring.tracks, added.tracks);
  append(wiring.vias, added.vias);
  append(neckDowns, result.neckDowns);
  fitCorners(rules_, wiring);
  // Filling is expensive, and the nets of a complete pass are known to be connected.
  if (!dropViolations(wiring) && result.complete && base.wiring.fills.empty())
    return {std::move(wiring), std::move(neckDowns), {}};
  return withFills(std::move(wiring), std::move(neckDowns));
}

std::ptrdiff_t BoardRouter::unroutedCount(const RoutingState& state) const {
  return std::ranges::count_if(
      state.open, [&](const OpenConnection& open) { return routable_[open.net]; });
}

RoutingState BoardRouter::routeAround(const RoutingState& base, const Wiring& guide) {
  std::vector<BoardNetId> nets = netsOf(base.open);
  if (base.wiring.fills.empty()) std::erase_if(nets, [&](BoardNetId net) { return reliesOnPours(net); });
  const EffortParams effort = effortParamsFor(job_.settings.effort);
  const auto connections = static_cast<double>(unroutedCount(base));
  const double budget =
      effort.work * std::max(std::min(connections / smallConnections, 1.0), connections / largeConnections);
  const double end = figures_.counters["nodes_searched"] + budget;
  RoutingState best = base;
  if (nets.empty()) return best;
  PassFeedback feedback{.guide = guide, .apart = std::vector<bool>(board_.pairs.size())};
  BestPass bestPass;
  bool provisional = false;
  // Runs a pass. Returns whether no more are needed.
  const auto take = [&](const PassParams& params) {
    BoardPassResult result = runPass(job_, params, base.wiring, nets, feedback, monitor_, figures_);
    // Few conflicts on the coarsest grid say little, as it may have left connections open.
    if (params.subdivisions > 1 && result.conflicts < bestPass.conflicts)
      bestPass = {result.conflicts, params, feedback};
    if (!result.wiring) return monitor_.stopped();
    RoutingState state = merged(base, *result.wiring, result);
    repair(state, result.converged || params.last ? NeckDownScope::AllInCongestion
                                                  : NeckDownScope::TracksInCongestion);
    state.prices = std::move(result.prices);
    if (unroutedCount(state) < unroutedCount(best) + (provisional ? 1 : 0)) {
      best = std::move(state);
      provisional = result.provisional;
    }
    return result.converged || (unroutedCount(best) == 0 && !result.provisional) || monitor_.stopped();
  };
  for (PassParams params : passesFor(effort)) {
    const double left = end - figures_.counters["nodes_searched"];
    if ((left < lastShare * budget && bestPass.conflicts < INT_MAX) || (params.fresh && provedUnroutable_))
      break;
    params.work = std::max(left * passShare, lastShare * budget / 2);
    params.last = false;
    params.toBeat = bestPass.conflicts;
    if (params.fresh) feedback = {.unreachedNets = feedback.unreachedNets, .apart = feedback.apart};
    if (take(params)) return best;
  }
  PassParams last = bestPass.params;
  last.extraMargins = false;
  last.keepRoutes = last.allLayers = last.last = true;
  last.neckDownScope = NeckDownScope::AllInCongestion;
  last.work = lastShare * budget / 2;
  feedback = std::move(bestPass.feedback);
  take(last);
  return best;
}

void BoardRouter::repair(RoutingState& best, NeckDownScope neckDownScope) {
  // A repair may cut another pour, so it gets a second go even if it gains nothing at first.
  RoutingState state = best;
  for (int round = 0; round < repairRounds && repairOnce(state, neckDownScope); ++round)
    if (unroutedCount(state) < unroutedCount(best)) best = state;
}

/// Returns whether it added anything.
bool BoardRouter::repairOnce(RoutingState& best, NeckDownScope neckDownScope) {
  if (unroutedCount(best) == 0 || monitor_.stopped()) return false;
  if (best.wiring.fills.empty()) best = withFills(std::move(best.wiring), std::move(best.neckDowns));
  const std::vector<BoardNetId> nets = netsOf(best.open);
  if (nets.empty()) return false;
  PassFeedback feedback{.unreachedNets = nets, .apart = std::vector<bool>(board_.pairs.size(), true)};
  for (const OpenConnection& open : best.open)
    for (const Point end : open.ends) feedback.congestedRegions.push_back(Box{end, end}.grown(repairReach));
  const PassParams params{.subdivisions = 3,
                          .allLayers = true,
                          .neckDownScope = neckDownScope,
                          .extraMargins = false,
                          .patience = 4};
  const BoardPassResult result = runPass(job_, params, best.wiring, nets, feedback, monitor_, figures_);
  if (!result.wiring || (result.wiring->tracks.empty() && result.wiring->vias.empty())) return false;
  best = merged(best, *result.wiring, result);
  return true;
}

}  // namespace tollway::pcb
