#pragma once

#include <cstdint>
#include <string>

#include "engine/api/settings.hpp"
#include "engine/base/outcome.hpp"
#include "io/text/table.hpp"

namespace tollway::io {

/// What a paper needs to repeat a run, beside the settings.
struct RunRecord {
  std::string input;
  std::string inputHash;
  std::string lpSolver;  ///< empty where the run used none
  int threads = 1;
  double seconds = 0;
  double cpuSeconds = 0;
  std::int64_t peakMemoryBytes = 0;
};

std::string summaryText(const Outcome& outcome, const Settings& settings, const RunRecord& record);

/// A row for each of a run's iterations.
Table traceTable(const std::vector<Progress>& history);

}  // namespace tollway::io
