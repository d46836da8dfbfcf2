#include "engine/board/route/board_router.hpp"

#include "engine/board/check/check.hpp"
#include "engine/board/route/plan.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway {
namespace {

using lattice::Shrinking;

/// Pours are relied on only where their necks are this much wider than KiCad needs.
constexpr geo::Coord pourDoubt = 15 * geo::micrometre;
/// Below the first and above the second of these, the work allowed is in proportion to the connections.
constexpr double smallConnections = 200;
constexpr double largeConnections = 1400;
/// One attempt may spend this share of the work that is left. Below the other share of the whole, the attempt
/// that came nearest is finished.
constexpr double attemptShare = 0.65;
constexpr double lastShare = 0.25;
constexpr int repairRounds = 3;
/// A repair may use narrower tracks and vias within this distance of an open connection's ends.
constexpr geo::Coord repairReach = 4 * geo::millimetre;
/// Marks a track or via for removal.
constexpr pcb::BoardNetId condemnedNet = pcb::none - 1;

/// The attempt that came nearest to agreement.
struct Nearest {
  int conflicts = INT_MAX;
  Approach approach;
  Lessons lessons;
};

}  // namespace

std::vector<pcb::OpenConnection> BoardRouter::openIn(const pcb::Wiring& wiring) const {
  return pcb::openConnections(board_, wiring, pcb::findConnectivity(board_, wiring));
}

std::vector<int> BoardRouter::netsOf(const std::vector<pcb::OpenConnection>& open) const {
  std::vector<int> nets;
  for (const pcb::OpenConnection& connection : open) {
    if (routable_[connection.net]) nets.push_back(connection.net);
  }
  std::ranges::sort(nets);
  nets.erase(std::ranges::unique(nets).begin(), nets.end());
  return nets;
}

Standing BoardRouter::filled(pcb::Wiring wiring, std::vector<pcb::NeckDown> narrowings) const {
  wiring.fills = pcb::fillZones(rules_, wiring, {.keepIslands = true, .doubt = pourDoubt, .draft = true});
  std::vector<pcb::OpenConnection> open = openIn(wiring);
  return {std::move(wiring), std::move(narrowings), std::move(open)};
}

/// A locked net may rely on its pours, which count for nothing while a board is routed. It gets new wiring
/// only if the final fills leave it open.
bool BoardRouter::reliesOnPours(int net) const {
  return job_.kept[net] && !job_.movable[net] && std::ranges::count(board_.zones, net, &pcb::Zone::net) > 0;
}

bool BoardRouter::dropViolations(pcb::Wiring& wiring) const {
  const auto condemn = [](auto& item) { item.net = item.source == pcb::none ? condemnedNet : item.net; };
  for (const pcb::Violation& violation : pcb::findViolations(board_, wiring)) {
    for (const int track : violation.tracks) condemn(wiring.tracks[track]);
    for (const int via : violation.vias) condemn(wiring.vias[via]);
  }
  const auto condemned = [](const auto& item) { return item.net == condemnedNet; };
  return std::erase_if(wiring.tracks, condemned) + std::erase_if(wiring.vias, condemned) > 0;
}

Standing BoardRouter::judged(pcb::Wiring wiring, std::vector<pcb::NeckDown> narrowings) const {
  dropViolations(wiring);
  return filled(std::move(wiring), std::move(narrowings));
}

Standing BoardRouter::joined(const Standing& base, const pcb::Wiring& added, const Attempt& attempt) {
  monitor_.beginPhase("check");
  pcb::Wiring wiring{base.wiring.tracks, base.wiring.vias, {}};
  std::vector<pcb::NeckDown> narrowings = base.narrowings;
  std::ranges::copy(added.tracks, std::back_inserter(wiring.tracks));
  std::ranges::copy(added.vias, std::back_inserter(wiring.vias));
  std::ranges::copy(attempt.narrowings, std::back_inserter(narrowings));
  // Filling is dear, and a settled attempt has already seen its nets connected.
  if (!dropViolations(wiring) && attempt.settled && base.wiring.fills.empty())
    return {std::move(wiring), std::move(narrowings), {}};
  return filled(std::move(wiring), std::move(narrowings));
}

