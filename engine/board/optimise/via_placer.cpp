#include "engine/board/optimise/via_placer.hpp"

#include "engine/board/rules/track_shape.hpp"

namespace tollway::pcb {
namespace {

/// A smaller piece of pour that reaches no pad is left for the filler to remove.
constexpr double smallestPieceToSave = 10.0 * geo::millimetre * geo::millimetre;

}  // namespace

ViaPlacer::ViaPlacer(Obstacles& obstacles, Wiring& wiring, const Caution& caution, LayerMask layers)
    : obstacles_(obstacles),
      wiring_(wiring),
      caution_(caution),
      layers_(layers),
      pours_(board().nets.size()) {
  for (const Fill& fill : wiring.fills) {
    const Zone& zone = board().zones[fill.zone];
    if (zone.net != noNet && !zone.teardrop &&
        (!fill.isolated || geo::areaOf(fill.polygon) >= smallestPieceToSave))
      pours_[zone.net].push_back({&fill, geo::PolygonIndex(std::span(&fill.polygon, 1))});
  }
}

std::optional<ViaType> ViaPlacer::typeFor(BoardNetId net) const {
  const std::vector<ViaType> types = obstacles_.rules().viaTypes(net);
  if (types.empty() || maxViasOf(obstacles_.rules(), net)) return {};
  return types.front();
}

LayerMask ViaPlacer::pouredLayersAt(const Via& via, bool live) const {
  LayerMask layers = 0;
  for (const Pour& pour : pours_[via.net])
    if (!(live && pour.fill->isolated) && pour.area.bounds().contains(via.at) && pour.area.contains(via.at))
      layers |= layerBit(pour.fill->layer);
  return layers & via.type.layers();
}

double ViaPlacer::distanceToHole(BoardNetId net, Point from, double reach) const {
  obstacles_.forEach(Box{from, from}.grown(geo::nearest(reach)), everyLayer, [&](const Item& item) {
    if (item.net == net && (item.kind == ItemKind::via || item.kind == ItemKind::throughPad))
      reach = std::min(reach, geo::distance(geo::boundsOf(item.shape).centre(), from));
  });
  return reach;
}

bool ViaPlacer::admits(const Via& via, std::span<const Track> tracks, Coord margin) const {
  const Shape ring = via.shape();
  const Box bounds = geo::boundsOf(ring);
  const auto crowds = [&](const Item& item) {
    return (item.isPad() || item.kind == ItemKind::via) && geo::closerThan(item.shape, ring, viaPadBerth);
  };
  const auto fits = [&](const Track& track) {
    return hasLayer(layers_ & obstacles_.rules().trackLayers(track.net), track.layer) &&
           !trackShapeRulesOf(obstacles_.rules(), track.net, track.layer).any() && obstacles_.fits(track);
  };
  return !caution_.isCareful(bounds) && (!board().region || board().region->contains(via.at)) &&
         !obstacles_.any(bounds.grown(viaPadBerth), everyLayer, crowds) &&
         obstacles_.fits(via, margin + geo::micrometre) && std::ranges::all_of(tracks, fits);
}

bool ViaPlacer::place(const Via& via, std::span<const Track> tracks, Coord margin) {
  if (!admits(via, tracks, margin)) return false;
  obstacles_.add(via, static_cast<int>(wiring_.vias.size()));
  wiring_.vias.push_back(via);
  for (const Track& track : tracks) {
    obstacles_.add(track, static_cast<int>(wiring_.tracks.size()));
    wiring_.tracks.push_back(track);
  }
  return true;
}

}  // namespace tollway::pcb
