#include "engine/board/optimise/pull_tight.hpp"

#include "engine/base/parallel.hpp"
#include "engine/base/vectors.hpp"
#include "engine/board/optimise/line_cost.hpp"

namespace tollway::pcb {
namespace {

constexpr int pullPasses = 3;
/// Nets redrawn in parallel against one state. More keeps more threads busy, but more results clash and are
/// redone.
constexpr std::size_t pullBatch = 16;
/// The most corners that one dogleg may replace.
constexpr std::size_t doglegReach = 8;
/// How far a via or a branch point may move at once, in spacings.
constexpr Coord junctionReach = 6;
constexpr Coord widthGrain = 5 * geo::micrometre;

bool fitsLine(const Obstacles& obstacles, std::span<const Point> corners, const Trace& like, BoardNetId net) {
  for (std::size_t i = 1; i < corners.size(); ++i)
    if (corners[i - 1] != corners[i] &&
        !obstacles.fits(Track{corners[i - 1], corners[i], like.width, like.layer, net}))
      return false;
  return true;
}

/// Ignores the net's own new vias, which `obstacles` may hold at places that they have since left.
bool fitsVia(const Obstacles& obstacles, const Via& via) {
  bool clear = obstacles.onBoard(via.at);
  for (const Item& item : itemsOf(via)) {
    clear = clear && !obstacles.rules().disallows(item);
    const Box near = geo::boundsOf(item.shape).grown(obstacles.rules().maxClearance());
    obstacles.forEach(near, item.layers, [&](const Item& other) {
      if (!clear || (other.net == via.net && other.isWiring() && other.index == none)) return;
      const Coord gap = obstacles.rules().clearance(item, other);
      clear = gap == unconstrained || !geo::closerThan(other.shape, item.shape, gap);
    });
  }
  return clear;
}

bool fitsJunction(const Obstacles& obstacles, const NetGeometry& geometry, int index, Point at) {
  return std::ranges::all_of(
      geometry.junctions[index].vias,
      [&](const ViaType& type) {
        for (const Junction& other : geometry.junctions) {
          if (&other == &geometry.junctions[index] || other.vias.empty() ||
              geo::distance(other.at, at) > 4 * geo::real(type.diameter))
            continue;
          const Coord apart =
              obstacles.rules().viaPitch(geometry.net, type, geometry.net, other.vias.front());
          if (geo::distance(other.at, at) < geo::real(apart)) return false;
        }
        return fitsVia(obstacles, {at, type, geometry.net});
      });
}

/// Redraws one net against frozen obstacles.
class TrackPuller {
 public:
  TrackPuller(NetGeometry& geometry, const Obstacles& obstacles, Coord spacing)
      : geometry_(geometry), obstacles_(obstacles), spacing_(spacing), lineCost_(spacing) {}

  /// Returns whether anything changed.
  bool run() {
    for (Trace& trace : geometry_.traces) widen(trace);
    geometry_.mergeTraces();
    at_ = geometry_.tracesAtJunctions();
    for (int junction = 0; junction < std::ssize(geometry_.junctions); ++junction) moveToAnchor(junction);
    for (int trace = 0; trace < std::ssize(geometry_.traces); ++trace) pull(trace);
    for (int junction = 0; junction < std::ssize(geometry_.junctions); ++junction) slide(junction);
    for (Trace& trace : geometry_.traces) chamfer(trace);
    return changed_;
  }

 private:
  /// A trace's new end: from one of its last corners, by a dogleg, to a junction's new place.
  struct Ending {
    std::size_t kept = 0;  // corners that stay
    std::array<Point, 3> line;
    double gain = 0;

    Point leaving() const { return (line[1] == line[2] ? line[0] : line[1]) - line[2]; }
  };

  bool fits(std::span<const Point> corners, const Trace& like) const {
    return fitsLine(obstacles_, corners, like, geometry_.net);
  }

  void widen(Trace& trace) {
    if (trace.width >= trace.wanted) return;
    Trace trial = trace;
    trial.width = trace.wanted;
    for (Coord tooWide = trace.wanted + 1; trial.width > trace.width;) {
      if (fits(trace.corners, trial)) {
        trace.width = trial.width;
        changed_ = true;
      } else {
        tooWide = trial.width;
      }
      trial.width = (trace.width + tooWide) / 2 / widthGrain * widthGrain;
    }
  }

  static Point leaving(const Trace& trace, int junction) {
    const std::vector<Point>& corners = trace.corners;
    return trace.junctions[0] == junction ? corners[1] - corners[0]
                                          : corners[corners.size() - 2] - corners.back();
  }

