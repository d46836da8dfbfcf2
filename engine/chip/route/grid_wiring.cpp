#include <algorithm>
#include <array>
#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/chip/route/grid_fabric.hpp"
#include "engine/search/tree.hpp"

namespace tollway {
namespace {

constexpr std::size_t netsInPiece = 2048;

std::int16_t& along(Tile& tile, Axis axis) {
  return axis == Axis::X ? tile.x : axis == Axis::Y ? tile.y : tile.layer;
}

/// Turns routes into their longest straight runs, in an order that does not depend on that of the steps.
class RunMaker {
 public:
  explicit RunMaker(const StepDecoder& decode) : decode_(decode) {}

  void append(std::span<const StepId> steps, std::vector<ChipSegment>& segments) {
    if (steps.empty()) return;
    const std::span<const Run> runs = sorted(gather(steps));
    for (std::size_t i = 0; i < runs.size(); ++i) {
      Run run = runs[i];
      while (i + 1 < runs.size() && runs[i + 1].first == run.last + 1) run.last = runs[++i].last;
      segments.push_back(segmentOf(run));
    }
  }

 private:
  /// Keys: the axis, the layer, y and x, with the coordinate along the axis moved to the end.
  struct Run {
    std::uint64_t first, last;
  };
  static constexpr std::array<std::array<int, 3>, 3> shifts{{{0, 32, 48}, {16, 0, 48}, {16, 32, 0}}};
  /// Up to here, counting the runs before each is quicker than a sort, for it takes no branches.
  static constexpr std::size_t fewRuns = 48;

  std::uint64_t keyOf(StepId step) const {
    const auto [tile, axis] = decode_(step);
    const std::array<int, 3>& shift = shifts[static_cast<int>(axis)];
    const auto bits = [](auto value) { return static_cast<std::uint64_t>(value); };
    return bits(axis) << 56 | bits(tile.x) << shift[0] | bits(tile.y) << shift[1] |
           bits(tile.layer) << shift[2];
  }

  static ChipSegment segmentOf(const Run& run) {
    const std::array<int, 3>& shift = shifts[run.first >> 56];
    const auto tileOf = [&](std::uint64_t key) {
      return Tile{static_cast<std::int16_t>(key >> shift[0]), static_cast<std::int16_t>(key >> shift[1]),
                  static_cast<std::int16_t>(key >> shift[2] & 0xff)};
    };
    return {tileOf(run.first), tileOf(run.last + 1)};
  }

  /// Steps mostly follow each other, which leaves far less to sort.
  std::span<Run> gather(std::span<const StepId> steps) {
    runs_.resize(std::max(runs_.size(), steps.size()));
    Run* next = runs_.data();
    std::uint64_t start = keyOf(steps[0]), previous = start;
    for (const StepId step : steps.subspan(1)) {
      const std::uint64_t key = keyOf(step);
      const std::uint64_t breaks = key - previous + 1 > 2 ? 1 : 0;
      *next = {start, previous};
      next += breaks;
      start += (key - start) & -breaks;
      previous = key;
    }
    *next++ = {start, previous};
    const std::span<Run> runs(runs_.data(), next);
    for (Run& run : runs) {
      const std::uint64_t first = std::min(run.first, run.last);
      run = {first, run.first + run.last - first};
    }
    return runs;
  }

  std::span<const Run> sorted(std::span<Run> runs) {
    if (runs.size() > fewRuns) {
      std::ranges::sort(runs, {}, &Run::first);
      return runs;
    }
    for (const Run& run : runs) {
      std::size_t before = 0;
      for (const Run& other : runs) before += other.first < run.first ? 1 : 0;
      few_[before] = run;
    }
    return {few_.data(), runs.size()};
  }

  const StepDecoder& decode_;
  std::vector<Run> runs_;
  std::array<Run, fewRuns> few_{};
};

}  // namespace

ChipWiring GridFabric::wiringOf(const std::vector<Route>& routes) const {
  std::vector<ChipWiring> pieces((routes.size() + netsInPiece - 1) / netsInPiece);
  parallelFor(pieces.size(), [&](std::size_t p) {
    RunMaker runs(decode_);
    for (std::size_t n = p * netsInPiece; n < std::min(routes.size(), (p + 1) * netsInPiece); ++n) {
      if (n + 4 < routes.size()) __builtin_prefetch(routes[n + 4].steps.data());
      runs.append(routes[n].steps, pieces[p].segments);
      pieces[p].addNet({});
    }
  });
  ChipWiring wiring;
  std::size_t total = 0;
  for (const ChipWiring& piece : pieces) total += piece.segments.size();
  wiring.segments.reserve(total);
  wiring.starts.reserve(routes.size() + 1);
  for (ChipWiring& piece : pieces) {
    const std::uint32_t offset = wiring.starts.back();
    for (const std::uint32_t end : std::span(piece.starts).subspan(1)) wiring.starts.push_back(offset + end);
    wiring.segments.insert(wiring.segments.end(), piece.segments.begin(), piece.segments.end());
    piece = {};
  }
  return wiring;
}

std::vector<Route> GridFabric::routesOf(const ChipWiring& wiring) const {
  std::vector<Route> routes(facts_.nets);
  PreorderTree tree;
  std::vector<PreorderTree::StepLink> links;
  std::vector<std::uint32_t> pins;
  for (std::uint32_t n = 0; n < std::min(routes.size(), wiring.netCount()); ++n) {
    links.clear();
    pins.clear();
    for (const Tile pin : pinsOf(NetId{n})) pins.push_back(chip_.nodeOf(pin));
    if (pins.empty()) continue;
    for (const ChipSegment& segment : wiring.of(n)) {
      const Axis axis = segment.axis();
      const Grid::WireLayer& layer = gridOf(NetId{n}).layers[segment.from.layer];
      if ((axis == Axis::X && !layer.alongX) || (axis == Axis::Y && !layer.alongY)) continue;
      for (Tile at = segment.from; at != segment.to;) {
        const Tile from = at;
        ++along(at, axis);
        links.push_back({chip_.nodeOf(from), chip_.nodeOf(at), chip_.edgeOf(from, axis)});
      }
    }
    tree.build(links, pins, grid_.nodeCount());
    for (std::uint32_t at = 1; at < tree.size(); ++at) routes[n].steps.push_back(StepId{tree[at].step});
    routes[n].cost = costOf(routes[n].steps);
    routes[n].open = tree.missingPins();
  }
  return routes;
}

}  // namespace tollway
