#include "engine/geometry/strips.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"

namespace tollway::geo {
namespace {

constexpr std::size_t cornersPerStrip = 1200;
/// Narrower strips, in reaches, would be mostly overlap.
constexpr Coord reachesPerStrip = 12;
/// Two strips round the place where a side crosses their border differently, by less than this.
constexpr Coord rounding = 3;
/// A memo holds up to twice as many.
constexpr std::size_t cornersRemembered = 1 << 19;

Point crossingAt(Point a, Point b, Coord x) {
  if (b < a) std::swap(a, b);
  return {x, a.y + nearest(real(b.y - a.y) * real(x - a.x) / real(b.x - a.x))};
}

/// What lies to one side of x. Its parts stay joined along that line, which changes no winding number.
Ring cropped(const Ring& ring, Coord x, bool keepRight) {
  if (ring.empty()) return {};
  Ring kept;
  kept.reserve(std::min(ring.size() + 2, cornersPerStrip));
  Point before = ring.back();
  for (const Point corner : ring) {
    if ((before.x >= x) != (corner.x >= x)) kept.push_back(crossingAt(before, corner, x));
    if ((corner.x >= x) == keepRight) kept.push_back(corner);
    before = corner;
  }
  return kept;
}

/// A ring that reaches into a strip.
struct RingInStrip {
  const Ring* ring;
  Box bounds;
};

Rings between(const std::vector<RingInStrip>& rings, Coord left, Coord right) {
  Rings kept;
  kept.reserve(rings.size());
  for (const auto& [whole, bounds] : rings) {
    Ring ring = bounds.low.x < left ? cropped(*whole, left, true) : *whole;
    if (bounds.high.x >= right) ring = cropped(ring, right, false);
    if (ring.size() > 2) kept.push_back(std::move(ring));
  }
  return kept;
}

/// Their order, and where each starts, depend on what lies in other strips. Neither this nor `hashOf` heeds
/// them.
Rings applyInOrder(const RingOperation& operation, Rings first, Rings second) {
  for (Rings* rings : {&first, &second}) {
    for (Ring& ring : *rings) std::ranges::rotate(ring, std::ranges::min_element(ring));
    std::ranges::sort(*rings);
  }
  return operation.apply(first, second);
}

std::uint64_t hashOf(const Rings& rings) {
  const auto hashOfCorner = [](Point p) { return mix(0, static_cast<std::uint64_t>(p.x) << 32 ^ p.y); };
  std::uint64_t hash = 0;
  for (const Ring& ring : rings) {
    std::uint64_t sides = 0;
    std::uint64_t before = hashOfCorner(ring.back());
    for (const Point p : ring) {
      const std::uint64_t corner = hashOfCorner(p);
      sides += std::rotl(std::exchange(before, corner), 29) * corner;
    }
    hash += mix(1, sides);
  }
  return hash;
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

Rings StripMemo::resultOf(const RingOperation& operation, Rings first, Rings second) {
  const std::uint64_t key = mix(mix(operation.name, hashOf(first)), hashOf(second));
  {
    const std::scoped_lock lock(mutex_);
    if (auto known = older_.extract(key)) keep(key, std::move(known.mapped()));
    for (const Results* results : {&newer_, &older_})
      if (const auto known = results->find(key); known != results->end()) return known->second;
  }
  Rings result = applyInOrder(operation, std::move(first), std::move(second));
  const std::scoped_lock lock(mutex_);
  keep(key, result);
  return result;
}

void StripMemo::keep(std::uint64_t key, Rings result) {
  for (const Ring& ring : result) newerCorners_ += ring.size();
  newer_.emplace(key, std::move(result));
  if (++newerCorners_ < cornersRemembered) return;
  older_ = std::exchange(newer_, {});
  newerCorners_ = 0;
}

Rings inStrips(const Rings& first, const Rings& second, const RingOperation& operation, StripMemo* memo) {
  std::size_t corners = 0;
  for (const Rings* rings : {&first, &second})
    for (const Ring& ring : *rings) corners += ring.size();
  if (corners < 2 * cornersPerStrip) return operation.apply(first, second);

  Box all;
  std::array<std::vector<RingInStrip>, 2> operands;
  for (const int side : {0, 1})
    for (const Ring& ring : side == 0 ? first : second)
      all.include(operands[side].emplace_back(RingInStrip{&ring, boundsOf(ring)}).bounds);
  const Coord margin = operation.reach + micrometre;
  // Borders at the multiples of a power of two stay where they are after a small change.
  const int shift = std::bit_width(static_cast<std::uint64_t>(
      std::max(all.width() / static_cast<Coord>(2 * corners / cornersPerStrip), reachesPerStrip * margin)));
  // An odd number of nanometres keeps a border off the corners of most drawings.
  const auto border = [&](Coord index) { return (index << shift) + 1; };
  all = all.grown(2 * margin);
  const Coord firstStrip = all.low.x >> shift;
  std::vector<StripResult> strips((all.high.x >> shift) - firstStrip + 1);
  if (strips.size() < 2) return operation.apply(first, second);
  const auto stripAt = [&](Coord x) { return ((x - 1) >> shift) - firstStrip; };
  std::vector<std::array<std::vector<RingInStrip>, 2>> within(strips.size());
  for (const int side : {0, 1})
    for (const RingInStrip& each : operands[side])
      for (Coord i = stripAt(each.bounds.low.x - margin);
           !each.bounds.empty() && i <= stripAt(each.bounds.high.x + margin); ++i)
        within[i][side].push_back(each);
  parallelFor(strips.size(), [&](std::size_t i) {
    const Coord left = border(firstStrip + static_cast<Coord>(i));
    const Coord right = border(firstStrip + static_cast<Coord>(i) + 1);
    const auto operand = [&](int side) { return between(within[i][side], left - margin, right + margin); };
    for (Ring& ring : memo != nullptr ? memo->resultOf(operation, operand(0), operand(1))
                                      : applyInOrder(operation, operand(0), operand(1)))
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
