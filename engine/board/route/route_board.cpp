#include "engine/board/route/route_board.hpp"

#include <tuple>
#include <utility>

#include "engine/board/check/outcome.hpp"
#include "engine/board/data/validation.hpp"
#include "engine/board/diagnose/explain.hpp"
#include "engine/board/route/board_router.hpp"
#include "engine/board/route/finish_board.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway {
namespace {

/// Wiring that may move makes way first within this distance of an open connection's ends, then the next.
constexpr std::array<geo::Coord, 3> makeWayReaches{geo::millimetre, 4 * geo::millimetre, geo::maxCoord};

class BoardFlow {
 public:
  BoardFlow(const BoardJob& job, Monitor& monitor)
      : job_(job),
        board_(job.board),
        rules_(board_, job.caution(false)),
        monitor_(monitor),
        router_(job, rules_, monitor) {}

  Result<pcb::BoardResult> run() {
    monitor_.beginPhase("survey");
    const Standing start = standingAtStart();
    findObstructions(router_.netsOf(start.open));
    Standing best = router_.routeAround(start, job_.guide);
    makeWay(start, best);
    std::vector<pcb::BoardPrice> prices = std::move(best.prices);
    pcb::BoardResult result = finished(best);
    // The final fills may join less than their drafts.
    if (router_.netsOf(result.open).size() > router_.netsOf(best.open).size()) {
      best = router_.judged(std::move(best.wiring), std::move(best.narrowings));
      router_.repair(best, lattice::Shrinking::AllAtJams);
      result = finished(best);
    }
    result.prices = std::move(prices);
    result.connections = static_cast<int>(start.open.size());
    explain(result);
    Outcome outcome = pcb::outcomeOf(board_, result);
    outcome.counters.insert(router_.figures().counters.begin(), router_.figures().counters.end());
    return {std::move(result), std::move(outcome)};
  }

 private:
  /// Pours count as copper only on a board that is mostly routed. On any other, new tracks will cut them up.
  Standing standingAtStart() const {
    Standing bare{job_.start, {}, router_.openIn(job_.start)};
    if (job_.start.tracks.empty() || board_.zones.empty()) return bare;
    Standing poured{job_.start, {}, {}};
    poured.wiring.fills = pcb::fillZones(rules_, job_.start);
    poured.open = router_.openIn(poured.wiring);
    return 2 * poured.open.size() < router_.openIn({}).size() - bare.open.size() ? poured : bare;
  }

  pcb::Means means() const {
    const BoardSettings& own = job_.settings.board;
    return {job_.layers, geo::fromMillimetres(own.minWidth), geo::fromMillimetres(own.minDrill),
            geo::fromMillimetres(own.minRing)};
  }

  /// Nets that a neck is known not to hold are left out.
  void findObstructions(const std::vector<int>& nets) {
    immovable_ = job_.start;
    const auto movable = [&](const auto& item) { return job_.mayMove(item.net, item.locked, item.source); };
    std::erase_if(immovable_.tracks, movable);
    std::erase_if(immovable_.vias, movable);
    obstructions_ = pcb::findObstructions(rules_, immovable_, means(), nets);
    for (const pcb::Obstruction& obstruction : obstructions_) {
      for (const int net : obstruction.surplus) router_.leaveOut(net);
      if (obstruction.proved) router_.expectFailure();
    }
  }

  /// Routes again with the movable nets around each open connection taken up. They keep near their old
  /// tracks.
  void makeWay(const Standing& start, Standing& best) {
    std::size_t freedBefore = 0;
    std::vector<bool> freed(board_.nets.size());
    for (const geo::Coord reach : makeWayReaches) {
      const auto free = [&](const auto& item, geo::Point a, geo::Point b) {
        const auto near = [&](const pcb::OpenConnection& open) {
          return router_.routes(open.net) &&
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
      Standing standing = router_.routeAround({fixed, {}, router_.openIn(fixed)}, guide);
      if (router_.shortfallOf(standing) < router_.shortfallOf(best)) best = std::move(standing);
    }
  }

  /// By net: whether finishing may change it. A net that was kept as it stood has been finished before.
  std::vector<bool> unfinished(const pcb::Wiring& wiring) const {
    std::vector<std::vector<pcb::Track>> before(board_.nets.size());
    std::vector<std::vector<pcb::Track>> now(board_.nets.size());
    for (const auto& [tracks, byNet] : {std::tie(job_.start.tracks, before), std::tie(wiring.tracks, now)}) {
      for (const pcb::Track& track : tracks) {
        if (track.net != pcb::none) byNet[track.net].push_back(track);
      }
    }
    std::vector<bool> nets = job_.selected;
    for (int net = 0; net < board_.netCount(); ++net)
      nets[net] = nets[net] && !(job_.kept[net] && before[net] == now[net]);
    return nets;
  }

  pcb::BoardResult finished(const Standing& standing) {
    monitor_.beginPhase("finish");
    const pcb::Rules rules(board_, job_.caution(true));
    const auto finish = [&](const std::vector<bool>& mayChange) {
      pcb::BoardResult made{
          .wiring = standing.wiring, .narrowings = standing.narrowings, .warnings = job_.warnings};
      finishBoard(rules, job_.settings, mayChange, made, &monitor_);
      return made;
    };
    pcb::BoardResult result = finish(unfinished(standing.wiring));
    // What finishing adds must pass the same check as the rest.
    pcb::Wiring copper{result.wiring.tracks, result.wiring.vias, {}};
    const bool changed = copper.tracks != standing.wiring.tracks || copper.vias != standing.wiring.vias;
    if (changed && router_.dropViolations(copper)) {
      result = finish(std::vector<bool>(board_.nets.size()));
      result.warnings.emplace_back(
          "Meanders, stitching and thermal tracks were left out: one of them broke a rule.");
    }
    result.open = router_.openIn(result.wiring);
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
  BoardRouter router_;
  pcb::Wiring immovable_;
  std::vector<pcb::Obstruction> obstructions_;
};

}  // namespace

Result<pcb::BoardResult> routeBoard(const pcb::Board& board, const BoardRunSettings& settings,
                                    Monitor& monitor, const pcb::Wiring* earlier) {
  pcb::validate(board);
  if (earlier != nullptr) pcb::validate(board, *earlier);
  const BoardJob job(board, settings, earlier);
  return BoardFlow(job, monitor).run();
}

}  // namespace tollway
