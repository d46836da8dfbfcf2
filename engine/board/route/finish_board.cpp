#include "engine/board/route/finish_board.hpp"

#include <fmt/core.h>

#include <functional>
#include <set>

#include "engine/base/words.hpp"
#include "engine/board/optimise/corners.hpp"
#include "engine/board/optimise/meander.hpp"
#include "engine/board/optimise/pair_coupling.hpp"
#include "engine/board/optimise/thermals.hpp"
#include "engine/board/optimise/widening.hpp"
#include "engine/board/route/job.hpp"
#include "engine/board/route/pair_tapers.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/length_goals.hpp"
#include "engine/board/rules/pairs.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/board/rules/starved_pads.hpp"

namespace tollway::pcb {
namespace {

/// A pair shorter than this is all fan-in, and nobody expects it to be coupled.
constexpr double shortestCoupledPair = 10 * geo::millimetre;
/// A pair that is uncoupled for more of its length than this was routed apart.
constexpr double apartShare = 0.5;

class BoardFinisher {
 public:
  BoardFinisher(const BoardJob& job, const FinishScope& scope, BoardResult& result, const Monitor& monitor)
      : job_(job),
        rules_(job.rules(true)),
        board_(job.board),
        settings_(job.settings.board),
        layers_(job.fab.layers),
        scope_(scope),
        mayChange_(scope.mayChange),
        monitor_(monitor),
        result_(result),
        wiring_(result.wiring) {}

  void finish() {
    collectGoals();
    couplePairsAndMatchLengths();
    taperPairs(rules_, mayChange_, wiring_);
    applyWorkmanship(job_, rules_, scope_, result_, monitor_);
    if (!wiring_.fills.empty()) feedThermals();
    if (!leastConnectionWidths(board_).empty()) mendNecks();
    reportLengths();
  }

 private:
  using WiringEdit = std::function<void(Obstacles&, Wiring&)>;

  void collectGoals() {
    for (const auto& [pattern, tolerance] : settings_.match) {
      LengthGoal goal{"board.match " + inQuotes(pattern), {}, geo::fromMillimetres(tolerance)};
      for (const BoardNetId net : board_.netIds())
        if (matchesPattern(pattern, board_.nets[net].name)) goal.nets.push_back(net);
      if (goal.nets.size() < 2) result_.warnings.push_back(goal.origin + " matches fewer than two nets.");
      goals_.push_back(std::move(goal));
    }
    append(goals_, goalsOfRules(rules_));
    demandedGoals_ = goals_.size();
    for (const Pair& pair : board_.pairs) {
      if (settings_.pairs && isOurs(pair) &&
          rules_.netConstraint(ConstraintKind::skew, pair.positive).constraint == nullptr) {
        goals_.push_back(
            {"board.skew", {pair.positive, pair.negative}, geo::fromMillimetres(settings_.skew)});
      }
    }
  }

  bool isOurs(const Pair& pair) const {
    return pair.coupled && std::ranges::any_of(
                               wiring_.tracks,
                               [&](const Track& track) {
                                 return track.source == none &&
                                        (track.net == pair.positive || track.net == pair.negative);
                               });
  }

  int openIn(Wiring& wiring) const {
    if (wiring.fills.empty()) wiring.fills = draftFills(rules_, wiring);
    return findConnectivity(board_, wiring).openCount();
  }

  /// Copper that is added may cut a pour in two, and copper that moves may let go of something. If the edits
  /// together do, they are halved until those that do are found and left out.
  void applyUnlessCutting(std::span<const WiringEdit> edits) {
    Wiring changed = wiring_;
    Obstacles obstacles(rules_, changed);
    for (const WiringEdit& edit : edits) edit(obstacles, changed);
    if (changed.tracks == wiring_.tracks && changed.vias.size() == wiring_.vias.size()) return;
    fitCorners(rules_, changed);
    changed.fills.clear();
    if (openIn(changed) <= openIn(wiring_)) {
      wiring_ = std::move(changed);
    } else if (edits.size() > 1 && !monitor_.stopped()) {
      applyUnlessCutting(edits.first(edits.size() / 2));
      applyUnlessCutting(edits.subspan(edits.size() / 2));
    }
  }

