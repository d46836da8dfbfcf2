#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/cli/job.hpp"

/// The checks on a command's outputs that come before any work is spent.
namespace tollway::cli {

struct PlannedOutput {
  std::filesystem::path path;  ///< empty if it is not asked for
  std::string what;            ///< for messages: "the summary"
  /// Those of its format, the usual one first. Empty for a file that goes beside another, whose name is not
  /// the user's choice, and which may be open as long as it needs no change.
  std::vector<std::string> extensions;
};

PlannedOutput plannedSummary(const std::string& path);
PlannedOutput plannedReport(const std::string& path);

/// Throws unless each output can be written, differs from the others, is no input (or the run is forced), is
/// not named like another format, and is not open in KiCad.
void guardOutputs(const Job& job, const std::vector<PlannedOutput>& outputs);

}  // namespace tollway::cli