  /// What it costs for two traces to leave a junction in these directions.
  double angleCost(int junction, int first, Point firstWay, int second, Point secondWay) const {
    const Junction& at = geometry_.junctions[junction];
    if (first == second || geometry_.traces[first].layer != geometry_.traces[second].layer) return 0;
    const bool corner = at_[junction].size() == 2 && at.vias.empty() && at.group == nullptr;
    return corner ? lineCost_.ofTurn(-firstWay, secondWay) : lineCost_.ofFork(firstWay, secondWay);
  }

  double angleCosts(int junction, int trace, Point way) const {
    double sum = 0;
    for (const int other : at_[junction])
      sum += angleCost(junction, trace, way, other, leaving(geometry_.traces[other], junction));
    return sum;
  }

  /// The cost of `line` in place of the trace's corners from `first` to `last`.
  double costOf(int index, std::size_t first, std::size_t last, std::span<const Point> line) const {
    const Trace& trace = geometry_.traces[index];
    const std::vector<Point>& corners = trace.corners;
    const bool atEnd = last + 1 == corners.size();
    double sum = lineCost_.ofLine(line, first == 0 ? Point{} : corners[first] - corners[first - 1],
                                  atEnd ? Point{} : corners[last + 1] - corners[last]);
    const std::size_t n = line.size();
    if (first == 0)
      sum += angleCosts(trace.junctions[0], index, (line[1] == line[0] ? line[n - 1] : line[1]) - line[0]);
    if (atEnd)
      sum += angleCosts(trace.junctions[1], index,
                        (line[n - 2] == line[n - 1] ? line[0] : line[n - 2]) - line[n - 1]);
    return sum;
  }

  bool shortcut(int index, std::size_t first, std::size_t last) {
    Trace& trace = geometry_.traces[index];
    std::vector<Point>& corners = trace.corners;
    const double before = costOf(index, first, last, std::span(corners).subspan(first, last - first + 1));
    std::array<std::pair<double, Point>, 2> ways;
    for (const int i : {0, 1}) {
      const Point corner = geo::doglegCorner(corners[first], corners[last], i == 0);
      ways[i] = {costOf(index, first, last, std::array{corners[first], corner, corners[last]}), corner};
    }
    if (ways[1] < ways[0]) std::swap(ways[0], ways[1]);
    for (const auto& [after, corner] : std::span(ways).first(ways[0] == ways[1] ? 1 : 2)) {
      if (after > before - lineCost_.minGain() ||
          !fits(std::array{corners[first], corner, corners[last]}, trace))
        continue;
      const auto from = corners.begin() + static_cast<std::ptrdiff_t>(first) + 1;
      corners.insert(corners.erase(from, corners.begin() + static_cast<std::ptrdiff_t>(last)), corner);
      geo::straighten(corners);
      return changed_ = true;
    }
    return false;
  }

  void pull(int index) {
    const Trace& trace = geometry_.traces[index];
    for (std::size_t first = 0; !trace.rigid && first + 1 < trace.corners.size();) {
      std::size_t last = std::min(first + doglegReach, trace.corners.size() - 1);
      while (last > first && !shortcut(index, first, last)) --last;
      if (last == first) ++first;
    }
  }

  /// Cuts each corner of 90 degrees or more as far back as fits.
  void chamfer(Trace& trace) {
    std::vector<Point>& corners = trace.corners;
    for (std::size_t i = 1; !trace.rigid && i + 1 < corners.size(); ++i) {
      const Point in = corners[i] - corners[i - 1];
      const Point out = corners[i + 1] - corners[i];
      if (lineCost_.ofTurn(in, out) <= 2 * lineCost_.ofTurn({1, 0}, {1, 1})) continue;
      const double most = std::min(geo::length(in), geo::length(out));
      for (int halvings = 1; most / (1 << halvings) > geo::real(trace.width) / 4; ++halvings) {
        const double cut = most / (1 << halvings);
        const Point from = corners[i] - geo::withLength(in, cut);
        const Point to = corners[i] + geo::withLength(out, cut);
        if (!geo::isOctilinear(to - from) || !fits(std::array{from, to}, trace)) continue;
        corners[i] = to;
        corners.insert(corners.begin() + static_cast<std::ptrdiff_t>(i), from);
        changed_ = true;
        break;
      }
    }
  }

