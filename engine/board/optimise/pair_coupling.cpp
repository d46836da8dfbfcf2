#include "engine/board/optimise/pair_coupling.hpp"

#include <optional>

#include "engine/base/parallel.hpp"
#include "engine/board/optimise/chains.hpp"
#include "engine/board/rules/pairs.hpp"

namespace tollway::pcb {
namespace {

/// Added to the gap, so that rounding never narrows it.
constexpr double gapSlack = 2;
/// A point this close to a line is on it.
constexpr Coord onLine = 20;
/// The longest link from a net's old line to its new one. Longer finds more, and strays further.
constexpr double longestLink = 4 * geo::millimetre;
/// A redrawing must gain this much, which also pays for the corners that it adds.
constexpr double minCouplingGain = 100 * geo::micrometre;
constexpr int maxCouplingMoves = 12;
/// Skew has to be meandered away, which uncouples about this much of the pair for its length.
constexpr double couplingSkewWeight = 0.6;

bool turnsGently(Point in, Point out) {
  constexpr double cosineOf46Degrees = 0.694;
  return static_cast<double>(geo::dot(in, out)) >= cosineOf46Degrees * geo::length(in) * geo::length(out);
}

/// The line beside a chain at a signed distance. It ends early at a corner that it cannot follow.
std::vector<Point> offsetLineOf(std::span<const Track> guide, double offset) {
  const auto unit = [](const Track& track) {
    return geo::withLength(track.b - track.a, geo::real(geo::maxCoord) / 2);
  };
  std::vector<Point> offsetLine{guide.front().a +
                                geo::withLength(geo::perpendicular(unit(guide.front())), offset)};
  for (std::size_t i = 0; i < guide.size(); ++i) {
    const Point mean = unit(guide[i]) + unit(guide[std::min(i + 1, guide.size() - 1)]);
    const double halfTurnCosine = geo::length(mean) / geo::real(geo::maxCoord);
    const Point corner = guide[i].b + geo::withLength(geo::perpendicular(mean), offset / halfTurnCosine);
    if (geo::dot(corner - offsetLine.back(), guide[i].b - guide[i].a) <= 0) break;
    offsetLine.push_back(corner);
  }
  return offsetLine;
}

/// A way from the old chain onto the offset line, or with both reversed, off it.
struct Ramp {
  std::size_t track;  // of the chain
  Point from;
  std::size_t side;  // of the offset line
  Point onto;
  double alongChain;
  double alongLine;
  double cost;  // of the chain up to `from` and of the link, and the length of offset line skipped
};

/// Redraws one chain along one offset line. A cost is a length less twice the part of it that is coupled.
class ChainCoupler {
 public:
  ChainCoupler(const Obstacles& obstacles, Chain chain, std::vector<Point> offsetLine,
               const std::vector<Track>& partner, Coord width)
      : obstacles_(obstacles),
        chain_(std::move(chain)),
        offsetLine_(std::move(offsetLine)),
        partner_(partner),
        width_(width) {}

  std::optional<std::vector<Track>> redraw() {
    const std::vector<Ramp> entries = ramps();
    turnRound();
    const std::vector<Ramp> exits = entries.empty() ? entries : ramps();
    turnRound();
    if (exits.empty()) return std::nullopt;
    const std::vector<double> blocked = blockedPlaces();
    const double chainLength = lengthOf(Wiring{chain_.tracks});
    double lineLength = 0;
    for (std::size_t i = 1; i < offsetLine_.size(); ++i)
      lineLength += geo::distance(offsetLine_[i - 1], offsetLine_[i]);
    const Ramp* entry = nullptr;
    const Ramp* exit = nullptr;
    for (const Ramp& in : entries) {
      const auto wall = std::ranges::lower_bound(blocked, in.alongLine);
      const double reach = wall == blocked.end() ? lineLength + 1 : *wall;
      for (const Ramp& out : exits) {
        const double leaves = lineLength - out.alongLine;
        if (leaves > in.alongLine + geo::real(width_) && leaves < reach &&
            in.alongChain + out.alongChain <= chainLength &&
            (entry == nullptr || in.cost + out.cost < entry->cost + exit->cost)) {
          entry = &in;
          exit = &out;
        }
      }
    }
    return entry == nullptr ? std::nullopt : splice(*entry, *exit);
  }

 private:
  Track piece(Point a, Point b) const {
    return {a, b, width_, chain_.tracks.front().layer, chain_.tracks.front().net};
  }

  void turnRound() {
    chain_.reverse();
    std::ranges::reverse(offsetLine_);
  }

