#include "io/job/judging.hpp"

#include <algorithm>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "io/job/outputs.hpp"

namespace tollway::io {
namespace {

std::ptrdiff_t faultCount(const Outcome& outcome) {
  return std::ranges::count(outcome.findings, true, &Finding::fault);
}

}  // namespace

FinishedCheck checkAndWrite(Job& job, const CheckOrder& order, const Monitor& clock) {
  const RunSpec& spec = job.spec;
  const bool ofRunFile = !job.runFile.empty() && !job.wired;
  const std::string certificate = order.certificate.value_or(ofRunFile ? spec.certificate : "");
  std::string solution = order.solution.value_or(ofRunFile ? spec.output : "");
  std::string warning;
  if (ofRunFile && solution.empty() && (certificate.empty() || job.document->isBoard())) {
    const std::string routed = defaultOutput(job);
    if (std::error_code absent; std::filesystem::exists(routed, absent)) solution = routed;
    warning = job.runFile + " names no output, so " +
              (solution.empty() ? "the input's own wiring is judged: there is no " + routed
                                : routed + " is judged");
  }
  if (solution.empty() && !job.hasWiring() && certificate.empty())
    throw Error("nothing to check: give a solution file, or --certificate");
  if (!solution.empty()) loadWiring(job, solution);
  if (!certificate.empty()) job.filesRead.push_back(std::filesystem::absolute(certificate));
  guardOutputs(job, {plannedSummary(order.summary), plannedReport(order.report),
                     plannedCongestion(job, order.congestion)});

  Outcome outcome;
  bool proofRejected = false;
  withThreads(spec.settings.threads, [&] {
    if (job.hasWiring()) outcome = job.document->check(spec.settings);
    const std::ptrdiff_t faults = faultCount(outcome);
    if (!certificate.empty()) job.document->checkCertificate(loadSource(certificate), spec.settings, outcome);
    proofRejected = faultCount(outcome) > faults;
  });

  if (!warning.empty()) outcome.warnings.push_back(warning);
  writeReport(job, order.report, outcome);
  writeCongestion(job, order.congestion, outcome);
  writeSummary(job, order.summary, outcome, clock.seconds());
  JobVerdict verdict = verdictOf(job, outcome);
  if (!job.hasWiring() && verdict == JobVerdict::rejected && !failsAsStrict(job, outcome))
    verdict = JobVerdict::accepted;
  return {std::move(outcome), proofRejected ? JobVerdict::rejected : verdict};
}

}  // namespace tollway::io
