#include "engine/board/grid/rule_areas.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "engine/base/vectors.hpp"

namespace tollway::pcb {
namespace {

/// All that the rules say of a net's tracks and vias under one mask. Masks with equal answers need no wire
/// types of their own.
std::vector<Coord> answersUnder(const Obstacles& obstacles, BoardNetId net, AreaMask mask) {
  const Rules& rules = obstacles.rules();
  const Board& board = rules.board();
  std::vector<Coord> answers{rules.trackLayers(net, mask)};
  const std::vector<ViaType> vias = rules.viaTypes(net, mask);
  for (const ViaType& via : vias)
    answers.insert(answers.end(), {via.diameter, via.drill, Coord{via.layers()}});
  std::vector<Coord> widths;
  for (const LayerId layer : board.layerIds()) {
    const SizeRange range = rules.trackWidth(net, layer, mask);
    widths.push_back(range.preferred);
    answers.insert(answers.end(), {range.min, range.preferred});
  }

  std::set<int> classesSeen;
  for (const BoardNetId other : board.netIds()) {
    if (other == net || !classesSeen.insert(rules.ruleClass(other)).second) continue;
    // The other net's mask is held still: its own wire types follow the rules that look at its place.
    for (const AreaMask otherMask : {AreaMask(0), AreaMask()}) {
      for (const LayerId layer : board.layerIds())
        answers.push_back(rules.trackClearance(net, other, layer, mask, otherMask));
      for (const ViaType& via : vias)
        answers.push_back(rules.viaPitch(net, via, other, via, mask, otherMask));
    }
  }
  for (const Item& item : obstacles.items()) {
    if (item.layers == 0) continue;
    const LayerId layer = firstLayer(item.layers);
    answers.push_back(rules.trackKeepAway(net, widths[layer], layer, item, mask));
    if (!vias.empty()) answers.push_back(rules.viaKeepAway(net, vias.front(), item, mask));
  }
  return answers;
}

bool mayOverlap(const RuleArea& a, const RuleArea& b) {
  return std::ranges::any_of(
      a.shapes,
      [&](const LayerShape& ofA) {
        return std::ranges::any_of(
            b.shapes,
            [&](const LayerShape& ofB) {
              return (ofA.layers & ofB.layers) != 0 &&
                     geo::boundsOf(ofA.shape).meets(geo::boundsOf(ofB.shape));
            });
      });
}

}  // namespace

geo::Region regionOf(const RuleArea& area, LayerMask layers) {
  geo::Region region;
  for (const LayerShape& piece : area.shapes)
    if ((piece.layers & layers) != 0) append(region, geo::covering(piece.shape));
  return geo::unite(region);
}

std::uint64_t maskInside(const Rules& rules, int area) {
  const auto& areas = rules.areas();
  std::uint64_t mask = 0;
  for (int other = 0; other < std::ssize(areas); ++other) {
    const auto isHeld = [&](const LayerShape& piece) {
      return geo::subtract(geo::covering(piece.shape), regionOf(areas[other], piece.layers)).empty();
    };
    if (other == area || std::ranges::all_of(areas[area].shapes, isHeld)) mask |= std::uint64_t{1} << other;
  }
  return mask;
}

AreaRules areaRulesOf(const Obstacles& obstacles, BoardNetId net) {
  const Rules& rules = obstacles.rules();
  if (rules.areas().empty()) return {};
  const std::vector<Coord> outside = answersUnder(obstacles, net, 0);
  const std::vector<Coord> anywhere = answersUnder(obstacles, net, {});
  // What is disallowed outside the areas has no wire type that may go anywhere.
  const bool confined = rules.trackLayers(net, 0) != rules.trackLayers(net) ||
                        rules.viaTypes(net, 0).size() != rules.viaTypes(net).size();
  AreaRules found;
  if (outside != anywhere) found.masks.insert(found.masks.begin(), 0);
  const auto& areas = rules.areas();
  std::vector<std::uint64_t> masks(areas.size());
  std::vector<std::vector<Coord>> inside(areas.size(), outside);
  for (int area = 0; area < std::ssize(areas); ++area) {
    if (areas[area].shapes.empty()) continue;
    masks[area] = maskInside(rules, area);
    inside[area] = answersUnder(obstacles, net, masks[area]);
    if (inside[area] != outside) found.relevant |= std::uint64_t{1} << area;
    for (int other = 0; other < area; ++other) {
      if (!mayOverlap(areas[area], areas[other])) continue;
      const std::vector<Coord> inBoth = answersUnder(obstacles, net, masks[area] | masks[other]);
      if (inBoth == inside[area] || inBoth == inside[other]) continue;
      found.overlaps.push_back({{other, area}, masks[area] | masks[other]});
      found.relevant |= std::uint64_t{1} << area | std::uint64_t{1} << other;
    }
  }
  for (std::uint64_t rest = found.relevant; rest != 0; rest &= rest - 1) {
    const int area = std::countr_zero(rest);
    if ((inside[area] != anywhere || confined) && std::ranges::count(found.masks, masks[area]) == 0)
      found.masks.emplace_back(masks[area]);
  }
  // The strictest reading can differ from all that occurs, as where a rule names an area that is not there.
  if (found.relevant == 0 && outside != anywhere) found.masks = {0};
  return found;
}

}  // namespace tollway::pcb
