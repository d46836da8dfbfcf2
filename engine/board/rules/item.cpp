#include "engine/board/rules/item.hpp"

#include <fmt/core.h>

namespace tollway::pcb {
namespace {

std::string nounFor(const Board& board, const Item& item) {
  switch (item.kind) {
    case ItemKind::track:
      return "a track";
    case ItemKind::via:
      return "a via";
    case ItemKind::viaHole:
      return "the hole of a via";
    case ItemKind::surfacePad:
    case ItemKind::throughPad:
      return "pad " + board.pads[item.index].name;
    case ItemKind::padHole:
      return "the hole of " + board.pads[item.index].name;
    case ItemKind::zone:
      return "a zone";
    case ItemKind::art:
      return board.art[item.index].text ? "text on copper" : "a drawing on copper";
    case ItemKind::edge:
      return "the board's edge";
    case ItemKind::keepOut: {
      const std::string& name = board.keepOuts[item.index].name;
      return name.empty() ? "a keep-out" : "keep-out " + name;
    }
    case ItemKind::maskOpening:
      return board.maskOpenings[item.index].zone == none ? "a solder mask opening"
                                                         : "a pour that an untented via would expose";
    case ItemKind::marking: {
      const Marking& marking = board.traits.markings[item.index];
      return marking.courtyardOf == none ? "a drawing on " + marking.layer
                                         : "the courtyard of " + board.parts[marking.courtyardOf].reference;
    }
  }
  return {};
}

}  // namespace

ConstraintKind disallowKindFor(const Item& item) {
  if (item.kind != ItemKind::via)
    return item.kind == ItemKind::zone ? ConstraintKind::disallowZone : ConstraintKind::disallowTrack;
  if (item.viaKind == ViaKind::through) return ConstraintKind::disallowThroughVia;
  return item.viaKind == ViaKind::micro ? ConstraintKind::disallowMicroVia : ConstraintKind::disallowBlindVia;
}

std::vector<Item> fixedItems(const Board& board) {
  std::vector<Item> items;
  for (const PadId id : board.padIds()) {
    const Pad& pad = board.pads[id];
    const ItemKind kind = pad.surface ? ItemKind::surfacePad : ItemKind::throughPad;
    for (const LayerShape& piece : pad.copper)
      items.push_back({kind, id, pad.net, piece.layers, piece.shape});
    if (pad.hole) items.push_back({ItemKind::padHole, id, pad.net, board.allLayers(), *pad.hole});
  }
  for (int i = 0; i < std::ssize(board.art); ++i)
    items.push_back({ItemKind::art, i, board.art[i].net, board.art[i].layers, board.art[i].shape});
  const bool castellated = std::ranges::any_of(board.pads, &Pad::castellated);
  for (int i = 0; i < std::ssize(board.edges); ++i) {
    items.push_back({ItemKind::edge, i, noNet, board.allLayers(), board.edges[i]});
    items.back().castellated = castellated;
  }
  for (int i = 0; i < std::ssize(board.keepOuts); ++i)
    items.push_back({ItemKind::keepOut, i, noNet, board.keepOuts[i].layers, board.keepOuts[i].shape});
  for (int i = 0; i < std::ssize(board.maskOpenings); ++i) {
    const MaskOpening& opening = board.maskOpenings[i];
    items.push_back({ItemKind::maskOpening, i, opening.net, layerBit(opening.layer), opening.shape});
  }
  for (int i = 0; i < std::ssize(board.traits.markings); ++i) {
    const Marking& marking = board.traits.markings[i];
    const LayerMask back = layerBit(board.layerCount() - 1);
    items.push_back(
        {ItemKind::marking, i, noNet, marking.front ? board.allLayers() & ~back : back, marking.shape});
  }
  return items;
}

std::vector<Item> itemsOf(const Track& track, int index) {
  std::vector<Shape> shapes = shapesOf(track);
  const auto arc = shapes.size() > 1 ? std::make_shared<const std::vector<Shape>>(shapes) : nullptr;
  std::vector<Item> items;
  for (Shape& shape : shapes) {
    items.push_back({.kind = ItemKind::track,
                     .index = index,
                     .net = track.net,
                     .layers = layerBit(track.layer),
                     .shape = std::move(shape),
                     .source = track.source,
                     .width = track.width,
                     .arc = arc});
    if (track.maskMargin) {
      items.back().exposed = layerBit(track.layer);
      items.back().maskMargin = *track.maskMargin;
    }
  }
  return items;
}

std::vector<Item> itemsOf(const Via& via, int index) {
  const ViaType& type = via.type;
  std::vector<Item> items;
  items.reserve(2);
  const auto add = [&](ItemKind kind, Coord diameter) {
    items.push_back({kind, index, via.net, type.layers(), geo::disc(via.at, diameter), type.kind, via.source,
                     type.diameter, type.drill});
  };
  add(ItemKind::via, type.diameter);
  if (type.drill > 0) add(ItemKind::viaHole, type.drill);
  items.front().exposed = via.exposed;
  return items;
}

std::vector<Item> itemsOf(const Wiring& wiring) {
  std::vector<Item> items;
  for (int i = 0; i < std::ssize(wiring.tracks); ++i) append(items, itemsOf(wiring.tracks[i], i));
  for (int i = 0; i < std::ssize(wiring.vias); ++i) append(items, itemsOf(wiring.vias[i], i));
  return items;
}

std::string describe(const Board& board, const Item& item) {
  const std::string noun = nounFor(board, item);
  return item.net == noNet ? noun : fmt::format("{} ({})", noun, board.nets[item.net].name);
}

std::string describeLength(double nanometres) {
  return fmt::format("{:.8g} mm", std::round(nanometres / 100) / 10'000);
}

}  // namespace tollway::pcb
