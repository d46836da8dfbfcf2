#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/text/existing_file.hpp"
#include "tools/cli/outputs.hpp"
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

void prepareOutputs(Job& job) {
  io::RunSpec& spec = job.spec;
  if (spec.output.empty()) {
    spec.output = defaultOutput(job);
    if (std::error_code absent; !spec.force && std::filesystem::exists(spec.output, absent))
      throw Error(spec.output, "already exists; give --force to replace it, or choose a name with -o");
  }
  std::vector<PlannedOutput> outputs{{spec.output, "this input's result", job.document->outputExtensions()},
                                     plannedSummary(spec.summary),
                                     plannedReport(spec.report),
                                     {spec.certificate, "the certificate", {".json"}},
                                     {spec.settings.lp.mps, "the LP model", {".mps"}}};
  const std::vector<std::filesystem::path> companions = job.document->companionsOf(spec.output);
  for (const std::filesystem::path& companion : companions) outputs.push_back({companion});
  // The new result may replace the one that it starts from, but no other output may.
  if (std::error_code absent; !std::filesystem::equivalent(spec.keep, spec.output, absent))
    job.filesRead.emplace_back(spec.keep);
  guardCompanions(job, companions);
  guardOutputs(job, outputs);
  for (const std::filesystem::path& rules : job.document->displacedBy(spec.output)) io::refuseIfOpen(rules);
  job.document->expectOutput(spec.output);
}

void writeResultTo(const std::string& output, const Job& job, Outcome& outcome) {
  io::OutputSet files(job.filesRead);
  withThreads(job.spec.settings.threads, [&] { job.document->write(output, files); });
  std::ranges::move(files.commit(), std::back_inserter(outcome.warnings));
}

/// NAME.new.EXT, NAME.new2.EXT and so on: the first where nothing is in the way.
std::string spareOutput(const Job& job) {
  for (int number = 1;; ++number) {
    const std::string extension = job.document->outputExtensions().front();
    const std::filesystem::path spare =
        io::withoutCompression(job.spec.output)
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
} catch (const io::OpenInKicad&) {
  std::string spare = spareOutput(job);
  writeResultTo(spare, job, outcome);
  outcome.warnings.push_back("the result is in " + spare + ", and not in " + job.spec.output);
  return spare;
}

int routeAndWrite(Job& job, Monitor& monitor, ProgressLine& line) {
  const io::RunSpec& spec = job.spec;
  prepareOutputs(job);
  const InterruptGuard guard(monitor);
  Outcome outcome = routeJob(job, monitor);
  line.clear();
  outcome.warnings.insert(outcome.warnings.begin(), job.warnings.begin(), job.warnings.end());
  if (!spec.settings.locked.empty() && !spec.settings.keep)
    outcome.warnings.emplace_back("'locked' does nothing without --keep");
  if (monitor.stopped()) {
    outcome.warnings.emplace_back(monitor.cancelled()
                                      ? "interrupted: this is the best result so far"
                                      : "the time limit was reached: this is the best result so far");
  }

  monitor.beginPhase("write");
  const std::string result = writeResult(job, outcome);
  std::vector<std::string> written{result};
  for (const auto& companion : job.document->companionsOf(result)) written.push_back(companion.string());
  written.insert(written.end(), {spec.report, spec.summary});
  if (!spec.certificate.empty() && outcome.certificate) {
    writeOutput(job, spec.certificate, io::certificateText(*outcome.certificate), outcome);
    written.push_back(spec.certificate);
  } else if (!spec.certificate.empty()) {
    outcome.warnings.emplace_back("no certificate was written: this run proved no bound");
  }
  if (const std::string& mps = spec.settings.lp.mps; !mps.empty() && !outcome.lpModel.empty()) {
    writeOutput(job, mps, outcome.lpModel, outcome);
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
    const auto table = job.document->isBoard() ? boardTable : resultTable;
    printTo(stdout, table(outcome, monitor.seconds()) + "\nWrote " + printable(listOf(written)) + "\n");
    for (const std::string& advice : outcome.advice) printTo(stdout, printable(advice) + "\n");
  }
  if (result != spec.output)
    throw Error(spec.output,
                "was opened in KiCad during the run, and is unchanged. The result is in " + result);
  if (outcome.status == Status::Unroutable) return exitUnroutable;
  return outcome.legal() && !failsAsStrict(job, outcome) ? exitLegal : exitIncomplete;
}

int runRoute(const Command& command, const Arguments& arguments) {
  std::optional<ProgressLine> line;
  Monitor monitor([&](const Progress& progress) {
    if (line) line->show(progress);
  });
  monitor.beginPhase("read");
  Job job = openJob(arguments.one("INPUT").value(), command, arguments);
  return routeAndWrite(job, monitor, line.emplace(!job.spec.quiet, job.document->isBoard()));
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
      {{"--part", "PATTERN", "Boards: only the nets of the parts that match", "board.parts", true},
       {"--region", "L,T,R,B", "Boards: only the connections within that box, in mm", "board.region"},
       {"--fan-out", "PATTERN", "Boards: give those parts' pads their vias, and stop", "board.fan_out", true},
       {"--existing", "WHAT", "Boards: keep (the default), move or remove the unlocked tracks and vias",
        "board.existing"},
       {"--keep", "SOLUTION", "Start from an earlier result, and change as little as possible", "keep"},
       {"--certificate", "FILE", "Work for the tightest proof that the effort allows, and save it",
        "certificate"},
       {"--summary", "FILE.json", "Save the figures, for scripts", "summary"},
       {"--report", "FILE.html", "Save one offline page of pictures", "report"},
       {"--strict", "", "Anything in the design that was passed over makes the exit code 1", "strict"},
       {"--force", "", "Allow writing over the input, or over a default-named output", "force"},
       {"-q,--quiet", "", "Show no progress and no table", "quiet"}});
  return {
      "route", "Route a design, and write the result",
      "Examples:\n"
      "  tollway route amp.kicad_pcb\n"
      "  tollway route amp.kicad_pcb --part U3 --existing move\n"
      "  tollway route amp.kicad_pcb --set 'board.widths={\"+5V\": 0.8}' --set 'board.currents={\"VMOT\": "
      "3}'\n"
      "  tollway route chip.gr.gz -o chip.sol --effort fast --report chip.html\n"
      "  tollway route run.json --set price.sweeps=40\n\n"
      "On a board, tracks have their net class's width, and supplies are made wider. board.widths gives\n"
      "millimetres by net, and widens tracks that are there already. Other tracks stay as they are, unless\n"
      "--existing lets them move where they are in the way, or removes them first.\n\n"
      "Ctrl-C writes the best result so far.",
      options, runRoute};
}

}  // namespace tollway::cli
