#include "engine/design/validation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/design/limits.hpp"

namespace tollway {
namespace {

/// Names the first item of the list that fails the test.
template <class Items, class Test>
void requireOfEach(const Items& items, std::string_view list, std::string_view fault, Test test) {
  const auto bad = std::ranges::find_if_not(items, test);
  if (bad != items.end()) throw Error(fmt::format("{}[{}] {}", list, bad - items.begin(), fault));
}

template <class Items>
bool isPlaceIn(int place, const Items& items) {
  return place >= 0 && place < std::ssize(items);
}

template <class Items>
bool isPlaceOrNone(int place, const Items& items) {
  return place == pcb::kNone || isPlaceIn(place, items);
}

void requireLayerCount(int count) {
  if (count < 1 || count > limits::layers)
    throw Error(fmt::format("the design has {} layers, and must have 1 to {}", count, limits::layers));
}

bool viaFits(const pcb::Board& board, const pcb::ViaType& via) {
  return isPlaceIn(via.top, board.layers) && isPlaceIn(via.bottom, board.layers) && via.top <= via.bottom &&
         isPlaceOrNone(via.padstack, board.padstackNames);
}

bool isDrawn(const geo::Shape& shape) { return !shape.core.empty(); }

}  // namespace

void pcb::validate(const Board& board) {
  requireLayerCount(board.layerCount());
  if (board.classes.empty()) throw Error("the board has no net class");
  const auto isNet = [&](int net) { return isPlaceOrNone(net, board.nets); };
  constexpr std::string_view stray = "has an empty shape, or names what the board does not have";
  requireOfEach(board.classes, "classes", "has a via beyond the board's layers or padstacks",
                [&](const NetClass& c) {
                  return std::ranges::all_of(c.vias, [&](const ViaType& via) { return viaFits(board, via); });
                });
  requireOfEach(board.nets, "nets", "has no such class",
                [&](const Net& net) { return isPlaceIn(net.netClass, board.classes); });
  requireOfEach(board.classClearances, "classClearances", "has no such class",
                [&](const ClassClearance& rule) {
                  return isPlaceIn(rule.first, board.classes) && isPlaceIn(rule.second, board.classes);
                });
  requireOfEach(board.pairs, "pairs", "needs two of the board's nets", [&](const Pair& pair) {
    return isPlaceIn(pair.positive, board.nets) && isPlaceIn(pair.negative, board.nets) &&
           pair.positive != pair.negative;
  });
  requireOfEach(board.parts, "parts", "ties a net that the board does not have",
                [&](const Part& part) { return std::ranges::all_of(part.tiedNets, isNet); });
  requireOfEach(board.pads, "pads", stray, [&](const Pad& pad) {
    return isNet(pad.net) && isPlaceOrNone(pad.part, board.parts) && (!pad.hole || isDrawn(*pad.hole)) &&
           std::ranges::all_of(pad.copper, isDrawn, &LayerShape::shape);
  });
  requireOfEach(board.art, "art", stray, [&](const Art& art) {
    return isNet(art.net) && isPlaceOrNone(art.part, board.parts) && isDrawn(art.shape);
  });
  requireOfEach(board.maskOpenings, "maskOpenings", stray, [&](const MaskOpening& opening) {
    return isPlaceIn(opening.layer, board.layers) && isNet(opening.net) &&
           isPlaceOrNone(opening.pad, board.pads) && isDrawn(opening.shape);
  });
  requireOfEach(board.edges, "edges", "is empty", isDrawn);
  requireOfEach(board.keepOuts, "keepOuts", "is empty",
                [](const KeepOut& area) { return isDrawn(area.shape); });
  requireOfEach(board.zones, "zones", "has no such net", [&](const Zone& zone) { return isNet(zone.net); });
  validate(board, board.wiring);
}

void pcb::validate(const Board& board, const Wiring& wiring) {
  constexpr std::string_view stray = "is on a layer or net that the board does not have";
  requireOfEach(wiring.tracks, "tracks", stray, [&](const Track& track) {
    return isPlaceIn(track.layer, board.layers) && isPlaceOrNone(track.net, board.nets);
  });
  requireOfEach(wiring.vias, "vias", stray, [&](const Via& via) {
    return viaFits(board, via.type) && isPlaceOrNone(via.net, board.nets);
  });
}

void layout::validate(const Layout& layout) {
  requireLayerCount(layout.layerCount());
  if (layout.area.empty()) throw Error("the layout's area is empty");
  const auto fits = [&](const Rect& rect) {
    return isPlaceIn(rect.layer, layout.layers) && !rect.box.empty();
  };
  requireOfEach(layout.layers, "layers", "needs a width above 0, and a spacing of at least 0",
                [](const Layer& layer) { return layer.width > 0 && layer.spacing >= 0; });
  requireOfEach(layout.blocks, "blocks", "is empty, or on no layer of the layout", fits);
  requireOfEach(layout.nets, "nets", "has a rectangle that is empty, or on no layer of the layout",
                [&](const Net& net) {
                  return std::ranges::all_of(net.pins, fits, &Pin::rect) &&
                         std::ranges::all_of(net.fixed, fits);
                });
  requireOfEach(layout.symmetries, "symmetries", "needs two of the layout's nets", [&](const Symmetry& pair) {
    return isPlaceIn(pair.first, layout.nets) && isPlaceIn(pair.second, layout.nets);
  });
}

void layout::validate(const Layout& layout, const Wiring& wiring) {
  if (wiring.size() != layout.nets.size())
    throw Error(fmt::format("the wiring has {} nets, and the layout {}", wiring.size(), layout.nets.size()));
  const auto below = [](int layers) {
    return [layers](const Rect& rect) { return rect.layer >= 0 && rect.layer < layers; };
  };
  requireOfEach(wiring, "wiring", "has a wire or via beyond the layout's layers", [&](const NetWiring& net) {
    return std::ranges::all_of(net.wires, below(layout.layerCount())) &&
           std::ranges::all_of(net.vias, below(layout.layerCount() - 1));
  });
}

}  // namespace tollway