  /// Distances along the offset line at which it is not free, in order.
  std::vector<double> blockedPlaces() const {
    std::vector<double> blocked;
    double before = 0;
    for (std::size_t i = 1; i < offsetLine_.size(); ++i) {
      const Point step = offsetLine_[i] - offsetLine_[i - 1];
      const double length = geo::length(step);
      const bool free = obstacles_.fits(piece(offsetLine_[i - 1], offsetLine_[i]));
      for (double along = 0; !free && along < length; along += geo::real(width_) / 2) {
        const Point p = offsetLine_[i - 1] + geo::withLength(step, along);
        if (!obstacles_.fits(piece(p, p), -onLine)) blocked.push_back(before + along);
      }
      before += length;
    }
    return blocked;
  }

  /// Adds the ramps that leave the chain at `start.from`, which it reaches by `heading` (none at its end).
  void addRampsFrom(const Ramp& start, Point heading, std::vector<Ramp>& found) const {
    double before = 0;
    for (std::size_t side = 0; side + 1 < offsetLine_.size(); ++side) {
      const Point a = offsetLine_[side];
      const Point step = offsetLine_[side + 1] - a;
      const auto add = [&](Point onto) {
        const double along = before + geo::distance(a, onto);
        found.push_back({start.track, start.from, side, onto, start.alongChain, along,
                         start.cost + geo::distance(start.from, onto) + along});
      };
      if (geo::closerThan(a, a + step, start.from, onLine)) {
        if (turnsGently(heading, step)) add(start.from);
      } else if (geo::distance(a, a + step, start.from) < longestLink) {
        // At 45 degrees to the offset line, and no shorter than a track is wide.
        const double aside = static_cast<double>(geo::cross(step, start.from - a)) / geo::length(step);
        const double along =
            static_cast<double>(geo::dot(step, start.from - a)) / geo::length(step) + std::abs(aside);
        const Point onto = a + geo::withLength(step, along);
        if (along >= 0 && along <= geo::length(step) && std::abs(aside) > geo::real(width_) / 4 &&
            turnsGently(heading, onto - start.from) && obstacles_.fits(piece(start.from, onto)))
          add(onto);
      }
      before += geo::length(step);
    }
  }

  std::vector<Ramp> ramps() const {
    std::vector<Ramp> found;
    Ramp start{0, chain_.tracks.front().a, 0, {}, 0, 0, 0};
    addRampsFrom(start, {}, found);
    for (std::size_t i = 0; i < chain_.tracks.size(); ++i) {
      const Track& track = chain_.tracks[i];
      const double length = lengthOf(track);
      const int stops = std::max(1, static_cast<int>(length / geo::real(width_)));
      const Ramp corner = start;
      for (int stop = 1; stop <= stops; ++stop) {
        Track kept = track;
        if (stop < stops) kept.b = track.a + geo::withLength(track.b - track.a, length * stop / stops);
        start = {i, kept.b, 0, {}, corner.alongChain + lengthOf(kept), 0, corner.cost + lengthOf(kept)};
        const std::size_t known = found.size();
        addRampsFrom(start, track.b - track.a, found);
        if (found.size() == known && stop < stops)
          continue;  // as at most stops, so their coupling is not measured
        const double saved = 2 * coupledLength(obstacles_.rules(), kept, partner_);
        start.cost -= saved;
        for (Ramp& ramp : std::span(found).subspan(known)) ramp.cost -= saved;
      }
    }
    return found;
  }

  /// `exit` counts from the far ends of the chain and the offset line.
  std::optional<std::vector<Track>> splice(const Ramp& entry, const Ramp& exit) const {
    std::vector<Track> tracks;
    const auto extend = [&](Point to, Coord width) {
      const Point from = tracks.empty() ? chain_.tracks.front().a : tracks.back().b;
      if (!tracks.empty() && tracks.back().width == width &&
          geo::closerThan(tracks.back().a, to, from, onLine)) {
        tracks.back().b = to;
      } else if (from != to) {
        tracks.push_back(piece(from, to));
        tracks.back().width = width;
      }
    };
    const std::vector<Track>& old = chain_.tracks;
    for (std::size_t i = 0; i <= entry.track; ++i)
      extend(i == entry.track ? entry.from : old[i].b, old[i].width);
    extend(entry.onto, width_);
    for (std::size_t i = entry.side + 1; i + 1 + exit.side < offsetLine_.size(); ++i)
      extend(offsetLine_[i], width_);
    extend(exit.onto, width_);
    extend(exit.from, width_);
    for (std::size_t i = old.size() - 1 - exit.track; i < old.size(); ++i) extend(old[i].b, old[i].width);
    if (!std::ranges::all_of(tracks, [&](const Track& track) { return obstacles_.fits(track, -onLine); }))
      return std::nullopt;
    return tracks;
  }

