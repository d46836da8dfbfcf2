#include "engine/board/route/route_board.hpp"

#include <fmt/core.h>

#include <utility>

#include "engine/board/check/outcome.hpp"
#include "engine/board/check/supplies.hpp"
#include "engine/board/data/validation.hpp"
#include "engine/board/diagnose/explain.hpp"
#include "engine/board/route/board_router.hpp"
#include "engine/board/route/escapes.hpp"
#include "engine/board/route/finish_board.hpp"
#include "engine/board/route/mending.hpp"
#include "engine/board/route/remedies.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/board/rules/starved_pads.hpp"
#include "engine/board/rules/track_shape.hpp"

namespace tollway::pcb {
namespace {

/// Wiring that may move makes way first within this distance of an open connection's ends, then the next.
constexpr std::array<Coord, 3> makeWayReaches{geo::millimetre, 4 * geo::millimetre, geo::maxCoord};

/// Around a fault of the finished board, workmanship is left out.
constexpr Coord faultReach = 2 * geo::millimetre;

/// About how many times as long as the survey it takes to finish a board, and how far that may pass a time
/// limit.
constexpr double finishingOverSurvey = 20;
constexpr double toleratedSeconds = 1;

bool isNewError(const Violation& violation) { return violation.error && !violation.inherited; }

std::pair<std::size_t, std::ptrdiff_t> faults(const BoardResult& made, const BoardVerdict& judged) {
  return {made.open.size(), std::ranges::count_if(judged.violations, isNewError)};
}

/// In halves of what a spoke and the pour beyond it need.
constexpr std::array<Coord, 10> spokeRoomGrowth{3, 5, 3, 7, 4, 10, 6, 2, 8, 5};

void noteSettings(const BoardJob& job, Outcome& outcome) {
  SettingsUsed& used = outcome.settingsUsed;
  if (job.settings.board.fanOut.empty()) used = GlobalRouting::settingsUsed(job.settings);
  used.add({"effort", "threads", "seed", "time_limit", "nets", "exclude", "layers", "ranks", "board.*"});
  if (job.board.hidesArt || !job.intent.guessed) used.idle.emplace_back("board.stitch_pours");
  addCost(job.design, job.settings.viaCost, outcome);
}

/// The nets that were open before the run.
class OpenNets {
 public:
  explicit OpenNets(const BoardJob& job) : job_(job), wasOpen_(job.board.nets.size()) {
    Wiring before = job.start;
    before.fills = fillZones(Rules(job.board), before);
    for (const OpenConnection& open : openConnections(job.design, before)) wasOpen_[open.net] = true;
  }

  bool has(const OpenConnection& open) const { return wasOpen_[open.net]; }

  /// Any other net that is open now has had its pour cut. What is open beyond that was left out.
  void addThoseCut(BoardResult& result) const {
    for (OpenConnection& open : openConnections(job_.design, result.wiring)) {
      if (has(open)) {
        ++result.leftOut;
        continue;
      }
      open.reason = "New copper has cut its pour, and the settings leave this net out.";
      open.remedy = "Route it too.";
      result.open.push_back(std::move(open));
    }
  }

 private:
  const BoardJob& job_;
  std::vector<bool> wasOpen_;
};

class BoardFlow {
 public:
  BoardFlow(const BoardJob& job, Monitor& monitor)
      : job_(job),
        board_(job.board),
        rules_(job.rules(false)),
        monitor_(monitor),
        router_(job, rules_, monitor) {}

  Result<BoardResult> run() {
    monitor_.beginPhase("survey");
    const RoutingState start = stateAtStart();
    routedNow_.resize(board_.nets.size());
    for (const BoardNetId net : router_.netsOf(start.open)) routedNow_[net] = true;
    findObstructions(router_.netsOf(start.open));
    spareTimeToFinish();
    RoutingState best = router_.routeAround(start, job_.guide);
    makeWay(start, best);
    routeSurplusNets(best);
    trimMendedNets(best);
    BoardResult result = finished(best);
    joinWhatDraftsHid(best, result);
    BoardVerdict verdict = clearViolations(result);
    feedStarvedPads(best, result, verdict);
    spareFaults(best, result, verdict);
    append(verdict.violations, overloadedVias(job_, rules_, best.wiring, result.wiring));
    result.prices = router_.survey().prices;
    result.channels = router_.survey().channels;
    append(result.warnings, router_.survey().warnings);
    result.connections = static_cast<int>(start.open.size());
    setAsideUnasked(result);
    explain(result);
    result.supplies = measureSupplies(rules_, job_.intent, result.wiring);
    Outcome outcome = outcomeOf(board_, result, verdict.violations);
    for (Guess& guess : describeGuesses(board_, job_.intent)) {
      Finding& finding = outcome.findings.emplace_back(Finding{"guesses", std::move(guess.message)});
      for (const BoardNetId net : guess.nets) finding.nets.push_back(board_.nets[net].name);
    }
    outcome.counters["removed_by_check"] = removedAtEnd_;
    for (const auto& [name, count] : router_.figures().counters) outcome.counters[name] += count;
    noteSettings(job_, outcome);
    if (const std::shared_ptr<GlobalRouting>& global = router_.survey().global)
      global->conclude(monitor_, outcome);
    return {std::move(result), std::move(outcome)};
  }

