#include "engine/exact/lagrangian.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/base/parallel.hpp"
#include "engine/model/price_step.hpp"

namespace tollway::exact {
namespace {

constexpr double noLimit = std::numeric_limits<double>::max();
/// Price updates between two rounds of fixing.
constexpr int stepsPerRound = 50;
/// A net's share of a resource is forgotten below this.
constexpr float minShare = 1e-4F;
/// A step aims at the limit, but no more than this share above the bound.
constexpr double maxRise = 0.05;
/// A round stalls if it closes less than this share of the way to the limit.
constexpr double stallShare = 0.02;
/// One stalled round is tolerated for each so many of the steps allowed.
constexpr int stepsPerPatience = 500;
/// Arcs looked at for each step allowed. It holds a large problem to fewer steps.
constexpr std::int64_t workPerStep = 1'000'000;

/// A routing's priced cost and the capacities' worth are sums of terms that are not negative, so each is off
/// by at most half an epsilon of itself for each term. This is twice that, which covers the few steps that
/// follow.
double roundingShareOf(const Problem& problem) {
  constexpr double otherSteps = 16;
  const double terms = otherSteps + problem.nodeCount() + problem.resourceCount() + 2.0 * problem.netCount();
  return terms * std::numeric_limits<double>::epsilon();
}

}  // namespace

/// The volume algorithm of Barahona and Anbil: steps go from the best prices so far, along a running average
/// of the subgradients.
class Lagrangian::Volume {
 public:
  explicit Volume(std::vector<double> slopes) : mean_(std::move(slopes)) {}

  /// Prices at which the bound might be `rise` higher. False if the average solution is optimal.
  bool propose(std::span<const double> best, double rise, std::vector<double>& prices) const {
    double norm = 0;
    for (std::size_t r = 1; r < mean_.size(); ++r)
      norm += best[r] > 0 || mean_[r] > 0 ? mean_[r] * mean_[r] : 0;
    if (norm < 1e-12) return false;
    const double step = stride_ * rise / norm;
    prices.assign(mean_.size(), 0);
    for (std::size_t r = 1; r < mean_.size(); ++r) prices[r] = steppedPrice(best[r], step, mean_[r], noLimit);
    return true;
  }

  /// Returns the weight that these slopes have in the average.
  double learn(std::span<const double> prices, std::span<const double> slopes, bool better) {
    double across = 0, old = 0, fresh = 0;
    for (std::size_t r = 1; r < mean_.size(); ++r) {
      const double mean = prices[r] > 0 ? mean_[r] : std::max(0.0, mean_[r]);
      const double slope = prices[r] > 0 ? slopes[r] : std::max(0.0, slopes[r]);
      across += mean * slope, old += mean * mean, fresh += slope * slope;
    }
    const double apart = old + fresh - 2 * across;
    // The weight that makes the average shortest, and at first no less than that of a plain mean.
    const double shortest = apart > 0 ? (old - across) / apart : 1;
    const double weight = std::max(std::clamp(shortest, minWeight, maxWeight), 1.0 / ++count_);
    for (std::size_t r = 1; r < mean_.size(); ++r) mean_[r] += weight * (slopes[r] - mean_[r]);
    if (better) {
      misses_ = 0;
      if (across >= 0) stride_ = std::min(stride_ * growth, maxStride);
    } else if (++misses_ == patience) {
      misses_ = 0;
      stride_ *= shrinkage;
    }
    return weight;
  }

 private:
  /// Of the newest slopes in the average: quick turns against a steady direction.
  static constexpr double minWeight = 0.01, maxWeight = 0.1;
  /// The stride grows after a step that gains, and shrinks after `patience` that do not.
  static constexpr double growth = 1.1, shrinkage = 0.66, firstStride = 0.1, maxStride = 2;
  static constexpr int patience = 10;

