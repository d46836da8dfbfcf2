#include "engine/graph/check/switchbox_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "engine/base/partition.hpp"
#include "engine/base/tally.hpp"

namespace tollway {
namespace {

/// Each node has two slots that one net can hold. They are its edges to the right and down (knock-knee), or
/// its two lanes (Manhattan); in a stack the first is the node itself.
class BoxJudge {
 public:
  using Point = Switchbox::Point;
  using Model = Switchbox::Model;

  BoxJudge(const Switchbox& box, int rows)
      : box_(box), rows_(rows), nodes_(box.columns * rows * box.layers) {}

  std::size_t slotCount() const { return 2 * nodes_; }

  /// Adds the net's length and vias to `outcome`, and returns the slots that it holds.
  std::set<std::uint32_t> measure(const std::vector<Switchbox::Pin>& pins,
                                  const std::vector<SwitchboxWiring::Segment>& route, Outcome& outcome) {
    steps_.clear();
    for (const SwitchboxWiring::Segment& segment : route)
      forEachUnitStep(segment, [&](Point a, Point b) { steps_.emplace(a, b); });
    std::set<std::uint32_t> slots;
    for (const Switchbox::Pin& pin : pins) {
      if (box_.model != Model::KnockKnee) slots.insert(slotAt(pin.at, pin.sideways));
    }
    for (const auto& [a, b] : steps_) {
      slots.insert(slotAt(a, a.y == b.y));
      if (box_.model != Model::KnockKnee) slots.insert(slotAt(b, a.y == b.y));
      outcome.wirelength += a.layer == b.layer ? 1 : 0;
      outcome.vias += a.layer == b.layer ? 0 : 1;
    }
    if (box_.model == Model::Manhattan) {
      outcome.vias += std::ranges::count_if(
          slots, [&](std::uint32_t slot) { return slot % 2 == 0 && slots.contains(slot + 1); });
    }
    return slots;
  }

  /// Whether the route last measured joins these pins.
  bool joins(const std::vector<Switchbox::Pin>& pins) const {
    std::vector<Point> points;
    for (const Switchbox::Pin& pin : pins) points.push_back(pin.at);
    for (const auto& [a, b] : steps_) points.insert(points.end(), {a, b});
    std::ranges::sort(points);
    const auto local = [&](Point p) {
      return static_cast<std::uint32_t>(std::ranges::lower_bound(points, p) - points.begin());
    };
    Partition joined(points.size());
    for (const auto& [a, b] : steps_) joined.unite(local(a), local(b));
    return std::ranges::all_of(pins, [&](const Switchbox::Pin& pin) {
      return joined.find(local(pin.at)) == joined.find(local(pins[0].at));
    });
  }

  std::string nameOf(std::uint32_t slot) const {
    const int node = static_cast<int>(slot / 2), down = static_cast<int>(slot % 2);
    const int x = node % box_.columns, y = node / box_.columns % rows_;
    if (box_.model == Model::KnockKnee)
      return fmt::format("edge ({},{}) - ({},{})", x, y, x + 1 - down, y + down);
    if (box_.model == Model::Manhattan) return fmt::format("node ({},{}) {}", x, y, down ? "down" : "across");
    return fmt::format("node ({},{},{})", x, y, node / box_.columns / rows_ + 1);
  }

 private:
  std::uint32_t slotAt(Point p, bool across) const {
    const int node = ((p.layer - 1) * rows_ + p.y) * box_.columns + p.x;
    return 2 * node + (across || box_.model == Model::NodeDisjoint ? 0 : 1);
  }

  const Switchbox& box_;
  int rows_;
  std::size_t nodes_;
  std::set<std::pair<Point, Point>> steps_;
};

}  // namespace

Outcome checkSwitchbox(const Switchbox& box, const SwitchboxWiring& wiring, const std::vector<bool>& wanted) {
  const std::vector<int> numbers = box.netNumbers();
  std::vector<std::vector<Switchbox::Pin>> pins(numbers.size());
  for (const Switchbox::Pin& pin : box.pins(wiring.rows)) pins[pin.net].push_back(pin);

  Outcome outcome{.nets = std::ssize(numbers)};
  BoxJudge judge(box, wiring.rows);
  std::vector<std::int64_t> loads(judge.slotCount());
  std::vector<std::set<std::uint32_t>> slots(numbers.size());
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    if (!wanted[n] && wiring.routes[n].empty()) continue;
    slots[n] = judge.measure(pins[n], wiring.routes[n], outcome);
    for (const std::uint32_t slot : slots[n]) ++loads[slot];
    if (wanted[n] && !judge.joins(pins[n])) reportOpenNet(std::to_string(numbers[n]), outcome);
  }
  outcome.cost = outcome.wirelength;
  if (box.model == Switchbox::Model::NodeDisjoint)
    outcome.cost += box.viaCost * static_cast<double>(outcome.vias);
  tallyOverflow(
      loads, [](std::uint32_t /*slot*/) { return 1; }, [&](std::uint32_t slot) { return judge.nameOf(slot); },
      outcome);
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    for (const std::uint32_t slot : slots[n]) blameNet(slot, std::to_string(numbers[n]), outcome);
  }
  if (box.isChannel()) outcome.counters["rows"] = wiring.rows;
  settleStatus(outcome);
  return outcome;
}

}  // namespace tollway
