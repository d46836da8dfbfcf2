#include "engine/board/search/distance_field.hpp"

#include <bit>
#include <cstring>
#include <utility>

#include "engine/base/vector_units.hpp"

namespace tollway::pcb {
namespace {

using Lanes [[gnu::vector_size(16)]] = std::uint16_t;
constexpr int lanes = 8;
/// The nodes in one row of so many blocks.
using NodeLanes [[gnu::vector_size(32)]] = std::uint16_t;
using NodeBytes [[gnu::vector_size(16)]] = std::uint8_t;
/// Two such distances still fit in a lane.
constexpr std::uint16_t blocked = INT16_MAX;
constexpr int rowsAhead = 3;
constexpr int nodesPerLine = 32;
constexpr int finestShift = 4;
constexpr int coarsestShift = 6;
/// Of lengths, over `plainWeight`.
constexpr int lengthWeight = 19;
/// The field goes on beyond the nearest source, by this share of its distance and by this cost.
constexpr int beyondShare = 8;
constexpr int beyondCost = 16 * straightCost;

template <typename Vector = Lanes>
TOLLWAY_KERNEL Vector lanesAt(const void* from) {
  Vector values;
  std::memcpy(&values, from, sizeof values);
  return values;
}
template <typename Vector>
TOLLWAY_KERNEL void put(std::uint16_t* to, Vector values) {
  std::memcpy(to, &values, sizeof values);
}
template <typename Vector>
TOLLWAY_KERNEL Vector lesser(Vector a, Vector b) {
  return a < b ? a : b;
}
TOLLWAY_KERNEL NodeLanes atNodes(int value) { return NodeLanes{} + static_cast<std::uint16_t>(value); }
/// All ones in the lanes of the set's members, from `first` on.
TOLLWAY_KERNEL NodeLanes membersFrom(const IndexSet& set, std::uint32_t first) {
  constexpr NodeLanes bits{1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  return (atNodes(static_cast<int>(set.run(first))) & bits) == bits;
}
TOLLWAY_KERNEL Lanes all(std::uint16_t value) { return Lanes{} + value; }
TOLLWAY_KERNEL bool differ(Lanes a, Lanes b) {
  std::array<std::uint64_t, 2> words{};
  const Lanes difference = a ^ b;
  std::memcpy(words.data(), &difference, sizeof difference);
  return (words[0] | words[1]) != 0;
}

/// Moves the values `By` lanes east, or west if negative. `behind` is the vector that they come from.
template <int By>
TOLLWAY_KERNEL Lanes shifted(Lanes values, Lanes behind) {
  constexpr int at = By > 0 ? lanes - By : -By;
  return __builtin_shufflevector(By > 0 ? behind : values, By > 0 ? values : behind, at, at + 1, at + 2,
                                 at + 3, at + 4, at + 5, at + 6, at + 7);
}

}  // namespace

class DistanceField::Kernel {
 public:
  TOLLWAY_KERNEL Kernel(DistanceField& field, const Query& query)
      : field_(field),
        query_(query),
        blockages_(field.blockages_),
        window_(query.window),
        width_(window_.right - window_.left + 1),
        vectors_((width_ + 2 * lanes - 1) / (2 * lanes)),
        blocks_(vectors_ * lanes) {}