  std::vector<double> mean_;
  double stride_ = firstStride;
  int misses_ = 0, count_ = 1;
};

bool Subproblem::settled() const {
  return std::ranges::all_of(
      options, [](const std::vector<Domain>& own) { return own.size() == 1; });
}

void Subproblem::compact() {
  for (std::vector<Domain>& own : options) std::ranges::for_each(own, &Domain::compact);
}

Lagrangian::Lagrangian(const Problem& problem, const Crossings& crossings, const Monitor& monitor)
    : problem_(problem),
      crossings_(crossings),
      monitor_(monitor),
      roundingShare_(roundingShareOf(problem)),
      tables_(threadCount()),
      offers_(problem.nets.size()),
      trees_(problem.nets.size()) {}

template <class Body>
void Lagrangian::forEachOption(const Subproblem& sub, Body body) {
  std::vector<std::pair<int, int>> all;
  for (int net = 0; net < problem_.netCount(); ++net) {
    for (int i = 0; i < std::ssize(sub.options[net]); ++i) {
      all.emplace_back(net, i);
      work_ += TreeTable::workOf(sub.options[net][i]);
    }
  }
  parallelFor(all.size(),
              [&](std::size_t at) { body(all[at].first, all[at].second, tables_[threadSlot()]); });
}

double Lagrangian::worthOf(std::span<const double> prices) const {
  double worth = 0;
  for (int r = 1; r < problem_.resourceCount(); ++r)
    worth += prices[r] * static_cast<double>(problem_.resources[r].capacity);
  return worth;
}

/// Trees whose priced costs add up to more than this are surely above the limit. `fix` compares with it
/// through three sums, each with its own rounding error.
double Lagrangian::budgetFor(double limit, double worth) const {
  return limit + worth + 4 * roundingShare_ * (std::abs(limit) + worth);
}

/// A bound with its rounding error taken off, which at high prices can be more than a whole routing costs. It
/// may be infinite if it is above the limit.
double Lagrangian::evaluate(const Subproblem& sub, std::span<const double> prices, double limit) {
  for (int net = 0; net < problem_.netCount(); ++net) {
    offers_[net].resize(sub.options[net].size());
    trees_[net].resize(sub.options[net].size());
  }
  forEachOption(sub, [&](int net, int i, TreeTable& table) {
    const Domain& domain = sub.options[net][i];
    offers_[net][i] = {table.cheapest(problem_, domain, prices, trees_[net][i]), domain.pattern};
  });
  const double worth = worthOf(prices);
  choice_ = choose(offers_, crossings_, budgetFor(limit, worth));
  return choice_.cost * (1 - roundingShare_) - worth * (1 + roundingShare_);
}

void Lagrangian::findSlopes(const Subproblem& sub, std::vector<double>& slopes) const {
  slopes.resize(problem_.resources.size());
  for (int r = 0; r < problem_.resourceCount(); ++r)
    slopes[r] = -static_cast<double>(problem_.resources[r].capacity);
  for (int net = 0; net < problem_.netCount(); ++net) {
    const Domain& domain = sub.options[net][choice_.picks[net]];
    for (const int a : trees_[net][choice_.picks[net]])
      forEachTake(problem_, domain, domain.arcs[a], [&](int r, Amount amount) { slopes[r] += amount; });
  }
}

void Lagrangian::addShares(const Subproblem& sub, double weight) {
  const auto fresh = static_cast<float>(weight);
  for (int net = 0; net < problem_.netCount(); ++net) {
    std::vector<float>& shares = shares_[net];
    for (float& share : shares) share = share < minShare ? 0 : share * (1 - fresh);
    const Domain& domain = sub.options[net][choice_.picks[net]];
    for (const int a : trees_[net][choice_.picks[net]])
      forEachTake(problem_, domain, domain.arcs[a], [&](int r, Amount /*amount*/) { shares[r] += fresh; });
  }
}

/// The average remembers trees that fixing has since ruled out.
void Lagrangian::dropClosedShares(const Subproblem& sub) {
  for (int net = 0; net < problem_.netCount(); ++net) {
    std::vector<float> open(problem_.resources.size());
    for (const Domain& domain : sub.options[net])
      for (const Domain::Arc& arc : domain.arcs)
        forEachTake(problem_, domain, arc, [&](int r, Amount /*amount*/) { open[r] = shares_[net][r]; });
    shares_[net] = std::move(open);
  }
}

std::vector<std::vector<int>> Lagrangian::trees(const Subproblem& sub) {
  std::vector<std::vector<int>> links;
  if (evaluate(sub, sub.prices, noLimit) > noLimit) return links;
  for (int net = 0; net < problem_.netCount(); ++net)
    links.push_back(linksOf(sub.options[net][choice_.picks[net]], trees_[net][choice_.picks[net]]));
  return links;
}

bool Lagrangian::fix(Subproblem& sub, double limit) {
  const double value = evaluate(sub, sub.prices, limit);
  if (value > limit) return false;
  sub.bound = std::max(sub.bound, value);
  // What each domain's tree may cost, given the best that the other nets can then do.
  const double budget = budgetFor(limit, worthOf(sub.prices));
  std::vector<std::vector<double>> allowed(problem_.nets.size());
  std::vector<std::vector<Offer>> forced = offers_;
  for (int net = 0; net < problem_.netCount(); ++net) {
    for (int i = 0; i < std::ssize(offers_[net]); ++i) {
      forced[net] = {offers_[net][i]};
      const double total = i == choice_.picks[net] ? choice_.cost : choose(forced, crossings_, budget).cost;
      allowed[net].push_back(total > budget ? -1 : offers_[net][i].cost + (budget - total));
    }
    forced[net] = offers_[net];
  }
  forEachOption(sub, [&](int net, int i, TreeTable& table) {
    if (allowed[net][i] >= 0) table.narrow(problem_, sub.options[net][i], sub.prices, allowed[net][i]);
  });
  for (int net = 0; net < problem_.netCount(); ++net) {
    for (auto i = std::ssize(allowed[net]) - 1; i >= 0; --i)
      if (allowed[net][i] < 0) sub.options[net].erase(sub.options[net].begin() + i);
  }
  return std::ranges::none_of(sub.options, &std::vector<Domain>::empty);
}

bool Lagrangian::ascend(Subproblem& sub, double limit, int steps, bool fixing) {
  double best = evaluate(sub, sub.prices, limit);
  if (best > limit) return false;
  std::vector<double> slopes, prices;
  findSlopes(sub, slopes);
  Volume volume(slopes);
  shares_.assign(problem_.nets.size(), std::vector<float>(slopes.size()));
  addShares(sub, 1);
  const std::int64_t lastWork = work_ + steps * workPerStep;
  double before = best;
  for (int step = 0, stalls = 0; step < steps && work_ < lastWork && !monitor_.stopped(); ++step, ++steps_) {
    const double rise = std::min(limit - best, maxRise * best) + problem_.typical;
    if (step % stepsPerRound == 0) {
      stalls = step > 0 && best - before < stallShare * rise ? stalls + 1 : 0;
      if (stalls > steps / stepsPerPatience) break;
      before = best;
      if (fixing && !fix(sub, limit)) return false;
      sub.compact();
    }
    if (!volume.propose(sub.prices, rise, prices)) break;
    const double value = evaluate(sub, prices, limit);
    if (value > limit) return false;
    findSlopes(sub, slopes);
    addShares(sub, volume.learn(prices, slopes, value > best));
    if (value > best) best = value, sub.prices = prices;
  }
  sub.bound = std::max(sub.bound, best);
  if (fixing && !monitor_.stopped() && !fix(sub, limit)) return false;
  sub.compact();
  dropClosedShares(sub);
  return true;
}

}  // namespace tollway::exact
