#include "engine/api/routing.hpp"

#include "engine/analog/route/route_layout.hpp"
#include "engine/board/check/outcome.hpp"
#include "engine/board/data/validation.hpp"
#include "engine/board/route/route_board.hpp"
#include "engine/chip/placed/route_placed.hpp"
#include "engine/chip/route/proof_subject.hpp"
#include "engine/chip/route/route_chip.hpp"
#include "engine/graph/route/proof_subject.hpp"
#include "engine/graph/route/route_graph.hpp"
#include "engine/graph/route/route_switchbox.hpp"
#include "engine/graph/route/switchbox_graph.hpp"

namespace tollway {
namespace {

MethodSettings validated(const Settings& settings) {
  settings.validate();
  return settings.forMethods();
}

}  // namespace

Result<ChipWiring> route(const Chip& chip, const Settings& settings, Monitor& monitor,
                         const ChipWiring* earlier) {
  return routeChip(chip, validated(settings), monitor, earlier);
}

Outcome check(const Chip& chip, const ChipWiring& wiring, const Settings& settings) {
  return checkWiring(chip, wiring, settings.forMethods());
}

PlacedResult route(const PlacedChip& chip, const Settings& settings, Monitor& monitor,
                   const RouteGuides* earlier) {
  return routePlaced(chip, {validated(settings), settings.placed}, monitor, earlier);
}

Outcome check(const PlacedChip& chip, const RouteGuides& guides, const Settings& settings) {
  return trace(chip, guides, settings).outcome;
}

PlacedResult trace(const PlacedChip& chip, const RouteGuides& guides, const Settings& settings) {
  return checkGuides(chip, guides, {settings.forMethods(), settings.placed});
}

Graph channelGraph(const PlacedChip& chip, const Settings& settings, std::vector<std::string>& warnings) {
  LoweredChip lowered(chip, {validated(settings), settings.placed});
  lowered.chip.edgeCapacities = std::move(lowered.planned);
  warnings.insert(warnings.end(), lowered.warnings.begin(), lowered.warnings.end());
  if (lowered.plan.signals != lowered.plan.clocks)
    warnings.emplace_back(
        "a graph cannot keep nets to their own layers, so there all may use those of signals and of clocks");
  Settings own;
  own.nets = lowered.settings.nets;
  own.exclude = lowered.settings.exclude;
  own.viaCost = lowered.settings.viaCost;
  own.viaLimit = settings.viaLimit;
  return channelGraph(lowered.chip, own, warnings);
}

void confirm(const Certificate& certificate, const PlacedChip& chip, const Settings& settings,
             Outcome& outcome) {
  confirmOnGcells(certificate, chip, {settings.forMethods(), settings.placed}, outcome);
}

Result<GraphWiring> route(const Graph& graph, const Settings& settings, Monitor& monitor,
                          const GraphWiring* earlier) {
  return routeGraph(graph, validated(settings), monitor, earlier);
}

Outcome check(const Graph& graph, const GraphWiring& wiring, const Settings& settings) {
  return checkWiring(graph, wiring, settings.forMethods());
}

Result<GraphWiring> routePacking(const Graph& graph, const Settings& settings, Monitor& monitor,
                                 const GraphWiring* earlier) {
  return routePacking(graph, validated(settings), monitor, earlier);
}

Outcome checkPacking(const Graph& graph, const GraphWiring& wiring, const Settings& settings) {
  return checkPacking(graph, wiring, settings.forMethods());
}

Result<SwitchboxWiring> route(const Switchbox& box, const Settings& settings, Monitor& monitor,
                              const SwitchboxWiring* earlier) {
  return routeSwitchbox(box, validated(settings), monitor, earlier);
}

Outcome check(const Switchbox& box, const SwitchboxWiring& wiring, const Settings& settings) {
  return checkWiring(box, wiring, settings.forMethods());
}

SwitchboxAsGraph asGraph(const Switchbox& box, const SwitchboxWiring& wiring, const Settings& settings) {
  Switchbox costed = box;
  costed.viaCost = settings.viaCost.value_or(box.viaCost);
  const SwitchboxGraph grid(costed, wiring.rows);
  SwitchboxAsGraph result{grid.graph(), grid.edgesOf(wiring), settings};
  result.settings.viaCost.reset();
  return result;
}

Result<pcb::BoardResult> route(const pcb::Board& board, const Settings& settings, Monitor& monitor,
                               const pcb::Wiring* earlier) {
  return pcb::routeBoard(board, {validated(settings), settings.board}, monitor, earlier);
}

Outcome check(const pcb::Board& board, const pcb::Wiring& wiring, const Settings& settings) {
  pcb::validate(board);
  pcb::validate(board, wiring);
  Outcome outcome = pcb::outcomeOf(board, wiring, pcb::checkBoard(board, wiring));
  pcb::addCost(board, settings.viaCost, outcome);
  return outcome;
}

void confirm(const Certificate& certificate, const Chip& chip, const ChipWiring& wiring,
             const Settings& settings, Outcome& outcome) {
  confirm(certificate, ChipProofSubject(chip, wiring), settings.forMethods(), outcome);
}

void confirm(const Certificate& certificate, const Graph& graph, const GraphWiring& wiring,
             const Settings& settings, Outcome& outcome) {
  confirm(certificate, GraphProofSubject(graph, wiring), settings.forMethods(), outcome);
}

Graph channelGraph(const pcb::Board& board, const Settings& settings) {
  return pcb::channelGraphOf(board, {validated(settings), settings.board});
}

void confirm(const Certificate& certificate, const pcb::Board& board, const Settings& settings,
             Outcome& outcome) {
  Outcome proved;
  confirm(certificate, channelGraph(board, settings), {}, Settings(), proved);
  outcome.latticeBound = proved.lowerBound;
  std::ranges::copy_if(proved.findings, std::back_inserter(outcome.findings), &Finding::fault);
}

layout::LayoutResult layout::route(const Layout& layout, const Settings& settings, Monitor& monitor,
                                   const Wiring* earlier) {
  LayoutRunSettings own{validated(settings), settings.layout};
  own.keep = earlier != nullptr;
  return routeLayout(layout, own, monitor, own.keep ? *earlier : Wiring());
}

Outcome layout::check(const Layout& layout, const Wiring& wiring, const Settings& settings) {
  Outcome outcome = checkWiring(layout, wiring, {settings.forMethods(), settings.layout});
  outcome.settingsUsed.add({"nets", "exclude", "layers", "via_cost", "layout.*cost*"});
  return outcome;
}

}  // namespace tollway
