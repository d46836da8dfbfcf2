#include "engine/board/optimise/thermals.hpp"

#include "engine/board/rules/starved_pads.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord feedMargin = geo::micrometre;
/// A feed is tried at lengths this far apart, up to this far beyond the thermal gap.
constexpr Coord feedStep = 25 * geo::micrometre;
constexpr Coord longestFeed = 3 * geo::millimetre;
/// A feed ends this deep in the fill, so that KiCad's own fill surely holds its end.
constexpr Coord feedDepth = 10 * geo::micrometre;
/// An island is searched for a via's place on a grid of at most this many steps each way.
constexpr Coord viaSearchSteps = 40;

class ThermalFeeder {
 public:
  ThermalFeeder(Obstacles& obstacles, Wiring& wiring, const FeedParams& params)
      : obstacles_(obstacles),
        rules_(obstacles.rules()),
        board_(rules_.board()),
        wiring_(wiring),
        params_(params),
        survey_(obstacles, wiring) {}

  FeedResult feed(const std::vector<bool>& mayChange) {
    FeedResult result;
    for (const StarvedPad& found : survey_.starved()) {
      const std::size_t before = wiring_.tracks.size() + wiring_.vias.size();
      if (!mayChange[board_.pads[found.pad].net] || !mend(survey_.recounted(found))) ++result.starved;
      result.changed = result.changed || wiring_.tracks.size() + wiring_.vias.size() > before;
    }
    return result;
  }

 private:
  /// Returns whether the pad has its spokes now. New copper stays only if it has.
  bool mend(StarvedPad starved) {
    for (int left = starved.needed; left > 0 && starved.needed > 0 && endTrackInFill(starved); --left)
      starved = survey_.recounted(starved);
    const std::size_t tracks = wiring_.tracks.size();
    const std::size_t vias = wiring_.vias.size();
    for (int left = starved.needed; left > 0 && starved.needed > 0 && (addTrack(starved) || addVia(starved));
         --left)
      starved = survey_.recounted(starved);
    if (starved.needed == 0) return true;
    takeBack(wiring_.tracks, tracks);
    takeBack(wiring_.vias, vias);
    return false;
  }

  void takeBack(auto& items, std::size_t kept) {
    for (; items.size() > kept; items.pop_back())
      obstacles_.remove(items.back(), static_cast<int>(items.size()) - 1);
  }

  bool isInLiveFill(const StarvedPad& starved, Point p) const {
    const int fill = survey_.fillAround(starved.zone, starved.layer, geo::disc(p, 2 * feedDepth));
    return fill != none && !survey_.isDeadEnd(fill);
  }

  /// How far from `start` the pad's thermal gap begins.
  Coord distanceToGap(const StarvedPad& starved, Point start, Point heading) const {
    Coord length = 0;
    while (
        board_.pads[starved.pad].covers(starved.layer, start + geo::withLength(heading, geo::real(length))))
      length += feedStep;
    return length;
  }

  std::optional<Point> firstPointInFill(const StarvedPad& starved, Point start, Point heading, Coord from,
                                        Coord to) const {
    for (Coord length = from; length <= to; length += feedStep) {
      const Point p = start + geo::withLength(heading, geo::real(length));
      if (isInLiveFill(starved, p)) return p;
    }
    return std::nullopt;
  }

  Coord gapOf(const StarvedPad& starved) const {
    return reliefOf(rules_, starved.zone, starved.pad, starved.layer).gap;
  }

  /// A track of ours from the pad that runs through the fill is a spoke already, but counts as one only where
  /// it ends in the fill. So it is cut in two there.
  bool endTrackInFill(const StarvedPad& starved) {
    const Pad& pad = board_.pads[starved.pad];
    for (int i = 0; i < std::ssize(wiring_.tracks); ++i) {
      Track inner = wiring_.tracks[i];
      if (inner.net != pad.net || inner.layer != starved.layer || inner.source != none || inner.arcMid)
        continue;
      if (!pad.covers(inner.layer, inner.a)) std::swap(inner.a, inner.b);
      if (!pad.covers(inner.layer, inner.a) || inner.a == inner.b || isInLiveFill(starved, inner.b)) continue;
      const Point heading = inner.b - inner.a;
      const std::optional<Point> cut = firstPointInFill(
          starved, inner.a, heading, distanceToGap(starved, inner.a, heading) + gapOf(starved),
          geo::nearest(geo::length(heading)) - feedStep);
      if (!cut) continue;
      Track outer = inner;
      inner.b = outer.a = *cut;
      obstacles_.remove(wiring_.tracks[i], i);
      obstacles_.add(inner, i);
      wiring_.tracks[i] = inner;
      lay(outer);
      return true;
    }
    return false;
  }

  /// The pad's centre, and places towards its sides and corners.
  std::vector<Point> startsIn(const Pad& pad, LayerId layer, Coord width) const {
    const Point sides = pad.sides();
    const Point reach{std::max<Coord>(0, sides.x - width) / 2, std::max<Coord>(0, sides.y - width) / 2};
    std::vector<Point> starts;
    for (const Coord x : {0, -1, 1}) {
      for (const Coord y : {0, -1, 1}) {
        const Point start = pad.at + geo::rotated({x * reach.x, y * reach.y}, pad.degrees);
        if (pad.covers(layer, start) && std::ranges::count(starts, start) == 0) starts.push_back(start);
      }
    }
    return starts;
  }

