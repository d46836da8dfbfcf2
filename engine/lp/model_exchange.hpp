#pragma once

#include "engine/base/outcome.hpp"
#include "engine/lp/selection.hpp"

namespace tollway::lp {

/// Hands a method's model to other solvers, and takes a solution back from one.
///
/// A model's constant is the cost of a last column, which is fixed at 1 and named after a hash of the model.
/// So a solution says which model it is of, and the method need only be run again until that one comes up.
class ModelExchange final : public ModelWatcher {
 public:
  /// `scale` turns the models' objective into the units of `lp_value`. `method` is the method's own monitor,
  /// which is cancelled once the solution in `settings` has found its model.
  ModelExchange(TreePool& pool, const LpSettings& settings, double scale, Monitor& method)
      : pool_(pool), settings_(settings), scale_(scale), method_(method) {}

  void beforeSolving(const Selection& selection) override;
  void afterOptimum() override { solved_ = std::exchange(pending_, std::nullopt); }

  /// Rounds the solution in the settings. Throws `Error` if it is of none of the models, or is no solution.
  Selected roundSolution(const RoundingParams& rounding);
  /// Writes the last model that had an optimum, or else the last of all.
  void write(Outcome& outcome, bool withMatrix) const;

 private:
  struct Snapshot {
    LinearProgram model;
    std::vector<std::size_t> nets;        ///< by row
    std::vector<std::size_t> treeCounts;  ///< by net; the pool may have grown since
  };

  TreePool& pool_;
  const LpSettings& settings_;
  double scale_;
  Monitor& method_;
  std::optional<Snapshot> pending_, solved_;
  bool matched_ = false;
};

}  // namespace tollway::lp