  /// The ways for a trace that ends at its last corner to end at `to` instead, the best first.
  std::vector<Ending> endingsOf(int index, Point to) const {
    const std::vector<Point>& corners = geometry_.traces[index].corners;
    std::vector<Ending> endings;
    for (std::size_t back = 1; back <= 3 && back <= corners.size(); ++back) {
      const std::size_t from = corners.size() - back;
      const Point before = from == 0 ? Point{} : corners[from] - corners[from - 1];
      double old = lineCost_.ofLine(std::span(corners).subspan(from), before);
      const int far = geometry_.traces[index].junctions[0];
      if (from == 0) old += angleCosts(far, index, corners[1] - corners[0]);
      for (const bool diagonalFirst : {true, false}) {
        const std::array line{corners[from], geo::doglegCorner(corners[from], to, diagonalFirst), to};
        double now = lineCost_.ofLine(line, before);
        if (from == 0) now += angleCosts(far, index, (line[1] == line[0] ? line[2] : line[1]) - line[0]);
        if (diagonalFirst || line[1] != line[0]) endings.push_back({from, line, old - now});
      }
    }
    std::ranges::stable_sort(endings, std::greater(), &Ending::gain);
    return endings;
  }

  /// Moves a junction if its traces can follow it, and gain more than `least` by it.
  bool move(int junction, Point to, double least) {
    const std::vector<int>& arms = at_[junction];
    std::vector<std::vector<Ending>> choices;
    double gain = 0;
    for (const int arm : arms) gain += choices.emplace_back(endingsOf(arm, to)).front().gain;
    for (const int arm : arms)
      gain += angleCosts(junction, arm, leaving(geometry_.traces[arm], junction)) / 2;
    if (gain <= least || !fitsJunction(obstacles_, geometry_, junction, to)) return false;
    std::vector<Ending> chosen;
    for (std::size_t i = 0; i < arms.size(); ++i) {
      gain -= choices[i].front().gain;
      const auto works = [&](const Ending& e) {
        return gain + e.gain > least && fits(e.line, geometry_.traces[arms[i]]);
      };
      const auto found = std::ranges::find_if(choices[i], works);
      if (found == choices[i].end()) return false;
      gain += found->gain;
      for (std::size_t j = 0; j < i; ++j)
        gain -= angleCost(junction, arms[i], found->leaving(), arms[j], chosen[j].leaving());
      chosen.push_back(*found);
    }
    if (gain <= least) return false;
    for (std::size_t i = 0; i < arms.size(); ++i) {
      std::vector<Point>& corners = geometry_.traces[arms[i]].corners;
      corners.resize(chosen[i].kept);
      corners.insert(corners.end(), chosen[i].line.begin(), chosen[i].line.end());
      geo::straighten(corners);
    }
    geometry_.junctions[junction].at = to;
    return changed_ = true;
  }

  /// Turns the junction's traces to end at it. False if it cannot move.
  bool orientTowards(int junction) {
    for (const int arm : at_[junction]) {
      Trace& trace = geometry_.traces[arm];
      if (trace.rigid || trace.junctions[0] == trace.junctions[1]) return false;
      if (trace.junctions[1] != junction) trace.reverse();
    }
    return !at_[junction].empty();
  }

  void moveToAnchor(int junction) {
    const Junction& at = geometry_.junctions[junction];
    if (at.group != nullptr && at.at != at.anchor && orientTowards(junction))
      move(junction, at.anchor, -std::numeric_limits<double>::max());
  }

  /// Tries a via or a branch point where its traces would have a corner less.
  void slide(int junction) {
    if (geometry_.junctions[junction].group != nullptr || !orientTowards(junction)) return;
    const Point now = geometry_.junctions[junction].at;
    std::vector<std::pair<Point, Point>> lines;  // a point, and a direction
    std::vector<Point> places;
    for (const int arm : at_[junction]) {
      const std::vector<Point>& corners = geometry_.traces[arm].corners;
      const std::size_t last = corners.size() - 1;
      lines.emplace_back(now, now - corners[last - 1]);
      if (last < 2) continue;
      const Point along = corners[last - 1] - corners[last - 2];
      lines.emplace_back(corners[last - 1], along);
      places.push_back(corners[last - 1]);
      places.push_back(
          geo::crossingOf(corners[last - 1], along, now, geo::perpendicular(along)).value_or(now));
    }
    for (std::size_t i = 0; i < lines.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        places.push_back(
            geo::crossingOf(lines[i].first, lines[i].second, lines[j].first, lines[j].second).value_or(now));
      }
    }
    sortUnique(places);
    for (const Point place : places)
      if (place != now && geo::distance(place, now) <= geo::real(junctionReach * spacing_) &&
          move(junction, place, lineCost_.minGain()))
        return;
  }