  Graph channelGraph() {
    const RoutingState start = stateAtStart();
    findObstructions(router_.netsOf(start.open));
    return router_.channelGraph(start);
  }

 private:
  /// Pours count as copper only on a board that is mostly routed. On any other, new tracks will cut them up.
  RoutingState stateAtStart() const {
    RoutingState bare{job_.start, {}, openConnections(board_, job_.start)};
    if (job_.start.tracks.empty() || board_.zones.empty()) return bare;
    RoutingState poured{job_.start, {}, {}};
    poured.wiring.fills = fillZones(rules_, job_.start);
    poured.open = openConnections(board_, poured.wiring);
    return 2 * poured.open.size() < openConnections(board_, {}).size() - bare.open.size() ? poured : bare;
  }

  /// Filling, checking and writing cannot be cut short, so on a large board routing must stop before the
  /// limit.
  void spareTimeToFinish() {
    const std::optional<double> left = monitor_.secondsLeft();
    const double spare = finishingOverSurvey * (monitor_.seconds() - started_) - toleratedSeconds;
    if (spare > 0) router_.spareFills();
    if (left && spare > 0) monitor_.limitTime(monitor_.seconds() + std::max(*left - spare, *left / 2));
  }

  /// Nets that a neck is known not to hold are left out.
  void findObstructions(const std::vector<BoardNetId>& nets) {
    immovable_ = job_.start.filtered([&](const auto& item) { return !job_.mayMove(item); });
    obstructions_ = pcb::findObstructions(rules_, immovable_, job_.fab, nets);
    for (const Obstruction& obstruction : obstructions_)
      for (const BoardNetId net : obstruction.surplus) router_.leaveOut(net);
  }

  /// Routes again with the movable nets around each open connection ripped up. They keep near their old
  /// tracks.
  void makeWay(const RoutingState& start, RoutingState& best) {
    std::size_t freedBefore = 0;
    std::vector<bool> freed(board_.nets.size());
    for (const Coord reach : makeWayReaches) {
      const auto free = [&](const auto& item, Point a, Point b) {
        const auto near = [&](const OpenConnection& open) {
          return router_.routes(open.net) &&
                 (geo::closerThan(a, b, open.ends[0], reach) || geo::closerThan(a, b, open.ends[1], reach));
        };
        if (job_.mayMove(item) && std::ranges::any_of(best.open, near)) freed[item.net] = true;
      };
      for (const Track& track : start.wiring.tracks) free(track, track.a, track.b);
      for (const Via& via : start.wiring.vias) free(via, via.at, via.at);
      const auto count = static_cast<std::size_t>(std::ranges::count(freed, true));
      if (std::exchange(freedBefore, count) == count || monitor_.stopped()) continue;

      Wiring guide = job_.guide;
      Wiring fixed;
      const auto stays = [&](const auto& item) { return !job_.mayMove(item) || !freed[item.net]; };
      std::ranges::partition_copy(start.wiring.tracks, std::back_inserter(fixed.tracks),
                                  std::back_inserter(guide.tracks), stays);
      std::ranges::partition_copy(start.wiring.vias, std::back_inserter(fixed.vias),
                                  std::back_inserter(guide.vias), stays);
      RoutingState state = router_.routeAround({fixed, {}, openConnections(board_, fixed)}, guide);
      if (router_.unroutedCount(state) < router_.unroutedCount(best)) best = std::move(state);
    }
  }

  /// A net that was left out cannot be made whole, but its pads on either side of the neck can still be
  /// joined.
  void routeSurplusNets(RoutingState& best) {
    const std::vector<std::vector<PadId>> pads = padsByNet(board_);
    bool any = false;
    for (const Obstruction& obstruction : obstructions_) {
      for (const BoardNetId net : obstruction.surplus) {
        if (pads[net].size() <= 2) continue;
        router_.takeBack(net);
        any = true;
      }
    }
    if (!any) return;
    best = router_.withFills(std::move(best.wiring), std::move(best.neckDowns));
    router_.join(best);
  }

  void trimMendedNets(RoutingState& best) const {
    if (std::ranges::count(job_.mended, true) == 0) return;
    Wiring copper{best.wiring.tracks, best.wiring.vias, {}};
    trimStubs(job_, job_.mended, copper);
    RoutingState trimmed = router_.withFills(std::move(copper), best.neckDowns);
    if (trimmed.open.size() <= best.open.size()) best = std::move(trimmed);
  }