  /// The shortest track, at a multiple of 45°, that adds a way from the pad into the fill. One from the pad's
  /// centre is preferred.
  bool addTrack(const StarvedPad& starved) {
    const Pad& pad = board_.pads[starved.pad];
    if (!hasLayer(rules_.trackLayers(pad.net) & params_.layers, starved.layer)) return false;
    const Coord width = rules_.trackWidth(pad.net, starved.layer).preferred;
    const Coord gap = gapOf(starved);
    std::optional<Track> best;
    for (const Point start : startsIn(pad, starved.layer, width)) {
      for (int eighth = 0; eighth < 8; ++eighth) {
        const Point heading = geo::rotated({geo::millimetre, 0}, 45.0 * eighth);
        const Coord edge = distanceToGap(starved, start, heading);
        if (isCopper(starved, start + geo::withLength(heading, geo::real(edge + gap / 2)))) continue;
        const std::optional<Point> end =
            firstPointInFill(starved, start, heading, edge + gap, edge + gap + longestFeed);
        if (!end) continue;
        const Track feed{start, *end, width, starved.layer, pad.net};
        if ((!best || lengthOf(feed) < lengthOf(*best)) && obstacles_.fits(feed, feedMargin) &&
            (params_.intoOtherPours || clearsOtherFills(feed)))
          best = feed;
      }
      if (best && start == pad.at) break;
    }
    if (best) lay(*best);
    return best.has_value();
  }

  /// Joins the island that a spoke ends in to the net's pour on another layer.
  bool addVia(const StarvedPad& starved) {
    const BoardNetId net = board_.pads[starved.pad].net;
    const std::vector<ViaType> types = rules_.viaTypes(net);
    if (!params_.intoOtherPours || starved.deadEnd == none || types.empty() ||
        !hasLayer(types.front().layers(), starved.layer))
      return false;
    const geo::PolygonIndex& island = survey_.areaOf(starved.deadEnd);
    const Box box = island.bounds();
    const Coord step = std::max(feedStep, std::max(box.width(), box.height()) / viaSearchSteps);
    for (Coord y = box.low.y; y <= box.high.y; y += step) {
      for (Coord x = box.low.x; x <= box.high.x; x += step) {
        const Via via{{x, y}, types.front(), net};
        if (!island.encloses(geo::disc(via.at, 2 * feedDepth)) || touchesPad(via) ||
            !obstacles_.fits(via, feedMargin) || !reachesPourBeyond(via, starved.layer))
          continue;
        obstacles_.add(via, static_cast<int>(wiring_.vias.size()));
        wiring_.vias.push_back(via);
        return true;
      }
    }
    return false;
  }

  bool touchesPad(const Via& via) const {
    const Shape ring = via.shape();
    return obstacles_.any(geo::boundsOf(ring), everyLayer,
                          [&](const Item& item) { return item.isPad() && geo::touches(item.shape, ring); });
  }

  bool reachesPourBeyond(const Via& via, LayerId layer) const {
    for (int i = 0; i < std::ssize(wiring_.fills); ++i) {
      const Fill& fill = wiring_.fills[i];
      if (fill.layer != layer && hasLayer(via.type.layers(), fill.layer) && !fill.isolated &&
          board_.zones[fill.zone].net == via.net && survey_.areaOf(i).contains(via.at))
        return true;
    }
    return false;
  }

  bool isCopper(const StarvedPad& starved, Point p) const {
    const auto covers = [&](const Item& item) { return item.isCopper() && geo::contains(item.shape, p); };
    return survey_.fillAround(starved.zone, starved.layer, geo::disc(p, 0)) != none ||
           obstacles_.any({p, p}, layerBit(starved.layer), covers);
  }

  bool clearsOtherFills(const Track& track) const {
    const Item item = itemsOf(track).front();
    for (int i = 0; i < std::ssize(wiring_.fills); ++i) {
      const Fill& fill = wiring_.fills[i];
      const Item zone{ItemKind::zone, fill.zone, board_.zones[fill.zone].net, item.layers, {}};
      if (fill.layer != track.layer) continue;
      const Coord gap = rules_.clearance(zone, item);
      if (gap != unconstrained && survey_.areaOf(i).touches(item.shape, gap + board_.limits.curveError))
        return false;
    }
    return true;
  }

  void lay(const Track& track) {
    obstacles_.add(track, static_cast<int>(wiring_.tracks.size()));
    wiring_.tracks.push_back(track);
  }

  Obstacles& obstacles_;
  const Rules& rules_;
  const Board& board_;
  Wiring& wiring_;
  FeedParams params_;
  ThermalSurvey survey_;
};

}  // namespace

FeedResult feedStarvedPads(Obstacles& obstacles, Wiring& wiring, const std::vector<bool>& mayChange,
                           const FeedParams& params) {
  return ThermalFeeder(obstacles, wiring, params).feed(mayChange);
}

}  // namespace tollway::pcb
