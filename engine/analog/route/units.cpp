#include "engine/analog/route/units.hpp"

#include <fmt/format.h>

#include <functional>
#include <map>
#include <set>

#include "engine/base/words.hpp"

namespace tollway::layout {
namespace {

std::vector<PinGroup> terminalsOfNet(const Layout& layout, int net) {
  const std::vector<Rect> metal = givenMetal(layout.nets[net]);
  const std::vector<int> groups = conductors(layout, metal);
  std::vector<PinGroup> terminals(metal.size());
  for (std::size_t i = 0; i < metal.size(); ++i) terminals[groups[i]].rects.push_back(metal[i]);
  std::erase_if(terminals, [](const PinGroup& terminal) { return terminal.rects.empty(); });
  return terminals;
}

/// Where the first net's metal and the image of the second's coincide: there, one wire reaches both.
struct SharedMetal {
  std::vector<PinGroup> terminals;
  std::string obstacle;
};

SharedMetal sharedMetal(const Layout& layout, const Symmetry& pair) {
  const std::array nets{pair.first, pair.second};
  const std::array metal{givenMetal(layout.nets[pair.first]), givenMetal(layout.nets[pair.second])};
  const std::array groups{conductors(layout, metal[0]), conductors(layout, metal[1])};
  std::map<std::pair<int, int>, PinGroup> byGroups;
  std::array<std::set<int>, 2> matched;
  for (std::size_t a = 0; a < metal[0].size(); ++a) {
    for (std::size_t b = 0; b < metal[1].size(); ++b) {
      const int layer = metal[0][a].layer;
      const Box both = overlapOf(metal[0][a].box, pair.imageOf(metal[1][b]).box);
      if (metal[1][b].layer != layer || narrowSide(both) < layout.layers[layer].width) continue;
      byGroups[{groups[0][a], groups[1][b]}].rects.push_back({layer, both});
      matched[0].insert(groups[0][a]);
      matched[1].insert(groups[1][b]);
    }
  }
  SharedMetal shared;
  const auto whole = [&](int side) {
    const auto end = groups[side].begin() + static_cast<std::ptrdiff_t>(layout.nets[nets[side]].pins.size());
    return std::all_of(groups[side].begin(), end, [](int group) { return group == 0; });
  };
  for (int side = 0; side < 2; ++side) {
    const std::vector<Pin>& pins = layout.nets[nets[side]].pins;
    for (std::size_t pin = 0; pin < pins.size(); ++pin) {
      if (matched[side].contains(groups[side][pin])) continue;
      if (whole(0) && whole(1)) return shared;  // neither needs any wire
      shared.obstacle = fmt::format("pin {} of {} has its image at {}, where {} has no pin a wire wide",
                                    describe(layout, pins[pin]), inQuotes(layout.nets[nets[side]].name),
                                    describe(layout, pair.imageOf(pins[pin].rect)),
                                    inQuotes(layout.nets[nets[1 - side]].name));
      return shared;
    }
  }
  for (auto& entry : byGroups) shared.terminals.push_back(std::move(entry.second));
  return shared;
}

bool liesOnBothSides(const std::vector<PinGroup>& terminals, const Symmetry& pair) {
  std::set<bool> sides;
  for (const PinGroup& terminal : terminals)
    for (const Rect& rect : terminal.rects)
      sides.insert((rect.box.low + rect.box.high).*pair.across() < pair.twiceAxis);
  return sides.size() > 1;
}

void keepLowHalf(const Layout& layout, const Symmetry& pair, NetOrPair& unit) {
  const auto reachesLow = [&](const Rect& rect) {
    return 2 * (rect.box.low.*pair.across()) < pair.twiceAxis;
  };
  const auto reachesHigh = [&](const Rect& rect) { return reachesLow(pair.imageOf(rect)); };
  for (PinGroup& terminal : unit.terminals) std::erase_if(terminal.rects, std::not_fn(reachesLow));
  std::erase_if(
      unit.terminals, [](const PinGroup& terminal) { return terminal.rects.empty(); });
  unit.mustReachAxis = std::ranges::none_of(terminalsOfNet(layout, unit.net), [&](const PinGroup& group) {
    return std::ranges::any_of(group.rects, reachesLow) && std::ranges::any_of(group.rects, reachesHigh);
  });
}

}  // namespace

std::string mirrorObstacle(const Layout& layout, const Symmetry& pair) {
  const SharedMetal shared = sharedMetal(layout, pair);
  if (!shared.obstacle.empty() || shared.terminals.size() < 2) return shared.obstacle;
  if (pair.twiceAxis % layout.grid != 0) return "the axis puts the image of the grid off the grid";
  if (pair.first != pair.second && liesOnBothSides(shared.terminals, pair)) {
    return "each has pins on both sides of the axis, and a wire that crossed it would touch its own image "
           "there";
  }
  for (int layer = 0; layer < layout.layerCount(); ++layer) {
    const Coord first = layout.wireWidth(pair.first, layer);
    const Coord second = layout.wireWidth(pair.second, layer);
    if (std::max(first, second) > 2 * std::min(first, second)) {
      return fmt::format("no wire on {} suits both of their widths, {} and {}",
                         printable(layout.layers[layer].name), first, second);
    }
  }
  return "";
}

std::vector<const Symmetry*> heldSymmetries(const Layout& layout, const std::vector<bool>& wanted) {
  std::vector<const Symmetry*> pairOf(layout.nets.size());
  for (const Symmetry& pair : layout.symmetries)
    if (wanted[pair.first] && wanted[pair.second] && mirrorObstacle(layout, pair).empty())
      pairOf[pair.first] = pairOf[pair.second] = &pair;
  return pairOf;
}

std::vector<NetOrPair> unitsOf(const Layout& layout, const std::vector<bool>& wanted) {
  const std::vector<const Symmetry*> pairOf = heldSymmetries(layout, wanted);
  std::vector<NetOrPair> units;
  for (int net = 0; net < layout.netCount(); ++net) {
    const Symmetry* pair = pairOf[net];
    if (!wanted[net] || (pair != nullptr && pair->first != net)) continue;
    NetOrPair unit{.net = net, .width = layout.nets[net].width};
    if (pair != nullptr) {
      unit.symmetry = *pair;
      unit.width = std::max(unit.width, layout.nets[pair->second].width);
    }
    unit.terminals = pair != nullptr ? sharedMetal(layout, *pair).terminals : terminalsOfNet(layout, net);
    if (pair != nullptr && unit.ownImage()) keepLowHalf(layout, *pair, unit);
    if (unit.piecesToJoin() > 1) units.push_back(std::move(unit));
  }
  return units;
}

}  // namespace tollway::layout
