#include "engine/lp/selection.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/negotiate/checkpoint.hpp"

namespace tollway::lp {
namespace {

Algorithm algorithmNamed(std::string_view name) {
  if (name == "dual") return Algorithm::DualSimplex;
  if (name == "primal") return Algorithm::PrimalSimplex;
  if (name == "interior") return Algorithm::InteriorPoint;
  return name == "interior-no-crossover" ? Algorithm::InteriorPointOnly : Algorithm::Automatic;
}

/// For each resource, the tracks that nets without a choice take, and the least and most that all can take.
struct LoadRange {
  std::vector<double> settled, least, most;

  LoadRange(const TreePool& pool, bool settleSingles)
      : settled(pool.resourceCount()), least(settled), most(settled) {
    std::vector<Use> uses;
    for (std::size_t net = 0; net < pool.netCount(); ++net) {
      const std::vector<Candidate>& trees = pool.trees(net);
      uses.clear();
      for (const Candidate& tree : trees) uses.insert(uses.end(), tree.uses.begin(), tree.uses.end());
      std::ranges::sort(uses, {}, [](const Use& use) { return std::pair(use.resource, use.amount); });
      for (std::size_t first = 0, end = 0; first < uses.size(); first = end) {
        const std::size_t r = idx(uses[first].resource);
        while (end < uses.size() && uses[end].resource == uses[first].resource) ++end;
        most[r] += pool.tracks(uses[end - 1].amount);
        if (end - first == trees.size()) least[r] += pool.tracks(uses[first].amount);
        if (settleSingles && trees.size() == 1) settled[r] += pool.tracks(uses[first].amount);
      }
    }
  }
};

}  // namespace

Selection::Selection(const TreePool& pool, const SelectionSpec& spec)
    : rowOfResource_(pool.resourceCount(), -1) {
  for (std::size_t net = 0; net < pool.netCount(); ++net) {
    if (spec.dropIdleRows && pool.trees(net).size() == 1) {
      model_.offset += pool.trees(net).front().weight;
    } else {
      // The paper relaxes this to "at most one", which a minimum meets by routing nothing.
      model_.rows.push_back({.lower = 1, .upper = 1, .name = fmt::format("net_{}", net)});
      nets_.push_back(net);
    }
  }
  addResourceRows(pool, spec);
  addTreeColumns(pool);
  addSlackColumns(pool, spec);
}

void Selection::addResourceRows(const TreePool& pool, const SelectionSpec& spec) {
  const LoadRange load(pool, spec.dropIdleRows);
  const bool peak = spec.peakWeight > 0;
  double fullest = 0;
  for (std::size_t r = 0; r < pool.resourceCount(); ++r) {
    if (load.most[r] == 0) continue;
    const double capacity = pool.tracks(pool.capacity(r));
    widest_ = std::max(widest_, capacity);
    mayFit_ = mayFit_ && load.least[r] <= capacity + 1e-9;
    if (capacity > 0) fullest = std::max(fullest, load.least[r] / capacity);
  }
  // With slacks z may stay below a load that cannot be avoided, so every row in use can bind.
  if (spec.overflowWeights.empty()) minPeak_ = std::min(fullest, 1.0) * widest_;
  for (std::size_t r = 0; r < pool.resourceCount(); ++r) {
    const double capacity = pool.tracks(pool.capacity(r));
    const double idleUpTo = peak && widest_ > 0 ? capacity * minPeak_ / widest_ : capacity;
    if (load.most[r] <= (spec.dropIdleRows ? idleUpTo : 0)) continue;
    rowOfResource_[r] = static_cast<int>(model_.rows.size());
    model_.rows.push_back(
        {.upper = (peak ? 0 : capacity) - load.settled[r], .name = fmt::format("resource_{}", r)});
  }
}

void Selection::addTreeColumns(const TreePool& pool) {
  for (int row = 0; row < std::ssize(nets_); ++row) {
    const std::vector<Candidate>& trees = pool.trees(nets_[row]);
    for (std::size_t at = 0; at < trees.size(); ++at) {
      Column column{.cost = trees[at].weight,
                    .integer = true,
                    .terms = {{row, 1}},
                    .name = fmt::format("y_{}_{}", nets_[row], at)};
      for (const Use& use : trees[at].uses) {
        const int resourceRow = rowOfResource_[idx(use.resource)];
        if (resourceRow >= 0) column.terms.push_back({resourceRow, pool.tracks(use.amount)});
      }
      model_.columns.push_back(std::move(column));
    }
  }
}

void Selection::addSlackColumns(const TreePool& pool, const SelectionSpec& spec) {
  Column peak{.cost = spec.peakWeight, .lower = minPeak_, .upper = widest_, .name = "peak"};
  for (std::size_t r = 0; r < pool.resourceCount(); ++r) {
    const int row = rowOfResource_[r];
    if (row < 0) continue;
    if (pool.capacity(r) > 0) peak.terms.push_back({row, -pool.tracks(pool.capacity(r)) / widest_});
    if (spec.overflowWeights.empty()) continue;
    model_.columns.push_back({.cost = spec.overflowWeights[r],
                              .upper = spec.overflowLimits.empty() ? infinity : spec.overflowLimits[r],
                              .terms = {{row, -1}},
                              .name = fmt::format("z_{}", r)});
  }
  if (spec.peakWeight > 0) model_.columns.push_back(std::move(peak));
}

void Selection::share(const std::vector<double>& values, TreePool& pool) const {
  auto value = values.begin();
  for (const std::size_t net : nets_)
    for (Candidate& tree : pool.trees(net)) tree.share = std::clamp(*value++, 0.0, 1.0);
}

std::vector<double> Selection::valuesOf(const TreePool& pool) const {
  std::vector<double> values;
  for (const std::size_t net : nets_)
    for (const Candidate& tree : pool.trees(net)) values.push_back(tree.share);
  const std::vector<double> loads = pool.loads();
  for (std::size_t r = 0; r < loads.size() && values.size() < model_.columns.size(); ++r)
    if (rowOfResource_[r] >= 0) values.push_back(std::max(0.0, loads[r] - pool.tracks(pool.capacity(r))));
  return values;
}

Prices Selection::prices(const std::vector<double>& byRow, double sign) const {
  Prices prices(rowOfResource_.size());
  for (std::size_t r = 0; r < prices.size(); ++r)
    if (rowOfResource_[r] >= 0) prices[r] = std::max(0.0, sign * byRow[rowOfResource_[r]]);
  return prices;
}

std::unique_ptr<Solver> SolveContext::newSolver() const {
  if (std::unique_ptr<Solver> made = makeSolver(settings.solver)) return made;
  const std::vector<std::string> present = availableSolvers();
  if (present.empty())
    throw Error("this method needs an LP solver, and Tollway was built without HiGHS or Clp");
  throw Error(fmt::format("the LP solver {} is not in this build, which has {}", inQuotes(settings.solver),
                          listOf(present)));
}

LpSolution SolveContext::solve(const LinearProgram& model) const {
  const std::unique_ptr<Solver> own = newSolver();
  if (monitor.stopped()) return {.status = LpStatus::Stopped};
  own->add(model);
  LpSolution solution =
      own->solve({.algorithm = algorithmNamed(settings.algorithm), .stop = stopRuleOf(monitor)});
  solution.objective += model.offset;
  return solution;
}

LpSolution SolveContext::solve(const Selection& selection, bool dual) const {
  if (watcher != nullptr) watcher->beforeSolving(selection);
  LpSolution solution = dual ? solve(dualOf(selection.model())) : solve(selection.model());
  if (watcher != nullptr && solution.status == LpStatus::Optimal) watcher->afterOptimum();
  return solution;
}

bool confirmOptimal(const LpSolution& solution, Selected& selected) {
  if (solution.status == LpStatus::Optimal) return true;
  selected.warnings.push_back(fmt::format("the LP solver {} before it had an answer",
                                          solution.status == LpStatus::Stopped ? "was stopped" : "failed"));
  return false;
}

void adopt(const TreePool& pool, const Selected& selected, Routing& routing) {
  const std::int64_t overflow = routing.ledger().totalOverflow();
  Checkpoint before(routing);
  for (std::uint32_t at = 0; at < pool.netCount(); ++at) {
    const NetId net{at};
    const Route& route = pool.trees(at)[selected.choice[at]].route;
    if (route == routing.route(net)) continue;
    before.noteChange(net, routing.route(net));
    routing.assign(net, route);
  }
  if (!selected.lpValue && routing.ledger().totalOverflow() >= overflow) before.restore(routing);
}

}  // namespace tollway::lp
