#include "engine/board/rules/places.hpp"

#include "engine/base/words.hpp"
#include "engine/board/rules/facts.hpp"

namespace tollway::pcb {
namespace {

/// Copper that reaches no further than this into an area only touches it.
constexpr Coord areaTouchDepth = 500;

}  // namespace

bool isPlaceTest(const Condition& condition) {
  return condition.op == Condition::Op::call &&
         (condition.text.ends_with("area") || condition.text.ends_with("courtyard"));
}

std::string PlaceTest::keyOf(const Condition& call) {
  const std::string name = call.text.starts_with("inside") ? "intersects" + call.text.substr(6) : call.text;
  return name + " " + call.operands.front().text;
}

PlaceTest::PlaceTest(const Board& board, const Subjects& subjects, const Condition& call)
    : relation_(PlaceRelation::intersectsCourtyard), heldOn_(subjects.all().size()) {
  if (call.text.ends_with("area")) {
    area_.enclosing = call.text == "enclosedbyarea";
    relation_ = area_.enclosing ? PlaceRelation::enclosedByArea : PlaceRelation::intersectsArea;
    addAreas(board, call.operands.front().text);
  } else {
    addCourtyards(board, call);
  }
  if (!outlines_.empty()) tabulate(board, subjects);
}

void PlaceTest::add(LayerMask layers, const geo::Region& region) {
  for (const geo::Polygon& polygon : region) {
    area_.shapes.push_back({layers, geo::shapeOf(polygon)});
    outlines_.push_back({geo::boundsOf(polygon.outer), {polygon}});
    layers_ |= layers;
  }
}

void PlaceTest::addAreas(const Board& board, const std::string& name) {
  if (const auto found = board.traits.areasById.find(lowercase(name));
      found != board.traits.areasById.end()) {
    add(found->second.layers, found->second.region);
    return;
  }
  for (int i = 0; i < std::ssize(board.keepOuts); ++i) {
    const KeepOut& area = board.keepOuts[i];
    if (!matchesPattern(name, area.name)) continue;
    keepOuts_.push_back(i);
    add(area.layers, area.shape.radius == 0 ? geo::enclosedBy({area.shape.core}) : geo::covering(area.shape));
  }
  for (const Zone& zone : board.zones)
    if (matchesPattern(name, zone.name)) add(zone.layers, zone.outline);
}

/// A courtyard counts on every layer, whichever side its part is on.
void PlaceTest::addCourtyards(const Board& board, const Condition& call) {
  const std::string& selector = call.operands.front().text;
  uncertain_ = isUncertainSelector(board, selector);
  for (int part = 0; part < std::ssize(board.traits.parts); ++part) {
    if (!selectsPart(board, selector, part)) continue;
    if (!call.text.ends_with("backcourtyard"))
      add(board.allLayers(), board.traits.parts[part].frontCourtyard);
    if (!call.text.ends_with("frontcourtyard"))
      add(board.allLayers(), board.traits.parts[part].backCourtyard);
  }
}

/// A subject of several shapes intersects if one does, and is enclosed if all are.
void PlaceTest::tabulate(const Board& board, const Subjects& subjects) {
  std::vector<bool> seen(heldOn_.size());
  for (const Item& item : fixedItems(board)) {
    const int subject = subjects.of(item);
    if (subject == none || subjects.all()[subject].type == SubjectType::part) continue;
    const LayerMask held = layersFor(item.shape, subjects.all()[subject].layers);
    heldOn_[subject] = area_.enclosing && seen[subject] ? heldOn_[subject] & held : heldOn_[subject] | held;
    seen[subject] = true;
  }
  for (int i = 0; i < std::ssize(board.zones) && relation_ != PlaceRelation::intersectsArea; ++i)
    heldOn_[subjects.ofZone(i)] = layersFor(board.zones[i].outline, board.zones[i].layers);
  for (int i = 0; i < std::ssize(board.traits.parts); ++i) {
    const PartTraits& part = board.traits.parts[i];
    const LayerMask held = layersFor(part.frontCourtyard, layerBit(0)) |
                           layersFor(part.backCourtyard, layerBit(board.layerCount() - 1));
    heldOn_[subjects.ofPart(i)] = held == 0 ? 0 : everyLayer;
  }
}

LayerMask PlaceTest::possibleOn(LayerMask itemLayers, LayerMask asked) const {
  if (relation_ == PlaceRelation::intersectsCourtyard) return asked;
  const LayerMask shared = layers_ & itemLayers;
  if (relation_ == PlaceRelation::intersectsArea) return shared & asked;
  return shared == 0 ? 0 : asked;
}

LayerMask PlaceTest::layersFor(const Shape& shape, LayerMask layers) const {
  const Box bounds = geo::boundsOf(shape);
  LayerMask held = 0;
  for (std::size_t i = 0; i < outlines_.size(); ++i) {
    const LayerMask possible = possibleOn(layers & area_.shapes[i].layers, everyLayer);
    if (possible == 0 || !bounds.meets(outlines_[i].bounds)) continue;
    if (area_.enclosing ? geo::subtract(geo::covering(shape), outlines_[i].region).empty()
                        : geo::closerThan(area_.shapes[i].shape, shape, -areaTouchDepth))
      held |= possible;
  }
  return held;
}

LayerMask PlaceTest::layersFor(const geo::Region& region, LayerMask layers) const {
  const Box bounds = geo::boundsOf(region);
  LayerMask held = 0;
  for (std::size_t i = 0; i < outlines_.size() && !region.empty(); ++i) {
    const LayerMask possible = possibleOn(layers & area_.shapes[i].layers, everyLayer);
    if (possible == 0 || !bounds.meets(outlines_[i].bounds)) continue;
    const geo::Region& outline = outlines_[i].region;
    if (area_.enclosing ? geo::subtract(region, outline).empty()
                        : !geo::intersect(region, geo::offset(outline, -areaTouchDepth)).empty())
      held |= possible;
  }
  return held;
}

bool PlaceTest::holdsForStroke(std::size_t outline, Point a, Point b, Coord radius) const {
  if (!Box::around(a, b).grown(radius).meets(outlines_[outline].bounds)) return false;
  if (!area_.enclosing) {
    const Coord depth = relation_ == PlaceRelation::intersectsArea ? areaTouchDepth : 0;
    return geo::closerThan(area_.shapes[outline].shape, a, b, radius - depth);
  }
  const geo::Polygon& polygon = outlines_[outline].region.front();
  bool inside = geo::contains(polygon, a);
  polygon.forEachSide([&](Point from, Point to) {
    inside = inside && !geo::segmentsMeet(from, to, a, b) && !geo::closerThan(from, to, a, radius) &&
             !geo::closerThan(from, to, b, radius) && !geo::closerThan(a, b, from, radius);
  });
  return inside;
}

bool PlaceTest::holdsForWiring(const Item& item, LayerMask asked, bool holeOnly) const {
  const bool asHole = holeOnly && relation_ == PlaceRelation::intersectsArea;
  const Coord size = asHole ? item.drill : item.width;
  const Coord radius = size > 0 ? size / 2 : item.shape.radius;
  const std::span<const Shape> pieces =
      item.arc ? std::span<const Shape>(*item.arc) : std::span(&item.shape, 1);
  for (std::size_t i = 0; i < outlines_.size(); ++i) {
    if (possibleOn(item.layers & area_.shapes[i].layers, asked) == 0) continue;
    const auto holds = [&](const Shape& piece) {
      return holdsForStroke(i, piece.core.front(), piece.core.back(), radius);
    };
    if (area_.enclosing ? std::ranges::all_of(pieces, holds) : std::ranges::any_of(pieces, holds))
      return true;
  }
  return false;
}

bool PlaceTest::holdsForFill(int subject, const Fill& fill) const {
  if (relation_ != PlaceRelation::intersectsArea) return heldOn_[subject] != 0;
  return layersFor(geo::Region{fill.polygon}, layerBit(fill.layer)) != 0;
}

}  // namespace tollway::pcb
