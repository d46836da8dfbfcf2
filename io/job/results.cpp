#include "io/job/results.hpp"

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/vectors.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/graph/graph_file.hpp"
#include "io/lp/lp_files.hpp"
#include "io/text/existing_file.hpp"

namespace tollway::io {
namespace {

/// --force covers the paths that the user names, and not the files that go beside the result.
void guardCompanions(const Job& job, const std::vector<std::filesystem::path>& companions) {
  for (const std::filesystem::path& companion : companions) {
    for (const std::filesystem::path& input : job.filesRead) {
      if (std::error_code absent; std::filesystem::equivalent(companion, input, absent))
        throw Error(companion.string(),
                    "is an input, and the result's rules would go there; choose another name with -o");
    }
  }
}

/// Guards `outputs`, among which is the result that `asked` names, and the files that go beside that.
void guardResult(const Job& asked, const Document& document, std::vector<PlannedOutput> outputs) {
  const std::string& output = asked.spec.output;
  const std::vector<std::filesystem::path> companions =
      output.empty() ? std::vector<std::filesystem::path>{} : document.companionsOf(output);
  for (const std::filesystem::path& companion : companions) outputs.push_back({companion});
  guardCompanions(asked, companions);
  guardOutputs(asked, outputs);
  if (output.empty()) return;
  for (const std::filesystem::path& rules : document.displacedBy(output)) refuseIfOpen(rules);
}

PlannedOutput plannedResult(const std::string& output, const Document& document) {
  return {output, "this input's result", document.outputExtensions()};
}

std::vector<std::string> commitResult(const Job& job, const std::string& output,
                                      std::vector<std::filesystem::path> inputs) {
  OutputSet files(std::move(inputs));
  withThreads(job.spec.settings.threads, [&] { job.document->write(output, files); });
  return files.commit();
}

void writeResultTo(const std::string& output, const Job& job, Outcome& outcome) {
  append(outcome.warnings, commitResult(job, output, job.filesRead));
}

/// As much of a job as the guards look at.
Job guardsOf(const Job& job, bool force) {
  return {.spec = {.force = force || job.spec.force}, .filesRead = job.filesRead};
}

/// NAME.new.EXT, NAME.new2.EXT and so on: the first where nothing is in the way.
std::string spareOutput(const Job& job) {
  for (int number = 1;; ++number) {
    const std::string extension = job.document->outputExtensions().front();
    const std::filesystem::path spare =
        withoutCompression(job.spec.output)
            .replace_extension(".new" + (number == 1 ? "" : std::to_string(number)) + extension);
    if (std::error_code absent;
        !std::filesystem::exists(spare, absent) && job.document->displacedBy(spare).empty())
      return spare.string();
  }
}

/// Returns where the result is, which is not its own place if KiCad has opened that since the run began.
std::string writeResult(const Job& job, Outcome& outcome) try {
  writeResultTo(job.spec.output, job, outcome);
  return job.spec.output;
} catch (const OpenInKicad&) {
  std::string spare = spareOutput(job);
  writeResultTo(spare, job, outcome);
  outcome.warnings.push_back("the result is in " + spare + ", and not in " + job.spec.output);
  return spare;
}

/// None beside a model that goes to a pipe.
std::string treesPath(const Job& job) {
  const std::string& mps = job.spec.settings.lp.mps;
  return mps.empty() || isStream(mps) ? "" : treesPathFor(mps).string();
}

}  // namespace

std::vector<PlannedOutput> plannedResults(const Job& job) {
  const RunSpec& spec = job.spec;
  return {plannedResult(spec.output, *job.document),
          plannedSummary(spec.summary),
          plannedReport(spec.report),
          {spec.certificate, "the certificate", {".json"}},
          {spec.trace, "the trace", {".csv"}},
          plannedCongestion(job, spec.congestion),
          {spec.settings.lp.mps, "the LP model", {".mps"}},
          {treesPath(job), "the LP model's trees", {".json"}}};
}

void prepareResults(Job& job) {
  const RunSpec& spec = job.spec;
  // The new result may replace the one that it starts from, but no other output may.
  if (std::error_code absent;
      !spec.keep.empty() && !std::filesystem::equivalent(spec.keep, spec.output, absent))
    job.filesRead.push_back(std::filesystem::absolute(spec.keep));
  guardResult(job, *job.document, plannedResults(job));
  job.expectedOutput = spec.output;
  if (!spec.output.empty()) job.document->expectOutput(spec.output);
}

WrittenResults writeResults(const Job& job, Outcome& outcome, Monitor& monitor) {
  const RunSpec& spec = job.spec;
  monitor.beginPhase("write");
  WrittenResults written;
  if (!spec.output.empty()) {
    written.result = writeResult(job, outcome);
    written.paths = {written.result};
    for (const auto& companion : job.document->companionsOf(written.result))
      written.paths.push_back(companion.string());
  }
  written.paths.insert(written.paths.end(), {spec.report, spec.congestion, spec.summary});
  const auto write = [&](const std::string& path, const std::string& text) {
    writeOutput(job, path, text, outcome);
    written.paths.push_back(path);
  };
  if (!spec.certificate.empty() && outcome.certificate)
    write(spec.certificate, certificateText(*outcome.certificate));
  else if (!spec.certificate.empty())
    outcome.warnings.emplace_back("no certificate was written: this run proved no bound");
  if (const std::string& mps = spec.settings.lp.mps; !mps.empty() && !outcome.lpModel.empty()) {
    write(mps, outcome.lpModel);
    if (!treesPath(job).empty()) write(treesPath(job), treesText(outcome.lpColumns));
  } else if (!mps.empty()) {
    outcome.warnings.emplace_back("no MPS file was written: this run built no LP model");
  }
  if (!spec.trace.empty()) write(spec.trace, traceTable(outcome.history).csv());
  outcome.phaseTimes = monitor.phaseTimes();
  writeReport(job, spec.report, outcome);
  writeCongestion(job, spec.congestion, outcome);
  writeSummary(job, spec.summary, outcome, monitor.seconds());
  std::erase(written.paths, "");
  return written;
}

FinishedRun routeAndWrite(Job& job, Monitor& monitor, const std::function<void()>& beforeWriting) {
  prepareResults(job);
  if (job.spec.output.empty() && job.document->showsFileName())
    job.document->expectOutput(job.expectedOutput = defaultOutput(job));
  Outcome outcome = routeJob(job, monitor);
  beforeWriting();
  outcome.warnings.insert(outcome.warnings.begin(), job.warnings.begin(), job.warnings.end());
  if (monitor.stopped()) {
    outcome.warnings.emplace_back(monitor.cancelled()
                                      ? "interrupted: this is the best result so far"
                                      : "the time limit was reached: this is the best result so far");
  }
  WrittenResults written = writeResults(job, outcome, monitor);
  return {std::move(outcome), std::move(written)};
}

std::vector<std::string> saveResult(const Job& job, std::string& output, bool force) {
  requireWiring(job);
  Job asked = guardsOf(job, force);
  if (output.empty()) output = freeDefaultOutput(asked, defaultOutput(job));
  asked.spec.output = output;
  // The result may replace the one that it started from, unless that is the input too.
  const auto isOutput = [&](const std::filesystem::path& path) {
    std::error_code absent;
    return std::filesystem::equivalent(path, output, absent);
  };
  if (isOutput(job.spec.keep) && !isOutput(job.spec.input)) std::erase_if(asked.filesRead, isOutput);
  guardResult(asked, *job.document, {plannedResult(output, *job.document)});
  std::vector<std::string> warnings = commitResult(job, output, asked.filesRead);
  if (job.document->showsFileName() && !job.expectedOutput.empty() &&
      job.expectedOutput.filename() != std::filesystem::path(output).filename()) {
    warnings.push_back(output + " may show its file's name in copper, and was routed round the name " +
                       job.expectedOutput.filename().string() +
                       "; check it, or name the output before routing");
  }
  return warnings;
}

std::vector<std::string> saveGraph(const Job& job, const std::function<Graph()>& graph, std::string& output,
                                   bool force) {
  const Job asked = guardsOf(job, force);
  if (output.empty())
    output = freeDefaultOutput(
        asked, withoutCompression(job.spec.input).replace_extension(".channels.json").string());
  guardOutputs(asked, {{output, "the channel graph", {".json"}}});
  std::string text;
  withThreads(job.spec.settings.threads, [&] { text = graphText(graph()); });
  return writeFile(output, text, job.filesRead);
}

std::vector<std::string> saveReport(const Job& job, const Outcome& outcome, const std::string& output,
                                    bool force) {
  guardOutputs(guardsOf(job, force), {plannedReport(output)});
  return writeFile(output, reportOf(job, outcome), job.filesRead);
}

}  // namespace tollway::io