  NetGeometry& geometry_;
  const Obstacles& obstacles_;
  Coord spacing_;
  LineCost lineCost_;
  std::vector<std::vector<int>> at_;
  bool changed_ = false;
};

auto orderOf(const Track& t) { return std::tuple(t.a, t.b, t.width, t.layer); }

Wiring wiringOf(const NetGeometry& geometry) {
  Wiring wiring;
  geometry.addTo(wiring);
  for (Track& track : wiring.tracks)
    if (track.b < track.a) std::swap(track.a, track.b);

  std::ranges::sort(wiring.tracks, {}, orderOf);
  return wiring;
}

/// What `from` has and `other` lacks.
Wiring beyond(const Wiring& from, const Wiring& other) {
  Wiring only;

  std::ranges::set_difference(from.tracks, other.tracks, std::back_inserter(only.tracks), {}, orderOf,
                              orderOf);
  std::ranges::copy_if(from.vias, std::back_inserter(only.vias),
                       [&](const Via& via) { return std::ranges::count(other.vias, via) == 0; });
  return only;
}

void exchange(Obstacles& obstacles, const Wiring& gone, const Wiring& come) {
  for (const Track& track : gone.tracks) obstacles.remove(track, none);
  for (const Via& via : gone.vias) obstacles.remove(via, none);
  for (const Track& track : come.tracks) obstacles.add(track, none);
  for (const Via& via : come.vias) obstacles.add(via, none);
}

/// A redrawn net, and how its copper differs from the old one's.
struct Redrawing {
  NetGeometry geometry;
  Wiring gone;
  Wiring come;
};

std::optional<Redrawing> redraw(const NetGeometry& old, const Obstacles& obstacles, Coord spacing) {
  NetGeometry geometry = old;
  if (!TrackPuller(geometry, obstacles, spacing).run()) return {};
  const Wiring before = wiringOf(old);
  const Wiring after = wiringOf(geometry);
  return Redrawing{std::move(geometry), beyond(before, after), beyond(after, before)};
}

bool stillFits(const Obstacles& obstacles, const Wiring& wiring) {
  return std::ranges::all_of(
             wiring.tracks, [&](const Track& track) { return obstacles.fits(track); }) &&
         std::ranges::all_of(
             wiring.vias, [&](const Via& via) { return fitsVia(obstacles, via); });
}

}  // namespace

void addTo(Obstacles& obstacles, const NetGeometry& geometry) { exchange(obstacles, {}, wiringOf(geometry)); }

void replaceIn(Obstacles& obstacles, const NetGeometry& old, const NetGeometry& now) {
  const Wiring before = wiringOf(old);
  const Wiring after = wiringOf(now);
  exchange(obstacles, beyond(before, after), beyond(after, before));
}

void pullTight(std::vector<NetGeometry>& geometries, Obstacles& obstacles, Coord spacing,
               const Monitor& monitor) {
  for (int pass = 0; pass < pullPasses; ++pass) {
    for (std::size_t first = 0; first < geometries.size() && !monitor.cancelled(); first += pullBatch) {
      const std::span batch =
          std::span(geometries).subspan(first, std::min(pullBatch, geometries.size() - first));
      std::vector<std::optional<Redrawing>> found(batch.size());
      parallelFor(batch.size(), [&](std::size_t i) { found[i] = redraw(batch[i], obstacles, spacing); });
      for (std::size_t i = 0; i < batch.size(); ++i) {
        std::optional<Redrawing>& redrawing = found[i];
        if (redrawing && !stillFits(obstacles, redrawing->come))
          redrawing = redraw(batch[i], obstacles, spacing);
        if (!redrawing) continue;
        exchange(obstacles, redrawing->gone, redrawing->come);
        batch[i] = std::move(redrawing->geometry);
      }
    }
  }
}

int dropIllegal(std::vector<NetGeometry>& geometries, Obstacles& obstacles) {
  int dropped = 0;
  for (NetGeometry& geometry : geometries) {
    NetGeometry kept = geometry;
    std::vector<bool> broken(geometry.junctions.size());
    for (int junction = 0; junction < std::ssize(geometry.junctions); ++junction) {
      broken[junction] = !fitsJunction(obstacles, kept, junction, kept.junctions[junction].at);
      if (broken[junction]) kept.junctions[junction].vias.clear();
    }
    const auto count = std::erase_if(kept.traces, [&](const Trace& trace) {
      return broken[trace.junctions[0]] || broken[trace.junctions[1]] ||
             !fitsLine(obstacles, trace.corners, trace, geometry.net);
    });
    if (count == 0) continue;
    dropped += static_cast<int>(count);
    kept.dropLooseEnds();
    replaceIn(obstacles, geometry, kept);
    geometry = std::move(kept);
  }
  return dropped;
}

}  // namespace tollway::pcb
