#include "engine/flow/route_board.hpp"

#include <tuple>
#include <utility>

#include "engine/check/board_outcome.hpp"
#include "engine/copper/connectivity.hpp"
#include "engine/copper/pour.hpp"
#include "engine/corridor/explain.hpp"
#include "engine/flow/board_plan.hpp"
#include "engine/flow/finish_board.hpp"
#include "engine/flow/route_board_attempt.hpp"

namespace tollway {
namespace {

using lattice::Shrinking;

/// Wiring that may move makes way first within this distance of an open connection's ends, then the next.
constexpr std::array<geo::Coord, 3> makeWayReaches{geo::kMillimetre, 4 * geo::kMillimetre, geo::kMaxCoord};
/// Pours are relied on only where their necks are this much wider than KiCad needs.
constexpr geo::Coord pourDoubt = 15 * geo::kMicrometre;
/// Below the first and above the second of these, the work allowed is in proportion to the connections.
constexpr double smallConnections = 200;
constexpr double largeConnections = 1400;
/// One attempt may spend this share of the work that is left. Below the other share of the whole, the attempt
/// that came nearest is finished.
constexpr double attemptShare = 0.65;
constexpr double lastShare = 0.25;
constexpr int repairRounds = 3;
/// Marks a track or via for removal.
constexpr int condemnedNet = pcb::kNone - 1;

/// The attempt that came nearest to agreement.
struct Nearest {
  int conflicts = INT_MAX;
  Approach approach;
  Lessons lessons;
};

/// A board's wiring, and what it leaves open once its zones are filled.
struct Standing {
  pcb::Wiring wiring;
  std::vector<pcb::Narrowing> narrowings;
  std::vector<pcb::OpenConnection> open;
  std::vector<pcb::PricedPlace> prices = {};
};

class BoardFlow {
 public:
  BoardFlow(const BoardJob& job, Monitor& monitor)
      : job_(job),
        board_(job.board),
        rules_(board_, job.caution(false)),
        monitor_(monitor),
        routable_(job.selected) {}

  Result<pcb::BoardResult> run() {
    monitor_.beginPhase("survey");
    const Standing start = standingAtStart();
    spareLockedNets();
    findObstructions(netsOf(start.open));
    Standing best = routeAround(start, job_.guide);
    makeWay(start, best);
    std::vector<pcb::PricedPlace> prices = std::move(best.prices);
    pcb::BoardResult result = finished(best);
    // The final fills may join less than their drafts.
    if (netsOf(result.open).size() > netsOf(best.open).size()) {
      best = judged(std::move(best.wiring), std::move(best.narrowings));
      repair(best, Shrinking::AllAtJams);
      result = finished(best);
    }
    result.prices = std::move(prices);
    result.connections = static_cast<int>(start.open.size());
    explain(result);
    Outcome outcome = pcb::outcomeOf(board_, result);
    outcome.counters.merge(figures_.counters);
    return {std::move(result), std::move(outcome)};
  }

 private:
  std::vector<pcb::OpenConnection> openIn(const pcb::Wiring& wiring) const {
    return pcb::openConnections(board_, wiring, pcb::findConnectivity(board_, wiring));
  }

  /// The nets of these connections that are to be routed, in order.
  std::vector<int> netsOf(const std::vector<pcb::OpenConnection>& open) const {
    std::vector<int> nets;
    for (const pcb::OpenConnection& connection : open) {
      if (routable_[connection.net]) nets.push_back(connection.net);
    }
    std::ranges::sort(nets);
    nets.erase(std::ranges::unique(nets).begin(), nets.end());
    return nets;
  }

  Standing filled(pcb::Wiring wiring, std::vector<pcb::Narrowing> narrowings) const {
    wiring.fills = pcb::fillZones(rules_, wiring, {.keepIslands = true, .doubt = pourDoubt, .draft = true});
    std::vector<pcb::OpenConnection> open = openIn(wiring);
    return {std::move(wiring), std::move(narrowings), std::move(open)};
  }

  /// Pours count as copper only on a board that is mostly routed. On any other, new tracks will cut them up.
  Standing standingAtStart() const {
    Standing bare{job_.start, {}, openIn(job_.start)};
    if (job_.start.tracks.empty() || board_.zones.empty()) return bare;
    Standing poured{job_.start, {}, {}};
    poured.wiring.fills = pcb::fillZones(rules_, job_.start);
    poured.open = openIn(poured.wiring);
    return 2 * poured.open.size() < openIn({}).size() - bare.open.size() ? poured : bare;
  }

  /// A locked net may rely on its pours, which count for nothing while a board is routed. It gets new wiring
  /// only if the final fills leave it open.
  void spareLockedNets() {
    for (int net = 0; net < board_.netCount(); ++net) {
      const bool poured = std::ranges::count(board_.zones, net, &pcb::Zone::net) > 0;
      spared_.push_back(poured && job_.kept[net] && !job_.movable[net]);
    }
  }