  TOLLWAY_KERNEL bool measure() {
    allocate();
    scaleTolls();
    for (GridLayerMask rest = query_.layers; rest != 0; rest &= rest - 1) priceTracks(std::countr_zero(rest));
    priceVias();
    for (const Seed& seed : query_.targets) {
      if (!field_.covers(seed.site)) continue;
      Distance& distance = field_.distances_[field_.indexOf(seed.site)];
      distance = std::min<int>(distance, seed.cost >> field_.shift_);
      seededRun((seed.site.y - window_.top) >> 1, field_.sheets_[seed.site.layer])
          .include((seed.site.x - window_.left) / (2 * lanes));
    }
    for (int row = 0; row < field_.rows_; ++row) {
      for (int layer = 0; layer < field_.layers_; ++layer)
        field_.changed_[layer] = std::exchange(seededRun(row, layer), {});
      settle(row);
    }
    int nearest = blocked;
    for (int idle = 0, direction = 0; idle < 2; direction ^= 1) {
      idle = (direction == 0 ? sweep<1>() : sweep<-1>()) ? 1 : idle + 1;
      nearest = nearestSource();
      field_.limit_ =
          std::min<int>(field_.limit_, nearest + nearest / beyondShare + (beyondCost >> field_.shift_));
    }
    return nearest < field_.limit_;
  }

 private:
  TOLLWAY_KERNEL VectorRun& seededRun(int row, int layer) {
    return field_.pending_[0][row * field_.layers_ + layer];
  }

  TOLLWAY_KERNEL void allocate() {
    DistanceField& f = field_;
    f.window_ = window_;
    f.layerMask_ = query_.layers;
    f.layers_ = 0;
    for (const GridLayer layer : blockages_.lattice().layerIds()) {
      f.sheets_[layer] = f.layers_;
      f.layers_ += static_cast<int>(query_.layers >> layer & 1);
    }
    f.sheets_[blockages_.lattice().layers()] = f.layers_;
    f.rows_ = (window_.bottom - window_.top + 2) / 2;
    f.stride_ = blocks_ + padding;
    const Cost most = std::min(query_.bound, Cost{1} << 30) * lengthWeight / plainWeight + beyondCost;
    f.shift_ = finestShift;
    if (query_.bound == infiniteCost) ++f.shift_;
    while (query_.bound < infiniteCost && f.shift_ < coarsestShift && most >> f.shift_ >= blocked) ++f.shift_;
    f.limit_ = static_cast<Distance>(std::min<Cost>(most >> f.shift_, blocked));
    const std::size_t size = f.rowStart(0, f.rows_ + 1) + padding;
    f.distances_.assign(size, blocked);
    for (std::vector<Distance>* costs : {&f.east_, &f.south_, &f.southEast_, &f.southWest_})
      if (costs->size() < size) costs->resize(size, blocked);
    f.scratch_.resize(static_cast<std::size_t>(14) * (f.stride_ + lanes));
    for (std::vector<VectorRun>& runs : f.pending_)
      runs.assign(static_cast<std::size_t>(f.rows_) * f.layers_, {});
    f.changed_.assign(f.layers_, {});
  }

  TOLLWAY_KERNEL Distance* scratch(int index) {
    return &field_.scratch_[static_cast<std::size_t>(index) * (field_.stride_ + lanes)];
  }

  /// Products must not overflow, so each factor stops where its product passes `blocked`.
  TOLLWAY_KERNEL void scaleTolls() {
    const CongestionCost& congestion = query_.congestion;
    perNet_ = std::min<int>(congestion.presentFactor() >> field_.shift_, blocked);
    mostNets_ = perNet_ == 0 ? 0 : blocked / perNet_ + 1;
    perStep_ = congestion.priceFactor() == 0 ? 0 : std::max(congestion.priceFactor() >> field_.shift_, 1);
    mostSteps_ = perStep_ == 0 ? 0 : blocked / perStep_ + 1;
  }