std::ptrdiff_t BoardRouter::shortfallOf(const Standing& standing) const {
  return std::ranges::count_if(standing.open,
                               [&](const pcb::OpenConnection& open) { return routable_[open.net]; });
}

Standing BoardRouter::routeAround(const Standing& base, const pcb::Wiring& guide) {
  std::vector<int> nets = netsOf(base.open);
  if (base.wiring.fills.empty()) std::erase_if(nets, [&](int net) { return reliesOnPours(net); });
  const Perseverance effort = perseveranceAt(job_.settings.effort);
  const auto connections = static_cast<double>(shortfallOf(base));
  const double budget =
      effort.work * std::max(std::min(connections / smallConnections, 1.0), connections / largeConnections);
  const double end = figures_.counters["nodes_searched"] + budget;
  Standing best = base;
  if (nets.empty()) return best;
  Lessons lessons{.guide = guide, .apart = std::vector<bool>(board_.pairs.size())};
  Nearest nearest;
  bool provisional = false;
  // Returns whether that was the end of it.
  const auto take = [&](const Approach& approach) {
    Attempt attempt = attemptBoard(job_, approach, base.wiring, nets, lessons, monitor_, figures_);
    // Few conflicts on the coarsest lattice say little, as it may have left connections open.
    if (approach.fineness > 1 && attempt.conflicts < nearest.conflicts)
      nearest = {attempt.conflicts, approach, lessons};
    if (!attempt.wiring) return monitor_.stopped();
    Standing standing = joined(base, *attempt.wiring, attempt);
    repair(standing, attempt.agreed || approach.last ? Shrinking::AllAtJams : Shrinking::TracksAtJams);
    standing.prices = std::move(attempt.prices);
    if (shortfallOf(standing) < shortfallOf(best) + (provisional ? 1 : 0)) {
      best = std::move(standing);
      provisional = attempt.provisional;
    }
    return attempt.agreed || (shortfallOf(best) == 0 && !attempt.provisional) || monitor_.stopped();
  };
  for (Approach approach : approachesFor(effort)) {
    const double left = end - figures_.counters["nodes_searched"];
    if ((left < lastShare * budget && nearest.conflicts < INT_MAX) || (approach.fresh && hopeless_)) break;
    approach.work = std::max(left * attemptShare, lastShare * budget / 2);
    approach.last = false;
    approach.toBeat = nearest.conflicts;
    if (approach.fresh) lessons = {.walledIn = lessons.walledIn, .apart = lessons.apart};
    if (take(approach)) return best;
  }
  Approach last = nearest.approach;
  last.ample = false;
  last.faithful = last.allLayers = last.last = true;
  last.shrinking = Shrinking::AllAtJams;
  last.work = lastShare * budget / 2;
  lessons = std::move(nearest.lessons);
  take(last);
  return best;
}

void BoardRouter::repair(Standing& best, Shrinking shrinking) {
  // A repair may cut another pour, so it gets a second go even if it gains nothing at first.
  Standing standing = best;
  for (int round = 0; round < repairRounds && repairOnce(standing, shrinking); ++round) {
    if (shortfallOf(standing) < shortfallOf(best)) best = standing;
  }
}

/// Returns whether it added anything.
bool BoardRouter::repairOnce(Standing& best, Shrinking shrinking) {
  if (shortfallOf(best) == 0 || monitor_.stopped()) return false;
  if (best.wiring.fills.empty()) best = filled(std::move(best.wiring), std::move(best.narrowings));
  const std::vector<int> nets = netsOf(best.open);
  if (nets.empty()) return false;
  Lessons lessons{.walledIn = nets, .apart = std::vector<bool>(board_.pairs.size(), true)};
  for (const pcb::OpenConnection& open : best.open) {
    for (const geo::Point end : open.ends) lessons.jams.push_back(geo::Box{end, end}.grown(repairReach));
  }
  const Approach approach{
      .fineness = 3, .allLayers = true, .shrinking = shrinking, .ample = false, .patience = 4};
  const Attempt attempt = attemptBoard(job_, approach, best.wiring, nets, lessons, monitor_, figures_);
  if (!attempt.wiring || (attempt.wiring->tracks.empty() && attempt.wiring->vias.empty())) return false;
  best = joined(best, *attempt.wiring, attempt);
  return true;
}

}  // namespace tollway
