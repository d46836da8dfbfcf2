#include "engine/chip/route/line_sweep.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <span>

#include "engine/base/vector_units.hpp"

namespace tollway {
namespace {

using Labels8 [[gnu::vector_size(16)]] = Label16;
using Labels16 [[gnu::vector_size(32)]] = Label16;
using Ints4 [[gnu::vector_size(16)]] = std::int32_t;
using Ints8 [[gnu::vector_size(32)]] = std::int32_t;
constexpr int block = LineSweep::block;

template <class V>
constexpr int lanesOf = sizeof(V) / sizeof(Label16);

template <class V>
TOLLWAY_KERNEL V load(const void* from) {
  V v;
  std::memcpy(&v, from, sizeof v);
  return v;
}
template <class V>
TOLLWAY_KERNEL void store(void* to, V v) {
  std::memcpy(to, &v, sizeof v);
}
template <class V>
TOLLWAY_KERNEL V least(V a, V b) {
  return a < b ? a : b;
}
template <class V>
TOLLWAY_KERNEL V greatest(V a, V b) {
  return a > b ? a : b;
}
template <class V>
TOLLWAY_KERNEL bool anySet(V v) {
  std::uint64_t any = 0;
  for (const std::uint64_t word : load<std::array<std::uint64_t, sizeof(V) / 8>>(&v)) any |= word;
  return any != 0;
}

/// Interleaves groups of `Group` labels from the low or the high halves of `a` and `b`, within each block.
template <int Group, bool High, class V, int... Lane>
TOLLWAY_KERNEL V interleave(V a, V b, std::integer_sequence<int, Lane...> /*lanes*/) {
  return __builtin_shufflevector(
      a, b,
      (Lane / block * block + (High ? block / 2 : 0) + Lane % block / (2 * Group) * Group + Lane % Group +
       Lane / Group % 2 * lanesOf<V>)...);
}

template <int Group, class V>
TOLLWAY_KERNEL void shuffleRows(const V (&in)[block], V (&out)[block]) {
  constexpr auto lanes = std::make_integer_sequence<int, lanesOf<V>>();
#pragma GCC unroll 4
  for (int pair = 0; pair < block / 2; ++pair) {
    const int first = pair / Group * 2 * Group + pair % Group;
    out[2 * pair] = interleave<Group, false>(in[first], in[first + Group], lanes);
    out[2 * pair + 1] = interleave<Group, true>(in[first], in[first + Group], lanes);
  }
}

/// Reads `block` columns of as many rows as a vector has lanes.
template <class V>
TOLLWAY_KERNEL void loadColumns(const Label16* from, std::ptrdiff_t stride, V (&columns)[block]) {
  V rows[block];
#pragma GCC unroll 8
  for (int i = 0; i < block; ++i) {
    const auto row = load<Labels8>(from + i * stride);
    if constexpr (lanesOf<V> == block) {
      rows[i] = row;
    } else {
      rows[i] = __builtin_shufflevector(row, load<Labels8>(from + (i + block) * stride), 0, 1, 2, 3, 4, 5, 6,
                                        7, 8, 9, 10, 11, 12, 13, 14, 15);
    }
  }
  shuffleRows<1>(rows, columns);
  shuffleRows<2>(columns, rows);
  shuffleRows<4>(rows, columns);
}

/// Calls Kernel::run<V>(line, arguments...) on strips that cover the lines, the widest first.
template <class Wide, class Kernel, class... Arguments>
TOLLWAY_KERNEL void forStrips(int lines, Arguments&&... arguments) {
  int line = 0;
  for (; line + lanesOf<Wide> <= lines; line += lanesOf<Wide>) Kernel::template run<Wide>(line, arguments...);
  if (lanesOf < Wide >> block && line < lines) Kernel::template run<Labels8>(line, arguments...);
}

/// Takes over the other layer's labels at the cost of a via, and carries them up each line and back down.
struct RelaxLines {
  template <class V>
  TOLLWAY_KERNEL static void run(int line, SweepLayer layer, SweepLayer other, Label16 via, bool& fell) {
    const std::ptrdiff_t stride = layer.lines;
    const Label16* across = other.labels + std::ptrdiff_t{line} * other.lines;
    std::ptrdiff_t at = line;
    V carried = V{} + Label16{LineSweep::highest}, label{}, changes{};
    for (int done = 0; done < layer.length; done += block) {
      V turned[block];
      loadColumns(across + done, other.lines, turned);
#pragma GCC unroll 8
      for (int i = 0; i < block; ++i, at += stride) {
        const V before = least(load<V>(layer.labels + at), turned[i] + via);
        label = least(before, carried);
        changes |= label ^ before;
        store(layer.labels + at, label);
        carried = label + load<V>(layer.costs + at);
      }
    }
#pragma GCC unroll 2
    for (at -= 2 * stride; at >= 0; at -= stride) {
      const V before = load<V>(layer.labels + at);
      label = least(before, label + load<V>(layer.costs + at));
      changes |= label ^ before;
      store(layer.labels + at, label);
    }
    fell |= anySet(changes);
  }
};

struct Transpose {
  template <class V>
  TOLLWAY_KERNEL static void run(int line, const Label16* from, SweepLayer layer) {
    for (std::ptrdiff_t done = 0; done < layer.length; done += block) {
      V columns[block];
      loadColumns(from + std::ptrdiff_t{line} * layer.length + done, layer.length, columns);
#pragma GCC unroll 8
      for (int i = 0; i < block; ++i) store(layer.costs + (done + i) * layer.lines + line, columns[i]);
    }
  }
};

/// Starts each label at the bound less the least that the rest of the way costs, as A* would estimate it. The
/// estimate is consistent, so these labels never lower each other.
struct StartLabels {
  template <class V>
  TOLLWAY_KERNEL static void run(int line, SweepLayer layer, const Label16* along, const Label16* across,
                                 Label16 turn, Label16 bound) {
    const V aside = load<V>(across + line);
    const V top = greatest<V>(bound - aside - ((aside > 0) & turn), V{});
    for (std::ptrdiff_t at = 0; at < layer.length; ++at)
      store(layer.labels + at * layer.lines + line, top - along[at]);
  }
};

/// The rooms and the prices of as many states as a vector has lanes. Shuffles that stay within 16 bytes are
/// the quick ones, and those of floats the most flexible.
template <class Ints>
TOLLWAY_KERNEL std::pair<Ints, Ints> splitStates(const ResourceState* states) {
  using Floats4 [[gnu::vector_size(16)]] = float;
  const auto a = load<Floats4>(states), b = load<Floats4>(states + 2);
  if constexpr (sizeof(Ints) == sizeof a) {
    return {Ints(__builtin_shufflevector(a, b, 0, 2, 4, 6)), Ints(__builtin_shufflevector(a, b, 1, 3, 5, 7))};
  } else {
    const auto ac = __builtin_shufflevector(a, load<Floats4>(states + 4), 0, 1, 2, 3, 4, 5, 6, 7);
    const auto bd = __builtin_shufflevector(b, load<Floats4>(states + 6), 0, 1, 2, 3, 4, 5, 6, 7);
    return {Ints(__builtin_shufflevector(ac, bd, 0, 2, 8, 10, 4, 6, 12, 14)),
            Ints(__builtin_shufflevector(ac, bd, 1, 3, 9, 11, 5, 7, 13, 15))};
  }
}

template <class Ints>
TOLLWAY_KERNEL Ints edgeCosts(const LineSweep::TollParams& t, int wire, std::ptrdiff_t tile) {
  const Ints highest = Ints{} + LineSweep::highest;
  const std::pair<Ints, Ints> states = splitStates<Ints>(t.states + tile);
  const Ints excess = t.amount - states.first, price = least(states.second >> t.priceShift, highest);
  const Ints over = excess > 0;
  const Ints presentFactor = least((excess & over) >> t.excessShift, Ints{} + t.maxExcess) * t.slope;
  Ints cost = wire + (over & t.over) + ((price * (t.share + (over & t.markup)) + presentFactor) >> 8);
  if (t.capacities != nullptr) cost += (load<Ints>(t.capacities + tile) < t.amount) & t.wall;
  return least(cost, highest);
}

/// Fills `to` row by row. Rows past `lastRow` repeat it, since no path reaches them.
template <class Wide>
TOLLWAY_KERNEL void costEdges(const LineSweep::SweepWindow& p, const LineSweep::TollParams params,
                              int lastRow, Label16* to) {
  const int wire = p.wire, width = p.width;
  for (int y = p.low, top = p.low + p.height; y < top; ++y) {
    std::ptrdiff_t tile = std::ptrdiff_t{std::min(y, lastRow)} * p.columns + p.left;
    for (const Label16* end = to + width; to != end; to += block, tile += block) {
      if constexpr (lanesOf < Wide >> block) {
        store(to, __builtin_convertvector(edgeCosts<Ints8>(params, wire, tile), Labels8));
      } else {
        const Ints4 low = edgeCosts<Ints4>(params, wire, tile),
                    high = edgeCosts<Ints4>(params, wire, tile + 4);
        store(to,
              __builtin_convertvector(__builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7), Labels8));
      }
    }
  }
}

TOLLWAY_KERNEL void estimateAlong(int first, int count, int low, int high, const LineSweep::SweepWindow& p,
                                  Label16* to) {
  for (int done = 0; done < count; done += 4) {
    const Ints4 at = Ints4{0, 1, 2, 3} + (first + done);
    const Ints4 estimate =
        least(greatest(greatest(low - at, at - high), Ints4{}) * p.wire, Ints4{} + p.bound);
    using Labels4 [[gnu::vector_size(8)]] = Label16;
    store(to + done, __builtin_convertvector(estimate, Labels4));
  }
}

/// `spare` has room for the width and the height.
template <class Wide>
TOLLWAY_KERNEL void openLayers(const LineSweep::SweepWindow& p, std::span<const SweepLayer> layers,
                               Label16* spare) {
  Label16 *alongX = spare, *alongY = spare + p.width;
  estimateAlong(p.left, p.width, p.goal.x0, p.goal.x1, p, alongX);
  estimateAlong(p.low, p.height, p.goal.y0, p.goal.y1, p, alongY);
  for (int s = 0; s < std::ssize(layers); ++s) {
    const SweepLayer layer = layers[s];
    const bool x = layer.axis == Axis::X;
    if (p.tolls[s].states == nullptr) {
      std::fill_n(layer.costs, std::ptrdiff_t{p.width} * p.height, LineSweep::highest);
    } else {
      costEdges<Wide>(p, p.tolls[s], x ? p.lastY : std::min(p.lastY, p.rows - 2),
                      x ? layer.labels : layer.costs);
      if (x) forStrips<Wide, Transpose>(layer.lines, layer.labels, layer);
    }
    const int last = x ? p.lastX - p.left : p.lastY - p.low;
    if (last < layer.length)
      std::fill_n(layer.costs + std::ptrdiff_t{last} * layer.lines, layer.lines, LineSweep::highest);

    // A line that misses the goal must be left: by one via, or by two if the goal is on this layer alone.
    const int away = std::max({0, p.goal.z0 - s, s - p.goal.z1});
    const int turns = away > 0 ? 0 : p.goal.z0 == p.goal.z1 ? 2 : 1;
    forStrips<Wide, StartLabels>(layer.lines, layer, x ? alongX : alongY, x ? alongY : alongX,
                                 static_cast<Label16>(std::min(turns * p.via, p.bound)),
                                 static_cast<Label16>(std::max(p.bound - away * p.via, 0)));
  }
}

/// A layer is passed again only if labels have fallen on the layer before it.
template <class Wide>
TOLLWAY_KERNEL int runPasses(std::span<const SweepLayer> layers, Label16 via, int maxTrips) {
  const int top = static_cast<int>(layers.size()) - 1;
  bool fell = false;
  forStrips<Wide, RelaxLines>(layers[0].lines, layers[0], layers[1], via, fell);
  int passes = 1;
  const std::uint64_t all = (std::uint64_t{2} << top) - 1;
  std::array<std::uint64_t, 2> pending{all >> 1,
                                       0};  // by direction, up first: the layers whose labels have fallen
  for (int trip = 0; trip < maxTrips && (pending[0] | pending[1]) != 0; ++trip) {
    const int down = trip % 2, step = 1 - 2 * down;
    for (int from = down * top; from != top - down * top; from += step) {
      if ((pending[down] >> from & 1) == 0) continue;
      const int to = from + step;
      fell = false;
      forStrips<Wide, RelaxLines>(layers[to].lines, layers[to], layers[from], via, fell);
      ++passes;
      pending[down] |= std::uint64_t{1} << to;
      pending[1 - down] |= std::uint64_t{fell} << to;
    }
    pending[down] = 0;
  }
  return passes;
}

TOLLWAY_AVX2 void openWithAvx2(const LineSweep::SweepWindow& problem, std::span<const SweepLayer> layers,
                               Label16* spare) {
  openLayers<Labels16>(problem, layers, spare);
}
TOLLWAY_AVX2 int runWithAvx2(std::span<const SweepLayer> layers, Label16 via, int maxTrips) {
  return runPasses<Labels16>(layers, via, maxTrips);
}

}  // namespace

