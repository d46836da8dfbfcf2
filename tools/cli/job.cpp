#include "tools/cli/job.hpp"

#include <sys/resource.h>

#include <fstream>
#include <set>
#include <utility>

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "engine/lp/driver.hpp"
#include "io/formats/formats.hpp"
#include "io/report/report.hpp"
#include "io/text/json.hpp"
#include "io/text/output_file.hpp"

namespace tollway::cli {
namespace {

void applyArguments(const Command& command, const Arguments& arguments, Job& job) {
  for (const std::string& config : arguments.all("--config")) {
    io::applyRunFile(io::loadSource(config), job.spec);
    job.filesRead.emplace_back(config);
  }
  for (const std::string& pair : arguments.all("--set")) {
    const std::size_t equals = pair.find('=');
    if (equals == std::string::npos) throw Error("--set takes key=value, not " + inQuotes(pair));
    io::applySetting(job.spec, pair.substr(0, equals), pair.substr(equals + 1),
                     "--set " + pair.substr(0, equals));
  }
  for (const Option& option : command.options) {
    if (option.key.empty()) continue;
    bool again = false;
    for (const std::string& value : arguments.all(lastName(option)))
      io::applySetting(job.spec, option.key, value, lastName(option), std::exchange(again, true));
  }
}

void openProblem(Job& job, io::Source source) {
  Settings& settings = job.spec.settings;
  settings.keep = !job.spec.keep.empty();
  settings.certificate = !job.spec.certificate.empty();
  job.inputHash = io::checksumOf(source.text);
  const bool isFolder = source.text.empty();
  job.filesRead.push_back(source.path);
  withThreads(settings.threads, [&] { job.document = io::openDocument(std::move(source), settings); });
  std::string parts;
  for (const std::filesystem::path& companion : job.document->companions()) {
    job.filesRead.push_back(companion);
    if (isFolder) parts += io::loadSource(companion).text;
  }
  if (isFolder) job.inputHash = io::checksumOf(parts);
}

double secondsOf(const timeval& time) { return static_cast<double>(time.tv_sec) + 1e-6 * time.tv_usec; }

/// `ru_maxrss` is only the fallback, since it starts at the size of the process that launched this one.
std::int64_t peakMemoryBytes(const rusage& usage) {
  std::ifstream status("/proc/self/status");
  std::int64_t kibibytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;
  return usage.ru_maxrss * 1024;
}

}  // namespace

std::vector<Option> settingOptions() {
  return {
      {"--config", "RUN.json", "Read settings from a run file", "", true},
      {"--set", "KEY=VALUE", "Change one setting; `tollway reference settings` lists them", "", true},
      {"--method", "NAME", "One of: " + listOf(methodNames(), SIZE_MAX), "method"},
      {"--effort", "LEVEL", "fast, normal (the default) or best", "effort"},
      {"--threads", "N", "Threads to use; all cores by default. The result is the same for any N", "threads"},
      {"--seed", "N", "Seed of every random choice; 1 by default", "seed"},
      {"--time-limit", "SECONDS", "Stop then, with the best result so far", "time_limit"},
      {"--nets", "PATTERN", "Only the nets that match, with * and ?", "nets", true},
      {"--exclude", "PATTERN", "Leave out the nets that match", "exclude", true},
      {"--layers", "A,B", "The layers that may carry wire", "layers", true},
      {"--via-cost", "N", "The cost of a via, in units of length", "via_cost"},
  };
}

Job openJob(const std::string& input, const Command& command, const Arguments& arguments) {
  Job job;
  io::Source source = io::loadInput(input);
  const bool isRunFile = io::jsonKind(source) == "run";
  if (isRunFile) {
    io::applyRunFile(source, job.spec);
    job.filesRead.push_back(source.path);
  }
  applyArguments(command, arguments, job);
  if (!isRunFile)
    job.spec.input = input;
  else if (job.spec.input.empty())
    throw Error(input, 1, "the key 'input' is missing; to use these settings on a problem, give --config");
  openProblem(job, isRunFile ? io::loadInput(job.spec.input) : std::move(source));
  return job;
}

Job openJob(io::RunSpec spec) {
  Job job{.spec = std::move(spec)};
  openProblem(job, io::loadInput(job.spec.input));
  return job;
}

std::string defaultOutput(const Job& job) {
  std::filesystem::path name = io::withoutCompression(job.spec.input).lexically_normal();
  if (!name.has_filename() || name.filename() == ".") name = std::filesystem::canonical(name);
  return name.replace_extension(".routed" + job.document->outputExtensions().front()).string();
}

void guardOutputs(const Job& job, const std::vector<std::filesystem::path>& outputs) {
  std::set<std::filesystem::path> seen;
  for (const std::filesystem::path& output : outputs) {
    if (output.empty()) continue;
    std::error_code absent;
    // A terminal can be both read and written.
    const bool guarded = !job.spec.force && !std::filesystem::is_other(output, absent);
    for (const std::filesystem::path& input : job.filesRead)
      if (guarded && std::filesystem::equivalent(output, input, absent))
        throw Error(output.string(), "is an input; choose another name, or give --force to write over it");
    io::probeWritable(output);
    if (!io::isStream(output) &&
        !seen.insert(std::filesystem::weakly_canonical(std::filesystem::absolute(output))).second)
      throw Error(output.string(), "is named for two different outputs");
  }
}

Outcome routeJob(Job& job, Monitor& monitor) {
  const Settings& settings = job.spec.settings;
  if (!job.spec.keep.empty()) job.document->loadSolution(io::loadSource(job.spec.keep), true);
  Outcome outcome;
  runUnder(settings, monitor, [&]() -> Outcome& { return outcome = job.document->route(settings, monitor); });
  return outcome;
}

void writeReport(const Job& job, const Outcome& outcome) {
  if (job.spec.report.empty()) return;
  const std::string title = std::filesystem::path(job.spec.input).filename().string();
  io::writeFile(job.spec.report, report::reportPage(title, job.document->draw(outcome), outcome));
}

void writeSummary(const Job& job, const Outcome& outcome, double seconds) {
  if (job.spec.summary.empty()) return;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  io::RunRecord record{.input = job.spec.input,
                       .inputHash = job.inputHash,
                       .seconds = seconds,
                       .cpuSeconds = secondsOf(usage.ru_utime) + secondsOf(usage.ru_stime),
                       .peakMemoryBytes = peakMemoryBytes(usage)};
  const Settings& settings = job.spec.settings;
  if (outcome.lpValue || outcome.latticeBound || settings.certificate || settings.method == "exact")
    record.lpSolver = lpSolverName(settings.lp.solver);
  withThreads(settings.threads, [&] { record.threads = threadCount(); });
  io::writeFile(job.spec.summary, io::summaryText(outcome, settings, record));
}

}  // namespace tollway::cli
