#include "engine/board/data/validation.hpp"

#include "engine/base/validation.hpp"

namespace tollway::pcb {
namespace {

template <class Items>
bool isIndexOrNone(int place, const Items& items) {
  return place == none || isIndexIn(place, items);
}

bool viaFits(const Board& board, const ViaType& via) {
  return isIndexIn(via.top, board.layers) && isIndexIn(via.bottom, board.layers) && via.top <= via.bottom &&
         isIndexOrNone(via.padstack, board.padstackNames);
}

bool isDrawn(const Shape& shape) { return !shape.core.empty(); }

bool isWellFormed(const Condition& condition) {
  const std::size_t count = condition.operands.size();
  return (condition.op != Condition::Op::negation || count == 1) &&
         (condition.op < Condition::Op::equal || count == 2) &&
         std::ranges::all_of(condition.operands, isWellFormed);
}

void validateTraits(const Board& board) {
  const BoardTraits& traits = board.traits;
  const auto isTraits = [&](int position) { return isIndexOrNone(position, traits.items); };
  constexpr std::string_view stray = "names what the board does not have";
  for (const auto* list :
       {&traits.ofPad, &traits.ofArt, &traits.ofEdge, &traits.ofZone, &traits.ofTrack, &traits.ofVia})
    requireOfEach(*list, "traits", stray, isTraits);
  requireOfEach(
      traits.items, "traits.items", stray,
      [&](const ItemTraits& item) { return isIndexOrNone(item.part, board.parts); });
  requireOfEach(
      traits.parts, "traits.parts", stray, [&](const PartTraits& part) { return isTraits(part.traits); });
  requireOfEach(traits.markings, "traits.markings", stray, [&](const Marking& marking) {
    return isTraits(marking.traits) && isIndexOrNone(marking.courtyardOf, board.parts) &&
           isDrawn(marking.shape);
  });
  if (!isTraits(traits.ofNewVia) || traits.parts.size() > board.parts.size())
    throw Error("the board's traits name what it does not have");
}

}  // namespace

void validate(const Board& board) {
  requireLayerCount(board.layerCount());
  if (board.classes.empty()) throw Error("the board has no net class");
  const auto isNet = [&](BoardNetId net) { return isIndexOrNone(net, board.nets); };
  constexpr std::string_view stray = "has an empty shape, or names what the board does not have";
  requireOfEach(
      board.classes, "classes", "has a via beyond the board's layers or padstacks",
      [&](const NetClass& c) {
        return std::ranges::all_of(
            c.vias, [&](const ViaType& via) { return viaFits(board, via); });
      });
  requireOfEach(
      board.nets, "nets", "has no such class",
      [&](const Net& net) { return isIndexIn(net.netClass, board.classes); });
  requireOfEach(
      board.classClearances, "classClearances", "has no such class",
      [&](const ClassClearance& rule) {
        return isIndexIn(rule.first, board.classes) && isIndexIn(rule.second, board.classes);
      });
  requireOfEach(
      board.pairs, "pairs", "needs two of the board's nets",
      [&](const Pair& pair) {
        return isIndexIn(pair.positive, board.nets) && isIndexIn(pair.negative, board.nets) &&
               pair.positive != pair.negative;
      });
  requireOfEach(
      board.parts, "parts", "ties a net that the board does not have",
      [&](const Part& part) { return std::ranges::all_of(part.tiedNets, isNet); });
  requireOfEach(
      board.pads, "pads", stray,
      [&](const Pad& pad) {
        return isNet(pad.net) && isIndexOrNone(pad.part, board.parts) && (!pad.hole || isDrawn(*pad.hole)) &&
               std::ranges::all_of(pad.copper, isDrawn, &LayerShape::shape);
      });
  requireOfEach(
      board.art, "art", stray,
      [&](const CopperGraphic& art) {
        return isNet(art.net) && (!art.tiedNets || std::ranges::all_of(*art.tiedNets, isNet)) &&
               isIndexOrNone(art.part, board.parts) && isDrawn(art.shape);
      });
  requireOfEach(board.maskOpenings, "maskOpenings", stray, [&](const MaskOpening& opening) {
    return isIndexIn(opening.layer, board.layers) && isNet(opening.net) &&
           isIndexOrNone(opening.pad, board.pads) && isIndexOrNone(opening.zone, board.zones) &&
           isDrawn(opening.shape);
  });
  requireOfEach(board.edges, "edges", "is empty", isDrawn);
  requireOfEach(
      board.keepOuts, "keepOuts", "is empty", [](const KeepOut& area) { return isDrawn(area.shape); });
  requireOfEach(
      board.zones, "zones", "has no such net", [&](const Zone& zone) { return isNet(zone.net); });
  requireOfEach(board.customRules, "customRules", "has an operator with the wrong number of operands",
                [](const CustomRule& rule) {
                  return isWellFormed(rule.condition) &&
                         std::ranges::all_of(rule.constraints, isWellFormed, &Constraint::assertion);
                });
  validateTraits(board);
  validate(board, board.wiring);
}

void validate(const Board& board, const Wiring& wiring) {
  constexpr std::string_view stray = "is on a layer or net that the board does not have";
  requireOfEach(
      wiring.tracks, "tracks", stray,
      [&](const Track& track) {
        return isIndexIn(track.layer, board.layers) && isIndexOrNone(track.net, board.nets);
      });
  requireOfEach(wiring.vias, "vias", stray, [&](const Via& via) {
    return viaFits(board, via.type) && isIndexOrNone(via.net, board.nets);
  });
}

}  // namespace tollway::pcb
