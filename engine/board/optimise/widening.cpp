#include "engine/board/optimise/widening.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord patchMargin = geo::micrometre;

/// Through the neck, at the nearest multiple of 45°, and as long as it is wide.
Track patchOver(const CopperNeck& neck, Coord width) {
  Point along;
  for (int eighth = 0; eighth < 4; ++eighth) {
    const Point heading = geo::rotated({width / 2, 0}, 45.0 * eighth);
    const auto slant = [&](Point p) { return std::abs(static_cast<double>(geo::dot(p, neck.across))); };
    if (eighth == 0 || slant(heading) < slant(along)) along = heading;
  }
  return {neck.at - along, neck.at + along, width, neck.layer, neck.net};
}

}  // namespace

bool widenNecks(Obstacles& obstacles, Wiring& wiring, const std::vector<CopperNeck>& necks,
                const std::vector<bool>& mayChange) {
  const std::size_t before = wiring.tracks.size();
  for (const CopperNeck& neck : necks) {
    const bool ours =
        std::ranges::any_of(neck.tracks, [&](int i) { return wiring.tracks[i].source == none; }) ||
        std::ranges::any_of(neck.vias, [&](int i) { return wiring.vias[i].source == none; });
    if (!ours || neck.net == noNet || !mayChange[neck.net] ||
        !hasLayer(obstacles.rules().trackLayers(neck.net), neck.layer))
      continue;
    const Track patch =
        patchOver(neck, std::max(neck.needed, obstacles.rules().trackWidth(neck.net, neck.layer).preferred));
    if (!obstacles.fits(patch, patchMargin)) continue;
    obstacles.add(patch, static_cast<int>(wiring.tracks.size()));
    wiring.tracks.push_back(patch);
  }
  return wiring.tracks.size() > before;
}

}  // namespace tollway::pcb
