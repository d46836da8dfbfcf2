#pragma once

#include "engine/board/check/check.hpp"
#include "engine/board/rules/rules.hpp"

/// The parts of the check that follow from `Rules`. None applies the project's severities.
namespace tollway::pcb {

/// KiCad allows this much error in a gap, so that rounding is no violation.
constexpr Coord checkTolerance = 500;

/// Sizes, gaps, keep-outs, disallowed items and assertions.
std::vector<Violation> findItemViolations(const Rules& rules, const Wiring& wiring);
/// Angles between tracks, and the lengths of single tracks.
std::vector<Violation> findTrackShapeViolations(const Rules& rules, const Wiring& wiring);
/// Lengths, skews and via counts.
std::vector<Violation> findNetViolations(const Rules& rules, const Wiring& wiring);
/// The gaps of differential pairs, and how long they run apart.
std::vector<Violation> findPairViolations(const Rules& rules, const Wiring& wiring);
/// For each two nets and each layer, the shortest path over the board's surface, if it is too short.
std::vector<Violation> findCreepageViolations(const Rules& rules, const Wiring& filled);
/// Rules that a fill can break, since filling does not heed them.
std::vector<Violation> findPourRuleViolations(const Rules& rules, const Wiring& filled);

/// Adds a track or via to those involved, or another item's net.
void involve(Violation& violation, const Item& item);
/// "ITEM at PLACE FAULT.", of the first item.
Violation violationOf(const Board& board, const char* kind, std::initializer_list<const Item*> items,
                      Point at, const std::string& fault, Severity severity = Severity::byKind);
/// "has a WHAT of SIZE, and the least allowed is ..."
std::string sizeFault(const char* what, double size, const SizeRange& range);

}  // namespace tollway::pcb
