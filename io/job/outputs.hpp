#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/job/job.hpp"

/// The checks on a command's outputs that come before any work is spent.
namespace tollway::io {

struct PlannedOutput {
  std::filesystem::path path;  ///< empty if it is not asked for
  std::string what;            ///< for messages: "the summary"
  /// Those of its format, the usual one first. Empty for a file that goes beside another, whose name is not
  /// the user's choice, and which may be open as long as it needs no change.
  std::vector<std::string> extensions;
};

PlannedOutput plannedSummary(const std::string& path);
PlannedOutput plannedReport(const std::string& path);
/// Throws `Error` if one is asked for, and the job's design has none.
PlannedOutput plannedCongestion(const Job& job, const std::string& path);

/// An output that the user did not name. Throws if it exists, unless the run is forced.
std::string freeDefaultOutput(const Job& job, std::string path);

/// Throws unless each output can be written, differs from the others, is no input (or the run is forced), is
/// not named like another format, and is not open in KiCad.
void guardOutputs(const Job& job, const std::vector<PlannedOutput>& outputs);

}  // namespace tollway::io
