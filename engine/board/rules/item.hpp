#pragma once

#include <string>
#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

/// One shape that rules apply to. A pad or an arc may be several, and a hole is one of its own.
struct Item {
  ItemKind kind = ItemKind::track;
  int index = none;  ///< in the board's or the wiring's list of that kind; a hole has its pad's or via's
  BoardNetId net = noNet;
  LayerMask layers = 0;
  Shape shape;  ///< an empty core stands for "anywhere"
  ViaKind viaKind = ViaKind::through;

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
/// For the copper of a net tie, the nets that it joins; empty for any other item.
inline std::span<const BoardNetId> tiedNetsOf(const Board& board, const Item& item) {
  if (item.kind != ItemKind::art || board.art[item.index].part == none) return {};
  return board.parts[board.art[item.index].part].tiedNets;
}
/// A track with no position, for asking which rules apply wherever it goes.
inline Item trackAnywhere(BoardNetId net, LayerMask layers) {
  return {ItemKind::track, none, net, layers, {}};
}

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
