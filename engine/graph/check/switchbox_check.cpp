#include "engine/graph/check/switchbox_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "engine/base/tally.hpp"
#include "engine/graph/check/graph_check.hpp"

namespace tollway {
namespace {

/// Each node has two slots that one net can hold. They are its edges to the right and down (knock-knee), or
/// its two lanes (Manhattan); in a stack the first is the node itself.
class BoxChecker {
 public:
  BoxChecker(const Switchbox& box, int rows)
      : box_(box), rows_(rows), nodes_(box.columns * rows * box.layers) {}

  std::size_t slotCount() const { return 2 * nodes_; }

  /// Adds the net's length and vias to `outcome`, and returns the slots that it holds.
  std::set<std::uint32_t> measure(const std::vector<Switchbox::SidePin>& pins,
                                  const std::vector<SwitchboxWiring::Segment>& route, Outcome& outcome) {
    steps_.clear();
    for (const SwitchboxWiring::Segment& segment : route)
      forEachUnitStep(segment, [&](BoxPoint a, BoxPoint b) { steps_.emplace(a, b); });
    std::set<std::uint32_t> slots;
    for (const Switchbox::SidePin& pin : pins)
      if (box_.model != Switchbox::Model::KnockKnee) slots.insert(slotAt(pin.at, pin.sideways));
    for (const auto& [a, b] : steps_) {
      slots.insert(slotAt(a, a.y == b.y));
      if (box_.model != Switchbox::Model::KnockKnee) slots.insert(slotAt(b, a.y == b.y));
      outcome.wirelength += a.layer == b.layer ? 1 : 0;
      outcome.vias += a.layer == b.layer ? 0 : 1;
    }
    if (box_.model == Switchbox::Model::Manhattan) {
      outcome.vias += std::ranges::count_if(
          slots, [&](std::uint32_t slot) { return slot % 2 == 0 && slots.contains(slot + 1); });
    }
    return slots;
  }

  /// Whether the route last measured joins these pins.
  bool joins(const std::vector<Switchbox::SidePin>& pins) const {
    std::vector<std::uint32_t> nodes(pins.size());
    std::ranges::transform(pins, nodes.begin(),
                           [&](const Switchbox::SidePin& pin) { return nodeAt(pin.at); });
    std::vector<NodePair> edges;
    for (const auto& [a, b] : steps_) edges.emplace_back(nodeAt(a), nodeAt(b));
    return joinsPins(edges, nodes);
  }

  std::string nameOf(std::uint32_t slot) const {
    const int node = static_cast<int>(slot / 2), down = static_cast<int>(slot % 2);
    const int x = node % box_.columns, y = node / box_.columns % rows_;
    if (box_.model == Switchbox::Model::KnockKnee)
      return fmt::format("edge ({},{}) - ({},{})", x, y, x + 1 - down, y + down);
    if (box_.model == Switchbox::Model::Manhattan)
      return fmt::format("node ({},{}) {}", x, y, down ? "down" : "across");
    return fmt::format("node ({},{},{})", x, y, node / box_.columns / rows_ + 1);
  }

 private:
  std::uint32_t nodeAt(BoxPoint p) const { return ((p.layer - 1) * rows_ + p.y) * box_.columns + p.x; }
  std::uint32_t slotAt(BoxPoint p, bool across) const {
    return 2 * nodeAt(p) + (across || box_.model == Switchbox::Model::NodeDisjoint ? 0 : 1);
  }

  const Switchbox& box_;
  int rows_;
  std::size_t nodes_;
  std::set<std::pair<BoxPoint, BoxPoint>> steps_;
};

}  // namespace

Outcome checkSwitchbox(const Switchbox& box, const SwitchboxWiring& wiring, const std::vector<bool>& wanted) {
  const std::vector<int> numbers = box.netNumbers();
  std::vector<std::vector<Switchbox::SidePin>> pins(numbers.size());
  for (const Switchbox::SidePin& pin : box.pins(wiring.rows)) pins[pin.net].push_back(pin);

  Outcome outcome{.nets = std::ssize(numbers)};
  BoxChecker checker(box, wiring.rows);
  std::vector<std::int64_t> loads(checker.slotCount());
  std::vector<std::set<std::uint32_t>> slots(numbers.size());
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    if (!wanted[n] && wiring.routes[n].empty()) continue;
    slots[n] = checker.measure(pins[n], wiring.routes[n], outcome);
    for (const std::uint32_t slot : slots[n]) ++loads[slot];
    if (wanted[n] && !checker.joins(pins[n])) reportOpenNet(std::to_string(numbers[n]), outcome);
  }
  outcome.cost = outcome.wirelength;
  if (box.model == Switchbox::Model::NodeDisjoint)
    outcome.cost += box.viaCost * static_cast<double>(outcome.vias);
  tallyOverflow(
      loads, [](std::uint32_t /*slot*/) { return 1; },
      [&](std::uint32_t slot) { return checker.nameOf(slot); }, outcome);
  for (std::size_t n = 0; n < numbers.size(); ++n)
    for (const std::uint32_t slot : slots[n]) blameNet(slot, std::to_string(numbers[n]), outcome);
  if (box.isChannel()) outcome.counters["rows"] = wiring.rows;
  settleStatus(outcome);
  return outcome;
}

}  // namespace tollway
