#include "engine/analog/data/process.hpp"

#include "engine/analog/data/rect_index.hpp"
#include "engine/base/vectors.hpp"

namespace tollway::layout {
namespace {

/// No real via has more along one side.
constexpr Coord mostCutsInRow = 1000;

}  // namespace

bool isCutArray(const Box& via, const ViaRule& rule) {
  const auto fills = [&](Coord length, Coord cut) {
    return (length + rule.spacing) % (cut + rule.spacing) == 0 &&
           length / (cut + rule.spacing) < mostCutsInRow;
  };
  return fills(via.width(), rule.cut.x) && fills(via.height(), rule.cut.y);
}

std::vector<Box> cutsOf(const Layout& layout, const Rect& via) {
  const std::optional<ViaRule>& rule = layout.layers[via.layer].via;
  if (!rule || !isCutArray(via.box, *rule)) return {via.box};
  std::vector<Box> cuts;
  for (Coord y = via.box.low.y; y < via.box.high.y; y += rule->cut.y + rule->spacing)
    for (Coord x = via.box.low.x; x < via.box.high.x; x += rule->cut.x + rule->spacing)
      cuts.push_back({{x, y}, Point{x, y} + rule->cut});
  return cuts;
}

std::vector<Box> uncovered(const Box& box, std::span<const Box> others) {
  std::vector<Box> left{box};
  for (const Box& other : others) {
    std::vector<Box> rest;
    for (const Box& part : left) {
      const Box hole = overlapOf(part, other);
      if (narrowSide(hole) <= 0) {
        rest.push_back(part);
        continue;
      }
      for (const Box& side :
           {Box{part.low, {hole.low.x, part.high.y}}, Box{{hole.high.x, part.low.y}, part.high},
            Box{{hole.low.x, part.low.y}, {hole.high.x, hole.low.y}},
            Box{{hole.low.x, hole.high.y}, {hole.high.x, part.high.y}}})
        if (narrowSide(side) > 0) rest.push_back(side);
    }
    left = std::move(rest);
  }
  return left;
}

bool MetalIsland::hasArea(Coord wanted) const {
  geo::Wide area = 0;
  for (std::size_t i = 0; i < boxes.size() && area < wanted; ++i)
    for (const Box& part : uncovered(boxes[i], std::span(boxes).first(i)))
      area += geo::Wide{part.width()} * part.height();
  return area >= wanted;
}

std::vector<MetalIsland> islandsOf(const Layout& layout, const std::vector<Rect>& metal) {
  const std::vector<int> groups = conductors(layout, metal);
  std::vector<MetalIsland> islands(metal.size());
  for (std::size_t i = 0; i < metal.size(); ++i) {
    islands[groups[i]].layer = metal[i].layer;
    islands[groups[i]].boxes.push_back(metal[i].box);
  }
  std::erase_if(islands, [](const MetalIsland& island) { return island.boxes.empty(); });
  return islands;
}

Box boxBetween(const Box& a, const Box& b) {
  const Box shared = overlapOf(a, b);
  return Box::around(shared.low, shared.high);
}

std::vector<Notch> notchesOf(const Layout& layout, int net, const NetWiring& wiring) {
  std::vector<Rect> metal = wiring.metal();
  const int drawn = static_cast<int>(metal.size());
  append(metal, givenMetal(layout.nets[net]));
  RectIndex index(layout, metal.size());
  for (int i = 0; i < std::ssize(metal); ++i) index.insert(metal[i], i);

  std::vector<Notch> notches;
  for (int i = 0; i < drawn; ++i) {
    const int layer = metal[i].layer;
    const Box& box = metal[i].box;
    index.forEachClash(metal[i], i, layout.layers[layer].spacing, [&](const NetRect& other) {
      if (other.net < i || box.meets(other.rect.box)) return;
      const Box gap = boxBetween(box, other.rect.box);
      std::vector<Box> near;
      index.forEach(layer, gap, [&](const NetRect& item) { near.push_back(item.rect.box); });
      // Corner to corner, the gap may be a line.
      const bool bridged =
          narrowSide(gap) == 0
              ? std::ranges::any_of(near, [&](const Box& third) { return third.contains(gap); })
              : uncovered(gap, near).empty();
      if (!bridged) notches.push_back({layer, box, other.rect.box});
    });
  }
  return notches;
}

}  // namespace tollway::layout
