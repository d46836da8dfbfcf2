#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/document/document.hpp"
#include "io/run/run_spec.hpp"
#include "io/run/summary.hpp"
#include "tools/cli/command.hpp"

namespace tollway::cli {

/// A design that is open, and what the user asked to be done with it.
struct Job {
  io::RunSpec spec;
  std::unique_ptr<io::Document> document;
  std::string inputHash;
  std::vector<std::filesystem::path> filesRead;  ///< never written over unasked
  std::vector<std::string> warnings;             ///< about what was asked
};

/// --config, --set, and the flags that steer routing.
std::vector<Option> settingOptions();

/// Opens a problem or a run file. A flag beats --set, which beats --config, which beats the run file.
/// A run file's outputs count only if the problem is its own.
Job openJob(const std::string& input, const Command& command, const Arguments& arguments);
/// Opens `spec.input`, which must be a problem.
Job openJob(io::RunSpec spec);

/// NAME.routed.EXT, beside the input.
std::string defaultOutput(const Job& job);

/// Routes with the threads, time limit and earlier result that the job asks for.
Outcome routeJob(Job& job, Monitor& monitor);

/// Whether the run is strict, and something that the design states was passed over.
bool failsAsStrict(const Job& job, const Outcome& outcome);

/// Adds to the outcome's warnings what the user should know of the file that was in the way.
void writeOutput(const Job& job, const std::string& path, std::string_view bytes, Outcome& outcome);
/// These write nothing unless the job names a file.
void writeReport(const Job& job, Outcome& outcome);
void writeSummary(const Job& job, Outcome& outcome, double seconds);

}  // namespace tollway::cli