  pcb::Means means() const {
    const BoardSettings& own = job_.settings.board;
    return {job_.layers, fromMillimetres(own.minWidth), fromMillimetres(own.minDrill),
            fromMillimetres(own.minRing)};
  }

  /// Nets that a neck is known not to hold are left out, or they would keep the others negotiating in vain.
  void findObstructions(const std::vector<int>& nets) {
    immovable_ = job_.start;
    const auto movable = [&](const auto& item) { return job_.mayMove(item.net, item.locked, item.source); };
    std::erase_if(immovable_.tracks, movable);
    std::erase_if(immovable_.vias, movable);
    obstructions_ = pcb::findObstructions(rules_, immovable_, means(), nets);
    for (const pcb::Obstruction& obstruction : obstructions_) {
      for (const int net : obstruction.surplus) routable_[net] = false;
    }
  }

  /// Takes out whatever of ours the independent check rejects. Returns whether there was any.
  bool dropViolations(pcb::Wiring& wiring) const {
    const auto condemn = [](auto& item) { item.net = item.source == pcb::kNone ? condemnedNet : item.net; };
    for (const pcb::Violation& violation : pcb::findViolations(board_, wiring)) {
      for (const int track : violation.tracks) condemn(wiring.tracks[track]);
      for (const int via : violation.vias) condemn(wiring.vias[via]);
    }
    const auto condemned = [](const auto& item) { return item.net == condemnedNet; };
    return std::erase_if(wiring.tracks, condemned) + std::erase_if(wiring.vias, condemned) > 0;
  }

  Standing judged(pcb::Wiring wiring, std::vector<pcb::Narrowing> narrowings) const {
    dropViolations(wiring);
    return filled(std::move(wiring), std::move(narrowings));
  }

  Standing joined(const Standing& base, const pcb::Wiring& added, const Attempt& attempt) {
    monitor_.beginPhase("check");
    pcb::Wiring wiring{base.wiring.tracks, base.wiring.vias, {}};
    std::vector<pcb::Narrowing> narrowings = base.narrowings;
    std::ranges::copy(added.tracks, std::back_inserter(wiring.tracks));
    std::ranges::copy(added.vias, std::back_inserter(wiring.vias));
    std::ranges::copy(attempt.narrowings, std::back_inserter(narrowings));
    // Filling is dear, and a settled attempt has already seen its nets connected.
    if (!dropViolations(wiring) && attempt.settled && base.wiring.fills.empty())
      return {std::move(wiring), std::move(narrowings), {}};
    return filled(std::move(wiring), std::move(narrowings));
  }

  std::ptrdiff_t shortfallOf(const Standing& standing) const {
    return std::ranges::count_if(standing.open,
                                 [&](const pcb::OpenConnection& open) { return routable_[open.net]; });
  }

