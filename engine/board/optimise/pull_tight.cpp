#include "engine/board/optimise/pull_tight.hpp"

#include "engine/base/parallel.hpp"
#include "engine/board/optimise/stroke.hpp"

namespace tollway::lattice {
namespace {

using geo::Coord;
using geo::Point;

constexpr int tidyPasses = 3;
/// Nets redrawn side by side against one state: threads kept busy against changes that must be undone.
constexpr std::size_t tidyBatch = 16;
/// The most corners that one dogleg may replace.
constexpr std::size_t doglegReach = 8;
/// How far a via or a branch point may move at once, in spacings.
constexpr Coord knotReach = 6;
constexpr Coord widthGrain = 5 * geo::micrometre;

bool fitsLine(const pcb::Obstacles& obstacles, std::span<const Point> corners, const Trace& like, int net) {
  for (std::size_t i = 1; i < corners.size(); ++i) {
    if (corners[i - 1] != corners[i] &&
        !obstacles.fits(pcb::Track{corners[i - 1], corners[i], like.width, like.layer, net})) {
      return false;
    }
  }
  return true;
}

/// Ignores the net's own new vias, which `obstacles` may hold at places that they have since left.
bool fitsVia(const pcb::Obstacles& obstacles, const pcb::Via& via) {
  bool clear = obstacles.onBoard(via.at);
  for (const pcb::Item& item : pcb::itemsOf(via)) {
    clear = clear && !obstacles.rules().disallows(item);
    const geo::Box near = geo::boundsOf(item.shape).grown(obstacles.rules().maxClearance());
    obstacles.forEach(near, item.layers, [&](const pcb::Item& other) {
      if (!clear || (other.net == via.net && other.isWiring() && other.index == pcb::none)) return;
      const Coord gap = obstacles.rules().clearance(item, other);
      clear = gap == pcb::unconstrained || !geo::closerThan(other.shape, item.shape, gap);
    });
  }
  return clear;
}

bool fitsKnot(const pcb::Obstacles& obstacles, const Sketch& sketch, int index, Point at) {
  return std::ranges::all_of(sketch.knots[index].vias, [&](const pcb::ViaType& type) {
    for (const Knot& other : sketch.knots) {
      if (&other == &sketch.knots[index] || other.vias.empty() ||
          geo::distance(other.at, at) > 4 * geo::real(type.diameter))
        continue;
      const Coord apart = obstacles.rules().viaPitch(sketch.net, type, sketch.net, other.vias.front());
      if (geo::distance(other.at, at) < geo::real(apart)) return false;
    }
    return fitsVia(obstacles, {at, type, sketch.net});
  });
}

/// Redraws one net against frozen obstacles.
class Tidier {
 public:
  Tidier(Sketch& sketch, const pcb::Obstacles& obstacles, Coord spacing)
      : sketch_(sketch), obstacles_(obstacles), spacing_(spacing), looks_(spacing) {}

  /// Returns whether anything changed.
  bool run() {
    for (Trace& trace : sketch_.traces) widen(trace);
    sketch_.mergeTraces();
    at_ = sketch_.tracesAtKnots();
    for (int knot = 0; knot < std::ssize(sketch_.knots); ++knot) goHome(knot);
    for (int trace = 0; trace < std::ssize(sketch_.traces); ++trace) pull(trace);
    for (int knot = 0; knot < std::ssize(sketch_.knots); ++knot) slide(knot);
    for (Trace& trace : sketch_.traces) chamfer(trace);
    return changed_;
  }

 private:
  /// A trace's new end: from one of its last corners, by a dogleg, to a knot's new place.
  struct Ending {
    std::size_t kept = 0;  // corners that stay
    std::array<Point, 3> line;
    double gain = 0;

    Point leaving() const { return (line[1] == line[2] ? line[0] : line[1]) - line[2]; }
  };

