#include "engine/geometry/strips.hpp"

#include <algorithm>

#include "engine/base/parallel.hpp"

namespace tollway::geo {
namespace {

constexpr std::size_t cornersPerStrip = 1200;
/// Narrower strips, in reaches, would be mostly overlap.
constexpr Coord reachesPerStrip = 12;
/// Two strips round the place where a side crosses their border differently, by less than this.
constexpr Coord rounding = 3;

Point crossingAt(Point a, Point b, Coord x) {
  if (b < a) std::swap(a, b);
  return {x, a.y + nearest(real(b.y - a.y) * real(x - a.x) / real(b.x - a.x))};
}

/// What lies to one side of x. Its parts stay joined along that line, which changes no winding number.
Ring cropped(const Ring& ring, Coord x, bool keepRight) {
  Ring kept;
  Point before = ring.back();
  for (const Point corner : ring) {
    if ((before.x >= x) != (corner.x >= x)) kept.push_back(crossingAt(before, corner, x));
    if ((corner.x >= x) == keepRight) kept.push_back(corner);
    before = corner;
  }
  return kept;
}

Rings between(const Rings& rings, const std::vector<Box>& bounds, Coord left, Coord right) {
  Rings kept;
  for (std::size_t i = 0; i < rings.size(); ++i) {
    if (bounds[i].high.x < left || bounds[i].low.x >= right) continue;
    Ring ring = bounds[i].low.x < left ? cropped(rings[i], left, true) : rings[i];
    if (bounds[i].high.x >= right) ring = cropped(ring, right, false);
    if (ring.size() > 2) kept.push_back(std::move(ring));
  }
  return kept;
}

/// One strip's part of the result: whole rings, and lines that start and end on its borders.
struct StripResult {
  Rings whole;
  Rings lines;

  void add(Ring ring, Coord left, Coord right) {
    const auto sideOf = [&](Point p) { return p.x < left ? -1 : p.x >= right ? 1 : 0; };
    const auto outside = std::ranges::find_if(ring, sideOf);
    if (outside == ring.end()) return whole.push_back(std::move(ring));
    std::ranges::rotate(ring, outside);
    ring.push_back(ring.front());
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const int from = sideOf(ring[i - 1]);
      const int to = sideOf(ring[i]);
      if (from == to && to != 0) continue;
      if (from != 0) lines.push_back({crossingAt(ring[i - 1], ring[i], from < 0 ? left : right)});
      lines.back().push_back(to == 0 ? ring[i] : crossingAt(ring[i - 1], ring[i], to < 0 ? left : right));
    }
  }
};

/// Drops the corners that joining has made, where the ring runs straight on.
Ring withoutSeams(const Ring& ring, const std::vector<bool>& onSeam) {
  Ring kept;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point before = kept.empty() ? ring.back() : kept.back();
    const Point after = i + 1 < ring.size() || kept.empty() ? ring[(i + 1) % ring.size()] : kept.front();
    if (!onSeam[i] || !closerThan(before, after, ring[i], rounding)) kept.push_back(ring[i]);
  }
  return kept;
}

/// On each border as many lines end as start, and the nth end goes on with the nth start.
void joinLines(const Rings& lines, Rings& rings) {
  std::vector<std::pair<Point, std::size_t>> starts;
  std::vector<std::pair<Point, std::size_t>> ends;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    starts.emplace_back(lines[i].front(), i);
    ends.emplace_back(lines[i].back(), i);
  }
  std::ranges::sort(starts);
  std::ranges::sort(ends);
  std::vector<std::size_t> next(lines.size());
  for (std::size_t i = 0; i < lines.size(); ++i) next[ends[i].second] = starts[i].second;
  std::vector<bool> used(lines.size());
  for (std::size_t first = 0; first < lines.size(); ++first) {
    Ring ring;
    std::vector<bool> onSeam;
    for (std::size_t line = first; !used[line]; line = next[line]) {
      used[line] = true;
      ring.insert(ring.end(), lines[line].begin(), lines[line].end());
      onSeam.push_back(true);
      onSeam.resize(ring.size());
      onSeam.back() = true;
    }
    if (!ring.empty()) rings.push_back(withoutSeams(ring, onSeam));
  }
}

}  // namespace

Rings inStrips(const Rings& first, const Rings& second, Coord reach, const RingOperation& operation) {
  std::size_t corners = 0;
  for (const Rings* rings : {&first, &second})
    for (const Ring& ring : *rings) corners += ring.size();
  if (corners < 2 * cornersPerStrip) return operation(first, second);

  Box all;
  std::array<std::vector<Box>, 2> bounds;
  for (const Ring& ring : first) all.include(bounds[0].emplace_back(boundsOf(ring)));
  for (const Ring& ring : second) all.include(bounds[1].emplace_back(boundsOf(ring)));
  const Coord margin = reach + micrometre;
  const Coord count =
      std::min(static_cast<Coord>(corners / cornersPerStrip), all.width() / (reachesPerStrip * margin));
  if (count < 2) return operation(first, second);

  all = all.grown(2 * margin);
  // An odd number of nanometres keeps a border off the corners of most drawings.
  const auto border = [&](Coord index) { return (all.low.x + all.width() * index / count) | 1; };
  std::vector<StripResult> strips(count);
  parallelFor(strips.size(), [&](std::size_t i) {
    const Coord left = border(static_cast<Coord>(i));
    const Coord right = border(static_cast<Coord>(i) + 1);
    for (Ring& ring : operation(between(first, bounds[0], left - margin, right + margin),
                                between(second, bounds[1], left - margin, right + margin)))
      strips[i].add(std::move(ring), left, right);
  });
  Rings rings;
  Rings lines;
  for (StripResult& strip : strips) {
    std::ranges::move(strip.whole, std::back_inserter(rings));
    std::ranges::move(strip.lines, std::back_inserter(lines));
  }
  joinLines(lines, rings);
  return rings;
}

}  // namespace tollway::geo
