#include "engine/lp/model_exchange.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/random.hpp"
#include "engine/base/words.hpp"

namespace tollway::lp {
namespace {

/// Some solvers print only six digits.
constexpr double shareTolerance = 1e-3;

std::uint64_t hashOfModel(const LinearProgram& model) {
  std::uint64_t hash = mix(0, model.columns.size());
  const auto add = [&](double value) { hash = mix(hash, std::bit_cast<std::uint64_t>(value)); };
  add(model.offset);
  for (const Row& row : model.rows) add(row.upper);
  for (const Column& column : model.columns) {
    add(column.cost);
    add(column.upper);
    for (const Coefficient& term : column.terms) add(term.index + term.value);
  }
  return hash;
}

LpMatrix matrixOf(const LinearProgram& model) {
  LpMatrix matrix{.starts = {0}};
  for (const Row& row : model.rows) {
    matrix.rowNames.push_back(row.name);
    matrix.rowLower.push_back(row.lower);
    matrix.rowUpper.push_back(row.upper);
  }
  for (const Column& column : model.columns) {
    matrix.columnNames.push_back(column.name);
    matrix.costs.push_back(column.cost);
    matrix.lower.push_back(column.lower);
    matrix.upper.push_back(column.upper);
    matrix.integer.push_back(column.integer ? 1 : 0);
    for (const Coefficient& term : column.terms) {
      matrix.rows.push_back(term.index);
      matrix.values.push_back(term.value);
    }
    matrix.starts.push_back(std::ssize(matrix.rows));
  }
  return matrix;
}

}  // namespace

void ModelExchange::beforeSolving(const Selection& selection) {
  if (matched_) return;
  Snapshot& now = pending_.emplace(Snapshot{selection.model(), selection.nets(), {}});
  for (std::size_t net = 0; net < pool_.netCount(); ++net) now.treeCounts.push_back(pool_.trees(net).size());
  const std::string name = fmt::format("const_{:06x}", hashOfModel(now.model) & 0xffffff);
  now.model.columns.push_back(
      {.cost = std::exchange(now.model.offset, 0), .lower = 1, .upper = 1, .name = name});
  for (Column& column : now.model.columns) column.cost *= scale_;

  const SolverSolution* given = settings_.solved.get();
  matched_ = given != nullptr &&
             (given->byName.contains(name) || given->byPosition.size() == now.model.columns.size());
  if (!matched_) return;
  afterOptimum();
  method_.cancel();
}

Selected ModelExchange::roundSolution(const RoundingParams& rounding) {
  if (!matched_ || !solved_) {
    throw Error(settings_.solution,
                "is a solution of another model; give the input, method and settings that the MPS file was "
                "written with");
  }
  const SolverSolution& given = *settings_.solved;
  std::vector<double> values = given.byPosition;
  Selected selected{.lpValue = 0};
  for (std::size_t at = 0; const Column& column : solved_->model.columns) {
    if (at == values.size())
      values.push_back(given.byName.contains(column.name) ? given.byName.at(column.name) : 0);
    *selected.lpValue += column.cost * values[at++];
  }
  auto value = values.begin();
  for (const std::size_t net : solved_->nets) {
    double sum = 0;
    for (std::size_t at = 0; Candidate & tree : pool_.trees(net)) {
      tree.share = at++ < solved_->treeCounts[net] ? std::clamp(*value++, 0.0, 1.0) : 0;
      sum += tree.share;
    }
    if (std::abs(sum - 1) <= shareTolerance) continue;
    throw Error(
        settings_.solution,
        fmt::format(
            "is no solution of the model: the trees of the net {} have shares of {:.4g} in all, not 1",
            inQuotes(pool_.fabric().netName(static_cast<NetId>(net))), sum));
  }
  selected.fractionalNets = pool_.fractionalNets();
  selected.choice = roundShares(pool_, rounding);
  return selected;
}

void ModelExchange::write(Outcome& outcome, bool withMatrix) const {
  const std::optional<Snapshot>& last = solved_ ? solved_ : pending_;
  if (!last) return;
  if (!settings_.mps.empty()) outcome.lpModel = mpsOf(last->model, settings_.mpsInteger);
  const Fabric& fabric = pool_.fabric();
  auto column = last->model.columns.begin();
  LpColumns& columns = outcome.lpColumns = {};
  if (withMatrix) columns.matrix = matrixOf(last->model);
  for (std::size_t net = 0; net < pool_.netCount(); ++net) {
    const bool hasColumns = std::ranges::binary_search(last->nets, net);
    for (const Candidate& tree : std::span(pool_.trees(net)).first(last->treeCounts[net])) {
      if (!hasColumns && tree.route.steps.empty()) continue;
      LpColumns::Tree& written = columns.trees.emplace_back();
      written.net = fabric.netName(static_cast<NetId>(net));
      written.column = hasColumns ? (column++)->name : "";
      written.cost = pool_.length(pool_.steps(tree.route.cost));
      if (pool_.network() != nullptr)
        std::ranges::transform(tree.route.steps, std::back_inserter(written.edges), idx<StepId>);
      for (const Use& use : tree.uses) {
        written.resources.push_back(idx(use.resource));
        if (const auto [name, fresh] = columns.resourceNames.try_emplace(idx(use.resource)); fresh)
          name->second = fabric.resourceName(use.resource);
      }
    }
  }
}

}  // namespace tollway::lp
