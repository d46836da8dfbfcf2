#include "engine/board/optimise/track_widths.hpp"

#include "engine/board/optimise/chains.hpp"

namespace tollway::pcb {
namespace {

constexpr double stationPitch = 200 * geo::micrometre;
/// From one step of width to the next.
constexpr double widthStep = 1.5;
constexpr Coord stepGrain = 25 * geo::micrometre;
/// In its own widths: a shorter stretch would look like a blot. One at a chain's end may be half as long.
constexpr double shortestStep = 3;
constexpr double roundingRoom = 2;

/// A short piece of a chain's track.
struct ChainStretch {
  Track track;       // with the least width that it may have
  std::size_t from;  // which track of the chain
  Coord room;        // the most
};

/// A track may be as wide as a pad that it enters, or else must not touch it.
Coord widthBesideOwnPads(const Obstacles& obstacles, const Track& track, Coord width) {
  const Shape line{{track.a, track.b}};
  obstacles.forEach(Box::around(track.a, track.b).grown(width / 2), layerBit(track.layer),
                    [&](const Item& item) {
                      if (!item.isPad() || item.net != track.net) return;
                      width = std::min(width, std::max(obstacles.rules().board().pads[item.index].breadth(),
                                                       geo::nearest(2 * geo::distance(line, item.shape))));
                    });
  return width;
}

std::vector<ChainStretch> stretchesOf(const Obstacles& obstacles, const Chain& chain, Coord widest,
                                      const Caution& caution) {
  std::vector<ChainStretch> stretches;
  for (std::size_t index = 0; index < chain.tracks.size(); ++index) {
    const Track& track = chain.tracks[index];
    const SizeRange legal = obstacles.rules().trackWidth(itemsOf(track).front());
    const Coord most = std::max(track.width, std::min(widest, legal.max));
    const Coord reach = (most - track.width) / 2 + stepGrain;
    const TrackRoom free(obstacles, track, reach, false);
    std::optional<TrackRoom> careful;
    const Point run = track.b - track.a;
    const auto parts = static_cast<Coord>(geo::length(run) / stationPitch) + 1;
    for (Coord part = 0; part < parts; ++part) {
      Track piece = track;
      piece.a = track.a + Point{run.x * part / parts, run.y * part / parts};
      piece.b = track.a + Point{run.x * (part + 1) / parts, run.y * (part + 1) / parts};
      const Box box = Box::around(piece.a, piece.b).grown(most / 2);
      if (caution.isFrozen(box)) {
        stretches.push_back({piece, index, track.width});
        continue;
      }
      if (!careful && caution.isCareful(box)) careful.emplace(obstacles, track, reach, true);
      const double spare = (careful && caution.isCareful(box) ? *careful : free).around(piece.a, piece.b);
      const Coord room = std::min(most, track.width + 2 * geo::nearest(std::max(0.0, spare - roundingRoom)));
      piece.width = std::min(track.width, legal.preferred);
      stretches.push_back(
          {piece, index,
           std::min(room, std::max(legal.preferred, widthBesideOwnPads(obstacles, piece, room)))});
    }
  }
  return stretches;
}

/// Each run of stretches with room for `step` gets the least room in it, if it is long enough.
void widenRuns(std::vector<ChainStretch>& stretches, Coord step, Coord widest) {
  for (auto first = stretches.begin(); first != stretches.end();) {
    const auto end = std::find_if(first, stretches.end(),
                                  [&](const ChainStretch& stretch) { return stretch.room < step; });
    double length = 0;
    Coord least = widest;
    for (auto each = first; each != end; ++each) {
      length += lengthOf(each->track);
      least = std::min(least, each->room);
    }
    if (least < widest) least = least / stepGrain * stepGrain;
    const int ends = (first == stretches.begin() ? 1 : 0) + (end == stretches.end() ? 1 : 0);
    if (length >= shortestStep * geo::real(least) * (2 - ends) / 2) {
      for (auto each = first; each != end; ++each)
        if (geo::real(least) >= geo::real(each->track.width) * std::sqrt(widthStep) || least == widest)
          each->track.width = std::max(each->track.width, least);
    }
    first = end == stretches.end() ? end : end + 1;
  }
}

std::vector<Track> widened(const Obstacles& obstacles, const Chain& chain, Coord widest,
                           const Caution& caution) {
  std::vector<ChainStretch> stretches = stretchesOf(obstacles, chain, widest, caution);
  Coord step = geo::maxCoord;
  for (const ChainStretch& stretch : stretches) step = std::min(step, stretch.track.width);
  for (step = std::max(step, stepGrain); step < widest; step = geo::nearest(widthStep * geo::real(step)))
    widenRuns(stretches, step, widest);
  widenRuns(stretches, widest, widest);
  std::vector<Track> tracks;
  for (std::size_t i = 0; i < stretches.size(); ++i)
    if (i > 0 && stretches[i].from == stretches[i - 1].from &&
        stretches[i].track.width == tracks.back().width)
      tracks.back().b = stretches[i].track.b;
    else
      tracks.push_back(stretches[i].track);
  return tracks;
}

}  // namespace

void widenTracks(Obstacles& obstacles, Wiring& wiring, const std::vector<Coord>& widest,
                 const Caution& caution) {
  std::vector<bool> nets;
  nets.reserve(widest.size());
  for (const Coord width : widest) nets.push_back(width > 0);
  for (const Chain& chain : chainsOf(obstacles, wiring, nets)) {
    const std::vector<Track> tracks = widened(obstacles, chain, widest[chain.tracks.front().net], caution);
    if (tracks != chain.tracks &&
        std::ranges::all_of(tracks, [&](const Track& track) { return obstacles.fits(track); }))
      redrawChain(obstacles, wiring, chain, tracks);
  }
}

}  // namespace tollway::pcb
