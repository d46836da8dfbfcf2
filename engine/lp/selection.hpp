#pragma once

#include <functional>
#include <optional>

#include "engine/lp/rounding.hpp"
#include "engine/lp/settings.hpp"
#include "engine/lp/solver.hpp"
#include "engine/lp/tree_pool.hpp"

namespace tollway::lp {

/// A model that picks exactly one tree for each net, at the trees' `weight`s.
struct SelectionSpec {
  /// Liu's m for each resource: the cost of a track of overflow. Empty makes the capacities hard.
  std::vector<double> overflowWeights;
  /// Liu's UB for each resource, in tracks. Empty leaves the overflow unbounded.
  std::vector<double> overflowLimits;
  /// Behjat's weight on z, the tracks used on the fullest resource. A resource with a smaller capacity than
  /// the largest counts in proportion. 0 leaves z out.
  double peakWeight = 0;
  /// Leaves out the nets that have one tree, and the rows that no choice can fill.
  bool dropIdleRows = true;
};

/// The relaxation of a SelectionSpec over a pool: rows for nets, then rows for resources.
class Selection {
 public:
  Selection(const TreePool& pool, const SelectionSpec& spec);

  const LinearProgram& model() const { return model_; }
  /// Those that have a row and columns, in order.
  const std::vector<std::size_t>& nets() const { return nets_; }
  /// False if some resource is overfull whatever is chosen, which saves a solver the search for it.
  bool mayFit() const { return mayFit_; }

  /// Sets the trees' shares from the model's column values.
  void share(const std::vector<double>& values, TreePool& pool) const;
  /// The reverse, with each slack as small as it can be. Not for a model with a peak.
  std::vector<double> valuesOf(const TreePool& pool) const;
  /// From a figure for each row, times `sign`: -1 for the model's duals, 1 for the values of its dual model.
  Prices prices(const std::vector<double>& byRow, double sign) const;

 private:
  void addResourceRows(const TreePool& pool, const SelectionSpec& spec);
  void addTreeColumns(const TreePool& pool);
  void addSlackColumns(const TreePool& pool, const SelectionSpec& spec);

  LinearProgram model_;
  std::vector<std::size_t> nets_;  // by row
  std::vector<int> rowOfResource_;
  double widest_ = 0;   // the largest capacity that a tree uses
  double minPeak_ = 0;  // what z must be, whatever is chosen
  bool mayFit_ = true;
};

/// Sees the models that a method solves.
class ModelWatcher {
 public:
  virtual ~ModelWatcher() = default;
  /// This model, or its dual, is about to be solved.
  virtual void beforeSolving(const Selection& selection) = 0;
  /// And the solver has found its optimum.
  virtual void afterOptimum() = 0;
};

/// What every LP method is given.
struct SolveContext {
  Monitor& monitor;
  LpSettings settings;
  std::uint64_t seed = 1;
  ModelWatcher* watcher = nullptr;

  /// Throws `Error` if the solver asked for is missing.
  std::unique_ptr<Solver> newSolver() const;
  RoundingParams rounding() const { return {settings.rounding == "randomised", settings.trials, seed}; }
  /// The objective includes the model's offset.
  LpSolution solve(const LinearProgram& model) const;
  /// The same for a selection's model or its dual, in sight of the watcher.
  LpSolution solve(const Selection& selection, bool dual = false) const;
};

/// What every LP method gives back. The trees' shares hold the fractional solution.
struct Selected {
  std::vector<std::size_t> choice;  ///< for each net, the position of its tree
  std::optional<double> lpValue;    ///< of the model over the pool's trees: never a bound
  std::optional<std::int64_t> fractionalNets;
  Prices prices;  ///< empty unless they are in steps per track
  std::vector<std::string> warnings;
};

/// Adds a warning if the solver gave no optimum. Returns whether it gave one.
bool confirmOptimal(const LpSolution& solution, Selected& selected);

/// Gives the nets the trees chosen. A method that got no answer from its solver has chosen almost blindly, so
/// then the routing stays as it is unless the choice overflows less.
void adopt(const TreePool& pool, const Selected& selected, Routing& routing);

}  // namespace tollway::lp
