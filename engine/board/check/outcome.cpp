#include "engine/board/check/outcome.hpp"

#include <fmt/core.h>

#include "engine/board/rules/item.hpp"
#include "engine/board/rules/spacing.hpp"

namespace tollway::pcb {
namespace {

/// Millimetres to the nanometre, so that a summary shows no noise.
double reported(Coord length) { return geo::millimetres(length); }
double reported(double nanometres) { return geo::millimetres(std::round(nanometres)); }

std::string endOf(const Board& board, const OpenConnection& open, int end) {
  const PadId pad = open.pads[end];
  return fmt::format("{} at {}", pad == noPad ? "copper" : board.pads[pad].name,
                     describe(pad == noPad ? open.ends[end] : board.pads[pad].at));
}

Finding findingOf(const Board& board, const OpenConnection& open) {
  const std::string& net = board.nets[open.net].name;
  std::string message =
      open.pads[0] != noPad && open.pads[0] == open.pads[1]
          ? fmt::format("{} has no escape from {}.", net, endOf(board, open, 0))
          : fmt::format("{} is open between {} and {}.", net, endOf(board, open, 0), endOf(board, open, 1));
  for (const std::string& sentence : {open.reason, open.remedy})
    if (!sentence.empty()) message += " " + sentence + (sentence.ends_with('.') ? "" : ".");
  return {"open_connections",
          message,
          {net},
          {{"x", reported(open.ends[0].x)},
           {"y", reported(open.ends[0].y)},
           {"to_x", reported(open.ends[1].x)},
           {"to_y", reported(open.ends[1].y)}},
          true};
}

Finding findingOf(const Board& board, const NeckDown& neckDown) {
  const std::string& net = board.nets[neckDown.net].name;
  const std::string near = neckDown.pad == noPad ? "" : " near " + board.pads[neckDown.pad].name;
  return {"narrowings",
          fmt::format("A {} of {}{} at {} is {} instead of {}.", neckDown.via ? "via" : "track", net, near,
                      describe(neckDown.at), describeLength(geo::real(neckDown.used)),
                      describeLength(geo::real(neckDown.wanted))),
          {net},
          {{"x", reported(neckDown.at.x)},
           {"y", reported(neckDown.at.y)},
           {"used", reported(neckDown.used)},
           {"wanted", reported(neckDown.wanted)}}};
}

Finding findingOf(const Board& board, const PairFigures& figures) {
  const Pair& pair = board.pairs[figures.pair];
  const std::string& positive = board.nets[pair.positive].name;
  const std::string& negative = board.nets[pair.negative].name;
  const double length = std::max(figures.positiveLength, figures.negativeLength);
  return {
      "pairs",
      fmt::format("The pair {} and {} is {:.2f} mm long, with {:.2f} mm uncoupled and a skew of {:.3f} mm.",
                  positive, negative, reported(length), reported(figures.uncoupledLength),
                  reported(figures.skew)),
      {positive, negative},
      {{"length", reported(length)},
       {"uncoupled_length", reported(figures.uncoupledLength)},
       {"skew", reported(figures.skew)}}};
}

Finding findingOf(const Board& board, const SupplyFigures& supply) {
  const std::string& net = board.nets[supply.net].name;
  const std::string neck = supply.neck == 0
                               ? "pours and vias carry it all"
                               : fmt::format("its narrowest neck is {} at {}",
                                             describeLength(geo::real(supply.neck)), describe(supply.neckAt));
  Finding finding{"supplies",
                  fmt::format("{} has {:.1f} m\u03a9 from {} to {}, and {}.", net, supply.milliohms,
                              board.pads[supply.source].name, board.pads[supply.load].name, neck),
                  {net},
                  {{"milliohms", std::round(supply.milliohms * 1000) / 1000}}};
  if (supply.neck > 0) {
    finding.figures.insert({{"neck", reported(supply.neck)},
                            {"x", reported(supply.neckAt.x)},
                            {"y", reported(supply.neckAt.y)}});
  }
  return finding;
}

/// An error of the input's own counts if it involves a track or a via, and breaks a rule that the file
/// states.
bool isFault(const Board& board, const Violation& violation) {
  if (!violation.error || !violation.inherited) return violation.error;
  const bool stated = !board.limits.assumed || violation.kind == "clearance" ||
                      violation.kind == "shorting_items" || violation.kind == "items_not_allowed";
  return stated && !(violation.tracks.empty() && violation.vias.empty());
}

Finding findingOf(const Board& board, const Wiring& wiring, const Violation& violation) {
  Finding finding{violation.inherited ? "inherited_violations" : "violations",
                  violation.kind + ": " + violation.message,
                  {},
                  {{"x", reported(violation.at.x)}, {"y", reported(violation.at.y)}},
                  isFault(board, violation)};
  const auto name = [&](BoardNetId net) {
    if (net != noNet && std::ranges::count(finding.nets, board.nets[net].name) == 0) {
      finding.nets.push_back(board.nets[net].name);
    }
  };
  for (const int track : violation.tracks) name(wiring.tracks[track].net);
  for (const int via : violation.vias) name(wiring.vias[via].net);
  for (const BoardNetId net : violation.nets) name(net);
  return finding;
}

void addViolations(const Board& board, const Wiring& wiring, std::span<const Violation> violations,
                   Outcome& outcome) {
  for (const Violation& violation : violations)
    if (outcome.findings.emplace_back(findingOf(board, wiring, violation)).fault && outcome.legal())
      outcome.status = Status::Incomplete;
}

Outcome figuresOf(const Board& board, const Wiring& wiring, const std::vector<OpenConnection>& open,
                  const std::vector<PairFigures>& pairs) {
  Outcome outcome;
  outcome.status = open.empty() && board.unhonoured.empty() ? Status::Routed : Status::Incomplete;
  outcome.nets = std::ranges::count_if(padsByNet(board), [](const auto& pads) { return pads.size() > 1; });
  outcome.unrouted = std::ssize(open);
  outcome.wirelength = std::round(lengthOf(wiring) / 1000) / 1000;
  outcome.vias = std::ssize(wiring.vias);
  outcome.warnings = board.warnings;
  outcome.ignoredRules = board.unhonoured;
  for (const OpenConnection& connection : open) outcome.findings.push_back(findingOf(board, connection));
  for (const PairFigures& figures : pairs) outcome.findings.push_back(findingOf(board, figures));
  return outcome;
}

}  // namespace

Outcome outcomeOf(const Board& board, const BoardResult& result, std::span<const Violation> violations) {
  Outcome outcome = figuresOf(board, result.wiring, result.open, result.pairs);
  if (std::ranges::any_of(result.open, &OpenConnection::provedImpossible))
    outcome.status = Status::Unroutable;
  for (const NeckDown& neckDown : result.narrowings) outcome.findings.push_back(findingOf(board, neckDown));
  for (const SupplyFigures& supply : result.supplies) outcome.findings.push_back(findingOf(board, supply));
  if (result.leftOut > 0) outcome.counters["left_out"] = result.leftOut;
  append(outcome.warnings, result.warnings);
  append(outcome.ignoredRules, result.unmetRules);
  addViolations(board, result.wiring, violations, outcome);
  outcome.counters["connections"] = result.connections;
  return outcome;
}

Outcome outcomeOf(const Board& board, const Wiring& wiring, const BoardVerdict& verdict) {
  Outcome outcome = figuresOf(board, wiring, verdict.open, verdict.pairs);
  addViolations(board, wiring, verdict.violations, outcome);
  return outcome;
}

void addCost(const Board& board, std::optional<double> viaCost, Outcome& outcome) {
  const Coord via = worthOfVia(board, viaCost);
  outcome.cost = reported(geo::fromMillimetres(outcome.wirelength) + outcome.vias * via);
  outcome.settingsUsed.numbers["via_cost"] = reported(via);
}

}  // namespace tollway::pcb
