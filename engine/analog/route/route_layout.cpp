#include "engine/analog/route/route_layout.hpp"

#include "engine/analog/data/layout.hpp"
#include "engine/analog/route/pass.hpp"
#include "engine/analog/route/units.hpp"
#include "engine/base/error.hpp"
#include "engine/base/tally.hpp"
#include "engine/base/words.hpp"
#include "engine/methods/prove.hpp"
#include "engine/methods/selection.hpp"

namespace tollway::layout {
namespace {

/// Rounds of ripping up the kept nets that are in an open net's way.
constexpr int maxLayoutReleases = 6;
/// In pitches around the end of an open connection: where the lattice is made finer first.
constexpr Coord tightSpotReach = 3;

/// The selected nets that have wire on a layer which the settings do not allow.
std::vector<int> netsOnWrongLayers(const Layout& layout, const Wiring& wiring,
                                   const LayoutRunSettings& settings) {
  const std::vector<bool> usable = usableLayersOf(layout, settings);
  std::vector<int> nets;
  for (int net = 0; net < layout.netCount(); ++net)
    if (std::ranges::any_of(wiring[net].wires, [&](const Rect& wire) { return !usable[wire.layer]; }) &&
        settings.selects(layout.nets[net].name))
      nets.push_back(net);
  return nets;
}

void checkLayoutLayers(const Layout& layout, const Wiring& wiring, const LayoutRunSettings& settings,
                       Outcome& outcome) {
  for (const int net : netsOnWrongLayers(layout, wiring, settings))
    reportWrongLayer(layout.nets[net].name, outcome);
}

class LayoutRun {
 public:
  LayoutRun(const Layout& layout, const LayoutRunSettings& settings, Monitor& monitor)
      : layout_(layout),
        settings_(settings),
        monitor_(monitor),
        costs_(costRulesOf(layout, settings)),
        selected_(selectedNets(settings, layout.nets)),
        twins_(layout.nets.size(), noNet),
        pinned_(layout.nets.size()),
        pass_{layout, settings, costs_, selected_, Wiring(layout.nets.size())} {
    for (const Symmetry& pair : layout.symmetries) {
      if (!mirrorObstacle(layout, pair).empty()) continue;
      twins_[pair.first] = pair.second;
      twins_[pair.second] = pair.first;
    }
  }

  LayoutResult run(const Wiring& earlier) {
    const bool keeping = settings_.keep && !earlier.empty();
    PassResult before{earlier, keeping ? findFaults(layout_, earlier) : std::vector<Fault>()};
    if (keeping) keepValidWiring(before);
    if (keeping && std::ranges::count(pass_.wanted, true) == 0) return finish(std::move(before), earlier);

    PassResult best = runPass(pass_, monitor_);
    if (worthRetrying(best)) {
      pass_.tightSpots = tightSpotsOf(best);
      keepBetter(best, runPass(pass_, monitor_));
    }
    if (keeping) ripUpBlockers(best);
    const auto broken = [](const Fault& fault) {
      return fault.kind == FaultKind::spacing || fault.kind == FaultKind::shape;
    };
    if (keeping && !settings_.keepOnlyLocked && std::ranges::none_of(before.faults, broken) &&
        before.faults.size() <= best.faults.size() && netsOnWrongLayers(layout_, earlier, settings_).empty())
      best = std::move(before);
    return finish(std::move(best), keeping ? earlier : Wiring());
  }

 private:
  void release(int net) {
    for (const int freed : {net, twins_[net]}) {
      if (freed == noNet || pinned_[freed]) continue;
      pass_.wanted[freed] = true;
      pass_.fixedWiring[freed] = {};
    }
  }

  bool isUnmirrorable(const Fault& fault) const {
    return fault.kind == FaultKind::symmetry && twins_[fault.net] == noNet;
  }

  /// Keeps the wiring of every net, except where an edit of the layout has made it illegal or open.
  void keepValidWiring(const PassResult& before) {
    pass_.fixedWiring = before.wiring;
    pass_.wanted.assign(layout_.nets.size(), false);
    const auto locked = [&](int net) {
      return net != noNet && matchesAny(settings_.locked, layout_.nets[net].name);
    };
    for (int net = 0; net < layout_.netCount(); ++net)
      pinned_[net] = !selected_[net] || locked(net) || locked(twins_[net]);
    for (int net = 0; net < layout_.netCount() && settings_.keepOnlyLocked; ++net) release(net);
    for (const int net : netsOnWrongLayers(layout_, before.wiring, settings_)) release(net);
    for (const Fault& fault : before.faults)
      if (!fault.otherMoves && !isUnmirrorable(fault)) release(fault.net);
    for (const Fault& fault : before.faults) {
      if (!fault.otherMoves || isUnmirrorable(fault) || pass_.wanted[fault.other]) continue;
      release(pinned_[fault.net] ? fault.other : fault.net);
    }
  }

