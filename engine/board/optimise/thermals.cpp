#include "engine/board/optimise/thermals.hpp"

#include <map>
#include <set>

#include "engine/board/rules/spokes.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord feedMargin = geo::micrometre;
/// A feed is tried at lengths this far apart, up to this far beyond the thermal gap.
constexpr Coord feedStep = 50 * geo::micrometre;
constexpr Coord longestFeed = 2 * geo::millimetre;
/// A feed ends this deep in the fill, so that KiCad's own fill surely holds its end.
constexpr Coord feedDepth = 25 * geo::micrometre;

class ThermalSurvey {
 public:
  ThermalSurvey(const Obstacles& obstacles, const Wiring& wiring)
      : obstacles_(obstacles), board_(obstacles.rules().board()), wiring_(wiring) {
    for (const Fill& fill : wiring.fills) areas_.emplace_back(std::span(&fill.polygon, 1));
  }

  std::vector<StarvedPad> starved() const {
    std::map<std::tuple<PadId, int, LayerId>, int> spokes;
    for (std::size_t i = 0; i < areas_.size(); ++i) {
      const Fill& fill = wiring_.fills[i];
      const int worth = fill.spokePads.empty() || isDeadEnd(i) ? 0 : 1;
      for (const PadId pad : fill.spokePads) spokes[{pad, fill.zone, fill.layer}] += worth;
    }
    std::vector<StarvedPad> found;
    for (const auto& [key, count] : spokes) {
      if (count >= board_.limits.thermalSpokes) continue;
      StarvedPad pad{std::get<0>(key), std::get<1>(key), std::get<2>(key), count};
      pad.spokes += tracksIntoFill(pad);
      if (pad.spokes < board_.limits.thermalSpokes) found.push_back(pad);
    }
    return found;
  }

  /// The shortest track, at a multiple of 45°, that adds a way from the pad into the fill.
  std::optional<Track> feedFor(const StarvedPad& starved) const {
    const Pad& pad = board_.pads[starved.pad];
    const Zone& zone = board_.zones[starved.zone];
    const Coord width = obstacles_.rules().trackWidth(pad.net, starved.layer).preferred;
    std::optional<Track> best;
    for (int eighth = 0; eighth < 8; ++eighth) {
      const Point heading = geo::rotated({geo::millimetre, 0}, 45.0 * eighth);
      const auto along = [&](Coord length) { return pad.at + geo::withLength(heading, geo::real(length)); };
      Coord padEdge = 0;
      while (pad.covers(starved.layer, along(padEdge))) padEdge += feedStep;
      const Coord gap = thermalGapBetween(zone, pad);
      if (isCopperOfNet(starved, along(padEdge + gap / 2))) continue;
      Coord length = padEdge + gap;
      while (length <= padEdge + gap + longestFeed &&
             !inFill(starved, geo::disc(along(length), 2 * feedDepth), true))
        length += feedStep;
      const Track feed{pad.at, along(length), width, starved.layer, pad.net};
      if (length <= padEdge + gap + longestFeed && (!best || lengthOf(feed) < lengthOf(*best)) &&
          obstacles_.fits(feed, feedMargin) && clearsOtherFills(feed))
        best = feed;
    }
    return best;
  }

 private:
  /// Whether this piece of fill touches one item only.
  bool isDeadEnd(std::size_t index) const {
    const Fill& fill = wiring_.fills[index];
    if (std::ranges::any_of(fill.spokePads, [&](PadId pad) { return pad != fill.spokePads.front(); }))
      return false;
    const BoardNetId net = board_.zones[fill.zone].net;
    return !obstacles_.any(areas_[index].bounds(), layerBit(fill.layer), [&](const Item& item) {
      return item.net == net && item.isCopper() && (!item.isPad() || item.index != fill.spokePads.front()) &&
             areas_[index].touches(item.shape);
    });
  }

  bool inFill(const StarvedPad& starved, const Shape& shape, bool usefulOnly = false) const {
    for (std::size_t i = 0; i < areas_.size(); ++i) {
      const Fill& fill = wiring_.fills[i];
      if (fill.zone == starved.zone && fill.layer == starved.layer && areas_[i].encloses(shape))
        return !usefulOnly || fill.spokePads.empty() || !isDeadEnd(i);
    }
    return false;
  }

  bool isCopperOfNet(const StarvedPad& starved, Point p) const {
    const auto covers = [&](const Item& item) { return item.isCopper() && geo::contains(item.shape, p); };
    return inFill(starved, geo::disc(p, 0)) || obstacles_.any({p, p}, layerBit(starved.layer), covers);
  }

  int tracksIntoFill(const StarvedPad& starved) const {
    const Pad& pad = board_.pads[starved.pad];

    std::set<int> tracks;
    obstacles_.forEach(pad.bounds(), layerBit(starved.layer), [&](const Item& item) {
      if (item.kind != ItemKind::track || item.net != pad.net) return;
      const Track& track = wiring_.tracks[item.index];
      const bool outwards = pad.covers(starved.layer, track.a);
      if ((outwards || pad.covers(starved.layer, track.b)) &&
          inFill(starved, geo::disc(outwards ? track.b : track.a, 0)))
        tracks.insert(item.index);
    });
    return static_cast<int>(tracks.size());
  }

  bool clearsOtherFills(const Track& track) const {
    const Item item = itemsOf(track).front();
    for (std::size_t i = 0; i < areas_.size(); ++i) {
      const Fill& fill = wiring_.fills[i];
      const Item zone{ItemKind::zone, fill.zone, board_.zones[fill.zone].net, item.layers, {}};
      if (fill.layer == track.layer && zone.net != track.net &&
          areas_[i].touches(item.shape, obstacles_.rules().clearance(zone, item)))
        return false;
    }
    return true;
  }

  const Obstacles& obstacles_;
  const Board& board_;
  const Wiring& wiring_;
  std::vector<geo::PolygonIndex> areas_;
};

}  // namespace

std::vector<StarvedPad> findStarvedPads(const Obstacles& obstacles, const Wiring& wiring) {
  return ThermalSurvey(obstacles, wiring).starved();
}

void feedStarvedPads(Obstacles& obstacles, Wiring& wiring, const std::vector<bool>& mayChange,
                     LayerMask layers) {
  const Board& board = obstacles.rules().board();
  const ThermalSurvey survey(obstacles, wiring);
  for (StarvedPad starved : survey.starved()) {
    const BoardNetId net = board.pads[starved.pad].net;
    if (!mayChange[net] || !hasLayer(obstacles.rules().trackLayers(net) & layers, starved.layer)) continue;
    for (; starved.spokes < board.limits.thermalSpokes; ++starved.spokes) {
      const std::optional<Track> feed = survey.feedFor(starved);
      if (!feed) break;
      obstacles.add(*feed, static_cast<int>(wiring.tracks.size()));
      wiring.tracks.push_back(*feed);
    }
  }
}

}  // namespace tollway::pcb