  bool fits(std::span<const Point> corners, const Trace& like) const {
    return fitsLine(obstacles_, corners, like, sketch_.net);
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

  static Point leaving(const Trace& trace, int knot) {
    const std::vector<Point>& corners = trace.corners;
    return trace.knots[0] == knot ? corners[1] - corners[0] : corners[corners.size() - 2] - corners.back();
  }

  /// What it costs for two traces to leave a knot in these directions.
  double meeting(int knot, int first, Point firstWay, int second, Point secondWay) const {
    const Knot& at = sketch_.knots[knot];
    if (first == second || sketch_.traces[first].layer != sketch_.traces[second].layer) return 0;
    const bool corner = at_[knot].size() == 2 && at.vias.empty() && at.group == nullptr;
    return corner ? looks_.ofTurn(-firstWay, secondWay) : looks_.ofFork(firstWay, secondWay);
  }

  double meetings(int knot, int trace, Point way) const {
    double sum = 0;
    for (const int other : at_[knot])
      sum += meeting(knot, trace, way, other, leaving(sketch_.traces[other], knot));
    return sum;
  }

  /// The looks of `line` in the place of the trace's corners from `first` to `last`.
  double looksOf(int index, std::size_t first, std::size_t last, std::span<const Point> line) const {
    const Trace& trace = sketch_.traces[index];
    const std::vector<Point>& corners = trace.corners;
    const bool atEnd = last + 1 == corners.size();
    double sum = looks_.ofLine(line, first == 0 ? Point{} : corners[first] - corners[first - 1],
                               atEnd ? Point{} : corners[last + 1] - corners[last]);
    const std::size_t n = line.size();
    if (first == 0)
      sum += meetings(trace.knots[0], index, (line[1] == line[0] ? line[n - 1] : line[1]) - line[0]);
    if (atEnd)
      sum +=
          meetings(trace.knots[1], index, (line[n - 2] == line[n - 1] ? line[0] : line[n - 2]) - line[n - 1]);
    return sum;
  }

  bool shortcut(int index, std::size_t first, std::size_t last) {
    Trace& trace = sketch_.traces[index];
    std::vector<Point>& corners = trace.corners;
    const double before = looksOf(index, first, last, std::span(corners).subspan(first, last - first + 1));
    std::array<std::pair<double, Point>, 2> ways;
    for (const int i : {0, 1}) {
      const Point corner = doglegCorner(corners[first], corners[last], i == 0);
      ways[i] = {looksOf(index, first, last, std::array{corners[first], corner, corners[last]}), corner};
    }
    if (ways[1] < ways[0]) std::swap(ways[0], ways[1]);
    for (const auto& [after, corner] : std::span(ways).first(ways[0] == ways[1] ? 1 : 2)) {
      if (after > before - looks_.leastGain() ||
          !fits(std::array{corners[first], corner, corners[last]}, trace))
        continue;
      const auto from = corners.begin() + static_cast<std::ptrdiff_t>(first) + 1;
      corners.insert(corners.erase(from, corners.begin() + static_cast<std::ptrdiff_t>(last)), corner);
      straighten(corners);
      return changed_ = true;
    }
    return false;
  }

  void pull(int index) {
    const Trace& trace = sketch_.traces[index];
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
      if (looks_.ofTurn(in, out) <= 2 * looks_.ofTurn({1, 0}, {1, 1})) continue;
      const double most = std::min(geo::length(in), geo::length(out));
      for (int halvings = 1; most / (1 << halvings) > geo::real(trace.width) / 4; ++halvings) {
        const double cut = most / (1 << halvings);
        const Point from = corners[i] - geo::withLength(in, cut);
        const Point to = corners[i] + geo::withLength(out, cut);
        if (!isOctilinear(to - from) || !fits(std::array{from, to}, trace)) continue;
        corners[i] = to;
        corners.insert(corners.begin() + static_cast<std::ptrdiff_t>(i), from);
        changed_ = true;
        break;
      }
    }
  }

  /// The ways for a trace that ends at its last corner to end at `to` instead, the best first.
  std::vector<Ending> endingsOf(int index, Point to) const {
    const std::vector<Point>& corners = sketch_.traces[index].corners;
    std::vector<Ending> endings;
    for (std::size_t back = 1; back <= 3 && back <= corners.size(); ++back) {
      const std::size_t from = corners.size() - back;
      const Point before = from == 0 ? Point{} : corners[from] - corners[from - 1];
      double old = looks_.ofLine(std::span(corners).subspan(from), before);
      const int far = sketch_.traces[index].knots[0];
      if (from == 0) old += meetings(far, index, corners[1] - corners[0]);
      for (const bool diagonalFirst : {true, false}) {
        const std::array line{corners[from], doglegCorner(corners[from], to, diagonalFirst), to};
        double now = looks_.ofLine(line, before);
        if (from == 0) now += meetings(far, index, (line[1] == line[0] ? line[2] : line[1]) - line[0]);
        if (diagonalFirst || line[1] != line[0]) endings.push_back({from, line, old - now});
      }
    }
    std::ranges::stable_sort(endings, std::greater(), &Ending::gain);
    return endings;
  }

