#include "engine/analog/route/net_graph.hpp"

#include <set>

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
    if (!unit.mirrored()) continue;
    const CostModel::RateRange twin = costs.range(unit.twin, layer);
    range = {
        range.horizontal + twin.horizontal, range.vertical + twin.vertical, range.via + twin.via,
        range.corner + twin.corner,         range.maxRate + twin.maxRate,   range.uniform && twin.uniform};
  }
  findPorts();
  if (unit.mirrored()) findImages();
}

void NetGraph::findPorts() {
  std::set<std::uint32_t> taken;
  for (const PinGroup& terminal : unit_->terminals) {
    std::vector<TrackNode> sites;
    for (const Access& access : terminal.access) {
      const TrackNode site = lattice_->siteAt(access.at, access.layer);
      if (!taken.insert(lattice_->nodeOf(site)).second) continue;
      sites.push_back(site);
      ports_.push_back({lattice_->nodeOf(site), static_cast<int>(terminals_.size()), &access});
      bounds_.include(access.at);
    }
    if (sites.empty()) continue;
    terminals_.push_back(std::move(sites));
    stubbed_.push_back(
        std::ranges::any_of(terminal.access, [](const Access& access) { return !access.stub.empty(); }));
  }
  std::ranges::sort(ports_, {}, &Port::node);
}

void NetGraph::findImages() {
  const Lines& xs = lattice_->xs();
  const auto widthOn = [&](const Layer& layer) { return std::max(unit_->width, layer.width); };
  // A wire of odd width has its odd unit on the right, and its image has it on the left.
  const bool odd =
      std::ranges::any_of(layout_->layers, [&](const Layer& layer) { return widthOn(layer) % 2 != 0; });
  const Coord slack = odd ? 1 : 0;
  for (const Coord x : xs) {
    const int first = linesWithin(xs, xs.front(), unit_->twiceAxis - x - slack).end - 1;
    const int last = linesWithin(xs, unit_->twiceAxis - x, xs.back()).begin;
    imageColumns_.push_back({std::max(first, 0), std::min(last + 1, lattice_->columns())});
  }
  const bool left = 2 * bounds_.low.x < unit_->twiceAxis;
  for (const Layer& layer : layout_->layers) {
    LineRange own{lattice_->columns(), 0};
    for (int column = 0; column < lattice_->columns(); ++column) {
      const Rect pad{0, wireBetween({xs[column], 0}, {xs[column], 0}, widthOn(layer))};
      const Box image = mirrored(pad, unit_->twiceAxis).box;
      const Coord gap = left ? image.low.x - pad.box.high.x : pad.box.low.x - image.high.x;
      const Coord centre = unit_->twiceAxis - xs[column];
      if (gap >= layer.spacing && centre - slack >= xs.front() && centre <= xs.back())
        own = {std::min(own.begin, column), column + 1};
    }
    ownColumns_.push_back(own);
  }
}

bool NetGraph::imageFits(TrackNode low, TrackNode high) const {
  if (low.x < ownColumns_[low.z].begin || high.x >= ownColumns_[low.z].end) return false;
  const LineRange columns{imageColumns_[high.x].begin, imageColumns_[low.x].end};
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = columns.begin; x < columns.end; ++x) {
      const Owners& owners = ownersAt({x, y, low.z});
      if (!Owners::admits(x + 1 < columns.end ? owners.east : owners.pad, unit_->twin)) return false;
      if (y < high.y && !Owners::admits(owners.north, unit_->twin)) return false;
    }
  }
  return true;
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
  return cost(unit_->net, lattice_->pointOf(step.from), lattice_->pointOf(step.to())) +
         (unit_->mirrored() ? cost(unit_->twin, imageOf(step.from), imageOf(step.to())) : 0);
}

Cost NetGraph::modelledCorner(TrackNode site) const {
  return costs_->corner(unit_->net, site.z, lattice_->pointOf(site)) +
         (unit_->mirrored() ? costs_->corner(unit_->twin, site.z, imageOf(site)) : 0);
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
