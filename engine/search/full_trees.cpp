#include "engine/search/full_trees.hpp"

#include <algorithm>
#include <bit>

namespace tollway {
namespace {

/// With expensive vias nearly every trunk gains, and their number explodes. Past this many legs, only smaller
/// trees are listed.
constexpr int legsPerTerminal = 80;

/// Grows trunks in the four directions. Sets of terminals are bits, by their order along the trunk.
class TrunkGrower {
 public:
  TrunkGrower(std::span<const PlanePoint> terminals, const Bottlenecks& bottlenecks, ViaMetric metric,
              int largest, std::vector<FullTree>& trees)
      : terminals_(terminals),
        bottlenecks_(bottlenecks),
        trees_(trees),
        count_(static_cast<int>(terminals.size())),
        via_(metric.via),
        largest_(largest),
        legsLeft_(largest > 3 ? legsPerTerminal * count_ : INT32_MAX) {}

  bool exhausted() const { return legsLeft_ < 0; }

  void growBothWays(bool upright) {
    upright_ = upright;
    sign_ = 1;
    sortTerminals();
    growFromEachRoot();
    sign_ = -1;
    std::reverse(sorted_.begin(), sorted_.begin() + count_);
    for (Turned& t : std::span(sorted_).first(count_)) t = {-t.along, -t.across, t.terminal};
    growFromEachRoot();
  }

 private:
  using Bits = std::uint64_t;
  struct Turned {
    int along, across;
    std::uint8_t terminal;
  };

  /// By counting, which takes no branches.
  void sortTerminals() {
    std::array<int, Bottlenecks::maxTerminals> along, across;
    for (int i = 0; i < count_; ++i) {
      along[i] = upright_ ? terminals_[i].y : terminals_[i].x;
      across[i] = upright_ ? terminals_[i].x : terminals_[i].y;
    }
    for (int i = 0; i < count_; ++i) {
      int rank = 0;
      for (int j = 0; j < count_; ++j) rank += along[j] < along[i] + int{across[j] < across[i]} ? 1 : 0;
      sorted_[rank] = {along[i], across[i], static_cast<std::uint8_t>(i)};
    }
  }

  /// Two terminals can follow each other on a trunk only if the rectangle between them is empty.
  Bits successorsOf(int at) const {
    const Turned from = sorted_[at];
    Bits successors = 0;
    unsigned above = INT32_MAX, below = INT32_MAX;  // the nearest passed on each side, less one
    for (int next = at + 1; next < count_; ++next) {
      const int run = sorted_[next].along - from.along, offset = sorted_[next].across - from.across;
      const bool open = (offset - 1 <= static_cast<int>(above)) & (-offset - 1 <= static_cast<int>(below)) &
                        (run <= bottlenecks_.between(from.terminal, sorted_[next].terminal)) &
                        ((run > 0) | (next == at + 1));
      successors |= Bits{open} << next;
      const int passed = run > 0 ? offset : 0;
      above = std::min(above, static_cast<unsigned>(passed - 1));
      below = std::min(below, static_cast<unsigned>(-passed - 1));
    }
    return successors;
  }

  void growFromEachRoot() {
    for (int at = 0; at < count_; ++at) successors_[at] = successorsOf(at);
    for (int root = 0; root + 2 < count_; ++root) {
      const Turned from = sorted_[root];
      line_ = from.across;
      Bits above = 0, below = 0;
      for (int at = count_ - 1; at > root; --at) {
        above = 2 * above + Bits{sorted_[at].across > line_};
        below = 2 * below + Bits{sorted_[at].across < line_};
      }
      // A terminal on the trunk's line ends it, and hides those beyond.
      const Bits taken = above | below, reached = taken ^ (taken + 1);
      sides_ = {(reached & ~above) << (root + 1), (reached & ~below) << (root + 1)};
      Bits firsts = successors_[root] & (sides_[0] ^ sides_[1]);
      if (sorted_[root + 1].along == from.along) firsts &= ~(Bits{2} << root);
      tree_.terminals[0] = from.terminal;
      for (; firsts != 0; firsts &= firsts - 1)
        attach(root, std::countr_zero(firsts), 1, upright_ ? via_ : 0, 0);
    }
  }

