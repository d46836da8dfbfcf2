#pragma once

#include "io/job/compare_plan.hpp"

namespace tollway::io {

/// Follows a comparison, and may stop it.
class TrialWatcher {
 public:
  virtual ~TrialWatcher() = default;

  /// `number` counts from 1. A trial that is `known` from a stopped comparison is not run again.
  virtual void begin(const Trial& trial, std::size_t number, std::size_t count, bool known) = 0;
  /// Calls `run` with a new monitor. Cancelling that ends the comparison.
  virtual void watch(const Job& job, const std::function<void(Monitor&)>& run) = 0;
};

struct FinishedComparison {
  Comparison comparison;
  bool whole = false;  ///< it was not cancelled

  /// Whether it is whole, and every run gave a result, legal or not.
  bool allRan() const;
};

/// Runs the plan's trials, and takes them out of it. A run that fails is a row, and no exception.
FinishedComparison runComparison(ComparePlan& plan, bool withBound, TrialWatcher& watcher);

/// Writes the tables and pages that the plan names, and returns the warnings.
std::vector<std::string> writeComparison(const ComparePlan& plan, const FinishedComparison& done);
/// The same for one more table or page, by its extension.
std::vector<std::string> saveComparison(const ComparePlan& plan, const Comparison& comparison,
                                        const std::string& output, bool force);

}  // namespace tollway::io
