#include "engine/board/check/check.hpp"

#include "engine/base/parallel.hpp"
#include "engine/board/check/mask_bridges.hpp"
#include "engine/board/check/pour_check.hpp"
#include "engine/board/check/rule_checks.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/pairs.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

/// A rule's own severity replaces that of the kind, unless the kind is not tested at all.
void applySeverities(const Board& board, std::vector<Violation>& violations) {
  for (Violation& violation : violations) {
    const Severity ofKind = board.limits.severityOf(violation.kind);
    const bool byKind = violation.severity == Severity::byKind || ofKind == Severity::ignore;
    violation.error = violation.error && (byKind ? ofKind : violation.severity) == Severity::error;
  }
}

std::vector<Violation> violationsOfWiring(const Rules& rules, const Wiring& wiring) {
  std::vector<Violation> violations = findItemViolations(rules, wiring);
  append(violations, findMaskBridges(rules.board(), wiring));
  return violations;
}

BoardVerdict verdictOn(const Rules& rules, Wiring filled) {
  const Board& board = rules.board();
  BoardVerdict verdict;
  std::vector<Violation>& violations = verdict.violations;
  constexpr std::array checks{violationsOfWiring, findMaskBridgesToPours, findTrackShapeViolations,
                              findNetViolations,  findPairViolations,     findCreepageViolations,
                              findPourViolations, findPourRuleViolations};
  std::array<std::vector<Violation>, checks.size()> found;
  parallelFor(checks.size(), [&](std::size_t i) { found[i] = checks[i](rules, filled); });
  for (std::vector<Violation>& some : found) append(violations, std::move(some));
  applySeverities(board, violations);
  std::erase_if(violations, [&](const Violation& violation) {
    return board.limits.severityOf(violation.kind) == Severity::ignore;
  });
  verdict.open = openConnections(board, filled);
  verdict.pairs = measurePairs(rules, filled);
  verdict.fills = std::move(filled.fills);
  return verdict;
}

}  // namespace

std::vector<Violation> findViolations(const Board& board, const Wiring& wiring) {
  std::vector<Violation> violations = violationsOfWiring(Rules(board), wiring);
  applySeverities(board, violations);
  return violations;
}

BoardVerdict checkBoard(const Board& board, const Wiring& wiring) {
  const Rules rules(board);
  return verdictOn(rules, {wiring.tracks, wiring.vias, fillZones(rules, wiring)});
}

BoardVerdict checkFilledBoard(const Board& board, Wiring filled) {
  return verdictOn(Rules(board), std::move(filled));
}

}  // namespace tollway::pcb
