#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

/// Where an item with no shape is taken to be. Bit i says whether test i of Rules::areas() holds for it. With
/// no value each test may hold or not, and the strictest reading counts.
using AreaMask = std::optional<std::uint64_t>;

/// One shape that rules apply to. A pad or an arc may be several, and a hole is one of its own.
struct Item {
  ItemKind kind = ItemKind::track;
  int index = none;  ///< in the board's or the wiring's list of that kind; a hole has its pad's or via's
  BoardNetId net = noNet;
  LayerMask layers = 0;
  Shape shape;  ///< an empty core stands for "anywhere"
  ViaKind viaKind = ViaKind::through;
  int source = none;  ///< of a track or via, as in Track::source
  Coord width = 0;    ///< a track's width or a via's diameter; 0 if not yet known
  Coord drill = 0;
  AreaMask areas;
  std::shared_ptr<const std::vector<Shape>> arc;    ///< all the strokes of an arc, of which `shape` is one
  std::optional<LayerMask> exposed = std::nullopt;  ///< a track's or via's own solder mask openings
  Coord maskMargin = 0;                             ///< of a track's opening
  bool castellated = false;                         ///< an edge of a board that has castellated pads

  bool isPad() const { return kind == ItemKind::surfacePad || kind == ItemKind::throughPad; }
  bool isHole() const { return kind == ItemKind::padHole || kind == ItemKind::viaHole; }
  bool isWiring() const {
    return kind == ItemKind::track || kind == ItemKind::via || kind == ItemKind::viaHole;
  }
  bool isCopper() const { return kind <= ItemKind::art; }
};

/// The pad of a pad's copper or hole; null for any other item.
inline const Pad* padOf(const Board& board, const Item& item) {
  return item.isPad() || item.kind == ItemKind::padHole ? &board.pads[item.index] : nullptr;
}
/// A track with no position, for asking which rules apply wherever it goes.
inline Item trackAnywhere(BoardNetId net, LayerMask layers, AreaMask areas = {}, Coord width = 0) {
  return {.kind = ItemKind::track, .net = net, .layers = layers, .width = width, .areas = areas};
}
inline Item viaAnywhere(BoardNetId net, const ViaType& type, AreaMask areas = {}) {
  return {ItemKind::via, none, net, type.layers(), {}, type.kind, none, type.diameter, type.drill, areas};
}
/// The constraint that would forbid a track, via or zone.
ConstraintKind disallowKindFor(const Item& item);

/// Pads, their holes, art, edges, keep-outs and mask openings: all that routing never changes.
std::vector<Item> fixedItems(const Board& board);
std::vector<Item> itemsOf(const Track& track, int index = none);
/// Its copper, then its hole if the drill is known.
std::vector<Item> itemsOf(const Via& via, int index = none);
/// Tracks and vias. Fills give way to everything else, so they are not items.
std::vector<Item> itemsOf(const Wiring& wiring);

/// For messages: "pad U1.14 (GND)", "the board's edge".
std::string describe(const Board& board, const Item& item);
/// "0.25 mm"
std::string describeLength(double nanometres);

}  // namespace tollway::pcb