  /// By net: whether finishing may change it. A net that was kept as it stood has been finished before.
  std::vector<bool> unfinished(const Wiring& wiring) const {
    const std::vector<std::vector<Track>> before = tracksByNet(board_, job_.start);
    const std::vector<std::vector<Track>> now = tracksByNet(board_, wiring);
    std::vector<bool> nets = job_.selected;
    for (const BoardNetId net : board_.netIds())
      nets[net] = nets[net] && !(job_.kept[net] && before[net] == now[net]);
    return nets;
  }

  BoardResult finished(const RoutingState& state, bool mayAdd = true) {
    monitor_.beginPhase("finish");
    const auto finish = [&](const std::vector<bool>& mayChange) {
      BoardResult made{.wiring = state.wiring, .narrowings = state.neckDowns, .warnings = job_.warnings};
      finishBoard(job_, {mayChange, routedNow_, frozen_}, made, monitor_);
      return made;
    };
    BoardResult result = finish(mayAdd ? unfinished(state.wiring) : std::vector<bool>(board_.nets.size()));
    // What finishing adds must pass the same check as the rest.
    Wiring copper{result.wiring.tracks, result.wiring.vias, {}};
    const bool changed = copper.tracks != state.wiring.tracks || copper.vias != state.wiring.vias;
    if (changed && router_.dropViolations(copper)) {
      result = finish(std::vector<bool>(board_.nets.size()));
      result.warnings.emplace_back(
          "Meanders, wider supplies, stitching and thermal tracks were left out: one of them broke a rule.");
    }
    result.open = openConnections(board_, result.wiring);
    return result;
  }

  /// The final fills may join less than their drafts, and only they show what is missing then.
  void joinWhatDraftsHid(RoutingState& best, BoardResult& result) {
    const auto routable = [&](const OpenConnection& open) { return router_.routes(open.net); };
    const auto open = [&](const BoardResult& made) { return std::ranges::count_if(made.open, routable); };
    if (open(result) <= router_.unroutedCount(best) || monitor_.stopped()) return;
    RoutingState state = best;
    state.wiring.fills = fillZones(rules_, state.wiring);
    state.open = openConnections(board_, state.wiring);
    router_.mend(state);
    state = router_.withFills(std::move(state.wiring), std::move(state.neckDowns));
    BoardResult made = finished(state);
    if (open(made) > open(result)) return;
    best = std::move(state);
    result = std::move(made);
  }

  /// Runs the whole check on the finished board. Some rules show only there, such as those on a net's angles
  /// or vias. Whatever of ours breaks one is taken out, and routed once more.
  BoardVerdict clearViolations(BoardResult& result) {
    for (int round = 0;; ++round) {
      monitor_.beginPhase("check");
      BoardVerdict verdict = checkFilledBoard(board_, result.wiring);
      Wiring copper{result.wiring.tracks, result.wiring.vias, {}};
      const int removed = removeOffenders(job_, verdict.violations, copper, brokenRules_);
      if (removed == 0) return verdict;
      removedAtEnd_ += removed;
      RoutingState state = router_.withFills(std::move(copper), result.narrowings);
      if (round == 0) router_.join(state);
      // Later rounds add nothing, so they come to an end.
      result = finished(state, round == 0);
    }
  }

  /// The room that each starved pad asks for grows until its neighbours have made way, or the tries run out.
  void feedStarvedPads(RoutingState& best, BoardResult& result, BoardVerdict& verdict) {
    for (const Coord growth : spokeRoomGrowth) {
      const std::vector<SpokeRoom> starved = roomsOfStarvedPads(result.wiring, verdict, growth);
      if (starved.empty() || monitor_.stopped()) return;
      RoutingState state = router_.makeRoomFor(best, starved);
      BoardResult made = finished(state);
      monitor_.beginPhase("check");
      BoardVerdict judged = checkFilledBoard(board_, made.wiring);
      const auto breaksRule = [](const Violation& violation) {
        return isNewError(violation) && !(violation.tracks.empty() && violation.vias.empty());
      };
      if (faults(made, judged) > faults(result, verdict) ||
          std::ranges::any_of(judged.violations, breaksRule))
        continue;
      best = std::move(state);
      result = std::move(made);
      verdict = std::move(judged);
    }
  }

  /// A guess must break no rule, and some faults of a pour show only in the whole check.
  void spareFaults(const RoutingState& best, BoardResult& result, BoardVerdict& verdict) {
    for (const Violation& violation : verdict.violations)
      if (isNewError(violation)) frozen_.push_back(Box{violation.at, violation.at}.grown(faultReach));
    if (frozen_.empty() || !job_.intent.guessed || removedAtEnd_ > 0 || monitor_.stopped()) return;
    BoardResult made = finished(best);
    BoardVerdict judged = checkFilledBoard(board_, made.wiring);
    if (faults(made, judged) >= faults(result, verdict)) return;
    result = std::move(made);
    verdict = std::move(judged);
  }

