#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "tools/cli/outputs.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

std::ptrdiff_t faultCount(const Outcome& outcome) {
  return std::ranges::count(outcome.findings, true, &Finding::fault);
}

int runCheck(const Command& command, const Arguments& arguments) {
  const Monitor clock;
  const std::string input = arguments.one("INPUT").value();
  Job job = openJob(input, command, arguments);
  io::RunSpec& spec = job.spec;
  // A run file names the files that `route` wrote. They are what we judge, and none is written again.
  const std::string certificate =
      arguments.one("--certificate").value_or(spec.input != input ? spec.certificate : "");
  std::string solution = arguments.one("SOLUTION").value_or(spec.input != input ? spec.output : "");
  std::string warning;
  if (spec.input != input && solution.empty() && (certificate.empty() || job.document->isBoard())) {
    const std::string routed = defaultOutput(job);
    if (std::error_code absent; std::filesystem::exists(routed, absent)) solution = routed;
    warning = input + " names no output, so " +
              (solution.empty() ? "the input's own wiring is judged: there is no " + routed
                                : routed + " is judged");
  }
  spec.summary = arguments.one("--summary").value_or("");
  spec.report = arguments.one("--report").value_or("");
  const bool hasWiring = !solution.empty() || job.document->isBoard();
  if (!hasWiring && certificate.empty())
    throw Error("nothing to check: give a solution file, or --certificate");
  job.filesRead.insert(job.filesRead.end(), {solution, certificate});
  guardOutputs(job, {plannedSummary(spec.summary), plannedReport(spec.report)});

  Outcome outcome;
  bool proofRejected = false;
  withThreads(spec.settings.threads, [&] {
    if (!solution.empty()) job.document->loadSolution(io::loadSource(solution), false);
    if (hasWiring) outcome = job.document->check(spec.settings);
    const std::ptrdiff_t faults = faultCount(outcome);
    if (!certificate.empty())
      job.document->checkCertificate(io::loadSource(certificate), spec.settings, outcome);
    proofRejected = faultCount(outcome) > faults;
  });

  if (!warning.empty()) outcome.warnings.push_back(warning);
  writeReport(job, outcome);
  writeSummary(job, outcome, clock.seconds());
  printWarnings(outcome);
  const auto table = job.document->isBoard() ? boardTable : resultTable;
  if (!spec.quiet) printTo(stdout, hasWiring ? table(outcome, clock.seconds()) : proofTable(outcome));
  if (proofRejected) return exitIncomplete;
  if (outcome.status == Status::Unroutable) return exitUnroutable;
  if (failsAsStrict(job, outcome)) return exitIncomplete;
  return outcome.legal() || !hasWiring ? exitLegal : exitIncomplete;
}

}  // namespace

Command checkCommand() {
  std::vector<Option> options{
      {"INPUT", "FILE", "The problem, a run file, or a routed board", "", false, true},
      {"SOLUTION", "FILE", "The result to judge, from any router"},
      {"--certificate", "FILE", "Confirm this proof from the problem alone"},
      {"--summary", "FILE.json", "Save the figures, for scripts"},
      {"--report", "FILE.html", "Save one offline page of pictures"},
      {"--strict", "", "Anything in the design that was passed over makes the exit code 1", "strict"},
      {"-q,--quiet", "", "Show no table", "quiet"}};
  for (const Option& option : settingOptions()) {
    const bool steersSearch = option.key == "method" || option.key == "effort" || option.key == "seed" ||
                              option.key == "time_limit";
    if (!steersSearch) options.push_back(option);
  }
  return {"check", "Judge a result or a proof, with code that shares no search with the router",
          "Examples:\n"
          "  tollway check amp.routed.kicad_pcb\n"
          "  tollway check chip.gr chip.sol --certificate chip.proof.json\n\n"
          "It exits with 0 if all is accepted, 1 if the result or the proof is rejected, 2 on bad input, and "
          "3 if\nthe proof shows that no routing exists.",
          options, runCheck};
}

}  // namespace tollway::cli