  Standing routeAround(const Standing& base, const pcb::Wiring& guide) {
    std::vector<int> nets = netsOf(base.open);
    if (base.wiring.fills.empty()) std::erase_if(nets, [&](int net) { return spared_[net]; });
    const Perseverance effort = perseveranceAt(job_.settings.effortLevel());
    const auto connections = static_cast<double>(shortfallOf(base));
    const double budget =
        effort.work * std::max(std::min(connections / smallConnections, 1.0), connections / largeConnections);
    const double end = figures_.counters["nodes_searched"] + budget;
    const bool hopeless = std::ranges::any_of(obstructions_, &pcb::Obstruction::proved);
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
      if ((left < lastShare * budget && nearest.conflicts < INT_MAX) || (approach.fresh && hopeless)) break;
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

  /// Routes again with the movable nets around each open connection taken up. They keep near their old
  /// tracks.
  void makeWay(const Standing& start, Standing& best) {
    std::size_t freedBefore = 0;
    std::vector<bool> freed(board_.nets.size());
    for (const geo::Coord reach : makeWayReaches) {
      const auto free = [&](const auto& item, geo::Point a, geo::Point b) {
        const auto near = [&](const pcb::OpenConnection& open) {
          return routable_[open.net] &&
                 (geo::closerThan(a, b, open.ends[0], reach) || geo::closerThan(a, b, open.ends[1], reach));
        };
        if (job_.mayMove(item.net, item.locked, item.source) && std::ranges::any_of(best.open, near))
          freed[item.net] = true;
      };
      for (const pcb::Track& track : start.wiring.tracks) free(track, track.a, track.b);
      for (const pcb::Via& via : start.wiring.vias) free(via, via.at, via.at);
      const auto count = static_cast<std::size_t>(std::ranges::count(freed, true));
      if (std::exchange(freedBefore, count) == count || monitor_.stopped()) continue;

      pcb::Wiring fixed;
      pcb::Wiring guide = job_.guide;
      const auto stays = [&](const auto& item) {
        return !job_.mayMove(item.net, item.locked, item.source) || !freed[item.net];
      };
      std::ranges::partition_copy(start.wiring.tracks, std::back_inserter(fixed.tracks),
                                  std::back_inserter(guide.tracks), stays);
      std::ranges::partition_copy(start.wiring.vias, std::back_inserter(fixed.vias),
                                  std::back_inserter(guide.vias), stays);
      Standing standing = routeAround({fixed, {}, openIn(fixed)}, guide);
      if (shortfallOf(standing) < shortfallOf(best)) best = std::move(standing);
    }
  }

  /// Tries what is still open with all else fixed, and with pours as they are.
  void repair(Standing& best, Shrinking shrinking) {
    // A repair may cut another pour, so it gets a second go even if it gains nothing at first.
    Standing standing = best;
    for (int round = 0; round < repairRounds && repairOnce(standing, shrinking); ++round) {
      if (shortfallOf(standing) < shortfallOf(best)) best = standing;
    }
  }

  /// Returns whether it added anything.
  bool repairOnce(Standing& best, Shrinking shrinking) {
    if (shortfallOf(best) == 0 || monitor_.stopped()) return false;
    if (best.wiring.fills.empty()) best = filled(std::move(best.wiring), std::move(best.narrowings));
    const std::vector<int> nets = netsOf(best.open);
    if (nets.empty()) return false;
    Lessons lessons{.walledIn = nets, .apart = std::vector<bool>(board_.pairs.size(), true)};
    for (const pcb::OpenConnection& open : best.open) {
      for (const geo::Point end : open.ends)
        lessons.jams.push_back(geo::Box{end, end}.grown(makeWayReaches[1]));
    }
    const Approach approach{
        .fineness = 3, .allLayers = true, .shrinking = shrinking, .ample = false, .patience = 4};
    const Attempt attempt = attemptBoard(job_, approach, best.wiring, nets, lessons, monitor_, figures_);
    if (!attempt.wiring || (attempt.wiring->tracks.empty() && attempt.wiring->vias.empty())) return false;
    best = joined(best, *attempt.wiring, attempt);
    return true;
  }

  /// By net: whether finishing may change it. A net that was kept as it stood has been finished before.
  std::vector<bool> unfinished(const pcb::Wiring& wiring) const {
    std::vector<std::vector<pcb::Track>> before(board_.nets.size());
    std::vector<std::vector<pcb::Track>> now(board_.nets.size());
    for (const auto& [tracks, byNet] : {std::tie(job_.start.tracks, before), std::tie(wiring.tracks, now)}) {
      for (const pcb::Track& track : tracks) {
        if (track.net != pcb::kNone) byNet[track.net].push_back(track);
      }
    }
    std::vector<bool> nets = job_.selected;
    for (int net = 0; net < board_.netCount(); ++net)
      nets[net] = nets[net] && !(job_.kept[net] && before[net] == now[net]);
    return nets;
  }

  pcb::BoardResult finished(const Standing& standing) {
    monitor_.beginPhase("finish");
    pcb::BoardResult result{
        .wiring = standing.wiring, .narrowings = standing.narrowings, .warnings = job_.warnings};
    finishBoard(pcb::Rules(board_, job_.caution(true)), job_.settings, unfinished(standing.wiring), result);
    result.open = openIn(result.wiring);
    return result;
  }

  void explain(pcb::BoardResult& result) {
    std::vector<pcb::OpenConnection> asked;
    std::vector<pcb::OpenConnection> others;
    for (pcb::OpenConnection& open : result.open)
      (job_.selected[open.net] ? asked : others).push_back(std::move(open));
    if (!asked.empty()) {
      monitor_.beginPhase("explain");
      pcb::explain(asked, rules_, immovable_, result.wiring, means(), obstructions_, monitor_);
    }
    for (pcb::OpenConnection& open : others) {
      open.reason = "The settings leave this net out.";
      asked.push_back(std::move(open));
    }
    result.open = std::move(asked);
  }

  const BoardJob& job_;
  const pcb::Board& board_;
  pcb::Rules rules_;
  Monitor& monitor_;
  std::vector<bool> routable_;
  std::vector<bool> spared_;
  pcb::Wiring immovable_;
  std::vector<pcb::Obstruction> obstructions_;
  Outcome figures_;
};

}  // namespace

Result<pcb::BoardResult> route(const pcb::Board& board, const Settings& settings, Monitor& monitor,
                               const pcb::Wiring* earlier) {
  const BoardJob job(board, settings, earlier);
  return BoardFlow(job, monitor).run();
}

}  // namespace tollway
