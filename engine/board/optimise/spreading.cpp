#include "engine/board/optimise/spreading.hpp"

#include "engine/board/optimise/chains.hpp"
#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {
namespace {

constexpr double leastShift = 20 * geo::micrometre;

/// Towards `geo::perpendicular` of its run.
double shiftFor(const Obstacles& obstacles, const Track& track, Coord berth) {
  const std::array<double, 2> hugged = TrackRoom(obstacles, track, 2 * berth, false).toSides();
  const int away = hugged[0] > hugged[1] ? 0 : 1;
  const double wanted = std::min(geo::real(berth) - hugged[1 - away], (hugged[away] - hugged[1 - away]) / 2);
  if (wanted < leastShift) return 0;
  const double shift = std::min(wanted, TrackRoom(obstacles, track, berth, true).toSides()[away]);
  return away == 0 ? shift : -shift;
}

/// Whether other copper of the net joins the chain about there.
bool isTapped(const Obstacles& obstacles, const Chain& chain, const Track& track, Coord reach) {
  const Shape near = geo::stroke(track.a, track.b, track.width + 2 * reach);
  return obstacles.any(geo::boundsOf(near), layerBit(track.layer), [&](const Item& item) {
    return item.net == track.net && item.kind == ItemKind::track &&
           std::ranges::count(chain.places, item.index) == 0 && geo::touches(item.shape, near);
  });
}

/// Moves the middle one of three tracks, and the other two follow along their own lines.
bool shift(const Obstacles& obstacles, std::span<Track, 3> tracks, double by) {
  const Point run = tracks[1].b - tracks[1].a;
  const Point onLine = tracks[1].a + geo::withLength(geo::perpendicular(run), by);
  const std::optional<Point> from = geo::crossingOf(tracks[0].a, tracks[0].b - tracks[0].a, onLine, run);
  const std::optional<Point> to = geo::crossingOf(tracks[2].a, tracks[2].b - tracks[2].a, onLine, run);
  if (!from || !to) return false;
  std::array moved{tracks[0], tracks[1], tracks[2]};
  moved[0].b = moved[1].a = *from;
  moved[1].b = moved[2].a = *to;
  for (std::size_t i = 0; i < moved.size(); ++i) {
    const bool keepsItsWay = geo::dot(moved[i].b - moved[i].a, tracks[i].b - tracks[i].a) > 0;
    if (!keepsItsWay ||
        lengthOf(moved[i]) < std::min(lengthOf(tracks[i]), geo::real(moved[i].width) / 2) - 2 ||
        !obstacles.fits(moved[i]))
      return false;
  }
  std::ranges::copy(moved, tracks.begin());
  return true;
}

}  // namespace

void spreadTracks(Obstacles& obstacles, Wiring& wiring, const std::vector<Coord>& berth,
                  const Caution& caution) {
  std::vector<bool> nets;
  nets.reserve(berth.size());
  for (const Coord wanted : berth) nets.push_back(wanted > 0);
  for (const Chain& chain : chainsOf(obstacles, wiring, nets)) {
    std::vector<Track> tracks = chain.tracks;
    const Coord wanted = berth[tracks.front().net];
    for (std::size_t i = 1; i + 1 < tracks.size(); ++i) {
      if (caution.isCareful(Box::around(tracks[i].a, tracks[i].b).grown(wanted))) continue;
      const double by = shiftFor(obstacles, tracks[i], wanted);
      if (std::abs(by) < leastShift || isTapped(obstacles, chain, tracks[i], 2 * wanted)) continue;
      const std::span<Track, 3> three(&tracks[i - 1], 3);
      if (!shift(obstacles, three, by)) shift(obstacles, three, by / 2);
    }
    if (tracks != chain.tracks) redrawChain(obstacles, wiring, chain, tracks);
  }
}

}  // namespace tollway::pcb
