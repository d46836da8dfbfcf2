#include "engine/board/optimise/pad_links.hpp"

#include "engine/board/rules/track_shape.hpp"
#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {
namespace {

/// Tracks that stay within this of the straight way are direct enough.
constexpr Coord directReach = geo::millimetre;

bool areJoinedDirectly(const Obstacles& obstacles, const Pad& from, const Pad& to, LayerId layer) {
  const Shape way = geo::stroke(from.at, to.at, 2 * directReach);
  std::vector<const Item*> waiting;
  obstacles.forEach(geo::boundsOf(way), layerBit(layer), [&](const Item& item) {
    if (item.net == from.net && item.isCopper() && geo::touches(item.shape, way)) waiting.push_back(&item);
  });
  std::vector<const Shape*> reached{&from.copper.front().shape};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    if (geo::touches(*reached[next], to.copper.front().shape)) return true;
    std::erase_if(waiting, [&](const Item* item) {
      if (!geo::touches(item->shape, *reached[next])) return false;
      reached.push_back(&item->shape);
      return true;
    });
  }
  return false;
}

}  // namespace

void linkPads(Obstacles& obstacles, Wiring& wiring, const Pad& from, const Pad& to, LayerMask layers) {
  const Rules& rules = obstacles.rules();
  for (layers &= from.layers() & to.layers() & rules.trackLayers(from.net) & rules.board().outerLayers();
       layers != 0; layers &= layers - 1) {
    const LayerId layer = firstLayer(layers);
    if (trackShapeRulesOf(rules, from.net, layer).any() || areJoinedDirectly(obstacles, from, to, layer))
      return;
    const Coord width = rules.trackWidth(from.net, layer).preferred;
    for (const bool diagonalFirst : {true, false}) {
      const Point corner = geo::doglegCorner(from.at, to.at, diagonalFirst);
      std::vector<Track> tracks{{from.at, corner, width, layer, from.net},
                                {corner, to.at, width, layer, from.net}};
      std::erase_if(
          tracks, [](const Track& track) { return track.a == track.b; });
      if (!std::ranges::all_of(tracks, [&](const Track& track) { return obstacles.fits(track); })) continue;
      for (const Track& track : tracks) {
        obstacles.add(track, static_cast<int>(wiring.tracks.size()));
        wiring.tracks.push_back(track);
      }
      return;
    }
  }
}

}  // namespace tollway::pcb
