#include "tools/cli/job.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <span>
#include <utility>

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "engine/lp/driver.hpp"
#include "io/formats/formats.hpp"
#include "io/report/report.hpp"
#include "io/text/json.hpp"

namespace tollway::cli {
namespace {

void applyArguments(const Command& command, const Arguments& arguments, io::RunSpec& spec) {
  for (const std::string& pair : arguments.all("--set")) {
    const std::size_t equals = pair.find('=');
    if (equals == std::string::npos) throw Error("--set takes key=value, not " + inQuotes(pair));
    io::applySetting(spec, pair.substr(0, equals), pair.substr(equals + 1),
                     "--set " + pair.substr(0, equals));
  }
  for (const Option& option : command.options) {
    if (option.key.empty()) continue;
    bool again = false;
    for (const std::string& value : arguments.all(lastName(option)))
      io::applySetting(spec, option.key, value, lastName(option), std::exchange(again, true));
  }
}

/// The problem of a run that is given as a run file. One from --config serves only if that names none.
std::string problemOfRun(const std::vector<io::Source>& runFiles, const Command& command,
                         const Arguments& arguments) {
  io::RunSpec spec;
  for (const io::Source& file : std::span(runFiles).subspan(1)) io::applyRunFile(file, spec);
  io::applyRunFile(runFiles.front(), spec);
  applyArguments(command, arguments, spec);
  if (spec.input.empty()) {
    throw Error(runFiles.front().path.string(), 1,
                "the key 'input' is missing; to use these settings on a problem, give --config");
  }
  return spec.input;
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
  std::vector<io::Source> runFiles;
  if (isRunFile) runFiles.push_back(source);
  for (const std::string& config : arguments.all("--config")) runFiles.push_back(io::loadSource(config));
  const std::string problem = isRunFile ? problemOfRun(runFiles, command, arguments) : input;
  for (const io::Source& file : runFiles) {
    job.filesRead.push_back(file.path);
    if (io::applyRunFileFor(problem, file, job.spec))
      job.warnings.push_back(file.path.string() +
                             " is a run of another input, so its settings are used, but not its files");
  }
  applyArguments(command, arguments, job.spec);
  job.spec.input = problem;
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

Outcome routeJob(Job& job, Monitor& monitor) {
  const Settings& settings = job.spec.settings;
  if (!job.spec.keep.empty()) job.document->loadSolution(io::loadSource(job.spec.keep), true);
  Outcome outcome;
  runUnder(settings, monitor, [&]() -> Outcome& { return outcome = job.document->route(settings, monitor); });
  return outcome;
}

bool failsAsStrict(const Job& job, const Outcome& outcome) {
  return job.spec.strict && (!outcome.ignoredRules.empty() || job.document->hasOmissions());
}

void writeOutput(const Job& job, const std::string& path, std::string_view bytes, Outcome& outcome) {
  std::ranges::move(io::writeFile(path, bytes, job.filesRead), std::back_inserter(outcome.warnings));
}

void writeReport(const Job& job, Outcome& outcome) {
  if (job.spec.report.empty()) return;
  const std::string title = std::filesystem::path(job.spec.input).filename().string();
  writeOutput(job, job.spec.report, report::reportPage(title, job.document->draw(outcome), outcome), outcome);
}

void writeSummary(const Job& job, Outcome& outcome, double seconds) {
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
  writeOutput(job, job.spec.summary, io::summaryText(outcome, settings, record), outcome);
}

}  // namespace tollway::cli
