#include "engine/board/rules/exemptions.hpp"

#include <algorithm>

namespace tollway::pcb {
namespace {

/// A hole may break into a tie's copper only where a pad of its own net covers its centre.
bool liesInTiePad(const Board& board, const Item& hole, int part) {
  return !hole.shape.core.empty() &&
         std::ranges::any_of(
             board.pads,
             [&](const Pad& pad) {
               return pad.part == part && pad.net == hole.net &&
                      std::ranges::any_of(
                          pad.copper,
                          [&](const LayerShape& piece) {
                            return geo::contains(piece.shape, hole.shape.core.front());
                          });
             });
}

/// What counts is the point of the track's centre line that is nearest to the edge.
bool endsInCastellation(const Board& board, const Item& track, const Item& edge) {
  if (!edge.castellated || track.shape.core.empty()) return false;
  std::optional<Point> nearest;
  for (const Pad& pad : board.pads) {
    if (!pad.castellated || !pad.hole) continue;
    if (!nearest) nearest = geo::closestPoints(track.shape, edge.shape).onFirst;
    if (geo::contains(*pad.hole, *nearest)) return true;
  }
  return false;
}

}  // namespace

std::span<const BoardNetId> tiedNetsOf(const Board& board, const Item& item) {
  if (item.isPad()) return board.pads[item.index].tiedNets;
  if (item.kind != ItemKind::art) return {};
  const CopperGraphic& graphic = board.art[item.index];
  if (graphic.tiedNets) return *graphic.tiedNets;
  if (graphic.part == none) return {};
  return board.parts[graphic.part].tiedNets;
}

bool isExempt(const Board& board, const Item& mover, const Item& fixed) {
  if (fixed.kind == ItemKind::edge)
    return mover.kind == ItemKind::track && endsInCastellation(board, mover, fixed);
  if (fixed.kind != ItemKind::art) return false;
  const CopperGraphic& graphic = board.art[fixed.index];
  if (graphic.onlyForPours) return mover.kind != ItemKind::zone;
  return std::ranges::count(tiedNetsOf(board, fixed), mover.net) > 0 &&
         (!mover.isHole() || liesInTiePad(board, mover, graphic.part));
}

}  // namespace tollway::pcb
