#include "engine/board/route/finish_board.hpp"

#include <fmt/core.h>

#include <functional>
#include <set>

#include "engine/base/monitor.hpp"
#include "engine/base/words.hpp"
#include "engine/board/optimise/meander.hpp"
#include "engine/board/optimise/pair_coupling.hpp"
#include "engine/board/optimise/stitching.hpp"
#include "engine/board/optimise/thermals.hpp"
#include "engine/board/route/job.hpp"
#include "engine/board/route/settings.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/length_goals.hpp"
#include "engine/board/rules/pairs.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway {
namespace {

/// A pair shorter than this is all fan-in, and nobody expects it to be coupled.
constexpr double shortestCoupledPair = 10 * geo::millimetre;
/// A pair that is uncoupled for more of its length than this was routed apart.
constexpr double apartShare = 0.5;
/// Necks of a pour within this of its minimum thickness are not trusted to survive KiCad's refill.
constexpr geo::Coord finishDoubt = 10 * geo::micrometre;

/// Those that the settings name, or all.
pcb::LayerMask layersForTracks(const pcb::Board& board, const BoardRunSettings& settings) {
  pcb::LayerMask mask = settings.layers.empty() ? pcb::everyLayer : 0;
  for (const std::string& name : settings.layers) {
    if (const int layer = pcb::findLayer(board, name); layer != pcb::none) mask |= pcb::layerBit(layer);
  }
  return mask;
}

class BoardFinisher {
 public:
  BoardFinisher(const pcb::Rules& rules, const BoardRunSettings& settings, const std::vector<bool>& mayChange,
                pcb::BoardResult& result, const Monitor* monitor)
      : rules_(rules),
        board_(rules.board()),
        settings_(settings.board),
        layers_(layersForTracks(board_, settings)),
        mayChange_(mayChange),
        monitor_(monitor),
        result_(result),
        wiring_(result.wiring) {}

  void finish() {
    wiring_.fills.clear();
    collectGoals();
    zipPairsAndMatchLengths();
    addGroundVias();
    wiring_.fills = pcb::fillZones(rules_, wiring_);
    if (!wiring_.fills.empty()) feedThermals();
    reportLengths();
  }

 private:
  using Step = std::function<void(pcb::Obstacles&, pcb::Wiring&)>;

  void collectGoals() {
    for (const auto& [pattern, tolerance] : settings_.match) {
      pcb::LengthGoal goal{"board.match " + inQuotes(pattern), {}, geo::fromMillimetres(tolerance)};
      for (int net = 0; net < board_.netCount(); ++net) {
        if (matchesPattern(pattern, board_.nets[net].name)) goal.nets.push_back(net);
      }
      if (goal.nets.size() < 2) result_.warnings.push_back(goal.origin + " matches fewer than two nets.");
      goals_.push_back(std::move(goal));
    }
    std::ranges::move(pcb::goalsOfRules(rules_), std::back_inserter(goals_));
    demandedGoals_ = goals_.size();
    for (const pcb::Pair& pair : board_.pairs) {
      if (settings_.pairs && isOurs(pair) &&
          rules_.netConstraint(pcb::ConstraintKind::skew, pair.positive).constraint == nullptr) {
        goals_.push_back(
            {"board.skew", {pair.positive, pair.negative}, geo::fromMillimetres(settings_.skew)});
      }
    }
  }

  bool isOurs(const pcb::Pair& pair) const {
    return std::ranges::any_of(wiring_.tracks, [&](const pcb::Track& track) {
      return track.source == pcb::none && (track.net == pair.positive || track.net == pair.negative);
    });
  }

  std::vector<pcb::Fill> draftOf(const pcb::Wiring& wiring) const {
    return pcb::fillZones(rules_, wiring, {.keepIslands = true, .doubt = finishDoubt, .draft = true});
  }

  int openIn(pcb::Wiring& wiring) const {
    if (wiring.fills.empty()) wiring.fills = draftOf(wiring);
    return pcb::findConnectivity(board_, wiring).openCount();
  }

  /// Copper that is added may cut a pour in two, and copper that moves may let go of something. If the steps
  /// together do, they are halved until those that do are found and left out.
  void applyUnlessCutting(std::span<const Step> steps) {
    pcb::Wiring changed = wiring_;
    pcb::Obstacles obstacles(rules_, changed);
    for (const Step& step : steps) step(obstacles, changed);
    if (changed.tracks == wiring_.tracks && changed.vias.size() == wiring_.vias.size()) return;
    changed.fills.clear();
    if (openIn(changed) <= openIn(wiring_)) {
      wiring_ = std::move(changed);
    } else if (steps.size() > 1 && (monitor_ == nullptr || !monitor_->stopped())) {
      applyUnlessCutting(steps.first(steps.size() / 2));
      applyUnlessCutting(steps.subspan(steps.size() / 2));
    }
  }

