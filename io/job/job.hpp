#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "engine/base/machine.hpp"
#include "io/document/document.hpp"
#include "io/run/run_spec.hpp"
#include "io/run/summary.hpp"

/// What the program, the library and the Python package all do with files.
namespace tollway::io {

/// The bytes of an input that is in no file, so that its path only names it. Null for a file.
using InputText = std::shared_ptr<const std::string>;

struct JobRequest {
  std::string input;  ///< a problem or a run file
  InputText text;
  /// Each of these beats those before it, and a run file comes after the defaults.
  Settings defaults;
  std::vector<std::string> configs;
  std::function<void(RunSpec&)> overlay = [](RunSpec& /*spec*/) {};
};

/// A design that is open, and what the user asked to be done with it.
struct Job {
  RunSpec spec;
  std::unique_ptr<Document> document;
  std::string inputHash;
  std::vector<std::filesystem::path> filesRead;  ///< never written over unasked
  std::vector<std::string> warnings;             ///< about what was asked
  InputText text;
  std::string runFile;                   ///< if that is what the user named
  std::filesystem::path expectedOutput;  ///< the one that it was routed for
  bool wired = false;                    ///< it has been routed, or given wiring
  double cpuSecondsAtStart = cpuSeconds();

  bool hasWiring() const { return wired || document->isBoard(); }
};

/// A run file's outputs count only if the problem is its own.
Job openJob(const JobRequest& request);
/// Opens `spec.input`, which must be a problem.
Job openJob(RunSpec spec, InputText text);

/// These replace the wiring. They throw `Error` for one that does not fit the design.
void setWiring(Job& job, AnyWiring wiring);
void loadWiring(Job& job, const std::filesystem::path& solution);
void requireWiring(const Job& job);

/// NAME.routed.EXT, beside the input.
std::string defaultOutput(const Job& job);

/// Routes with the threads, time limit and earlier result that the job asks for.
Outcome routeJob(Job& job, Monitor& monitor);

/// Whether the run is strict, and something that the design states was passed over.
bool failsAsStrict(const Job& job, const Outcome& outcome);

/// What the program's exit code says.
enum class JobVerdict : std::uint8_t { accepted, rejected, unroutable };
JobVerdict verdictOf(const Job& job, const Outcome& outcome);

/// The texts of the report and of the summary.
std::string reportOf(const Job& job, const Outcome& outcome);
std::string summaryOf(const Job& job, const Outcome& outcome, double seconds);

/// Adds to the outcome's warnings what the user should know of the file that was in the way.
void writeOutput(const Job& job, const std::string& path, std::string_view bytes, Outcome& outcome);
/// These write nothing for an empty path.
void writeReport(const Job& job, const std::string& path, Outcome& outcome);
void writeCongestion(const Job& job, const std::string& path, Outcome& outcome);
void writeSummary(const Job& job, const std::string& path, Outcome& outcome, double seconds);

}  // namespace tollway::io
