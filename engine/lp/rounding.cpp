#include "engine/lp/rounding.hpp"

#include <algorithm>
#include <utility>

#include "engine/base/random.hpp"

namespace tollway::lp {
namespace {

/// Priced costs this many steps apart are a tie. It is above the solvers' dual tolerances.
constexpr double tieMargin = 1e-5;
/// Tied nets choose again this often, once they can see the others' choices.
constexpr int tiePasses = 8;

/// The whole load of one tree for each net.
class Occupancy {
 public:
  explicit Occupancy(const TreePool& pool) : room_(pool.resourceCount()) {
    for (std::size_t r = 0; r < room_.size(); ++r) room_[r] = pool.capacity(r);
  }

  void place(const Candidate& tree, int sign) {
    for (const Use& use : tree.uses) {
      std::int64_t& room = room_[idx(use.resource)];
      overflow_ += std::min<std::int64_t>(room, 0);
      room -= sign * use.amount;
      overflow_ -= std::min<std::int64_t>(room, 0);
    }
    weight_ += sign * tree.weight;
  }
  std::pair<std::int64_t, double> score() const { return {overflow_, weight_}; }

 private:
  std::vector<std::int64_t> room_;
  std::int64_t overflow_ = 0;
  double weight_ = 0;
};

std::size_t tossForTree(const std::vector<Candidate>& trees, Random& random, std::size_t fallback) {
  double left = random.unit();
  for (std::size_t at = 0; at < trees.size(); ++at) {
    left -= trees[at].share;
    if (left < 0) return at;
  }
  return fallback;
}

}  // namespace

std::vector<std::size_t> roundShares(const TreePool& pool, const RoundingParams& params,
                                     const Monitor* monitor) {
  std::vector<std::size_t> choice(pool.netCount());
  for (std::size_t net = 0; net < choice.size(); ++net) choice[net] = pool.largest(net);
  if (!params.randomised) return choice;

  Occupancy occupancy(pool);
  for (std::size_t net = 0; net < choice.size(); ++net) occupancy.place(pool.trees(net)[choice[net]], 1);
  Random random(params.seed);
  std::vector<std::size_t> best = choice;
  std::pair<std::int64_t, double> bestScore{INT64_MAX, 0};
  for (int trial = 0; trial < params.trials && (monitor == nullptr || !monitor->stopped()); ++trial) {
    for (std::size_t net = 0; net < choice.size(); ++net) {
      const std::vector<Candidate>& trees = pool.trees(net);
      const std::size_t tossed = tossForTree(trees, random, choice[net]);
      if (tossed == choice[net]) continue;
      occupancy.place(trees[std::exchange(choice[net], tossed)], -1);
      occupancy.place(trees[tossed], 1);
    }
    if (occupancy.score() < bestScore) {
      bestScore = occupancy.score();
      best = choice;
    }
  }
  return best;
}

std::vector<std::size_t> chooseCheapest(const TreePool& pool, const Prices& prices, bool byLoad) {
  std::vector<std::size_t> choice(pool.netCount());
  std::vector<std::pair<std::size_t, std::vector<std::size_t>>> ties;
  Occupancy occupancy(pool);
  for (std::size_t net = 0; net < choice.size(); ++net) {
    const std::vector<Candidate>& trees = pool.trees(net);
    const double limit = pool.priced(trees[pool.cheapest(net, prices)], prices) + tieMargin;
    std::vector<std::size_t> tied;
    for (std::size_t at = 0; at < trees.size(); ++at)
      if (pool.priced(trees[at], prices) <= limit) tied.push_back(at);
    choice[net] = tied.front();
    if (tied.size() == 1)
      occupancy.place(trees[choice[net]], 1);
    else
      ties.emplace_back(net, std::move(tied));
  }
  for (int pass = 0; byLoad && pass < tiePasses; ++pass) {
    for (const auto& [net, tied] : ties) {
      const std::vector<Candidate>& trees = pool.trees(net);
      if (pass > 0) occupancy.place(trees[choice[net]], -1);
      choice[net] = std::ranges::min(tied, {}, [&](std::size_t at) {
        occupancy.place(trees[at], 1);
        const std::int64_t overflow = occupancy.score().first;
        occupancy.place(trees[at], -1);
        return std::pair(overflow, trees[at].weight);
      });
      occupancy.place(trees[choice[net]], 1);
    }
  }
  return choice;
}

}  // namespace tollway::lp