  /// Lowers each of `tolls` to what a wire type pays in a row of nodes, with `extra` added. Those beyond the
  /// window mean nothing.
  TOLLWAY_KERNEL void lowerToTolls(std::uint32_t base, int y, Owner owner, int extra, std::uint8_t onlyWhere,
                                   Distance* __restrict tolls) const {
    if (y > window_.bottom) return;
    const CongestionCost& congestion = query_.congestion;
    const GridNode cell = blockages_.lattice().cell(GridSite::at(window_.left, y, 0));
    const std::uint32_t place = base + cell;
    const std::uint8_t* tight = blockages_.tightness() + cell;
    const Owner* owners = blockages_.owners() + place;
    const ResourceDigest* digests = congestion.digests() + place;
    // Rows lie far apart in memory, so the processor would not fetch the next ones in time.
    const int ahead = std::min(rowsAhead, window_.bottom - y) * blockages_.lattice().columns();
    const NodeLanes most = atNodes(blocked);
    const NodeLanes added = atNodes(std::min<int>(extra >> field_.shift_, blocked));
    const bool barring = !congestion.listed().empty();
    for (int x = 0; x < width_; x += 2 * lanes) {
      NodeLanes shut{};
      if (onlyWhere != 0) {
        const NodeBytes kinds = lanesAt<NodeBytes>(tight + x) & onlyWhere;
        if (!differ(std::bit_cast<Lanes>(kinds), Lanes{})) continue;
        shut = __builtin_convertvector(kinds, NodeLanes) == 0;
      }
      __builtin_prefetch(owners + x + ahead + 2 * lanes - 1);
      __builtin_prefetch(digests + x + ahead + 2 * lanes - 1);
      const auto held = lanesAt<NodeLanes>(owners + x);
      shut |= lesser(held, held ^ owner) != anyone;
      if (barring) shut |= membersFrom(congestion.listed(), place + x);
      const auto digest = lanesAt<NodeLanes>(digests + x);
      const NodeLanes others = (digest & maxDigestLoad) + membersFrom(congestion.own(), place + x);
      const NodeLanes present = lesser(lesser(others, atNodes(mostNets_)) * atNodes(perNet_), most);
      const NodeLanes history =
          lesser(lesser(digest >> digestLoadBits, atNodes(mostSteps_)) * atNodes(perStep_), most);
      put(tolls + x, lesser(lanesAt<NodeLanes>(tolls + x), (lesser(present + history, most) + added) | shut));
    }
  }

  TOLLWAY_KERNEL void blockAll(Distance* tolls) const {
    for (int x = 0; x <= 2 * blocks_; x += 2 * lanes) put(tolls + x, atNodes(blocked));
  }

  /// Calls `visit(block, even, odd)` with the tolls of the two columns of each vector of blocks, and one
  /// more.
  template <typename Visit>
  TOLLWAY_KERNEL void partColumns(Distance* tolls, Visit visit) const {
    put(tolls + width_, atNodes(blocked));
    for (int x = 0; x <= blocks_; x += lanes) {
      const auto nodes = lanesAt<NodeLanes>(tolls + 2 * x);
      visit(x, __builtin_shufflevector(nodes, nodes, 0, 2, 4, 6, 8, 10, 12, 14),
            __builtin_shufflevector(nodes, nodes, 1, 3, 5, 7, 9, 11, 13, 15));
    }
  }

  /// Fills in the tolls of a row of nodes, parted into the even columns and the odd ones.
  TOLLWAY_KERNEL void priceRow(int layer, int y, Distance* __restrict even, Distance* __restrict odd) {
    Distance* __restrict tolls = scratch(12);
    blockAll(tolls);
    for (const TrackOption& track : query_.costModel.tracks) {
      lowerToTolls(blockages_.place(track.wireType, GridSite::at(0, 0, layer)), y, track.owner,
                   straightCost * (track.weight - plainWeight) / plainWeight,
                   track.onlyWhereTight ? BlockageMap::ForTracks : 0, tolls);
    }
    if (const Corridor* corridor = query_.corridor; corridor != nullptr && y <= window_.bottom) {
      const int side = corridor->cells.side;
      for (int x = window_.left, end = 0; x <= window_.right; x = end) {
        end = std::min((x / side + 1) * side, window_.right + 1);
        if (!corridor->holds[corridor->cells.of(GridSite::at(x, y, layer))])
          std::fill_n(tolls + (x - window_.left), end - x, blocked);
      }
    }
    partColumns(
        tolls, [&](int x, Lanes left, Lanes right) __attribute__((always_inline)) {
          put(even + x, left);
          put(odd + x, right);
        });
  }

