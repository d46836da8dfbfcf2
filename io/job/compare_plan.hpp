#pragma once

#include "io/compare/comparison.hpp"
#include "io/job/job.hpp"

namespace tollway::io {

/// What one row of a comparison is to show: a run, or another router's solution.
struct Trial {
  ComparisonRow row;
  RunSpec spec;
  std::string solution;
  /// The same for trials of one problem under the same rules, which a bound on one holds for. Empty for none.
  std::string problem;
  /// The same for trials that give the same result.
  std::string identity;
  InputText text;
};

struct CompareRequest {
  /// Problems and run files, and at most one sweep file. That one's request serves for the inputs that it
  /// lists.
  std::vector<JobRequest> inputs;
  std::vector<std::string> methods;                       ///< lists of NAME or NAME:key=value
  std::vector<std::string> seeds;                         ///< lists of numbers
  std::vector<std::string> solutions;                     ///< FILE or NAME=FILE
  std::vector<std::string> tables, meansTables, reports;  ///< each stands in place of the sweep's key
};

struct ComparePlan {
  std::vector<Trial> trials;
  std::vector<std::string> variedKeys;
  std::vector<std::string> tables, meansTables, reports;
  std::filesystem::path journal;  ///< empty if nothing is saved
  std::vector<std::filesystem::path> filesRead;
  RunSpec first;  ///< of the first input, before a run's own settings
};

/// Reads every input and setting now, so that a slip is refused before hours are spent.
ComparePlan planComparison(const CompareRequest& request);

}  // namespace tollway::io
