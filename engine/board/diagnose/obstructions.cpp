#include <algorithm>

#include "engine/board/diagnose/corridor_graph.hpp"
#include "engine/board/diagnose/neck.hpp"

namespace tollway::pcb {
namespace {

/// Each costs a walk along its line on every layer.
constexpr std::size_t mostNecksExamined = 12;

bool liesOffBoard(const Board& board, const geo::PolygonIndex& outline, const Group& group) {
  const auto outside = [&](int pad) {
    return std::ranges::none_of(board.pads[pad].copper,
                                [&](const LayerShape& copper) { return outline.touches(copper.shape); });
  };
  return !board.outline.empty() && group.tracks.empty() && group.vias.empty() && group.art.empty() &&
         std::ranges::all_of(group.pads, outside);
}

Obstruction offBoard(const Board& board, int index) {
  const Pad& pad = board.pads[index];
  Obstruction found{.nets = {pad.net}, .pad = index, .proved = true};
  found.reason = "pad " + pad.name + " at " + describe(pad.at) + " lies outside the board's outline";
  if (!board.edges.empty()) {
    const Shape centre = geo::disc(pad.at, 0);
    const auto edge = std::ranges::min_element(
        board.edges, {}, [&](const Shape& side) { return geo::distance(side, pad.at); });
    const Segment gap = gapBetween(centre, *edge);
    found.remedy = "move it onto the board, whose edge is " +
                   describeAbout(geo::nearest(geo::distance(gap[0], gap[1]))) + " away";
    found.evidence.push_back(markAlong(gap));
  }
  for (const LayerShape& copper : pad.copper) found.evidence.push_back(copper.shape);
  return found;
}

/// The nets that could be stopped by a neck, each with a place in each of its groups of pads.
struct Demands {
  std::vector<int> nets;
  std::vector<std::vector<Point>> terminals;
};

void addNecks(const Site& site, const Means& means, const Demands& demands, std::vector<Obstruction>& found) {
  const Rules& rules = site.obstacles.rules();
  Probe finest = classProbe(rules, demands.nets[0], means);
  LayerMask layers = 0;
  for (const int net : demands.nets) {
    const Probe probe = classProbe(rules, net, means);
    layers |= probe.layers;
    if (probe.width < finest.width) finest = probe;
  }
  finest.layers = layers;
  if (layers == 0) return;
  const CorridorGraph graph(site, finest);
  for (std::vector<Segment>& line : crowdedCuts(graph, finest, demands.terminals, mostNecksExamined)) {
    if (auto neck = examineNeck(site, std::move(line), means, demands.nets, demands.terminals))
      found.push_back(std::move(*neck));
  }
}

}  // namespace

std::vector<Obstruction> findObstructions(const Rules& rules, const Wiring& fixed, const Means& means,
                                          std::span<const int> nets) {
  const Site site(rules, fixed);
  const Board& board = site.board;
  const geo::PolygonIndex outline(board.outline);
  std::vector<Obstruction> found;
  Demands demands;
  for (const int net : nets) {
    const auto groups = std::ranges::equal_range(site.connectivity.groups, net, {}, &Group::net);
    if (std::ranges::count_if(groups, [](const Group& group) { return !group.pads.empty(); }) < 2) continue;
    std::vector<Point> places;
    for (const Group& group : groups) {
      if (group.pads.empty()) continue;
      if (liesOffBoard(board, outline, group)) {
        for (const int pad : group.pads) found.push_back(offBoard(board, pad));
      } else {
        places.push_back(board.pads[group.pads[0]].at);
      }
    }
    if (places.size() < 2 || !probesAreExact(board, net)) continue;
    demands.nets.push_back(net);
    demands.terminals.push_back(std::move(places));
  }
  if (!demands.nets.empty()) addNecks(site, means, demands, found);
  return found;
}

}  // namespace tollway::pcb