  void couplePairsAndMatchLengths() {
    if (goals_.empty()) return;
    std::set<BoardNetId> unfinished;  // their lengths mean nothing yet
    const Connectivity connectivity = findConnectivity(board_, {wiring_.tracks, wiring_.vias, {}});
    for (std::size_t i = 1; i < connectivity.groups.size(); ++i)
      if (connectivity.groups[i].net == connectivity.groups[i - 1].net)
        unfinished.insert(connectivity.groups[i].net);
    std::vector<WiringEdit> edits;
    for (const Pair& pair : board_.pairs) {
      if (!settings_.pairs || !isOurs(pair) || !mayChange_[pair.positive] || !mayChange_[pair.negative])
        continue;
      edits.emplace_back(
          [&pair](Obstacles& obstacles, Wiring& wiring) { couplePair(obstacles, wiring, pair); });
    }
    for (const LengthGoal& goal : goals_) {
      if (std::ranges::any_of(goal.nets, [&](BoardNetId net) { return unfinished.contains(net); })) continue;
      edits.emplace_back([this, &goal](Obstacles& obstacles, Wiring& wiring) {
        const auto isOfGoal = [&](const auto& item) { return std::ranges::count(goal.nets, item.net) > 0; };
        const std::vector<double> wanted = lengthsToAdd(goal, netLengths(board_, wiring.filtered(isOfGoal)));
        for (std::size_t i = 0; i < wanted.size(); ++i)
          if (wanted[i] > 0 && mayChange_[goal.nets[i]])
            addMeanders(obstacles, wiring, goal.nets[i], wanted[i]);
      });
    }
    if (!edits.empty()) applyUnlessCutting(edits);
  }

  /// First with copper that leaves the fills as they are. Copper that other nets' pours must give way to
  /// takes a refill, and stays only if that shows a gain.
  void feedThermals() {
    Obstacles obstacles(rules_, wiring_);
    const FeedResult safe = feedStarvedPads(obstacles, wiring_, mayChange_, {.layers = layers_});
    if (safe.starved == 0) return;
    Wiring fed = wiring_;
    if (!feedStarvedPads(obstacles, fed, mayChange_, {.layers = layers_, .intoOtherPours = true}).changed)
      return;
    fed.fills = fillZones(rules_, fed);
    if (openIn(fed) <= openIn(wiring_) && ThermalSurvey(obstacles, fed).starved().size() < safe.starved)
      wiring_ = std::move(fed);
  }

  void mendNecks() {
    Obstacles obstacles(rules_, wiring_);
    const std::vector<CopperNeck> necks = findCopperNecks(obstacles, wiring_);
    Wiring widened = wiring_;
    if (!widenNecks(obstacles, widened, necks, mayChange_)) return;
    widened.fills = fillZones(rules_, widened);
    const auto starvedIn = [&](const Wiring& wiring) {
      return ThermalSurvey(Obstacles(rules_, wiring), wiring).starved().size();
    };
    if (findCopperNecks(obstacles, widened).size() < necks.size() && openIn(widened) <= openIn(wiring_) &&
        starvedIn(widened) <= starvedIn(wiring_))
      wiring_ = std::move(widened);
  }

  /// The board's own rules on lengths are left to the check.
  void reportLengths() {
    result_.pairs = measurePairs(rules_, wiring_);
    const std::vector<double> lengths = goals_.empty() ? std::vector<double>{} : netLengths(board_, wiring_);
    for (std::size_t i = 0; i < goals_.size(); ++i)
      for (const LengthFault& fault : faultsOf(board_, goals_[i], lengths)) {
        if (i < settings_.match.size()) result_.unmetRules.push_back(fault.message);
        if (i >= demandedGoals_) result_.warnings.push_back(fault.message);
      }
    for (const PairFigures& figures : result_.pairs) {
      const Pair& pair = board_.pairs[figures.pair];
      const double length = std::max(figures.positiveLength, figures.negativeLength);
      if (settings_.pairs && isOurs(pair) && length > shortestCoupledPair &&
          figures.uncoupledLength > apartShare * length) {
        result_.warnings.push_back(
            fmt::format("The pair {} and {} had to be routed apart for {:.1f} of its {:.1f} mm.",
                        board_.nets[pair.positive].name, board_.nets[pair.negative].name,
                        geo::millimetres(figures.uncoupledLength), geo::millimetres(length)));
      }
    }
  }

  const BoardJob& job_;
  Rules rules_;
  const Board& board_;
  const BoardSettings& settings_;
  LayerMask layers_;
  const FinishScope& scope_;
  const std::vector<bool>& mayChange_;
  const Monitor& monitor_;
  BoardResult& result_;
  Wiring& wiring_;  // until the last step, its fills are drafts or are missing
  std::vector<LengthGoal> goals_;
  std::size_t demandedGoals_ = 0;  // the first ones: the user or the board asked for them
};

}  // namespace

void finishBoard(const BoardJob& job, const FinishScope& scope, BoardResult& result, const Monitor& monitor) {
  BoardFinisher(job, scope, result, monitor).finish();
}

}  // namespace tollway::pcb
