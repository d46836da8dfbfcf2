#include <algorithm>

#include "engine/board/diagnose/corridor_graph.hpp"
#include "engine/board/diagnose/neck.hpp"

namespace tollway::pcb {
namespace {

/// Each costs a walk along its line on every layer.
constexpr std::size_t maxNecksExamined = 12;

bool liesOffBoard(const Board& board, const geo::PolygonIndex& outline, const Group& group) {
  const auto outside = [&](PadId pad) {
    return std::ranges::none_of(board.pads[pad].copper,
                                [&](const LayerShape& copper) { return outline.touches(copper.shape); });
  };
  return !board.outline.empty() && group.tracks.empty() && group.vias.empty() && group.graphics.empty() &&
         std::ranges::all_of(group.pads, outside);
}

Obstruction offBoard(const Board& board, PadId index) {
  const Pad& pad = board.pads[index];
  Obstruction found{.nets = {pad.net}, .pad = index, .proved = true};
  found.reason = "pad " + pad.name + " at " + describe(pad.at) + " lies outside the board's outline";
  if (!board.edges.empty()) {
    const Shape centre = geo::disc(pad.at, 0);
    const auto edge = std::ranges::min_element(
        board.edges, {}, [&](const Shape& side) { return geo::distance(side, pad.at); });
    const LineSegment gap = gapBetween(centre, *edge);
    found.remedy = "move it onto the board, whose edge is " +
                   describeAbout(geo::nearest(geo::distance(gap[0], gap[1]))) + " away";
    found.evidence.push_back(markAlong(gap));
  }
  for (const LayerShape& copper : pad.copper) found.evidence.push_back(copper.shape);
  return found;
}

/// The nets that could be stopped by a neck, each with a place in each of its groups of pads.
struct Demands {
  std::vector<BoardNetId> nets;
  std::vector<std::vector<Point>> terminals;
};

void addNecks(const WiredBoard& wired, const FabLimits& fab, const Demands& demands,
              std::vector<Obstruction>& found) {
  const Rules& rules = wired.obstacles.rules();
  Probe finest = classProbe(rules, demands.nets[0], fab);
  LayerMask layers = 0;
  for (const BoardNetId net : demands.nets) {
    const Probe probe = classProbe(rules, net, fab);
    layers |= probe.layers;
    if (probe.width < finest.width) finest = probe;
  }
  finest.layers = layers;
  if (layers == 0) return;
  const CorridorGraph graph(wired, finest);
  for (std::vector<LineSegment>& line : congestedCuts(graph, finest, demands.terminals, maxNecksExamined))
    if (auto neck = examineNeck(wired, std::move(line), fab, demands.nets, demands.terminals))
      found.push_back(std::move(*neck));
}

}  // namespace

std::vector<Obstruction> findObstructions(const Rules& rules, const Wiring& fixed, const FabLimits& fab,
                                          std::span<const BoardNetId> nets) {
  const WiredBoard wired(rules, fixed);
  const Board& board = wired.board;
  const geo::PolygonIndex outline(board.outline);
  std::vector<Obstruction> found;
  Demands demands;
  for (const BoardNetId net : nets) {
    const auto groups = std::ranges::equal_range(wired.connectivity.groups, net, {}, &Group::net);
    if (std::ranges::count_if(groups, [](const Group& group) { return !group.pads.empty(); }) < 2) continue;
    std::vector<Point> places;
    for (const Group& group : groups) {
      if (group.pads.empty()) continue;
      if (liesOffBoard(board, outline, group))
        for (const PadId pad : group.pads) found.push_back(offBoard(board, pad));
      else
        places.push_back(board.pads[group.pads[0]].at);
    }
    if (places.size() < 2 || !probesAreExact(board, net)) continue;
    demands.nets.push_back(net);
    demands.terminals.push_back(std::move(places));
  }
  if (!demands.nets.empty()) addNecks(wired, fab, demands, found);
  return found;
}

}  // namespace tollway::pcb