  /// What the pours in a row of blocks make a step across each cost: east, south, and diagonally.
  TOLLWAY_KERNEL void priceSteps(int layer, int y, const std::array<Distance*, 3>& steps) {
    const BoardCostModel& model = query_.costModel;
    const std::uint8_t* pours =
        blockages_.pours() + blockages_.lattice().node(GridSite::at(window_.left, y, layer));
    const int last = (width_ - 1) / 2;
    for (int x = 0; x < width_ && y + 2 * rowsAhead <= window_.bottom; x += 2 * nodesPerLine)
      __builtin_prefetch(pours + std::ptrdiff_t{2} * rowsAhead * blockages_.lattice().columns() + x);
    for (int first = 0; first < blocks_;) {
      const std::uint8_t pour = pours[2 * first];
      int end = first + 1;
      while (end + 4 <= last && std::memcmp(pours + 2 * end - 2, pours + 2 * end, 8) == 0) end += 4;
      while (end <= last && pours[2 * end] == pour) ++end;
      if (end > last) end = blocks_;
      const int weight = model.pourWeights[pour];
      for (int i = 0; i < 3; ++i) {
        const int step = model.stepCosts[layer][std::array{0, 2, 1}[i]];
        const int cost = 2 * step * weight * lengthWeight / (plainWeight * plainWeight);
        const Lanes costs =
            all(cost == 0 ? blocked
                          : std::min<int>((cost + (1 << field_.shift_ >> 1)) >> field_.shift_, blocked));
        for (int x = first; x < end; x += lanes) put(steps[i] + x, costs);
      }
      first = end;
    }
  }

  /// A move between blocks pays the tolls of the two nodes at which it crosses their border.
  TOLLWAY_KERNEL void priceTracks(int layer) {
    DistanceField& f = field_;
    Distance* upperLeft = scratch(0);
    Distance* upperRight = scratch(1) + 1;
    Distance* nextLeft = scratch(2);
    Distance* nextRight = scratch(3) + 1;
    Distance* lowerLeft = scratch(4);
    Distance* lowerRight = scratch(5);
    const std::array steps{scratch(6), scratch(7), scratch(8)};
    upperRight[-1] = nextRight[-1] = blocked;
    priceRow(layer, window_.top, upperLeft, upperRight);
    for (int row = 0; row < f.rows_; ++row) {
      const int y = window_.top + 2 * row;
      priceRow(layer, y + 1, lowerLeft, lowerRight);
      priceRow(layer, y + 2, nextLeft, nextRight);
      priceSteps(layer, y, steps);
      const std::size_t start = f.rowStart(f.sheets_[layer], row);
      const Lanes most = all(blocked);
      const auto move = [&](Lanes from, Lanes to, const Distance* step) {
        return lesser(lesser(from + to, most) + lanesAt(step), most);
      };
      for (int x = 0; x < blocks_; x += lanes) {
        const Lanes left = lanesAt(lowerLeft + x);
        const Lanes right = lanesAt(lowerRight + x);
        put(&f.east_[start + x],
            move(lesser(lanesAt(upperRight + x), right),
                 lesser(lanesAt(upperLeft + x + 1), lanesAt(lowerLeft + x + 1)), steps[0] + x));
        put(&f.south_[start + x],
            move(lesser(left, right), lesser(lanesAt(nextLeft + x), lanesAt(nextRight + x)), steps[1] + x));
        put(&f.southEast_[start + x], move(right, lanesAt(nextLeft + x + 1), steps[2] + x));
        put(&f.southWest_[start + x], move(left, lanesAt(nextRight + x - 1), steps[2] + x));
      }
      std::swap(upperLeft, nextLeft);
      std::swap(upperRight, nextRight);
    }
  }