  void zipPairsAndMatchLengths() {
    if (goals_.empty()) return;
    std::set<int> unfinished;  // their lengths mean nothing yet
    const pcb::Connectivity connectivity = pcb::findConnectivity(board_, wiring_);
    for (std::size_t i = 1; i < connectivity.groups.size(); ++i) {
      if (connectivity.groups[i].net == connectivity.groups[i - 1].net)
        unfinished.insert(connectivity.groups[i].net);
    }
    std::vector<Step> steps;
    for (const pcb::Pair& pair : board_.pairs) {
      if (!settings_.pairs || !isOurs(pair) || !mayChange_[pair.positive] || !mayChange_[pair.negative])
        continue;
      steps.emplace_back(
          [&pair](pcb::Obstacles& obstacles, pcb::Wiring& wiring) { pcb::zipPair(obstacles, wiring, pair); });
    }
    for (const pcb::LengthGoal& goal : goals_) {
      if (std::ranges::any_of(goal.nets, [&](int net) { return unfinished.contains(net); })) continue;
      steps.emplace_back([this, &goal](pcb::Obstacles& obstacles, pcb::Wiring& wiring) {
        const std::vector<double> wanted = pcb::shortfalls(goal, pcb::netLengths(board_, wiring));
        for (std::size_t i = 0; i < wanted.size(); ++i) {
          if (wanted[i] > 0 && mayChange_[goal.nets[i]])
            pcb::addMeanders(obstacles, wiring, goal.nets[i], wanted[i]);
        }
      });
    }
    if (!steps.empty()) applyUnlessCutting(steps);
  }

  void addGroundVias() {
    const int ground = pcb::groundNet(board_);
    const bool pairVias = settings_.pairs && settings_.returnVias &&
                          std::ranges::any_of(wiring_.vias, [&](const pcb::Via& via) {
                            return via.source == pcb::none && rules_.pairOf(via.net) != pcb::none;
                          });
    if (ground == pcb::none || !mayChange_[ground] || (!pairVias && settings_.stitch == 0)) return;
    if (wiring_.fills.empty()) wiring_.fills = draftOf(wiring_);
    pcb::Obstacles obstacles(rules_, wiring_);
    std::vector<pcb::Via> vias;
    if (pairVias) vias = pcb::returnVias(obstacles, wiring_, ground);
    if (settings_.stitch > 0) {
      std::ranges::copy(
          pcb::stitchingVias(obstacles, wiring_, ground, geo::fromMillimetres(settings_.stitch)),
          std::back_inserter(vias));
    }
    std::vector<Step> steps;
    steps.reserve(vias.size());
    for (const pcb::Via& via : vias)
      steps.emplace_back([via](pcb::Obstacles&, pcb::Wiring& wiring) { wiring.vias.push_back(via); });
    applyUnlessCutting(steps);
  }

  void feedThermals() {
    pcb::Obstacles obstacles(rules_, wiring_);
    pcb::feedStarvedPads(obstacles, wiring_, mayChange_, layers_);
    std::vector<std::string> names;
    for (const pcb::StarvedPad& starved : pcb::findStarvedPads(obstacles, wiring_)) {
      names.push_back(board_.pads[starved.pad].name + " on " + board_.layers[starved.layer].name);
    }
    if (names.empty()) return;
    result_.warnings.push_back(
        fmt::format("There is no room for the {} thermal spokes that the board asks for at {}.",
                    board_.limits.thermalSpokes, listOf(names)));
  }

  void reportLengths() {
    result_.pairs = pcb::measurePairs(rules_, wiring_);
    const std::vector<double> lengths =
        goals_.empty() ? std::vector<double>{} : pcb::netLengths(board_, wiring_);
    for (std::size_t i = 0; i < goals_.size(); ++i) {
      for (const pcb::LengthFault& fault : pcb::faultsOf(board_, goals_[i], lengths)) {
        (i < demandedGoals_ ? result_.unmetRules : result_.warnings).push_back(fault.message);
      }
    }
    for (const pcb::LengthFault& fault : pcb::uncoupledFaults(rules_, result_.pairs))
      result_.unmetRules.push_back(fault.message);
    for (const pcb::PairFigures& figures : result_.pairs) {
      const pcb::Pair& pair = board_.pairs[figures.pair];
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

  const pcb::Rules& rules_;
  const pcb::Board& board_;
  const BoardSettings& settings_;
  pcb::LayerMask layers_;
  const std::vector<bool>& mayChange_;
  const Monitor* monitor_;
  pcb::BoardResult& result_;
  pcb::Wiring& wiring_;  // until the last step, its fills are drafts or are missing
  std::vector<pcb::LengthGoal> goals_;
  std::size_t demandedGoals_ = 0;  // the first ones: the user or the board asked for them
};

}  // namespace

void finishBoard(const pcb::Rules& rules, const BoardRunSettings& settings,
                 const std::vector<bool>& mayChange, pcb::BoardResult& result, const Monitor* monitor) {
  BoardFinisher(rules, settings, mayChange, result, monitor).finish();
}

}  // namespace tollway