  /// Moves a knot if its traces can follow it, and gain more than `least` by it.
  bool move(int knot, Point to, double least) {
    const std::vector<int>& arms = at_[knot];
    std::vector<std::vector<Ending>> choices;
    double gain = 0;
    for (const int arm : arms) gain += choices.emplace_back(endingsOf(arm, to)).front().gain;
    for (const int arm : arms) gain += meetings(knot, arm, leaving(sketch_.traces[arm], knot)) / 2;
    if (gain <= least || !fitsKnot(obstacles_, sketch_, knot, to)) return false;
    std::vector<Ending> chosen;
    for (std::size_t i = 0; i < arms.size(); ++i) {
      gain -= choices[i].front().gain;
      const auto works = [&](const Ending& e) {
        return gain + e.gain > least && fits(e.line, sketch_.traces[arms[i]]);
      };
      const auto found = std::ranges::find_if(choices[i], works);
      if (found == choices[i].end()) return false;
      gain += found->gain;
      for (std::size_t j = 0; j < i; ++j)
        gain -= meeting(knot, arms[i], found->leaving(), arms[j], chosen[j].leaving());
      chosen.push_back(*found);
    }
    if (gain <= least) return false;
    for (std::size_t i = 0; i < arms.size(); ++i) {
      std::vector<Point>& corners = sketch_.traces[arms[i]].corners;
      corners.resize(chosen[i].kept);
      corners.insert(corners.end(), chosen[i].line.begin(), chosen[i].line.end());
      straighten(corners);
    }
    sketch_.knots[knot].at = to;
    return changed_ = true;
  }

  /// Turns the knot's traces to end at it. False if it cannot move.
  bool gather(int knot) {
    for (const int arm : at_[knot]) {
      Trace& trace = sketch_.traces[arm];
      if (trace.rigid || trace.knots[0] == trace.knots[1]) return false;
      if (trace.knots[1] != knot) trace.reverse();
    }
    return !at_[knot].empty();
  }

  void goHome(int knot) {
    const Knot& at = sketch_.knots[knot];
    if (at.group != nullptr && at.at != at.home && gather(knot))
      move(knot, at.home, -std::numeric_limits<double>::max());
  }

  /// Tries a via or a branch point where its traces would have a corner less.
  void slide(int knot) {
    if (sketch_.knots[knot].group != nullptr || !gather(knot)) return;
    const Point now = sketch_.knots[knot].at;
    std::vector<std::pair<Point, Point>> lines;  // a point, and a direction
    std::vector<Point> places;
    for (const int arm : at_[knot]) {
      const std::vector<Point>& corners = sketch_.traces[arm].corners;
      const std::size_t last = corners.size() - 1;
      lines.emplace_back(now, now - corners[last - 1]);
      if (last < 2) continue;
      const Point along = corners[last - 1] - corners[last - 2];
      lines.emplace_back(corners[last - 1], along);
      places.push_back(corners[last - 1]);
      places.push_back(crossingOf(corners[last - 1], along, now, geo::perpendicular(along)).value_or(now));
    }
    for (std::size_t i = 0; i < lines.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        places.push_back(
            crossingOf(lines[i].first, lines[i].second, lines[j].first, lines[j].second).value_or(now));
      }
    }
    std::ranges::sort(places);
    places.erase(std::ranges::unique(places).begin(), places.end());
    for (const Point place : places) {
      if (place != now && geo::distance(place, now) <= geo::real(knotReach * spacing_) &&
          move(knot, place, looks_.leastGain()))
        return;
    }
  }