  std::vector<bool> openNets(const PassResult& result) const {
    std::vector<bool> open(layout_.nets.size());
    for (const Fault& fault : result.faults)
      if (fault.kind == FaultKind::open && pass_.wanted[fault.net]) open[fault.net] = true;
    return open;
  }

  bool worthRetrying(const PassResult& result) const {
    return settings_.method != "sequential" && !monitor_.stopped() &&
           std::ranges::count(openNets(result), true) > 0;
  }

  static void keepBetter(PassResult& best, PassResult other) {
    if (other.faults.size() < best.faults.size()) best = std::move(other);
  }

  std::vector<Box> tightSpotsOf(const PassResult& result) const {
    const Coord reach = tightSpotReach * layout_.pitch();
    std::vector<Box> spots;
    std::vector<Box> between;
    for (const Fault& fault : result.faults) {
      if (fault.kind != FaultKind::open || !pass_.wanted[fault.net]) continue;
      for (const Point end : fault.places) spots.push_back(Box{end, end}.grown(reach));
      between.push_back(Box::around(fault.places.front(), fault.places.back()).grown(reach));
    }
    spots.insert(spots.end(), between.begin(), between.end());
    spots.push_back(layout_.area);
    return spots;
  }

  /// Rips up the kept nets that an open one cannot get past, and routes them all again.
  void ripUpBlockers(PassResult& best) {
    PassResult latest = best;
    for (int round = 0; round < maxLayoutReleases && worthRetrying(latest); ++round) {
      LayoutPass trial = pass_;
      trial.wanted = openNets(latest);
      std::vector<bool> movable(layout_.nets.size());
      for (int net = 0; net < layout_.netCount(); ++net) {
        movable[net] = !pass_.wanted[net] && !pinned_[net];
        if (movable[net]) trial.fixedWiring[net] = {};
      }
      const std::vector<int> pushed = netsInTheWay(trial, latest.wiring, movable);
      if (pushed.empty()) return;
      for (const int net : pushed) release(net);
      latest = runPass(pass_, monitor_);
      keepBetter(best, latest);
    }
  }

  void explain(Fault& fault) const {
    if (!isUnmirrorable(fault)) return;
    const Symmetry& pair = *std::ranges::find(layout_.symmetries, fault.net, &Symmetry::first);
    fault.message += " None can be: " + mirrorObstacle(layout_, pair) + ".";
  }

  LayoutResult finish(PassResult pass, const Wiring& earlier) const {
    for (Fault& fault : pass.faults) explain(fault);
    Outcome outcome = outcomeOf(layout_, measure(layout_, pass.wiring, costs_), pass.faults, selected_);
    checkLayoutLayers(layout_, pass.wiring, settings_, outcome);
    outcome.counters.merge(pass.solver.counters);
    outcome.hotSpots = std::move(pass.solver.hotSpots);
    std::ranges::move(pass.solver.warnings, std::back_inserter(outcome.warnings));
    warnOfIdlePatterns(settings_, layout_.nets, outcome);
    outcome.latticeBound = pass.solver.latticeBound;
    outcome.takeLpResults(pass.solver);
    outcome.settingsUsed = std::move(pass.solver.settingsUsed);
    outcome.settingsUsed.add({"layout.*", "lef"});
    if (!earlier.empty())
      outcome.settingsUsed.add({"nets", "exclude", "layers", "locked", "keep_only_locked"});
    outcome.settingsUsed.numbers["via_cost"] = settings_.viaCost.value_or(LayoutSettings::defaultViaCost);
    if (asksForBound(settings_)) outcome.settingsUsed.add({"proof.passes"});
    for (std::size_t net = 0; net < earlier.size(); ++net)
      outcome.counters["nets_changed"] += earlier[net] == pass.wiring[net] ? 0 : 1;
    return {std::move(pass.wiring), std::move(outcome), std::move(pass.prices)};
  }

  const Layout& layout_;
  const LayoutRunSettings& settings_;
  Monitor& monitor_;
  std::vector<CostRule> costs_;
  std::vector<bool> selected_;
  std::vector<int> twins_;    // of the pairs that can be mirrored
  std::vector<bool> pinned_;  // nets whose kept wiring may not change
  LayoutPass pass_;
};

}  // namespace

LayoutResult routeLayout(const Layout& layout, const LayoutRunSettings& settings, Monitor& monitor,
                         const Wiring& earlier) {
  if (settings.method == "exact") {
    throw Error(
        "the method 'exact' does not route layouts; 'column-generation' gives a bound on the lattice");
  }
  validate(layout);
  if (settings.keep && !earlier.empty()) validate(layout, earlier);
  return LayoutRun(layout, settings, monitor).run(earlier);
}

Outcome checkWiring(const Layout& layout, const Wiring& wiring, const LayoutRunSettings& settings) {
  validate(layout);
  validate(layout, wiring);
  Outcome outcome = outcomeOf(layout, measure(layout, wiring, costRulesOf(layout, settings)),
                              findFaults(layout, wiring), selectedNets(settings, layout.nets));
  checkLayoutLayers(layout, wiring, settings, outcome);
  return outcome;
}

}  // namespace tollway::layout
