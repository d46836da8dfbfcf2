#include "engine/board/rules/solder_mask.hpp"

#include <algorithm>

#include "engine/board/rules/exemptions.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord turnedShapeError = 4;
constexpr Coord flattenedCurveError = geo::micrometre;

/// How the mask lies over an item on one side of the board.
struct Exposure {
  bool open = false;
  Coord margin = 0;
  Coord growth = 0;  ///< a margin that is part of the shape, so MaskRules::reach does not limit it
};

bool isTrackOrVia(const Item& item) { return item.kind == ItemKind::track || item.kind == ItemKind::via; }

Exposure exposureOfWiring(const Board& board, const Item& item, LayerId side) {
  const bool via = item.kind == ItemKind::via;
  if (!hasLayer(item.exposed.value_or(via ? board.exposedViaLayers() : 0), side)) return {};
  return {true, via ? board.mask.viaMargin : 0, item.maskMargin};
}

/// No value for an item that takes no part in bridges.
std::optional<Exposure> exposureOf(const Board& board, const Item& item, LayerId side) {
  const auto unlessAllowed = [&](int part, Exposure exposure) -> std::optional<Exposure> {
    if (exposure.open && part != none && board.parts[part].allowsMaskBridges) return std::nullopt;
    return exposure;
  };
  if (isTrackOrVia(item)) return exposureOfWiring(board, item, side);
  if (const Pad* pad = padOf(board, item)) {
    // A pad's margin counts even where the mask covers it, and a bare hole counts as covered copper.
    if (item.isHole() && !pad->copper.empty()) return std::nullopt;
    return unlessAllowed(pad->part, {hasLayer(pad->exposed, side), pad->maskMargin});
  }
  if (item.kind == ItemKind::art && !board.art[item.index].onlyForPours)
    return unlessAllowed(board.art[item.index].part, {hasLayer(board.art[item.index].exposed, side)});
  if (item.kind == ItemKind::maskOpening && board.maskOpenings[item.index].zone == none)
    return Exposure{true, board.maskOpenings[item.index].margin};
  return std::nullopt;
}

/// A pour gives way to a via by its copper clearance alone. Where that is too little for the via's opening,
/// the via must stay out of the zone.
Coord clearanceFromZone(const Rules& rules, const Item& wiring, const MaskOpening& outline) {
  const std::optional<Coord> gap = bridgeGapToPour(rules.board(), wiring, outline.layer);
  if (!gap || (wiring.net != noNet && wiring.net == outline.net)) return unconstrained;
  const Item pour{ItemKind::zone, outline.zone, outline.net, layerBit(outline.layer), {}};
  return *gap > rules.clearance(pour, wiring, outline.layer) ? *gap : unconstrained;
}

}  // namespace

std::optional<Coord> bridgeGap(const Board& board, const Item& a, const Item& b, LayerMask layers) {
  const Item& wiring = isTrackOrVia(a) ? a : b;
  const Item& other = isTrackOrVia(a) ? b : a;
  if (!isTrackOrVia(wiring) || (a.net != noNet && a.net == b.net)) return std::nullopt;
  std::optional<Coord> most;
  for (LayerMask sides = layers & board.outerLayers(); sides != 0; sides &= sides - 1) {
    const Exposure own = exposureOfWiring(board, wiring, firstLayer(sides));
    const std::optional<Exposure> theirs = exposureOf(board, other, firstLayer(sides));
    if (!theirs || (!own.open && !theirs->open)) continue;
    const Coord between = own.open && theirs->open ? board.limits.maskWeb : board.limits.maskToCopper;
    const Coord gap =
        std::min(between + own.margin + theirs->margin, board.mask.reach) + own.growth + theirs->growth;
    most = std::max(most.value_or(gap), gap);
  }
  if (most && std::ranges::count(tiedNetsOf(board, other), wiring.net) > 0) return std::nullopt;
  return most;
}

std::optional<Coord> bridgeGapToPour(const Board& board, const Item& wiring, LayerId layer) {
  if (!isTrackOrVia(wiring) || !hasLayer(board.outerLayers() & wiring.layers, layer)) return std::nullopt;
  const Exposure own = exposureOfWiring(board, wiring, layer);
  if (!own.open) return std::nullopt;
  return board.limits.maskToCopper + own.margin + own.growth;
}

Coord shapeError(const Item& item) {
  const std::vector<Point>& core = item.shape.core;
  if (core.size() > 4) return flattenedCurveError;
  const bool turned = core.size() > 1 && core[0].x != core[1].x && core[0].y != core[1].y;
  return turned && !item.isWiring() ? turnedShapeError : 0;
}

Coord maskClearance(const Rules& rules, const Item& a, const Item& b, LayerMask layers) {
  const Board& board = rules.board();
  const Item& other = isTrackOrVia(a) ? b : a;
  if (other.kind == ItemKind::maskOpening && board.maskOpenings[other.index].zone != none)
    return clearanceFromZone(rules, isTrackOrVia(a) ? a : b, board.maskOpenings[other.index]);
  const std::optional<Coord> gap = bridgeGap(board, a, b, layers);
  return gap ? std::max<Coord>(*gap + shapeError(other), 0) : unconstrained;
}

Coord maxMaskClearance(const Board& board) {
  Coord ofWiring = std::max<Coord>(board.mask.viaMargin, 0);
  for (const Track& track : board.wiring.tracks) ofWiring = std::max(ofWiring, track.maskMargin.value_or(0));
  Coord ofAny = ofWiring;
  for (const Pad& pad : board.pads) ofAny = std::max(ofAny, pad.maskMargin);
  for (const MaskOpening& opening : board.maskOpenings) ofAny = std::max(ofAny, opening.margin);
  return std::max(board.limits.maskWeb, board.limits.maskToCopper) + ofWiring + ofAny + flattenedCurveError;
}

}  // namespace tollway::pcb
