#include <algorithm>
#include <array>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/text/output_file.hpp"
#include "tools/cli/job.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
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

void warnOfForeignExtension(const Job& job, Outcome& outcome) {
  constexpr auto ofSomeFormat = std::to_array<std::string_view>(
      {".kicad_pcb", ".kicad_pro", ".kicad_dru", ".dsn", ".ses", ".rules", ".gr", ".sol", ".json", ".gds",
       ".gds2", ".gdsii", ".svg", ".html", ".mps"});
  const std::string extension = io::extensionOf(job.spec.output);
  const std::vector<std::string> own = job.document->outputExtensions();
  if (std::ranges::count(ofSomeFormat, extension) == 0 || std::ranges::count(own, extension) > 0) return;
  outcome.warnings.push_back(job.spec.output + " is written as a " + own.front() +
                             " file, since this input cannot give a " + extension + " file");
}

void prepareOutputs(Job& job) {
  io::RunSpec& spec = job.spec;
  if (spec.output.empty()) {
    spec.output = defaultOutput(job);
    if (std::error_code absent; !spec.force && std::filesystem::exists(spec.output, absent))
      throw Error(spec.output, "already exists; give --force to replace it, or choose a name with -o");
  }
  std::vector<std::filesystem::path> outputs{spec.output, spec.summary, spec.report, spec.certificate,
                                             spec.settings.lp.mps};
  const std::vector<std::filesystem::path> companions = job.document->companionsOf(spec.output);
  outputs.insert(outputs.end(), companions.begin(), companions.end());
  // The new result may replace the one that it starts from, but no other output may.
  if (std::error_code absent; !std::filesystem::equivalent(spec.keep, spec.output, absent))
    job.filesRead.emplace_back(spec.keep);
  guardCompanions(job, companions);
  guardOutputs(job, outputs);
}

int exitCodeOf(const Outcome& outcome, bool strict) {
  if (outcome.status == Status::Unroutable) return exitUnroutable;
  return outcome.legal() && (!strict || outcome.ignoredRules.empty()) ? exitLegal : exitIncomplete;
}

int routeAndWrite(Job& job, Monitor& monitor, ProgressLine& line) {
  const io::RunSpec& spec = job.spec;
  prepareOutputs(job);
  const InterruptGuard guard(monitor);
  Outcome outcome = routeJob(job, monitor);
  line.clear();
  if (!spec.settings.locked.empty() && !spec.settings.keep)
    outcome.warnings.emplace_back("'locked' does nothing without --keep");
  if (monitor.stopped()) {
    outcome.warnings.emplace_back(monitor.cancelled()
                                      ? "interrupted: this is the best result so far"
                                      : "the time limit was reached: this is the best result so far");
  }

  monitor.beginPhase("write");
  warnOfForeignExtension(job, outcome);
  std::ranges::move(job.document->warningsOfWriting(spec.output), std::back_inserter(outcome.warnings));
  withThreads(spec.settings.threads, [&] { job.document->write(spec.output); });
  std::vector<std::string> written{spec.output};
  for (const auto& companion : job.document->companionsOf(spec.output)) written.push_back(companion.string());
  written.insert(written.end(), {spec.report, spec.summary});
  if (!spec.certificate.empty() && outcome.certificate) {
    io::writeFile(spec.certificate, io::certificateText(*outcome.certificate));
    written.push_back(spec.certificate);
  } else if (!spec.certificate.empty()) {
    outcome.warnings.emplace_back("no certificate was written: this run proved no bound");
  }
  if (const std::string& mps = spec.settings.lp.mps; !mps.empty() && !outcome.lpModel.empty()) {
    io::writeFile(mps, outcome.lpModel);
    written.push_back(mps);
  } else if (!mps.empty()) {
    outcome.warnings.emplace_back("no MPS file was written: this method builds no LP model");
  }
  outcome.phaseTimes = monitor.phaseTimes();
  writeReport(job, outcome);
  writeSummary(job, outcome, monitor.seconds());

  printWarnings(outcome);
  if (!spec.quiet) {
    std::erase(written, "");
    printTo(stdout, resultTable(outcome, monitor.seconds()) + "\nWrote " + printable(listOf(written)) + "\n");
    for (const std::string& advice : outcome.advice) printTo(stdout, printable(advice) + "\n");
  }
  return exitCodeOf(outcome, spec.strict);
}

int runRoute(const Command& command, const Arguments& arguments) {
  std::optional<ProgressLine> line;
  Monitor monitor([&](const Progress& progress) {
    if (line) line->show(progress);
  });
  monitor.beginPhase("read");
  Job job = openJob(arguments.one("INPUT").value(), command, arguments);
  return routeAndWrite(job, monitor, line.emplace(!job.spec.quiet));
}

}  // namespace

Command routeCommand() {
  std::vector<Option> options{
      {"INPUT", "FILE", "A board, chip, graph, switchbox or layout, or a run file; plain, gzip or xz", "",
       false, true},
      {"-o,--output", "FILE", "The result; by default NAME.routed.EXT beside the input", "output"}};
  std::ranges::copy(settingOptions(), std::back_inserter(options));
  options.insert(
      options.end(),
      {{"--keep", "SOLUTION", "Start from an earlier result, and change as little as possible", "keep"},
       {"--certificate", "FILE", "Work for the tightest proof that the effort allows, and save it",
        "certificate"},
       {"--summary", "FILE.json", "Save the figures, for scripts", "summary"},
       {"--report", "FILE.html", "Save one offline page of pictures", "report"},
       {"--strict", "", "A rule that could not be honoured makes the exit code 1", "strict"},
       {"--force", "", "Allow writing over the input, or over a default-named output", "force"},
       {"-q,--quiet", "", "Show no progress and no table", "quiet"}});
  return {"route", "Route a design, and write the result",
          "Examples:\n"
          "  tollway route amp.kicad_pcb\n"
          "  tollway route chip.gr.gz -o chip.sol --effort fast --report chip.html\n"
          "  tollway route run.json --set price.sweeps=40\n\n"
          "Ctrl-C writes the best result so far.",
          options, runRoute};
}

}  // namespace tollway::cli
