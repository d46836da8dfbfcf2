#include "engine/analog/route/net_graph.hpp"

#include <set>

#include "engine/analog/data/process.hpp"

namespace tollway::layout {

NetGraph::NetGraph(const Layout& layout, const TrackLattice& lattice, const CostModel& costs,
                   const NetOrPair& unit)
    : layout_(&layout),
      lattice_(&lattice),
      costs_(&costs),
      unit_(&unit),
      blockages_(&lattice.blockagesFor(unit.width)) {
  for (int layer = 0; layer < layout.layerCount(); ++layer) {
    CostModel::RateRange& range = ranges_.emplace_back(costs.range(unit.net, layer));
    if (unit.ownImage()) {  // what lies on the axis is paid for once, and all else twice
      range.uniform = false;
      range.corner *= 2;
      range.maxRate *= 2;
    }
    if (!unit.symmetry || unit.ownImage()) continue;
    const CostModel::RateRange twin = costs.range(unit.twin(), layer);
    range = {
        range.horizontal + twin.horizontal, range.vertical + twin.vertical, range.via + twin.via,
        range.corner + twin.corner,         range.maxRate + twin.maxRate,   range.uniform && twin.uniform};
  }
  findPorts();
  if (const std::optional<Symmetry>& about = unit.symmetry)
    mirror_.emplace(layout, lattice, unit, *about, 2 * (bounds_.low.*about->across()) < about->twiceAxis);
  if (unit.mustReachAxis) findAxis();
}

void NetGraph::findPorts() {
  std::set<std::uint32_t> taken;
  for (const PinGroup& terminal : unit_->terminals) {
    std::vector<TrackNode> sites;
    for (const Access& access : terminal.access) {
      const TrackNode site = lattice_->siteAt(access.at, access.layer);
      const std::optional<Symmetry>& about = unit_->symmetry;
      if (about && unit_->ownImage() && 2 * (access.at.*about->across()) > about->twiceAxis) continue;
      if (!taken.insert(lattice_->nodeOf(site)).second) continue;
      sites.push_back(site);
      ports_.push_back({lattice_->nodeOf(site), static_cast<int>(terminals_.size()), &access});
      bounds_.include(access.at);
    }
    if (sites.empty()) continue;
    MetalIsland metal{sites.front().z};
    for (const Rect& rect : terminal.rects) metal.boxes.push_back(rect.box);
    hasArea_.push_back(metal.hasArea(layout_->layers[metal.layer].minArea));
    terminals_.push_back(std::move(sites));
    stubbed_.push_back(
        std::ranges::any_of(terminal.access, [](const Access& access) { return !access.stub.empty(); }));
  }
  std::ranges::stable_sort(ports_, {}, &Port::node);
}

void NetGraph::findAxis() {
  if (!mirror_ || mirror_->axisLine() < 0) return;
  const bool horizontal = mirror_->about().horizontal;
  std::vector<TrackNode> sites;
  for (int z = 0; z < lattice_->layers(); ++z) {
    for (int along = 0; along < (horizontal ? lattice_->columns() : lattice_->rows()); ++along) {
      const TrackNode site{horizontal ? along : mirror_->axisLine(), horizontal ? mirror_->axisLine() : along,
                           z};
      if (!padFits(site)) continue;
      sites.push_back(site);
      bounds_.include(lattice_->pointOf(site));
    }
  }
  if (sites.empty()) return;
  axisTerminal_ = static_cast<int>(terminals_.size());
  terminals_.push_back(std::move(sites));
}

bool NetGraph::imageFits(TrackNode low, TrackNode high) const {
  if (!mirror_ || !mirror_->allowsWire(low) || !mirror_->allowsWire(high)) return false;
  const auto [first, last] = mirror_->imageOf(low, high);
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) {
      const Owners& owners = ownersAt({x, y, low.z});
      if (!Owners::admits(x < last.x ? owners.east : owners.pad, unit_->twin())) return false;
      if (y < last.y && !Owners::admits(owners.north, unit_->twin())) return false;
    }
  }
  return true;
}

PadKind NetGraph::padKindAt(TrackNode site, bool viaGoesUp) const {
  const int terminal = terminalAt(lattice_->nodeOf(site));
  return {viaGoesUp, terminal < 0 || !hasArea_[terminal]};
}

bool NetGraph::padIsClear(const TrackLattice::PadBlockages& pad, TrackNode site) const {
  const auto admits = [&](TrackNode at, int net) {
    return Owners::admits(pad.owners[at.y * lattice_->columns() + at.x], net);
  };
  if (!admits(site, unit_->net)) return false;
  if (!mirror_) return true;
  const auto [low, high] = mirror_->imageOf(site, site);
  return admits(low, unit_->twin()) && admits(high, unit_->twin());
}