  std::vector<SpokeRoom> roomsOfStarvedPads(const Wiring& filled, const BoardVerdict& verdict,
                                            Coord growth) const {
    const auto isAt = [&](const Pad& pad) {
      return std::ranges::any_of(verdict.violations, [&](const Violation& violation) {
        return isNewError(violation) && violation.kind == "starved_thermal" && violation.at == pad.at;
      });
    };
    std::vector<SpokeRoom> rooms;
    if (std::ranges::none_of(board_.pads, isAt)) return rooms;
    const Obstacles obstacles(rules_, filled);
    for (const StarvedPad& starved : ThermalSurvey(obstacles, filled).starved()) {
      const Coord room = roomForSpokes(board_.zones[starved.zone],
                                       reliefOf(rules_, starved.zone, starved.pad, starved.layer));
      if (isAt(board_.pads[starved.pad])) rooms.push_back({starved.pad, starved.layer, room * growth / 2});
    }
    return rooms;
  }

  /// What the settings did not ask for is only counted, unless it was whole before new tracks cut its pour.
  void setAsideUnasked(BoardResult& result) const {
    const auto isAsked = [&](const OpenConnection& open) { return job_.selected[open.net]; };
    if (!board_.region && std::ranges::all_of(result.open, isAsked)) return;
    const OpenNets before(job_);
    std::erase_if(result.open,
                  [&](const OpenConnection& open) { return !isAsked(open) || !before.has(open); });
    result.leftOut = -static_cast<int>(result.open.size());
    before.addThoseCut(result);
  }

  void explain(BoardResult& result) {
    std::vector<OpenConnection> asked;
    std::vector<OpenConnection> others;
    for (OpenConnection& open : result.open)
      (job_.selected[open.net] ? asked : others).push_back(std::move(open));
    if (!asked.empty()) {
      monitor_.beginPhase("explain");
      pcb::explain(asked, rules_, immovable_, result.wiring, job_.fab, obstructions_, monitor_);
      tryRemedies(job_, result.wiring, asked, monitor_);
    }
    for (OpenConnection& open : asked) {
      if (open.provedImpossible) continue;
      if (const auto broken = brokenRules_.find(open.net); broken != brokenRules_.end()) {
        open.reason = "The route that was found broke a rule, and was taken out: " + broken->second;
        open.remedy = "Loosen that rule, or give it the severity `warning` to keep such a route.";
      } else if (const std::optional<Coord> most = maxViasOf(rules_, open.net)) {
        open.reason = fmt::format("A rule allows this net {} vias, and no way was found with so few.", *most);
        open.remedy = "Allow more vias, or move the parts.";
      }
    }
    append(asked, std::move(others));
    result.open = std::move(asked);
  }

  const BoardJob& job_;
  const Board& board_;
  Rules rules_;
  Monitor& monitor_;
  double started_ = monitor_.seconds();
  BoardRouter router_;
  std::vector<bool> routedNow_;
  std::vector<Box> frozen_;
  int removedAtEnd_ = 0;
  std::map<BoardNetId, std::string> brokenRules_;  // why some of a net's new wiring was taken out
  Wiring immovable_;
  std::vector<Obstruction> obstructions_;
};

Result<BoardResult> fanOutOnly(const BoardJob& job, Monitor& monitor) {
  Outcome figures;
  BoardResult result = fanOutParts(job, monitor, figures);
  result.wiring.fills = fillZones(Rules(job.board), result.wiring);
  OpenNets(job).addThoseCut(result);
  Outcome outcome = outcomeOf(job.board, result, checkFilledBoard(job.board, result.wiring).violations);
  outcome.counters.merge(figures.counters);
  noteSettings(job, outcome);
  return {std::move(result), std::move(outcome)};
}

}  // namespace

Result<BoardResult> routeBoard(const Board& board, const BoardRunSettings& settings, Monitor& monitor,
                               const Wiring* earlier) {
  validate(board);
  if (earlier != nullptr) validate(board, *earlier);
  const BoardJob job(board, settings, earlier);
  monitor.beginStage("detail");
  return settings.board.fanOut.empty() ? BoardFlow(job, monitor).run() : fanOutOnly(job, monitor);
}

Graph channelGraphOf(const Board& board, const BoardRunSettings& settings) {
  validate(board);
  const BoardJob job(board, settings, nullptr);
  Monitor monitor;
  return BoardFlow(job, monitor).channelGraph();
}

}  // namespace tollway::pcb