  TOLLWAY_KERNEL void priceVias() {
    DistanceField& f = field_;
    const auto joins = [&](const ViaOption& via, const ViaSpan& span) {
      return f.sheets_[via.top] == span.top && f.sheets_[via.bottom + 1] - 1 == span.bottom;
    };
    f.viaSpans_.clear();
    for (const ViaOption& via : query_.costModel.vias)
      if (std::ranges::none_of(f.viaSpans_, [&](const ViaSpan& span) { return joins(via, span); }))
        f.viaSpans_.push_back({f.sheets_[via.top], f.sheets_[via.bottom + 1] - 1});
    f.vias_.resize(std::max(f.vias_.size(), f.viaSpans_.size() * f.rows_ * blocks_ + lanes));
    Distance* __restrict costs = f.vias_.data();
    Distance* tolls = scratch(12);
    for (int y = window_.top; y <= window_.bottom; y += 2) {
      for (const ViaSpan& span : f.viaSpans_) {
        blockAll(tolls);
        for (const ViaOption& via : query_.costModel.vias) {
          for (int line = y; line <= y + 1 && joins(via, span); ++line) {
            lowerToTolls(blockages_.base(via.wireType), line, via.owner, via.cost,
                         via.onlyWhereTight ? BlockageMap::ForVias : 0, tolls);
          }
        }
        partColumns(
            tolls, [&](int x, Lanes left, Lanes right)
                       __attribute__((always_inline)) { put(costs + x, lesser(left, right)); });
        costs += blocks_;
      }
    }
  }

  /// Takes the offers that are better. Returns whether any of those matters.
  TOLLWAY_KERNEL bool offer(Distance* distances, Lanes offers) const {
    const Lanes old = lanesAt(distances);
    const Lanes mattering = lesser(old, all(field_.limit_));
    if (!differ(lesser(offers, mattering), mattering)) return false;
    put(distances, lesser(offers, old));
    return true;
  }

  /// Spreads the run's distances along its row, east or west, and widens it by what changes.
  template <int Way>
  TOLLWAY_KERNEL void spread(std::size_t start, VectorRun& run) {
    Distance* distances = &field_.distances_[start];
    const Distance* moves = &field_.east_[start] - (Way > 0 ? 1 : 0);
    const Lanes most = all(blocked);
    const Lanes limit = all(field_.limit_);
    Lanes behind = most;
    for (int vector = Way > 0 ? run.first : run.end - 1; vector >= 0 && vector < vectors_; vector += Way) {
      const Lanes old = lanesAt(distances + vector * lanes);
      Lanes costs = lanesAt(moves + vector * lanes);
      Lanes now = lesser(old, shifted<Way>(old, behind) + costs);
      if (!differ(lesser(now, limit), lesser(old, limit))) {
        if (vector < run.first || vector >= run.end) return;
        behind = old;
        continue;
      }
      now = lesser(now, shifted<Way>(now, most) + costs);
      costs = lesser(costs + shifted<Way>(costs, most), most);
      now = lesser(now, shifted<2 * Way>(now, most) + costs);
      costs = lesser(costs + shifted<2 * Way>(costs, most), most);
      behind = lesser(now, shifted<4 * Way>(now, most) + costs);
      put(distances + vector * lanes, behind);
      run.include(vector);
    }
  }

  TOLLWAY_KERNEL void crossLayers(int row, VectorRun run) {
    DistanceField& f = field_;
    const Distance* costs = &f.vias_[f.viaSpans_.size() * row * blocks_];
    for (const ViaSpan& span : f.viaSpans_) {
      for (int vector = run.first; vector < run.end; ++vector) {
        Distance* distances = &f.distances_[f.rowStart(0, row) + static_cast<std::size_t>(vector) * lanes];
        Lanes nearest = all(blocked);
        for (int layer = span.top; layer <= span.bottom; ++layer)
          nearest = lesser(nearest, lanesAt(distances + layer * f.stride_));
        nearest += lanesAt(costs + vector * lanes);
        for (int layer = span.top; layer <= span.bottom; ++layer)
          if (offer(distances + layer * f.stride_, nearest)) f.changed_[layer].include(vector);
      }
      costs += blocks_;
    }
  }