  PlanePoint place(int along, int across) const {
    return upright_ ? PlanePoint{sign_ * across, sign_ * along} : PlanePoint{sign_ * along, sign_ * across};
  }
  /// No edge that joins the terminal to the first `size` may be longer than this.
  int allowance(std::uint8_t terminal, int size) const {
    int least = INT32_MAX;
    for (int i = 0; i < size; ++i)
      least = std::min(least, bottlenecks_.between(tree_.terminals[i], terminal));
    return least;
  }

  int legVias(int leg) const { return upright_ ? via_ : leg > 0 ? 2 * via_ : 0; }

  /// A tree is of no use if a terminal could be cut off it, and joined by the spanning tree for no more.
  bool needsEveryLeg(int size) const {
    bool needed = true;
    for (int i = 0; i + 1 < size; ++i)
      for (int j = i + 1; j < size; ++j)
        needed &= std::max(legs_[i], legs_[j]) < bottlenecks_.between(tree_.terminals[i], tree_.terminals[j]);
    return needed;
  }

  void offer(int size, int length, int saving) {
    if (size < 3 || length >= saving || !needsEveryLeg(size)) return;
    FullTree& tree = trees_.emplace_back(tree_);
    tree.size = size;
    tree.length = length;
    tree.gain = saving - length;
    for (const std::uint8_t terminal : tree.span()) tree.members |= std::uint64_t{1} << terminal;
  }

  /// The trunk has `size` terminals, and has come as far as the one at `last`.
  void attach(int last, int next, int size, int length, int saving) {
    const Turned to = sorted_[next];
    const int run = to.along - sorted_[last].along, leg = std::abs(to.across - line_);
    const int allowed = allowance(to.terminal, size);
    if (std::max(run, leg) > allowed || --legsLeft_ < 0) return;
    tree_.terminals[size++] = to.terminal;
    length += run + leg + legVias(leg);
    saving += allowed;
    if (size == 2) legs_[0] = run + (upright_ ? via_ : 0);
    legs_[size - 1] = run + leg + legVias(leg);
    offer(size, length, saving);
    if (leg == 0 || size == largest_) return;

    const bool above = to.across > line_;
    if (size > 2) hangOffLeg(to, successors_[next] & ~sides_[above ? 0 : 1], size, length, saving);
    legs_[size - 1] = leg + legVias(leg);
    tree_.branches[size - 2] = place(to.along, line_);
    // Legs at the same place along the trunk make a cross, in either order.
    Bits onward = successors_[next];
    if (size == 2 && sorted_[next - 1].along == to.along) onward |= Bits{1} << (next - 1);
    for (onward &= sides_[above ? 0 : 1] & ~(Bits{1} << last); onward != 0; onward &= onward - 1)
      attach(next, std::countr_zero(onward), size, length, saving);
  }

  /// Offers the trees in which one of `extras` hangs off the last leg.
  void hangOffLeg(const Turned& to, Bits extras, int size, int length, int saving) {
    for (; extras != 0; extras &= extras - 1) {
      const Turned off = sorted_[std::countr_zero(extras)];
      const int run = off.along - to.along;
      if (run == 0 || off.across <= std::min(line_, to.across) || off.across >= std::max(line_, to.across))
        continue;
      tree_.terminals[size] = off.terminal;
      tree_.branches[size - 2] = place(to.along, off.across);
      const int limit = allowance(off.terminal, size);
      legs_[size - 1] = std::abs(to.across - off.across);
      legs_[size] = run + (upright_ ? 2 : 1) * via_;
      if (run <= limit) offer(size + 1, length + legs_[size], saving + limit);
    }
  }

  std::span<const PlanePoint> terminals_;
  const Bottlenecks& bottlenecks_;
  std::vector<FullTree>& trees_;
  int count_, via_, largest_, legsLeft_;
  int sign_ = 1;
  bool upright_ = false;
  std::array<Turned, Bottlenecks::maxTerminals> sorted_;
  std::array<Bits, Bottlenecks::maxTerminals> successors_;
  int line_ = 0;
  std::array<Bits, 2> sides_{};  // the terminals within the trunk's reach: not above its line, and not below
  FullTree tree_;
  std::array<int, FullTree::maxTerminals> legs_{};  // what cutting each of its terminals off would save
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
  alignas(16) std::array<std::int16_t, maxTerminals> toJoined;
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
  for (const int largest : {FullTree::maxTerminals, 4, 3}) {
    trees.clear();
    TrunkGrower grower(terminals, bottlenecks, metric, largest, trees);
    grower.growBothWays(false);
    grower.growBothWays(true);
    if (!grower.exhausted()) return;
  }
}

}  // namespace tollway
