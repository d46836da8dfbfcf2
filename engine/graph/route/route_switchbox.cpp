#include "engine/graph/route/route_switchbox.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "engine/graph/check/switchbox_check.hpp"
#include "engine/graph/route/route_graph.hpp"
#include "engine/graph/route/switchbox_graph.hpp"

namespace tollway {
namespace {

using BoxResult = Result<SwitchboxWiring>;

/// A channel is first tried with this many rows to spare, so that a run stopped early has a legal result.
constexpr int spareRows = 2;

Switchbox withViaCost(Switchbox box, const MethodSettings& settings) {
  box.viaCost = settings.viaCost.value_or(box.viaCost);
  return box;
}

MethodSettings withoutViaCost(MethodSettings settings) {
  settings.viaCost.reset();
  return settings;
}

BoxResult routeAtHeight(const Switchbox& box, int rows, const MethodSettings& settings, Monitor& monitor,
                        const SwitchboxWiring* earlier) {
  const SwitchboxGraph grid(withViaCost(box, settings), rows);
  const GraphWiring start = earlier != nullptr ? grid.edgesOf(*earlier) : GraphWiring();
  auto [edges, outcome] =
      routePacking(grid.graph(), withoutViaCost(settings), monitor, earlier != nullptr ? &start : nullptr);
  BoxResult result{grid.wiringOf(edges), std::move(outcome)};
  const Outcome checked = checkWiring(box, result.wiring, settings);
  if (result.outcome.legal() && !checked.legal()) result.outcome.status = Status::Incomplete;
  result.outcome.vias = checked.vias;
  result.outcome.cost = checked.cost;
  return result;
}

/// The fewest rows that a line across the channel allows. In the Manhattan and node-disjoint models a net
/// needs a node in every column of its span; with knock-knees, only an edge between each two of them.
int densityOf(const Switchbox& box, const MethodSettings& settings) {
  std::map<int, std::pair<int, int>> spans;
  bool facing = false;
  for (int x = 0; x < box.columns; ++x) {
    int held = 0;
    for (const auto* side : {&box.top, &box.bottom}) {
      const int net = side->empty() ? 0 : (*side)[x];
      if (net == 0 || !settings.selects(std::to_string(net))) continue;
      spans.try_emplace(net, x, x).first->second.second = x;
      facing = facing || (held != 0 && held != net);
      held = net;
    }
  }
  const bool knockKnee = box.model == Switchbox::Model::KnockKnee;
  std::vector<int> change(box.columns + 1);
  for (const auto& [net, span] : spans) {
    if (span.first == span.second) continue;
    ++change[span.first];
    --change[span.second + (knockKnee ? 0 : 1)];
  }
  int density = 0, crossing = 0;
  for (const int step : change) density = std::max(density, crossing += step);
  return std::max((density + box.layers - 1) / box.layers, facing && !knockKnee ? 2 : 1);
}

/// Merges the row with the least wire into the one above it. What then collides is left to negotiation.
SwitchboxWiring withOneRowFewer(SwitchboxWiring wiring) {
  std::vector<int> wire(wiring.rows);
  for (const auto& route : wiring.routes)
    for (const SwitchboxWiring::Segment& segment : route)
      wire[segment.from.y] += segment.to.x - segment.from.x;
  const auto gone = std::min_element(wire.begin() + 1, wire.end()) - wire.begin();
  for (auto& route : wiring.routes) {
    for (SwitchboxWiring::Segment& segment : route)
      for (BoxPoint* end : {&segment.from, &segment.to}) end->y -= end->y >= gone ? 1 : 0;
  }
  --wiring.rows;
  return wiring;
}

/// Whether the earlier wiring has a route that the settings forbid to change.
bool holdsFixedWire(const Switchbox& box, const SwitchboxWiring& earlier, const MethodSettings& settings) {
  const std::vector<int> numbers = box.netNumbers();
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    const std::string name = std::to_string(numbers[n]);
    if (!earlier.routes[n].empty() && (matchesAny(settings.locked, name) || !settings.selects(name)))
      return true;
  }
  return false;
}

/// Finds the fewest rows, and then the least length. A routing stretches to any greater height, so a proof
/// that one height is too low holds for all below it.
class ChannelSearch {
 public:
  ChannelSearch(const Switchbox& box, const MethodSettings& settings, Monitor& monitor)
      : box_(box), settings_(settings), monitor_(monitor), fewest_(densityOf(box, settings)) {
    // It starts each height from its own routes, none of which is locked.
    settings_.warmStart = true;
    settings_.locked.clear();
  }

  BoxResult run() {
    // Until the height is settled, only legality matters.
    MethodSettings probing = settings_;
    probing.tuning["pack.kicks"] = 0;
    probing.certificate = false;
    probing.lp.refuteRounds = 0;
    MethodSettings quick = probing;
    if (quick.method == "exact") quick.method = "hybrid";

    BoxResult best = firstLegal(quick);
    if (best.outcome.legal()) {
      narrow(best, quick);
      if (settings_.method == "exact") narrow(best, probing);
      if (!monitor_.stopped()) {
        BoxResult shorter = routeAtHeight(box_, best.wiring.rows, settings_, monitor_, &best.wiring);
        best.outcome.settingsUsed = shorter.outcome.settingsUsed;
        if (shorter.outcome.legal() && shorter.outcome.cost <= best.outcome.cost) best = std::move(shorter);
      }
    }
    describeHeight(best);
    return best;
  }