  /// Follows up the changes within a row, on all its layers.
  TOLLWAY_KERNEL void settle(int row) {
    DistanceField& f = field_;
    while (true) {
      VectorRun any;
      for (int layer = 0; layer < f.layers_; ++layer) {
        VectorRun run = std::exchange(f.changed_[layer], {});
        if (run.empty()) continue;
        spread<1>(f.rowStart(layer, row), run);
        spread<-1>(f.rowStart(layer, row), run);
        for (std::vector<VectorRun>& pending : f.pending_) pending[row * f.layers_ + layer].include(run);
        any.include(run);
      }
      if (any.empty() || f.viaSpans_.empty()) return;
      crossLayers(row, any);
    }
  }

  /// Hands each row's changes to the next one down, or up. Returns whether any mattered.
  template <int Way>
  TOLLWAY_KERNEL bool sweep() {
    DistanceField& f = field_;
    bool any = false;
    for (int row = Way > 0 ? 1 : f.rows_ - 2; row >= 0 && row < f.rows_; row += Way) {
      bool changed = false;
      for (int layer = 0; layer < f.layers_; ++layer) {
        const VectorRun run = std::exchange(f.pending_[Way > 0 ? 0 : 1][(row - Way) * f.layers_ + layer], {});
        if (run.empty()) continue;
        const Distance* from = &f.distances_[f.rowStart(layer, row - Way)];
        Distance* to = &f.distances_[f.rowStart(layer, row)];
        const std::size_t upper = f.rowStart(layer, Way > 0 ? row - 1 : row);
        const Distance* straight = &f.south_[upper];
        const Distance* fromWest = Way > 0 ? &f.southEast_[upper] - 1 : &f.southWest_[upper];
        const Distance* fromEast = Way > 0 ? &f.southWest_[upper] + 1 : &f.southEast_[upper];
        const int end = std::min(run.end + 1, vectors_);
        for (int vector = std::max(run.first - 1, 0); vector < end; ++vector) {
          const int x = vector * lanes;
          const Lanes offers = lesser(lanesAt(from + x) + lanesAt(straight + x),
                                      lesser(lanesAt(from + x - 1) + lanesAt(fromWest + x),
                                             lanesAt(from + x + 1) + lanesAt(fromEast + x)));
          if (offer(to + x, offers)) f.changed_[layer].include(vector);
        }
        changed = changed || !f.changed_[layer].empty();
      }
      if (changed) settle(row);
      any = any || changed;
    }
    return any;
  }

  TOLLWAY_KERNEL int nearestSource() const {
    int nearest = blocked;
    for (const Seed& seed : query_.sources)
      if (field_.covers(seed.site))
        nearest =
            std::min(nearest, field_.distances_[field_.indexOf(seed.site)] + (seed.cost >> field_.shift_));
    return nearest;
  }

  DistanceField& field_;
  const Query& query_;
  const BlockageMap& blockages_;
  const Window window_;
  const int width_;    // in nodes
  const int vectors_;  // in a row
  const int blocks_;
  int perNet_ = 0;  // the tolls, as distances
  int mostNets_ = 0;
  int perStep_ = 0;
  int mostSteps_ = 0;
};

bool DistanceField::measurePortably(const Query& query) { return Kernel(*this, query).measure(); }
TOLLWAY_AVX2 bool DistanceField::measureWithAvx2(const Query& query) {
  return Kernel(*this, query).measure();
}

bool DistanceField::measure(const Query& query) {
  return hasAvx2() ? measureWithAvx2(query) : measurePortably(query);
}

}  // namespace tollway::pcb
