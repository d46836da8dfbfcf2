#include "engine/search/full_trees.hpp"

#include <algorithm>
#include <tuple>

namespace tollway {
namespace {

/// Grows trunks in one of the four directions.
class TrunkGrower {
 public:
  TrunkGrower(std::span<const PlanePoint> terminals, const Bottlenecks& bottlenecks, ViaMetric metric,
              int direction, std::vector<FullTree>& trees)
      : bottlenecks_(bottlenecks),
        trees_(trees),
        count_(static_cast<int>(terminals.size())),
        sign_(direction % 2 == 0 ? 1 : -1),
        upright_(direction >= 2),
        via_(metric.via) {
    for (int i = 0; i < count_; ++i) {
      const PlanePoint p = terminals[i];
      sorted_[i] = {sign_ * (upright_ ? p.y : p.x), upright_ ? p.x : p.y, static_cast<std::uint8_t>(i)};
    }
    std::sort(sorted_.begin(), sorted_.begin() + count_, [](const Turned& a, const Turned& b) {
      return std::tie(a.along, a.across) < std::tie(b.along, b.across);
    });
  }

  void growAll() {
    for (int root = 0; root + 2 < count_; ++root) {
      line_ = sorted_[root].across;
      tree_.terminals[0] = sorted_[root].terminal;
      grow(root, 1, upright_ ? via_ : 0, 0);
    }
  }

 private:
  struct Turned {
    int along, across;
    std::uint8_t terminal;
  };

  PlanePoint place(int along, int across) const {
    return upright_ ? PlanePoint{across, sign_ * along} : PlanePoint{sign_ * along, across};
  }
  /// No edge that joins the terminal to the first `size` may be longer than this.
  int allowance(std::uint8_t terminal, int size) const {
    int least = INT32_MAX;
    for (int i = 0; i < size; ++i)
      least = std::min(least, bottlenecks_.between(tree_.terminals[i], terminal));
    return least;
  }

  int legVias(int leg) const { return upright_ ? via_ : leg > 0 ? 2 * via_ : 0; }

  void offer(int size, int length, int saving) {
    if (size < 3 || length >= saving) return;
    FullTree& tree = trees_.emplace_back(tree_);
    tree.size = size;
    tree.length = length;
    tree.gain = saving - length;
    for (const std::uint8_t terminal : tree.span()) tree.members |= std::uint64_t{1} << terminal;
  }

  /// The trunk has `size` terminals, and has come as far as the one at `last`.
  void grow(int last, int size, int length, int saving) {
    const Turned from = sorted_[last];
    const int lastOffset = from.across - line_;
    std::array<int, 2> nearest{INT32_MAX, INT32_MAX};  // passed on each side; a leg may not enclose one
    // Legs at the same place along the trunk make a cross, in either order.
    const int start =
        size > 1 && last > 0 && sorted_[last - 1].along == from.along && size < 3 ? last - 1 : last + 1;
    for (int next = start; next < count_; ++next) {
      const Turned to = sorted_[next];
      const int run = to.along - from.along, offset = to.across - line_, leg = std::abs(offset);
      if (run > bottlenecks_.longest()) return;
      if (next == last || (run == 0 && size == 1)) continue;
      if (offset == 0 && size == 1) return;
      const bool sameSide = offset != 0 && lastOffset != 0 && (offset > 0) == (lastOffset > 0);
      if (sameSide && run > 0 && leg < std::abs(lastOffset)) return;
      if (!sameSide && leg <= nearest[offset > 0])
        attach(next, size, length + run + leg + legVias(leg), saving, std::max(run, leg));
      if (offset == 0) return;
      if (run > 0) nearest[offset > 0] = std::min(nearest[offset > 0], leg);
    }
  }

