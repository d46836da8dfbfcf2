#include "engine/lp/master.hpp"

#include <algorithm>

namespace tollway::lp {
namespace {

/// Tracks over capacity that earn a resource its row.
constexpr double rowViolation = 1e-6;

void shareWhole(TreePool& pool, const std::vector<std::size_t>& choice) {
  for (std::size_t net = 0; net < choice.size(); ++net) {
    for (std::size_t at = 0; at < pool.trees(net).size(); ++at)
      pool.trees(net)[at].share = at == choice[net] ? 1 : 0;
  }
}

std::vector<std::size_t> largestShares(const TreePool& pool) {
  std::vector<std::size_t> choice(pool.netCount());
  for (std::size_t net = 0; net < choice.size(); ++net) choice[net] = pool.largest(net);
  return choice;
}

}  // namespace

Master::Master(TreePool& pool, const std::vector<double>& overflowWeights, const Prices& expected,
               const Context& context)
    : pool_(pool),
      overflowWeights_(overflowWeights),
      context_(context),
      solver_(context.newSolver()),
      rowOfResource_(pool.resourceCount(), -1),
      slackOfResource_(pool.resourceCount(), -1),
      prices_(expected) {
  const std::vector<std::size_t> bases = largestShares(pool);
  for (std::size_t net = 0; net < bases.size(); ++net) {
    nets_.push_back({.base = bases[net]});
    baseWeight_ += pool.trees(net)[bases[net]].weight;
  }
  shareWhole(pool, bases);
  baseLoads_ = pool.loads();
  std::vector<std::size_t> watched;
  for (std::size_t r = 0; r < expected.size(); ++r) {
    if (expected[r] > 0 || baseLoads_[r] > pool.tracks(pool.capacity(r))) watched.push_back(r);
  }
  addRows(watched);
}

void Master::addNewTrees() {
  std::vector<Row> rows;
  std::vector<Column> columns;
  for (std::size_t net = 0; net < nets_.size(); ++net) {
    NetEntry& entry = nets_[net];
    const std::vector<Tree>& trees = pool_.trees(net);
    if (trees.size() < 2) continue;
    if (entry.row < 0) {
      entry.row = solver_->rowCount() + static_cast<int>(rows.size());
      rows.push_back({.upper = 1});
    }
    for (std::size_t at = entry.columns.size(); at < trees.size(); ++at) {
      entry.columns.push_back(at == entry.base ? -1
                                               : solver_->columnCount() + static_cast<int>(columns.size()));
      if (at == entry.base) continue;
      Column column{.cost = trees[at].weight - trees[entry.base].weight,
                    .upper = 1,
                    .integer = true,
                    .terms = {{entry.row, 1}}};
      forEachDifference(trees[entry.base], trees[at], [&](std::size_t r, Amount amount) {
        if (rowOfResource_[r] >= 0) column.terms.push_back({rowOfResource_[r], pool_.tracks(amount)});
      });
      columns.push_back(std::move(column));
    }
  }
  solver_->addRows(rows);
  solver_->addColumns(columns);
}

void Master::addRows(const std::vector<std::size_t>& resources) {
  const int firstRow = solver_->rowCount();
  std::vector<Row> rows;
  std::vector<Column> slacks;
  for (const std::size_t r : resources) {
    rowOfResource_[r] = firstRow + static_cast<int>(rows.size());
    slackOfResource_[r] = solver_->columnCount() + static_cast<int>(slacks.size());
    rows.push_back({.upper = pool_.tracks(pool_.capacity(r)) - baseLoads_[r]});
    slacks.push_back({.cost = overflowWeights_[r], .terms = {{rowOfResource_[r], -1}}});
  }
  for (std::size_t net = 0; net < nets_.size(); ++net) {
    const NetEntry& entry = nets_[net];
    for (std::size_t at = 0; at < entry.columns.size(); ++at) {
      forEachDifference(
          pool_.trees(net)[entry.base], pool_.trees(net)[at], [&](std::size_t r, Amount amount) {
            if (rowOfResource_[r] >= firstRow)
              rows[rowOfResource_[r] - firstRow].terms.push_back({entry.columns[at], pool_.tracks(amount)});
          });
    }
  }
  solver_->addRows(rows);
  solver_->addColumns(slacks);
}

void Master::read(const std::vector<double>& values) {
  for (std::size_t net = 0; net < nets_.size(); ++net) {
    const NetEntry& entry = nets_[net];
    std::vector<Tree>& trees = pool_.trees(net);
    double left = 1;
    for (std::size_t at = 0; at < entry.columns.size(); ++at) {
      if (at != entry.base) left -= trees[at].share = std::clamp(values[entry.columns[at]], 0.0, 1.0);
    }
    trees[entry.base].share = std::max(left, 0.0);
  }
}

std::vector<std::size_t> Master::overfullWithoutRow() const {
  const std::vector<double> loads = pool_.loads();
  std::vector<std::size_t> overfull;
  for (std::size_t r = 0; r < loads.size(); ++r) {
    if (rowOfResource_[r] < 0 && loads[r] > pool_.tracks(pool_.capacity(r)) + rowViolation)
      overfull.push_back(r);
  }
  return overfull;
}

LpSolution Master::solve(Algorithm algorithm) {
  addNewTrees();
  LpOptions options = context_.options();
  options.algorithm = algorithm;
  while (true) {
    LpSolution solution = solver_->solve(options);
    if (solution.status != Status::Optimal) return solution;
    read(solution.values);
    const std::vector<std::size_t> overfull = overfullWithoutRow();
    if (overfull.empty()) {
      value_ = baseWeight_ + solution.objective;
      for (std::size_t r = 0; r < prices_.size(); ++r) {
        prices_[r] = rowOfResource_[r] < 0 ? 0 : std::max(0.0, -solution.duals[rowOfResource_[r]]);
      }
      return solution;
    }
    addRows(overfull);
  }
}

void Master::fix(std::size_t net, std::size_t tree) {
  pool_.fix(net);
  const NetEntry& entry = nets_[net];
  for (std::size_t at = 0; at < entry.columns.size(); ++at) {
    const double value = at == tree ? 1 : 0;
    if (at != entry.base) solver_->setColumnBounds(entry.columns[at], value, value);
  }
}

std::vector<double> Master::valuesOf(const std::vector<std::size_t>& choice) {
  shareWhole(pool_, choice);
  addRows(overfullWithoutRow());
  std::vector<double> values(solver_->columnCount());
  for (std::size_t net = 0; net < nets_.size(); ++net) {
    if (choice[net] != nets_[net].base) values[nets_[net].columns[choice[net]]] = 1;
  }
  const std::vector<double> loads = pool_.loads();
  for (std::size_t r = 0; r < loads.size(); ++r) {
    if (slackOfResource_[r] >= 0)
      values[slackOfResource_[r]] = std::max(0.0, loads[r] - pool_.tracks(pool_.capacity(r)));
  }
  return values;
}

std::vector<std::size_t> Master::solveInteger(const std::vector<std::size_t>& start, int nodeLimit) {
  addNewTrees();
  for (const NetEntry& entry : nets_) {
    for (const int column : entry.columns) {
      if (column >= 0) solver_->setColumnBounds(column, 0, 1);
    }
  }
  while (!context_.monitor.stopped()) {
    const MipSolution solution = solver_->solveInteger(
        {.start = valuesOf(start), .nodeLimit = nodeLimit, .interrupted = context_.options().interrupted});
    if (solution.values.empty()) break;
    read(solution.values);
    std::vector<std::size_t> choice = largestShares(pool_);
    shareWhole(pool_, choice);
    const std::vector<std::size_t> overfull = overfullWithoutRow();
    if (overfull.empty()) return choice;
    addRows(overfull);
  }
  return start;
}

}  // namespace tollway::lp