  const Obstacles& obstacles_;
  Chain chain_;
  std::vector<Point> offsetLine_;
  const std::vector<Track>& partner_;
  Coord width_;
};

/// The chain cut wherever its width changes or it turns sharply.
std::vector<std::span<const Track>> guidesIn(const Chain& chain) {
  std::vector<std::span<const Track>> guides;
  const std::span<const Track> all = chain.tracks;
  for (std::size_t first = 0, i = 1; i <= all.size(); ++i) {
    if (i < all.size() && all[i].width == all[i - 1].width &&
        turnsGently(all[i - 1].b - all[i - 1].a, all[i].b - all[i].a))
      continue;
    guides.push_back(all.subspan(first, i - first));
    first = i;
  }
  return guides;
}

Box boundsOfTracks(std::span<const Track> tracks) {
  Box box;
  for (const Track& track : tracks) box.include(Box::around(track.a, track.b));
  return box;
}

/// A chain to redraw, and the line beside its partner to try it on.
struct CouplingMove {
  Chain chain;
  std::vector<Point> offsetLine;
  const std::vector<Track>* partner;
  double lead;  // how much longer the chain's net is than its partner
  double gain = 0;
  std::vector<Track> tracks = {};

  void attempt(const Obstacles& obstacles, const Pair& pair) {
    const double rest = lead - lengthOf(Wiring{chain.tracks});
    const auto costOf = [&](const std::vector<Track>& drawn) {
      const double length = lengthOf(Wiring{drawn});
      double coupled = 0;
      for (const Track& track : drawn) coupled += coupledLength(obstacles.rules(), track, *partner);
      return length - 2 * coupled + couplingSkewWeight * std::abs(rest + length);
    };
    const Coord width = obstacles.rules().pairWidth(pair, chain.tracks.front().layer);
    if (auto redrawn = ChainCoupler(obstacles, chain, offsetLine, *partner, width).redraw()) {
      tracks = std::move(*redrawn);
      gain = costOf(chain.tracks) - costOf(tracks);
    }
  }
};

/// Both sides of each guide that is near, each in both directions.
void listMoves(const Rules& rules, const Pair& pair, CouplingMove move,
               const std::vector<Chain>& partnerChains, std::vector<CouplingMove>& moves) {
  const LayerId layer = move.chain.tracks.front().layer;
  const Box near = boundsOfTracks(move.chain.tracks).grown(geo::nearest(longestLink));
  for (const Chain& other : partnerChains) {
    if (other.tracks.front().layer != layer) continue;
    for (const std::span<const Track> guide : guidesIn(other)) {
      if (!boundsOfTracks(guide).meets(near)) continue;
      const double offset = geo::real(rules.pairWidth(pair, layer) + guide.front().width) / 2 +
                            geo::real(rules.pairGap(pair, layer).preferred) + gapSlack;
      for (int way = 0; way < 4; ++way, move.chain.reverse()) {
        move.offsetLine = offsetLineOf(guide, way < 2 ? offset : -offset);
        moves.push_back(move);
      }
    }
  }
}

}  // namespace

void couplePair(Obstacles& obstacles, Wiring& wiring, const Pair& pair) {
  const std::array nets{pair.positive, pair.negative};
  std::vector<std::pair<std::vector<Track>, std::vector<Point>>> hopeless;
  for (int round = 0; round < maxCouplingMoves; ++round) {
    std::array<std::vector<Track>, 2> tracks;
    std::array<std::vector<Chain>, 2> chains;
    for (const int side : {0, 1}) {
      std::ranges::copy_if(wiring.tracks, std::back_inserter(tracks[side]),
                           [&](const Track& track) { return track.net == nets[side]; });
      chains[side] = chainsOf(obstacles, wiring, nets[side]);
    }
    std::vector<CouplingMove> moves;
    for (const int side : {0, 1}) {
      const double lead = lengthOf(Wiring{tracks[side]}) - lengthOf(Wiring{tracks[1 - side]});
      for (const Chain& chain : chains[side])
        listMoves(obstacles.rules(), pair, {chain, {}, &tracks[1 - side], lead}, chains[1 - side], moves);
    }
    // A chain and a line that have not changed, and could not be joined, are not tried again.
    std::erase_if(
        moves,
        [&](const CouplingMove& move) {
          return std::ranges::any_of(
              hopeless,
              [&](const auto& old) {
                return old.second == move.offsetLine && old.first == move.chain.tracks;
              });
        });
    parallelFor(moves.size(), [&](std::size_t i) { moves[i].attempt(obstacles, pair); });
    const auto best = std::ranges::max_element(moves, {}, &CouplingMove::gain);
    if (best == moves.end() || best->gain <= minCouplingGain) return;
    replaceTracks(obstacles, wiring, best->chain.places, best->tracks);
    for (CouplingMove& move : moves)
      if (move.tracks.empty())
        hopeless.emplace_back(std::move(move.chain.tracks), std::move(move.offsetLine));
  }
}

}  // namespace tollway::pcb