  Sketch& sketch_;
  const pcb::Obstacles& obstacles_;
  Coord spacing_;
  Looks looks_;
  std::vector<std::vector<int>> at_;
  bool changed_ = false;
};

pcb::Wiring wiringOf(const Sketch& sketch) {
  pcb::Wiring wiring;
  sketch.addTo(wiring);
  for (pcb::Track& track : wiring.tracks) {
    if (track.b < track.a) std::swap(track.a, track.b);
  }
  const auto order = [](const pcb::Track& t) { return std::tuple(t.a, t.b, t.width, t.layer); };
  std::ranges::sort(wiring.tracks, {}, order);
  return wiring;
}

/// What `from` has and `other` lacks.
pcb::Wiring beyond(const pcb::Wiring& from, const pcb::Wiring& other) {
  pcb::Wiring only;
  const auto order = [](const pcb::Track& t) { return std::tuple(t.a, t.b, t.width, t.layer); };
  std::ranges::set_difference(from.tracks, other.tracks, std::back_inserter(only.tracks), {}, order, order);
  std::ranges::copy_if(from.vias, std::back_inserter(only.vias),
                       [&](const pcb::Via& via) { return std::ranges::count(other.vias, via) == 0; });
  return only;
}

void exchange(pcb::Obstacles& obstacles, const pcb::Wiring& gone, const pcb::Wiring& come) {
  for (const pcb::Track& track : gone.tracks) obstacles.remove(track, pcb::none);
  for (const pcb::Via& via : gone.vias) obstacles.remove(via, pcb::none);
  for (const pcb::Track& track : come.tracks) obstacles.add(track, pcb::none);
  for (const pcb::Via& via : come.vias) obstacles.add(via, pcb::none);
}

/// A redrawn sketch, and how its copper differs from the old one's.
struct Redrawing {
  Sketch sketch;
  pcb::Wiring gone;
  pcb::Wiring come;
};

std::optional<Redrawing> redraw(const Sketch& old, const pcb::Obstacles& obstacles, Coord spacing) {
  Sketch sketch = old;
  if (!Tidier(sketch, obstacles, spacing).run()) return {};
  const pcb::Wiring before = wiringOf(old);
  const pcb::Wiring after = wiringOf(sketch);
  return Redrawing{std::move(sketch), beyond(before, after), beyond(after, before)};
}

bool stillFits(const pcb::Obstacles& obstacles, const pcb::Wiring& wiring) {
  return std::ranges::all_of(wiring.tracks, [&](const pcb::Track& track) { return obstacles.fits(track); }) &&
         std::ranges::all_of(wiring.vias, [&](const pcb::Via& via) { return fitsVia(obstacles, via); });
}

}  // namespace

void addTo(pcb::Obstacles& obstacles, const Sketch& sketch) { exchange(obstacles, {}, wiringOf(sketch)); }

void tidy(std::vector<Sketch>& sketches, pcb::Obstacles& obstacles, Coord spacing, const Monitor& monitor) {
  for (int pass = 0; pass < tidyPasses; ++pass) {
    for (std::size_t first = 0; first < sketches.size() && !monitor.cancelled(); first += tidyBatch) {
      const std::span batch =
          std::span(sketches).subspan(first, std::min(tidyBatch, sketches.size() - first));
      std::vector<std::optional<Redrawing>> found(batch.size());
      parallelFor(batch.size(), [&](std::size_t i) { found[i] = redraw(batch[i], obstacles, spacing); });
      for (std::size_t i = 0; i < batch.size(); ++i) {
        std::optional<Redrawing>& redrawing = found[i];
        if (redrawing && !stillFits(obstacles, redrawing->come))
          redrawing = redraw(batch[i], obstacles, spacing);
        if (!redrawing) continue;
        exchange(obstacles, redrawing->gone, redrawing->come);
        batch[i] = std::move(redrawing->sketch);
      }
    }
  }
}

int dropMisfits(std::vector<Sketch>& sketches, pcb::Obstacles& obstacles) {
  int dropped = 0;
  for (Sketch& sketch : sketches) {
    Sketch kept = sketch;
    std::vector<bool> broken(sketch.knots.size());
    for (int knot = 0; knot < std::ssize(sketch.knots); ++knot) {
      broken[knot] = !fitsKnot(obstacles, kept, knot, kept.knots[knot].at);
      if (broken[knot]) kept.knots[knot].vias.clear();
    }
    const auto count = std::erase_if(kept.traces, [&](const Trace& trace) {
      return broken[trace.knots[0]] || broken[trace.knots[1]] ||
             !fitsLine(obstacles, trace.corners, trace, sketch.net);
    });
    if (count == 0) continue;
    dropped += static_cast<int>(count);
    kept.dropLooseEnds();
    exchange(obstacles, beyond(wiringOf(sketch), wiringOf(kept)), {});
    sketch = std::move(kept);
  }
  return dropped;
}

}  // namespace tollway::lattice
