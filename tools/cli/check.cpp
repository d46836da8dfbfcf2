#include "io/job/judging.hpp"
#include "tools/cli/job_options.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

int runCheck(const Command& command, const Arguments& arguments) {
  const Monitor clock;
  io::Job job = openJob(arguments.one("INPUT").value(), command, arguments);
  const io::CheckOrder order{.solution = arguments.one("SOLUTION"),
                             .certificate = arguments.one("--certificate"),
                             .summary = arguments.one("--summary").value_or(""),
                             .report = arguments.one("--report").value_or(""),
                             .congestion = arguments.one("--congestion").value_or("")};
  const auto [outcome, verdict] = io::checkAndWrite(job, order, clock);
  printWarnings(outcome);
  const auto table = job.document->isBoard() ? boardTable : resultTable;
  if (!job.spec.quiet)
    printTo(stdout, job.hasWiring() ? table(outcome, clock.seconds()) : proofTable(outcome));
  return exitCodeOf(verdict);
}

}  // namespace

Command checkCommand() {
  std::vector<Option> options{
      {"INPUT", "FILE", "The problem, a run file, or a routed board", "", false, true},
      {"SOLUTION", "FILE", "The result to judge, from any router"},
      {"--certificate", "FILE", "Confirm this proof from the problem alone"},
      {"--summary", "FILE.json", "Save the figures, for scripts"},
      {"--report", "FILE.html", "Save one offline page of pictures"},
      {"--congestion", "FILE", "Placed chips: save each edge's demand as .csv, or the overflow as .rpt"},
      {"--strict", "", "Anything in the design that was passed over makes the exit code 1", "strict"},
      {"-q,--quiet", "", "Show no table", "quiet"}};
  for (const Option& option : settingOptions())
    if (!steersOnlySearch(option)) options.push_back(option);
  return {"check", "Judge a result or a proof, with code that shares no search with the router",
          "Examples:\n"
          "  tollway check amp.routed.kicad_pcb\n"
          "  tollway check design.def design.guide --lef tech.lef --lef cells.lef\n"
          "  tollway check chip.gr chip.sol --certificate chip.proof.json\n\n"
          "It exits with 0 if all is accepted, 1 if the result or the proof is rejected, 2 on bad input, and "
          "3 if\nthe proof shows that no routing exists.",
          options, runCheck};
}

}  // namespace tollway::cli
