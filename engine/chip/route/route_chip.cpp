#include "engine/chip/route/route_chip.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/tally.hpp"
#include "engine/base/words.hpp"
#include "engine/chip/check/check.hpp"
#include "engine/chip/route/folding.hpp"
#include "engine/chip/route/grid_fabric.hpp"
#include "engine/chip/route/memory.hpp"
#include "engine/chip/route/plan.hpp"
#include "engine/chip/route/proof_subject.hpp"
#include "engine/methods/conclusion.hpp"
#include "engine/methods/selection.hpp"
#include "engine/methods/settings_used.hpp"
#include "engine/methods/solve.hpp"
#include "engine/negotiate/negotiate.hpp"
#include "engine/proof/cuts.hpp"

namespace tollway {
namespace {

/// In tiles: how far a critical net looks for a way round what is blocked.
constexpr int criticalMargin = 32;

ChipRules rulesOf(const Chip& chip, const MethodSettings& settings) {
  ChipRules rules{.viaCost = settings.viaCost.value_or(1)};
  if (settings.viaLimit) rules.viaLimit = static_cast<Amount>(*settings.viaLimit);
  for (const Chip::Net& net : chip.nets)
    rules.wanted.push_back(chip.needsRoute(net) && settings.selects(net.name));
  return rules;
}

void warnOfUnroutedNets(const Chip& chip, const MethodSettings& settings, Outcome& outcome) {
  std::vector<std::string> huge;
  for (const Chip::Net& net : chip.nets)
    if (net.pinCount > chip.mostRoutedPins) huge.push_back(net.name);
  if (!huge.empty()) {
    outcome.warnings.push_back(
        fmt::format("the format asks no route of nets with over {} pins, and these have none: {}",
                    chip.mostRoutedPins, listOf(huge)));
  }
  warnOfIdlePatterns(settings, chip.nets, outcome);
}

std::optional<Cut> findCut(const Chip& chip, const GridFabric& fabric, const Routing& routing,
                           const ChipRules& rules, Monitor& monitor) {
  if (routing.ledger().totalOverflow() == 0 || monitor.stopped()) return std::nullopt;
  monitor.beginPhase("cut");
  const StepDecoder decode(fabric.grid());
  for (const std::vector<ResourceId>& candidate : candidateCuts(*fabric.network(), routing)) {
    std::vector<std::uint32_t> edges;
    for (const ResourceId r : candidate) {
      const auto [tile, axis] = decode(StepId{idx(r)});
      if (axis != Axis::Z) edges.push_back(chip.edgeOf({tile.x, tile.y, 0}, axis));
    }
    if (std::optional<Cut> cut = checkChipCut(chip, edges, rules)) return cut;
  }
  return std::nullopt;
}

using CutSearch = std::function<std::optional<Cut>(const GridFabric&, const Routing&)>;

/// Routes the critical nets while the grid is empty, and keeps them there.
void routeCriticalNets(const Chip& chip, Routing& routing, const MethodSettings& settings, Monitor& monitor) {
  std::vector<NetId> nets;
  for (const NetId net : allNets(routing))
    if (chip.nets[idx(net)].critical && !routing.routed(net)) nets.push_back(net);
  if (nets.empty()) return;
  Negotiator negotiator(routing, monitor, settings.seed);
  negotiator.sweep(nets, {.weights = negotiator.hardWeights(),
                          .scope = Scope::Fresh,
                          .search = {.depth = 2, .margin = criticalMargin, .batch = 1},
                          .accept = Accept::Always,
                          .mustFinish = true});
  for (const NetId net : nets) routing.keep(net, routing.route(net));
}

/// Negotiates on two layers, which is far quicker than on many, and then assigns layers. Only the connections
/// that gain vias there are searched in three dimensions.
void routeFolded(const Chip& chip, GridFabric& fabric, std::optional<Routing>& routing, GridOptions options,
                 const CutSearch& findCutIn, const MethodSettings& settings, Monitor& monitor,
                 Outcome& found) {
  FoldedEdges edges;
  {
    options.folded = true;
    const GridFabric folded(chip, fabric.grid().folded(), options);
    Routing flat(folded, folded.districts());
    monitor.beginStage("folded");
    routeCriticalNets(chip, flat, settings, monitor);
    runPhases(flat, chipPlan(settings), settings, monitor, found);
    found.cut = findCutIn(folded, flat);
    edges = foldedEdges(folded.grid(), flat.ledger());
    fabric.follow(folded.grid(), std::move(flat).release());
  }
  monitor.beginStage("layers");
  routing.emplace(fabric, fabric.districts());
  Plan plan = layerPlan(settings);
  const std::vector<std::string> later(plan.phases.begin() + 1, plan.phases.end());
  plan.phases.resize(1);
  priceLowLayers(fabric.grid(), edges, routing->ledger());
  runPhases(*routing, plan, settings, monitor, found);
  fabric.dropGuides();
  unfoldPrices(fabric.grid(), edges, routing->ledger());
  plan.phases = later;
  runPhases(*routing, plan, settings, monitor, found);
}

void refineWithSpareWork(Routing& routing, const MethodSettings& settings, Monitor& monitor, Outcome& found) {
  if (routing.ledger().totalOverflow() > 0 || monitor.stopped()) return;
  std::size_t steps = 0;
  for (const Route& route : routing.routes()) steps += route.steps.size();
  if (const std::optional<Plan> plan = refinementPlan(settings, found.counters["nodes_searched"], steps))
    runPhases(routing, *plan, settings, monitor, found);
}

}  // namespace

std::vector<bool> allowedLayers(const Chip& chip, const MethodSettings& settings) {
  std::vector<std::string> names;
  for (std::size_t layer = 1; layer <= chip.layers.size(); ++layer) names.push_back(std::to_string(layer));
  return chosenLayers(names, settings);
}

Result<ChipWiring> routeChip(const Chip& chip, const MethodSettings& settings, Monitor& monitor,
                             const ChipWiring* earlier, Proofs proofs) {
  monitor.beginPhase("prepare");
  chip.validate();
  requireMemory(chip, chip.pins.size(), 0, settings.memoryLimit);
  if (earlier != nullptr) chip.validate(*earlier);
  const Plan plan = chipPlan(settings);
  const ChipRules rules = rulesOf(chip, settings);
  // A net that is left out still holds the room that its earlier route takes.
  std::vector<bool> present = rules.wanted;
  for (std::size_t n = 0; earlier != nullptr && n < present.size(); ++n)
    present[n] = present[n] || (chip.needsRoute(chip.nets[n]) && !earlier->of(n).empty());
  const GridOptions options{present, steinerPasses(settings.effort), plan.initial.ranked};
  GridFabric fabric(chip, Grid::of(chip, allowedLayers(chip, settings), rules.viaCost, rules.viaLimit),
                    options);

  Outcome found;
  found.settingsUsed = settingsUsedBy(plan, settings);
  found.settingsUsed.numbers["via_cost"] = rules.viaCost;
  found.settingsUsed.add({"via_limit", "memory_limit"});
  if (mayRefine(settings)) found.settingsUsed.add({"refine"});
  const bool fold = chip.layers.size() > 2 && earlier == nullptr && settings.method == "hybrid" &&
                    settings.effort != Effort::Best;
  const CutSearch findCutIn = [&](const GridFabric& searched, const Routing& state) {
    return proofs == Proofs::Wanted ? findCut(chip, searched, state, rules, monitor) : std::nullopt;
  };
  std::optional<Routing> routing;
  if (fold) {
    routeFolded(chip, fabric, routing, options, findCutIn, settings, monitor, found);
  } else {
    routing.emplace(fabric, fabric.districts());
    if (earlier != nullptr) keepRoutes(*routing, fabric.routesOf(*earlier), settings, found);
    routeCriticalNets(chip, *routing, settings, monitor);
    solve(*routing, plan, settings, monitor, found);
    found.cut = findCutIn(fabric, *routing);
  }
  if (earlier == nullptr && std::ranges::none_of(chip.nets, &Chip::Net::critical))
    refineWithSpareWork(*routing, settings, monitor, found);

  monitor.beginPhase("check");
  Result<ChipWiring> result{.wiring = fabric.wiringOf(routing->routes())};
  result.outcome = conclude(checkChip(chip, result.wiring, rules), std::move(found), *routing);
  if (settings.details) {
    const Chip bare{.columns = chip.columns, .rows = chip.rows, .layers = chip.layers};
    result.outcome.resources = resourceUsage(*routing, std::bind_front(&Chip::edgeName, bare),
                                             {static_cast<int>(chip.layers.size()), chip.rows, chip.columns});
  }
  warnOfUnroutedNets(chip, settings, result.outcome);
  if (proofs == Proofs::Wanted || result.outcome.legal())
    prove(ChipProofSubject(chip, result.wiring), *routing, settings, monitor, result.outcome);
  return result;
}

Outcome checkWiring(const Chip& chip, const ChipWiring& wiring, const MethodSettings& settings) {
  chip.validate();
  requireMemory(chip, chip.pins.size(), 0, settings.memoryLimit);
  chip.validate(wiring);
  const ChipRules rules = rulesOf(chip, settings);
  Outcome outcome = checkChip(chip, wiring, rules);
  outcome.settingsUsed.numbers["via_cost"] = rules.viaCost;
  outcome.settingsUsed.add({"nets", "exclude", "layers", "via_cost", "via_limit", "memory_limit"});
  const std::vector<bool> allowed = allowedLayers(chip, settings);
  for (std::size_t n = 0; n < chip.nets.size(); ++n) {
    const auto strays = [&](const ChipSegment& s) {
      return s.axis() != Axis::Z && !(allowed[s.from.layer] && chip.nets[n].mayUse(s.from.layer));
    };
    if (std::ranges::any_of(wiring.of(n), strays)) reportWrongLayer(chip.nets[n].name, outcome);
  }
  return outcome;
}

}  // namespace tollway