  void attach(int next, int size, int length, int saving, int longestEdge) {
    const Turned to = sorted_[next];
    const int allowed = allowance(to.terminal, size);
    if (longestEdge > allowed) return;
    tree_.terminals[size++] = to.terminal;
    saving += allowed;
    offer(size, length, saving);
    if (to.across == line_ || size == FullTree::mostTerminals) return;

    for (int extra = next + 1; size > 2 && extra < count_; ++extra) {
      const Turned off = sorted_[extra];
      const int run = off.along - to.along;
      if (run > bottlenecks_.longest()) break;
      if (run == 0 || off.across <= std::min(line_, to.across) || off.across >= std::max(line_, to.across))
        continue;
      tree_.terminals[size] = off.terminal;
      tree_.branches[size - 2] = place(to.along, off.across);
      const int limit = allowance(off.terminal, size);
      if (run <= limit) offer(size + 1, length + run + (upright_ ? 2 : 1) * via_, saving + limit);
    }
    tree_.branches[size - 2] = place(to.along, line_);
    grow(next, size, length, saving);
  }

  const Bottlenecks& bottlenecks_;
  std::vector<FullTree>& trees_;
  std::array<Turned, Bottlenecks::mostTerminals> sorted_;
  int count_, sign_;
  bool upright_;
  int via_;
  int line_ = 0;
  FullTree tree_;
};

}  // namespace

void Bottlenecks::assign(std::span<const PlanePoint> terminals, std::span<const int> parents,
                         std::span<const int> order, ViaMetric metric) {
  count_ = static_cast<int>(terminals.size());
  stride_ = (count_ + lanes - 1) / lanes * lanes;
  longest_ = 0;
  std::fill_n(cells_.begin(), count_ * stride_, 0);
  for (int i = 1; i < count_; ++i) {
    const int at = order[i], parent = parents[at];
    const int edge = std::min<int>(metric.between(terminals[at], terminals[parent]), INT16_MAX);
    longest_ = std::max(longest_, edge);
    for (const int other : order.first(i)) {
      cells_[at * stride_ + other] = cells_[other * stride_ + at] =
          static_cast<std::int16_t>(std::max(edge, between(parent, other)));
    }
  }
}

void Bottlenecks::assign(const Bottlenecks& other) {
  count_ = other.count_;
  stride_ = other.stride_;
  longest_ = other.longest_;
  std::copy_n(other.cells_.begin(), count_ * stride_, cells_.begin());
}

int Bottlenecks::saving(std::span<const std::uint8_t> terminals) const {
  int sum = 0;
  for (std::size_t i = 1; i < terminals.size(); ++i) {
    const std::int16_t* row = &cells_[terminals[i] * stride_];
    std::int16_t least = row[terminals[0]];
    for (std::size_t j = 1; j < i; ++j) least = std::min(least, row[terminals[j]]);
    sum += least;
  }
  return sum;
}

void Bottlenecks::join(std::span<const std::uint8_t> terminals) {
  alignas(16) std::array<std::int16_t, mostTerminals> toJoined;
  std::copy_n(&cells_[terminals[0] * stride_], stride_, toJoined.begin());
  const auto lower = [this](std::int16_t* __restrict row, const std::int16_t* __restrict other,
                            std::int16_t floor) {
    for (const std::int16_t* end = other + stride_; other != end; row += lanes, other += lanes) {
      for (int k = 0; k < lanes; ++k) {
        const std::int16_t through = other[k] > floor ? other[k] : floor;
        row[k] = row[k] < through ? row[k] : through;
      }
    }
  };
  for (const std::uint8_t terminal : terminals.subspan(1))
    lower(toJoined.data(), &cells_[terminal * stride_], 0);
  for (int row = 0; row < count_; ++row) lower(&cells_[row * stride_], toJoined.data(), toJoined[row]);
}

void listFullTrees(std::span<const PlanePoint> terminals, const Bottlenecks& bottlenecks, ViaMetric metric,
                   std::vector<FullTree>& trees) {
  trees.clear();
  for (int direction = 0; direction < 4; ++direction)
    TrunkGrower(terminals, bottlenecks, metric, direction, trees).growAll();
}

}  // namespace tollway
