#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/job/results.hpp"
#include "tools/cli/job_options.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

int routeAndTell(io::Job& job, Monitor& monitor, ProgressLine& line, bool supervised) {
  io::RunSpec& spec = job.spec;
  if (spec.output.empty()) spec.output = io::freeDefaultOutput(job, io::defaultOutput(job));
  const InterruptGuard guard(monitor, supervised);
  const auto [outcome, files] = io::routeAndWrite(job, monitor, [&] { line.clear(); });
  const auto& [result, written] = files;
  printWarnings(outcome);
  if (!spec.quiet) {
    const auto table = job.document->isBoard() ? boardTable : resultTable;
    printTo(stdout, table(outcome, monitor.seconds()) + "\nWrote " + printable(listOf(written)) + "\n");
    for (const std::string& advice : outcome.advice) printTo(stdout, printable(advice) + "\n");
  }
  if (result != spec.output)
    throw Error(spec.output,
                "was opened in KiCad during the run, and is unchanged. The result is in " + result);
  return exitCodeOf(io::verdictOf(job, outcome));
}

int runRoute(const Command& command, const Arguments& arguments) {
  std::optional<ProgressLine> line;
  Monitor monitor([&](const Progress& progress) {
    if (line) line->show(progress);
  });
  monitor.beginPhase("read");
  io::Job job = openJob(arguments.one("INPUT").value(), command, arguments);
  const bool supervised = arguments.one("--supervised").has_value();
  return routeAndTell(job, monitor, line.emplace(!job.spec.quiet, job.document->isBoard(), supervised),
                      supervised);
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
       {"--trace", "FILE.csv", "Save a row for each iteration, for plots", "trace"},
       {"--congestion", "FILE", "Placed chips: save each edge's demand as .csv, or the overflow as .rpt",
        "congestion"},
       {"--strict", "", "Anything in the design that was passed over makes the exit code 1", "strict"},
       {"--force", "", "Allow writing over the input, or over a default-named output", "force"},
       {"--supervised", "",
        "For a calling program: print progress as lines, and take the end of standard input as Ctrl-C"},
       {"-q,--quiet", "", "Show no progress and no table", "quiet"}});
  return {
      "route", "Route a design, and write the result",
      "Examples:\n"
      "  tollway route amp.kicad_pcb\n"
      "  tollway route amp.kicad_pcb --part U3 --existing move\n"
      "  tollway route amp.kicad_pcb --set 'board.widths={\"+5V\": 0.8}' --set 'board.currents={\"VMOT\": "
      "3}'\n"
      "  tollway route chip.gr.gz -o chip.sol --effort fast --report chip.html\n"
      "  tollway route design.def --lef tech.lef --lef cells.lef -o design.guide\n"
      "  tollway route run.json --set price.sweeps=40\n\n"
      "On a board, tracks have their net class's width, and supplies are made wider. board.widths gives\n"
      "millimetres by net, and widens tracks that are there already. Other tracks stay as they are, unless\n"
      "--existing lets them move where they are in the way, or removes them first.\n\n"
      "Ctrl-C writes the best result so far.",
      options, runRoute};
}

}  // namespace tollway::cli