  /// Reports the rows. Unless they are the fewest possible, drops the proofs, which hold for this height
  /// alone.
  void describeHeight(BoxResult& result) const {
    Outcome& outcome = result.outcome;
    const int rows = result.wiring.rows;
    outcome.counters["rows"] = rows;
    outcome.counters["rows_lower_bound"] = fewest_;
    if (outcome.legal() && rows <= fewest_) {
      outcome.advice.push_back(fmt::format("Rows: {}, the fewest possible.", rows));
      return;
    }
    outcome.advice.push_back(outcome.legal()
                                 ? fmt::format("Rows: {}. At least {} are needed.", rows, fewest_)
                                 : fmt::format("No legal routing was found with up to {} rows.", rows));
    outcome.status = outcome.legal() ? Status::Routed : Status::Incomplete;
    outcome.lowerBound.reset();
    outcome.certificate.reset();
    outcome.cut.reset();
    std::erase_if(outcome.findings, [](const Finding& finding) { return finding.kind.ends_with("_proof"); });
  }

 private:
  BoxResult attempt(int rows, const MethodSettings& settings, const SwitchboxWiring* start) {
    BoxResult result = routeAtHeight(box_, rows, settings, monitor_, start);
    if (result.outcome.status == Status::Unroutable) fewest_ = std::max(fewest_, rows + 1);
    return result;
  }

  BoxResult firstLegal(const MethodSettings& settings) {
    const auto tallest =
        static_cast<int>(std::min(Switchbox::maxNodes / box_.columns / box_.layers, limits::gridSide));
    if (fewest_ > tallest) {
      throw Error(fmt::format("the channel needs {} rows, which is past the limit of {} nodes", fewest_,
                              Switchbox::maxNodes));
    }
    // The search gives up at two rows for each net: one to start on, and one for a dogleg.
    const int enough = std::min(tallest, 2 * static_cast<int>(box_.netNumbers().size()) + spareRows);
    const int density = fewest_;
    for (int spare = spareRows;; spare *= 2) {
      BoxResult result = attempt(std::min(density + spare, enough), settings, nullptr);
      if (result.outcome.legal() || result.wiring.rows == enough || monitor_.stopped()) return result;
    }
  }

  void narrow(BoxResult& best, const MethodSettings& settings) {
    while (best.wiring.rows > fewest_ && !monitor_.stopped()) {
      const SwitchboxWiring start = withOneRowFewer(best.wiring);
      BoxResult lower = attempt(start.rows, settings, &start);
      if (!lower.outcome.legal()) return;
      best = std::move(lower);
    }
  }

  const Switchbox& box_;
  MethodSettings settings_;
  Monitor& monitor_;
  int fewest_;  // proved
};

}  // namespace

BoxResult routeSwitchbox(const Switchbox& box, const MethodSettings& settings, Monitor& monitor,
                         const SwitchboxWiring* earlier) {
  box.validate();
  if (earlier != nullptr) box.validate(*earlier);
  BoxResult result;
  if (!box.isChannel()) {
    result = routeAtHeight(box, box.rows, settings, monitor, earlier);
  } else {
    ChannelSearch channel(box, settings, monitor);
    if (earlier != nullptr) {
      result = routeAtHeight(box, earlier->rows, settings, monitor, earlier);
      channel.describeHeight(result);
    }
    if (earlier != nullptr && !result.outcome.legal() && holdsFixedWire(box, *earlier, settings))
      result.outcome.advice.emplace_back("More rows would move nets that are locked or left out.");
    else if (!result.outcome.legal())
      result = channel.run();
  }
  std::map<std::string, double>& used = result.outcome.settingsUsed.numbers;
  used.erase("via_cost");
  if (box.model == Switchbox::Model::NodeDisjoint) used["via_cost"] = withViaCost(box, settings).viaCost;
  return result;
}

Outcome checkWiring(const Switchbox& box, const SwitchboxWiring& wiring, const MethodSettings& settings) {
  box.validate();
  box.validate(wiring);
  std::vector<bool> wanted;
  for (const int number : box.netNumbers()) wanted.push_back(settings.selects(std::to_string(number)));
  Outcome outcome = checkSwitchbox(withViaCost(box, settings), wiring, wanted);
  outcome.settingsUsed.add({"nets", "exclude", "layers", "via_cost"});
  if (box.model == Switchbox::Model::NodeDisjoint)
    outcome.settingsUsed.numbers["via_cost"] = withViaCost(box, settings).viaCost;
  if (!settings.layers.empty()) {
    const SwitchboxGraph grid(box, wiring.rows);
    checkLayers(grid.graph(), grid.edgesOf(wiring), settings, outcome);
  }
  return outcome;
}

}  // namespace tollway
