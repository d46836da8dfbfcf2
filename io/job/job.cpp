#include "io/job/job.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/lp/driver.hpp"
#include "io/formats/formats.hpp"
#include "io/lp/lp_files.hpp"
#include "io/report/report.hpp"
#include "io/text/json.hpp"
#include "io/text/system_files.hpp"

namespace tollway::io {
namespace {

/// The problem of a run that is given as a run file. One from --config serves only if that names none.
std::string problemOfRun(const std::vector<Source>& runFiles, const JobRequest& request) {
  RunSpec spec;
  for (const Source& file : std::span(runFiles).subspan(1)) applyRunFile(file, spec);
  applyRunFile(runFiles.front(), spec);
  request.overlay(spec);
  if (spec.input.empty()) {
    throw Error(runFiles.front().path.string(), 1,
                "the key 'input' is missing; to use these settings on a problem, give --config");
  }
  return spec.input;
}

Source sourceOfInput(const std::string& input, const InputText& text) {
  return text ? decodeSource(input, *text) : loadInput(input);
}

void openProblem(Job& job, Source source) {
  Settings& settings = job.spec.settings;
  settings.keep = !job.spec.keep.empty();
  settings.certificate = !job.spec.certificate.empty();
  if (const std::string& solution = settings.lp.solution; !solution.empty()) {
    settings.lp.solved = std::make_shared<const SolverSolution>(readSolverSolution(loadSource(solution)));
    job.filesRead.emplace_back(solution);
  }
  job.inputHash = checksumOf(source.text);
  const bool isFolder = source.text.empty();
  if (!job.text) job.filesRead.push_back(source.path);
  withThreads(settings.threads, [&] { job.document = openDocument(std::move(source), settings); });
  std::string parts;
  for (const std::filesystem::path& companion : job.document->companions()) {
    job.filesRead.push_back(companion);
    if (isFolder) parts += loadSource(companion).text;
  }
  if (isFolder) job.inputHash = checksumOf(parts);
  // A program that embeds us may change its folder before it saves.
  for (std::filesystem::path& path : job.filesRead) path = std::filesystem::absolute(path);
}

}  // namespace

Job openJob(const JobRequest& request) {
  const std::string& input = request.input;
  Job job{.spec = {.settings = request.defaults}};
  Source source = sourceOfInput(input, request.text);
  const bool isRunFile = jsonKind(source) == "run";
  std::vector<Source> runFiles;
  if (isRunFile) runFiles.push_back(source);
  for (const std::string& config : request.configs) runFiles.push_back(loadSource(config));
  const std::string problem = isRunFile ? problemOfRun(runFiles, request) : input;
  if (isRunFile)
    job.runFile = input;
  else
    job.text = request.text;
  for (const Source& file : runFiles) {
    job.filesRead.push_back(file.path);
    if (applyRunFileFor(problem, file, job.spec))
      job.warnings.push_back(file.path.string() +
                             " is a run of another input, so its settings are used, but not its files");
  }
  request.overlay(job.spec);
  job.spec.input = problem;
  openProblem(job, isRunFile ? loadInput(job.spec.input) : std::move(source));
  return job;
}

Job openJob(RunSpec spec, InputText text) {
  Job job{.spec = std::move(spec), .text = std::move(text)};
  openProblem(job, sourceOfInput(job.spec.input, job.text));
  return job;
}

void setWiring(Job& job, AnyWiring wiring) {
  validateWiring(job.document->design(), wiring);
  job.document->setWiring(std::move(wiring));
  job.wired = true;
}

void loadWiring(Job& job, const std::filesystem::path& solution) {
  withThreads(job.spec.settings.threads, [&] { job.document->loadSolution(loadSource(solution), false); });
  job.filesRead.push_back(std::filesystem::absolute(solution));
  job.wired = true;
}

void requireWiring(const Job& job) {
  if (!job.hasWiring()) throw Error(job.spec.input, "has no wiring yet: route it, or load a solution");
}

std::string defaultOutput(const Job& job) {
  std::filesystem::path name = normalPath(withoutCompression(job.spec.input));
  if (!name.has_filename() || name.filename() == ".") name = std::filesystem::canonical(name);
  return name.replace_extension(".routed" + job.document->outputExtensions().front()).string();
}

Outcome routeJob(Job& job, Monitor& monitor) {
  const Settings& settings = job.spec.settings;
  if (!job.spec.keep.empty()) job.document->loadSolution(loadSource(job.spec.keep), true);
  Outcome outcome;
  runUnder(settings, monitor, [&]() -> Outcome& { return outcome = job.document->route(settings, monitor); });
  job.wired = true;
  return outcome;
}

bool failsAsStrict(const Job& job, const Outcome& outcome) {
  return job.spec.strict && (!outcome.ignoredRules.empty() || job.document->hasOmissions());
}

JobVerdict verdictOf(const Job& job, const Outcome& outcome) {
  if (outcome.status == Status::Unroutable) return JobVerdict::unroutable;
  return outcome.legal() && !failsAsStrict(job, outcome) ? JobVerdict::accepted : JobVerdict::rejected;
}

void writeOutput(const Job& job, const std::string& path, std::string_view bytes, Outcome& outcome) {
  std::ranges::move(writeFile(path, bytes, job.filesRead), std::back_inserter(outcome.warnings));
}

std::string reportOf(const Job& job, const Outcome& outcome) {
  const std::string title = std::filesystem::path(job.spec.input).filename().string();
  return report::reportPage(title, job.document->draw(outcome), outcome);
}

void writeReport(const Job& job, const std::string& path, Outcome& outcome) {
  if (!path.empty()) writeOutput(job, path, reportOf(job, outcome), outcome);
}

void writeCongestion(const Job& job, const std::string& path, Outcome& outcome) {
  if (!path.empty()) writeOutput(job, path, job.document->congestionReport(path), outcome);
}

std::string summaryOf(const Job& job, const Outcome& outcome, double seconds) {
  RunRecord record{.input = job.spec.input,
                   .inputHash = job.inputHash,
                   .seconds = seconds,
                   .cpuSeconds = cpuSeconds() - job.cpuSecondsAtStart,
                   .peakMemoryBytes = peakMemoryBytes()};
  const Settings& settings = job.spec.settings;
  if (outcome.settingsUsed.has("lp.solver") || outcome.latticeBound || settings.certificate)
    record.lpSolver = lpSolverName(settings.lp.solver);
  withThreads(settings.threads, [&] { record.threads = threadCount(); });
  return summaryText(outcome, settings, record);
}

void writeSummary(const Job& job, const std::string& path, Outcome& outcome, double seconds) {
  if (!path.empty()) writeOutput(job, path, summaryOf(job, outcome, seconds), outcome);
}

}  // namespace tollway::io
