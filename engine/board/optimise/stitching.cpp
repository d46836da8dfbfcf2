#include "engine/board/optimise/stitching.hpp"

#include <bit>
#include <map>

namespace tollway::pcb {
namespace {

/// Between the rings of places that are tried around a signal's via.
constexpr Coord returnStep = 200 * geo::micrometre;
constexpr int returnBearings = 16;
/// No part of a pour should be further than this from a via. It is a twentieth of a wavelength at 900 MHz.
constexpr Coord stitchReach = 8 * geo::millimetre;
constexpr Coord stitchSearchStep = geo::millimetre;

bool stitchAt(ViaPlacer& placer, const Via& via, Coord margin = 0) {
  return placer.admits(via, {}, margin) && std::popcount(placer.pouredLayersAt(via, false)) > 1 &&
         placer.pouredLayersAt(via, true) != 0 && placer.place(via, {}, margin);
}

bool isPouredTwice(const ViaPlacer& placer, BoardNetId net) {
  LayerMask layers = 0;
  for (const ViaPlacer::Pour& pour : placer.poursOf(net)) layers |= layerBit(pour.fill->layer);
  return std::popcount(layers) > 1;
}

/// The net's vias and plated holes that lie in a piece, or that its spokes lead to.
std::vector<Point> holesIn(const ViaPlacer& placer, const ViaPlacer::Pour& pour, BoardNetId net) {
  std::vector<Point> holes;
  placer.obstacles().forEach(pour.area.bounds(), layerBit(pour.fill->layer), [&](const Item& item) {
    if (item.net == net && item.kind == ItemKind::via && pour.area.touches(item.shape, pour.fill->margin))
      holes.push_back(item.shape.core.front());
  });
  for (const PadId pad : pour.fill->spokePads)
    if (!placer.board().pads[pad].surface) holes.push_back(placer.board().pads[pad].at);
  return holes;
}

void stitchPiece(ViaPlacer& placer, const ViaPlacer::Pour& pour, Via via) {
  const Box& bounds = pour.area.bounds();
  geo::BoxIndex reached(bounds, 1 + bounds.width() / stitchReach * (bounds.height() / stitchReach));
  std::vector<Point> holes;
  const auto note = [&](Point at) {
    reached.insert(static_cast<int>(holes.size()), Box{at, at}.grown(stitchReach));
    holes.push_back(at);
  };
  for (const Point at : holesIn(placer, pour, via.net)) note(at);
  // The pour may since have given way to wider tracks, so the via needs room for it too.
  const Coord margin = placer.board().zones[pour.fill->zone].minThickness;
  for (via.at.y = bounds.low.y + stitchSearchStep / 2; via.at.y < bounds.high.y;
       via.at.y += stitchSearchStep) {
    for (via.at.x = bounds.low.x + stitchSearchStep / 2; via.at.x < bounds.high.x;
         via.at.x += stitchSearchStep) {
      const auto isNear = [&](int hole) { return geo::distance(holes[hole], via.at) < stitchReach; };
      if (!reached.any({via.at, via.at}, isNear) &&
          pour.area.encloses(geo::disc(via.at, via.type.diameter)) && stitchAt(placer, via, margin))
        note(via.at);
    }
  }
}

}  // namespace

BoardNetId groundNet(const Board& board, const std::vector<bool>& grounds) {
  std::map<BoardNetId, std::pair<bool, double>> claims;
  for (const Zone& zone : board.zones) {
    if (zone.net == noNet) continue;
    claims[zone.net].first = grounds[zone.net];
    claims[zone.net].second += geo::areaOf(zone.outline) * std::popcount(zone.layers);
  }
  const auto best = std::ranges::max_element(claims, {}, [](const auto& claim) { return claim.second; });
  return best == claims.end() ? noNet : best->first;
}

void stitchOnGrid(ViaPlacer& placer, BoardNetId net, Coord pitch) {
  const std::optional<ViaType> type = placer.typeFor(net);
  if (!type || !isPouredTwice(placer, net)) return;
  Box bounds;
  for (const ViaPlacer::Pour& pour : placer.poursOf(net)) bounds.include(pour.area.bounds());
  pitch = std::max(pitch, 2 * type->diameter);
  const auto first = [&](Coord low, Coord extent) {
    return low + (extent % pitch + (extent < pitch ? 0 : pitch)) / 2;
  };
  const double half = geo::real(pitch) / 2;
  for (Coord y = first(bounds.low.y, bounds.height()); y < bounds.high.y; y += pitch) {
    for (Coord x = first(bounds.low.x, bounds.width()); x < bounds.high.x; x += pitch)
      if (placer.distanceToHole(net, {x, y}, half) == half) stitchAt(placer, {{x, y}, *type, net});
  }
}

void stitchPieces(ViaPlacer& placer, BoardNetId net) {
  const std::optional<ViaType> type = placer.typeFor(net);
  if (!type || !isPouredTwice(placer, net)) return;
  for (const ViaPlacer::Pour& pour : placer.poursOf(net)) stitchPiece(placer, pour, {{}, *type, net});
}

void addReturnVia(ViaPlacer& placer, BoardNetId ground, Point near, Coord reach) {
  const std::optional<ViaType> type = placer.typeFor(ground);
  if (!type || !isPouredTwice(placer, ground) ||
      placer.distanceToHole(ground, near, geo::real(reach)) < geo::real(reach))
    return;
  for (Coord radius = type->diameter + returnStep; radius < reach; radius += returnStep) {
    for (int bearing = 0; bearing < returnBearings; ++bearing)
      if (stitchAt(placer,
                   {near + geo::rotated({radius, 0}, 360.0 * bearing / returnBearings), *type, ground}))
        return;
  }
}

}  // namespace tollway::pcb