Vectors widestVectors() { return hasAvx2() ? Vectors::Avx2 : Vectors::Portable; }

void LineSweep::open(const SweepWindow& problem) {
  const std::size_t tiles = static_cast<std::size_t>(problem.width) * problem.height;
  layers_.resize(problem.tolls.size());
  const std::size_t labels = 2 * tiles * layers_.size() + problem.width + problem.height;
  store_.resize(std::max(store_.size(), labels * sizeof(Label16) / sizeof(CacheLine) + 1));
  auto* next = reinterpret_cast<Label16*>(store_.data());
  bool x = problem.lowest == Axis::X;
  for (SweepLayer& layer : layers_) {
    layer = {next, next + tiles, x ? problem.height : problem.width, x ? problem.width : problem.height,
             x ? Axis::X : Axis::Y};
    next += 2 * tiles;
    x = !x;
  }
  left_ = problem.left, low_ = problem.low, via_ = problem.via;
  vectors_ == Vectors::Avx2 ? openWithAvx2(problem, layers_, next)
                            : openLayers<Labels8>(problem, layers_, next);
}

int LineSweep::run(int maxTrips) {
  const auto via = static_cast<Label16>(via_);
  return vectors_ == Vectors::Avx2 ? runWithAvx2(layers_, via, maxTrips)
                                   : runPasses<Labels8>(layers_, via, maxTrips);
}

}  // namespace tollway

#undef TOLLWAY_KERNEL
#undef TOLLWAY_AVX2
