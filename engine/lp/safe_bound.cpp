#include "engine/lp/safe_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace tollway::lp {
namespace {

/// A sum of products, and a range that holds its true value.
class BoundedSum {
 public:
  void add(double a, double b) {
    if (a == 0 || b == 0) return;
    const double product = a * b;
    sum_ += product;
    rounded_ += std::abs(product) + std::abs(sum_) + std::numeric_limits<double>::min();
  }
  double least() const { return sum_ - error(); }
  double most() const { return sum_ + error(); }

 private:
  /// A result is off by at most half an epsilon of its size. The rest covers the rounding of this estimate.
  double error() const { return 2 * std::numeric_limits<double>::epsilon() * rounded_; }

  double sum_ = 0;
  double rounded_ = 0;  // the sizes of all results so far
};

/// The bound on `costWeight` x cost that `sign` x multipliers give.
double boundFrom(std::span<const Column> columns, std::span<const Row> rows,
                 std::span<const double> multipliers, double sign, double costWeight) {
  if (multipliers.size() != rows.size()) return -infinity;
  BoundedSum bound;
  std::vector<BoundedSum> reduced(columns.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double multiplier = sign * multipliers[i];
    const double side = multiplier > 0 ? rows[i].lower : rows[i].upper;
    if (multiplier == 0 || !std::isfinite(multiplier) || !std::isfinite(side)) continue;
    bound.add(multiplier, side);
    for (const Coefficient& term : rows[i].terms) reduced[term.index].add(-multiplier, term.value);
  }
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const Column& column = columns[j];
    reduced[j].add(costWeight, column.cost);
    const double least = reduced[j].least(), most = reduced[j].most();
    if (!std::isfinite(least) || !std::isfinite(most)) return -infinity;
    double worst = infinity;
    for (const double cost : {least, most})
      for (const double value : {column.lower, column.upper})
        worst = std::min(worst, cost == 0 ? 0 : cost * value);
    bound.add(worst, 1);
  }
  return std::isfinite(bound.least()) ? bound.least() : -infinity;
}

}  // namespace

double safeBound(std::span<const Column> columns, std::span<const Row> rows, std::span<const double> duals) {
  return boundFrom(columns, rows, duals, 1, 1);
}

bool provesInfeasible(std::span<const Column> columns, std::span<const Row> rows,
                      std::span<const double> ray) {
  return boundFrom(columns, rows, ray, 1, 0) > 0 || boundFrom(columns, rows, ray, -1, 0) > 0;
}

}  // namespace tollway::lp
