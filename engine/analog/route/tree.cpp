#include "engine/analog/route/tree.hpp"

#include <map>

#include "engine/base/partition.hpp"

namespace tollway::layout {
namespace {

void addExtent(Piece& piece, const Rect& extent) {
  piece.extents.push_back(extent);
  piece.bounds.include(extent.box);
}

Anchor terminalAnchor(const NetGraph& graph, const std::vector<Joint>& joints, TrackNode site,
                      const Stub& stub) {
  if (stub.axes == 0) return {site, 0, true};
  const std::uint32_t node = graph.lattice().nodeOf(site);
  const auto used = std::ranges::lower_bound(joints, node, {}, &Joint::node);
  if (used == joints.end() || used->node != node) return {site, stub.axes, true, stub.cost};
  return {site, static_cast<std::uint8_t>(stub.axes | used->axes), true};
}

/// A path to any node of the axis joins the net's halves.
void addAxis(const NetGraph& graph, const std::vector<TrackNode>& sites, Piece& piece) {
  std::map<int, Box> byLayer;
  for (const TrackNode site : sites) {
    piece.anchors.push_back({site});
    byLayer[site.z].include(graph.lattice().pointOf(site));
  }
  for (const auto& [layer, box] : byLayer) addExtent(piece, {layer, box});
}

/// Calls visit(position of the run's first step, run).
template <typename Visit>
void forEachRun(const TrackLattice& lattice, const Steps& steps, Visit visit) {
  const auto has = [&](TrackStep step) { return std::ranges::binary_search(steps, lattice.idOf(step)); };
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const TrackStep first = lattice.stepOf(steps[i]);
    if (first.way == Way::up) continue;
    TrackNode before = first.from;
    int& along = first.way == Way::east ? before.x : before.y;
    if (--along >= 0 && has({before, first.way})) continue;
    TrackNode end = first.to();
    while (has({end, first.way})) end = TrackStep{end, first.way}.to();
    visit(static_cast<int>(i), Rect{end.z, {lattice.pointOf(first.from), lattice.pointOf(end)}});
  }
}

}  // namespace

std::vector<Piece> piecesOf(const NetGraph& graph, const Steps& steps) {
  const TrackLattice& lattice = graph.lattice();
  const int terminals = static_cast<int>(graph.terminals().size());
  const std::vector<Joint> joints = graph.jointsOf(steps);
  Partition parts(terminals + steps.size());
  for (const Joint& joint : joints) {
    for (int i = 1; i < joint.degree; ++i)
      parts.unite(terminals + joint.steps[0], terminals + joint.steps[i]);
    if (joint.terminal >= 0) parts.unite(joint.terminal, terminals + joint.steps[0]);
  }
  const auto onAxis = [&](const Joint& joint) { return graph.onAxis(lattice.siteOf(joint.node)); };
  const auto atAxis = graph.isAxis(terminals - 1) ? std::ranges::find_if(joints, onAxis) : joints.end();
  if (atAxis != joints.end()) parts.unite(terminals - 1, terminals + atAxis->steps[0]);
  // The last piece collects steps that reach no terminal, and is dropped.
  std::vector<Piece> pieces(terminals + 1);
  const auto pieceOfStep = [&](int step) -> Piece& {
    return pieces[std::min(parts.find(terminals + step), terminals)];
  };
  for (int terminal = 0; terminal < terminals; ++terminal) {
    Piece& piece = pieces[parts.find(terminal)];
    piece.terminals.push_back(terminal);
    if (graph.isAxis(terminal)) {
      if (atAxis == joints.end()) addAxis(graph, graph.terminals()[terminal], piece);
      continue;
    }
    Rect extent{graph.terminals()[terminal].front().z};
    for (const TrackNode site : graph.terminals()[terminal]) {
      const Stub stub = graph.hasStubs(terminal) ? graph.stubAt(lattice.nodeOf(site)) : Stub();
      piece.anchors.push_back(terminalAnchor(graph, joints, site, stub));
      extent.box.include(lattice.pointOf(site));
    }
    addExtent(piece, extent);
  }
  for (const Joint& joint : joints) {
    if (joint.terminal >= 0) continue;
    const TrackNode site = lattice.siteOf(joint.node);
    Piece& piece = pieceOfStep(joint.steps[0]);
    piece.anchors.push_back({site, joint.axes, false});
    if (joint.axes == 0) addExtent(piece, {site.z, {lattice.pointOf(site), lattice.pointOf(site)}});
  }
  forEachRun(
      lattice, steps, [&](int step, const Rect& run) { addExtent(pieceOfStep(step), run); });
  std::erase_if(pieces, [](const Piece& piece) { return piece.terminals.empty(); });
  return pieces;
}

std::vector<KeyPath> keyPathsOf(const NetGraph& graph, const Steps& steps) {
  const std::vector<Joint> joints = graph.jointsOf(steps);
  const auto passesThrough = [](const Joint& joint) { return joint.degree == 2 && joint.terminal < 0; };
  Partition parts(steps.size());
  for (const Joint& joint : joints)
    if (passesThrough(joint)) parts.unite(joint.steps[0], joint.steps[1]);
  std::vector<KeyPath> paths(steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i)
    paths[parts.find(static_cast<int>(i))].steps.push_back(steps[i]);
  for (const Joint& joint : joints) {
    const std::uint32_t end = joint.terminal < 0 ? joint.node : graph.lattice().nodeCount() + joint.terminal;
    for (int i = 0; i < joint.degree && !passesThrough(joint); ++i)
      paths[parts.find(joint.steps[i])].ends.push_back(end);
  }
  std::erase_if(paths, [](const KeyPath& path) { return path.steps.empty(); });
  return paths;
}

std::vector<Rect> runsOf(const TrackLattice& lattice, const Steps& steps) {
  std::vector<Rect> runs;
  forEachRun(lattice, steps, [&](int /*step*/, const Rect& run) { runs.push_back(run); });
  return runs;
}

}  // namespace tollway::layout
