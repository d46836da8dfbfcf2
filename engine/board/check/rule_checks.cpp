#include "engine/board/check/rule_checks.hpp"

#include <fmt/core.h>

namespace tollway::pcb {

void involve(Violation& violation, const Item& item) {
  if (!item.isWiring()) {
    const bool named = item.kind == ItemKind::zone || (violation.tracks.empty() && violation.vias.empty());
    if (named && item.net != noNet && std::ranges::count(violation.nets, item.net) == 0)
      violation.nets.push_back(item.net);
    return;
  }
  (item.kind == ItemKind::track ? violation.tracks : violation.vias).push_back(item.index);
  violation.inherited = violation.inherited && item.source != none;
}

Violation violationOf(const Board& board, const char* kind, std::initializer_list<const Item*> items,
                      Point at, const std::string& fault, Severity severity) {
  std::string subject = describe(board, **items.begin());
  subject[0] = static_cast<char>(std::toupper(subject[0]));
  Violation violation{.kind = kind,
                      .message = fmt::format("{} at {} {}.", subject, describe(at), fault),
                      .at = at,
                      .inherited = true,
                      .severity = severity};
  for (const Item* item : items) involve(violation, *item);
  return violation;
}

std::string sizeFault(const char* what, double size, const SizeRange& range) {
  const bool small = size < geo::real(range.min);
  return fmt::format("has a {} of {}, and the {} allowed is {}", what, describeLength(size),
                     small ? "least" : "most", describeLength(geo::real(small ? range.min : range.max)));
}

}  // namespace tollway::pcb
