#include "engine/board/check/pour_check.hpp"

#include <fmt/core.h>

#include "engine/board/rules/necks.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/board/rules/starved_pads.hpp"

namespace tollway::pcb {
namespace {

/// A neck this near to one of the input's is the same neck.
constexpr double sameNeck = 50 * geo::micrometre;

struct PourFaults {
  std::vector<StarvedPad> starved;
  std::vector<Fill> islands;
  std::vector<CopperNeck> necks;

  bool empty() const { return starved.empty() && islands.empty() && necks.empty(); }
};

PourFaults pourFaultsOf(const Rules& rules, const Wiring& filled) {
  PourFaults faults;
  if (filled.fills.empty() && leastConnectionWidths(rules.board()).empty()) return faults;
  const Obstacles obstacles(rules, filled);
  faults.starved = ThermalSurvey(obstacles, filled).starved();
  if (rules.board().limits.severityOf("isolated_copper") == Severity::error)
    std::ranges::copy_if(filled.fills, std::back_inserter(faults.islands), &Fill::isolated);
  faults.necks = findCopperNecks(obstacles, filled);
  return faults;
}

Violation pourViolation(const char* kind, std::string message, Point at, BoardNetId net, bool inherited,
                        Severity severity) {
  Violation violation{kind, std::move(message), at, {}, {}, inherited};
  violation.severity = severity;
  if (net != noNet) violation.nets.push_back(net);
  return violation;
}

Violation violationFor(const Board& board, const StarvedPad& starved, const PourFaults& before) {
  const Pad& pad = board.pads[starved.pad];
  const bool inherited = std::ranges::any_of(before.starved, [&](const StarvedPad& old) {
    return old.pad == starved.pad && old.zone == starved.zone && old.layer == starved.layer;
  });
  return pourViolation(
      "starved_thermal",
      fmt::format("Pad {} ({}) at {} has {} of the {} thermal spokes that it needs on {}{}.", pad.name,
                  board.nets[pad.net].name, describe(pad.at), starved.spokes, starved.needed,
                  board.layers[starved.layer].name,
                  starved.deadEnd == none ? "" : ", and a spoke to an island that leads nowhere"),
      pad.at, pad.net, inherited, starved.severity);
}

Violation violationFor(const Board& board, const Fill& island, const PourFaults& before) {
  const bool inherited = std::ranges::any_of(before.islands, [&](const Fill& old) {
    return old.zone == island.zone && old.layer == island.layer &&
           geo::boundsOf(old.polygon.outer) == geo::boundsOf(island.polygon.outer);
  });
  const Point at = island.polygon.outer.front();
  const BoardNetId net = board.zones[island.zone].net;
  return pourViolation("isolated_copper",
                       fmt::format("The pour of {} on {} has an island at {} that reaches no pad.",
                                   board.nets[net].name, board.layers[island.layer].name, describe(at)),
                       at, net, inherited, Severity::byKind);
}

Violation violationFor(const Board& board, const CopperNeck& neck, const PourFaults& before) {
  const bool inherited = std::ranges::any_of(before.necks, [&](const CopperNeck& old) {
    return old.net == neck.net && old.layer == neck.layer && geo::distance(old.at, neck.at) < sameNeck &&
           old.tracks.size() == neck.tracks.size() && old.vias.size() == neck.vias.size();
  });
  Violation violation =
      pourViolation("connection_width",
                    fmt::format("Copper of {} at {} is {} wide on {}, and needs {}.",
                                neck.net == noNet ? "no net" : board.nets[neck.net].name, describe(neck.at),
                                describeLength(neck.width), board.layers[neck.layer].name,
                                describeLength(geo::real(neck.needed))),
                    neck.at, neck.net, inherited, neck.severity);
  violation.tracks = neck.tracks;
  violation.vias = neck.vias;
  return violation;
}

}  // namespace

std::vector<Violation> findPourViolations(const Rules& rules, const Wiring& filled) {
  const Board& board = rules.board();
  const PourFaults faults = pourFaultsOf(rules, filled);
  if (faults.empty()) return {};
  const Wiring& input = board.wiring;
  PourFaults before = faults;
  if (filled.tracks != input.tracks || filled.vias != input.vias) {
    before = pourFaultsOf(rules, {input.tracks, input.vias, fillZones(rules, input)});
    std::erase_if(before.starved, [](const StarvedPad& pad) { return pad.doubtful; });
  }
  std::vector<Violation> violations;
  for (const StarvedPad& starved : faults.starved) violations.push_back(violationFor(board, starved, before));
  for (const Fill& island : faults.islands) violations.push_back(violationFor(board, island, before));
  for (const CopperNeck& neck : faults.necks) violations.push_back(violationFor(board, neck, before));
  return violations;
}

}  // namespace tollway::pcb
