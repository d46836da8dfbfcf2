#include "engine/board/rules/spacing.hpp"

namespace tollway::pcb {
namespace {

/// With less, nets hop over each other where they could move aside, and with more, each search floods
/// further.
constexpr Coord viaSpacings = 180;

}  // namespace

Coord spacingOf(const Rules& rules, BoardNetId net) {
  return rules.trackWidth(net, 0, 0).preferred + rules.trackClearance(net, net, 0, 0, 0);
}

Coord medianSpacing(const Rules& rules, const std::vector<BoardNetId>& nets) {
  std::vector<Coord> spacings;
  for (const BoardNetId net : nets) spacings.push_back(spacingOf(rules, net));
  std::ranges::sort(spacings);
  return spacings[spacings.size() / 2];
}

Coord typicalSpacing(const Board& board) {
  const std::vector<std::vector<PadId>> pads = padsByNet(board);
  std::vector<BoardNetId> nets;
  for (const BoardNetId net : board.netIds())
    if (pads[net].size() > 1) nets.push_back(net);
  return nets.empty() ? 0 : medianSpacing(Rules(board), nets);
}

Coord worthOfVia(const Board& board, std::optional<double> stated) {
  return stated ? geo::fromMillimetres(*stated) : viaSpacings * typicalSpacing(board);
}

}  // namespace tollway::pcb