bool NetGraph::needsNarrowVia(TrackNode site, bool viaGoesUp) const {
  return unit_->width > 0 && terminalAt(lattice_->nodeOf(site)) >= 0 &&
         !padIsClear((*blockages_)[site.z].pads[padKindAt(site, viaGoesUp).index()], site);
}

bool NetGraph::viaFits(TrackNode below) const {
  const TrackNode above = TrackStep{below, Way::up}.to();
  return (!mirror_ || mirror_->allowsVia(below)) && padIsClear(padAt(below, true), below) &&
         padIsClear(padAt(above, false), above);
}

const NetGraph::Port* NetGraph::portAt(std::uint32_t node) const {
  const auto found = std::ranges::lower_bound(ports_, node, {}, &Port::node);
  return found != ports_.end() && found->node == node ? &*found : nullptr;
}

int NetGraph::terminalAt(std::uint32_t node) const {
  const Port* port = portAt(node);
  return port != nullptr ? port->terminal : -1;
}

const Access* NetGraph::accessAt(std::uint32_t node) const {
  const Port* port = portAt(node);
  return port != nullptr ? port->access : nullptr;
}

Stub NetGraph::stubAt(std::uint32_t node) const {
  Stub stub;
  for (const Rect& wire : accessAt(node)->stub) {
    const Box line = centreLine(wire.box);
    stub.cost += costs_->wire(unit_->net, wire.layer, line.low, line.high);
    stub.axes = line.width() > 0 ? xAxis : line.height() > 0 ? yAxis : 0;
  }
  return stub;
}

Cost NetGraph::modelledCost(TrackStep step) const {
  const auto cost = [&](int net, Point from, Point to) {
    return step.way == Way::up ? costs_->via(net, step.from.z, from)
                               : costs_->wire(net, step.from.z, from, to);
  };
  const Point from = lattice_->pointOf(step.from), to = lattice_->pointOf(step.to());
  if (!mirror_ || (onAxis(step.from) && onAxis(step.to()))) return cost(unit_->net, from, to);
  return cost(unit_->net, from, to) +
         cost(unit_->twin(), mirror_->about().imageOf(from), mirror_->about().imageOf(to));
}

Cost NetGraph::modelledCorner(TrackNode site) const {
  const Point at = lattice_->pointOf(site);
  const Cost own = costs_->corner(unit_->net, site.z, at);
  return !mirror_ || onAxis(site) ? own
                                  : own + costs_->corner(unit_->twin(), site.z, mirror_->about().imageOf(at));
}

std::vector<Joint> NetGraph::jointsOf(std::span<const StepId> steps) const {
  std::vector<std::uint64_t> ends;
  ends.reserve(2 * steps.size());
  const std::array strides{1, lattice_->columns(), lattice_->columns() * lattice_->rows()};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::uint64_t from = TrackLattice::nodeBefore(steps[i]);
    ends.push_back(from << 32 | i);
    ends.push_back((from + strides[static_cast<int>(TrackLattice::wayOf(steps[i]))]) << 32 | i);
  }
  std::ranges::sort(ends);
  std::vector<Joint> joints;
  joints.reserve(steps.size() + 1);
  for (const std::uint64_t end : ends) {
    const auto node = static_cast<std::uint32_t>(end >> 32);
    const auto step = static_cast<int>(end & UINT32_MAX);
    if (joints.empty() || joints.back().node != node) joints.push_back({node, terminalAt(node)});
    Joint& joint = joints.back();
    joint.steps[joint.degree++] = step;
    const Way way = TrackLattice::wayOf(steps[step]);
    joint.axes |= way == Way::east ? xAxis : way == Way::north ? yAxis : 0;
  }
  return joints;
}

TreeCost NetGraph::costOf(std::span<const StepId> steps) const {
  TreeCost cost;
  for (const StepId id : steps) {
    const TrackStep step = lattice_->stepOf(id);
    (step.way == Way::up ? cost.via : cost.wire) += stepCost(step);
  }
  for (const Joint& joint : jointsOf(steps)) {
    std::uint8_t axes = joint.axes;
    if (joint.terminal >= 0) {
      const Stub stub = stubAt(joint.node);
      cost.wire += stub.cost;
      axes = stub.axes == 0 ? 0 : axes | stub.axes;
    }
    if (axes == (xAxis | yAxis)) cost.wire += cornerCost(lattice_->siteOf(joint.node));
  }
  return cost;
}

}  // namespace tollway::layout
