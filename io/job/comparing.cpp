#include "io/job/comparing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <new>
#include <set>
#include <utility>

#include "engine/base/parallel.hpp"
#include "engine/base/vectors.hpp"
#include "engine/lp/driver.hpp"
#include "io/compare/journal.hpp"
#include "io/job/results.hpp"
#include "io/text/output_set.hpp"

namespace tollway::io {
namespace {

constexpr const char* timedOut = "stopped at the time limit";
constexpr const char* proofTimedOut = "routed in time; the limit cut only the proof short";

/// Whatever goes wrong becomes the trial's note.
template <class Work>
void attempt(ComparisonRow& trial, Work work) {
  try {
    Outcome found = work();
    for (const std::string& warning : found.warnings)
      trial.note += (trial.note.empty() ? "" : "; ") + warning;
    if (found.unrouted > 0)
      trial.note += fmt::format("{}{} unrouted", trial.note.empty() ? "" : "; ", found.unrouted);
    found.certificate.reset();
    found.prices = {};
    found.findings = {};
    found.history = {};
    found.lpModel = {};
    found.lpColumns = {};
    trial.outcome = std::move(found);
  } catch (const std::bad_alloc&) {
    trial.note = "out of memory";
  } catch (const std::exception& error) {
    trial.note = error.what();
  }
}

/// The height that a channel's result has; 0 for any other design.
double channelRows(const Outcome& outcome) {
  const auto rows = outcome.counters.find("rows");
  return rows == outcome.counters.end() ? 0 : rows->second;
}

/// For a run that was stopped. The proof comes last, except in a channel, which has one for each height
/// tried.
bool routingWasFinished(const Outcome& outcome) {
  return !outcome.phaseTimes.empty() && outcome.phaseTimes.back().phase == "prove" &&
         channelRows(outcome) == 0;
}

/// Returns false if the user interrupted it.
bool runTrial(Trial& trial, bool withBound, bool proves, TrialWatcher& watcher) {
  bool interrupted = false;
  ComparisonRow& row = trial.row;
  attempt(row, [&] {
    Job job = openJob(trial.spec, trial.text);
    Settings& settings = job.spec.settings;
    settings.certificate = settings.certificate || (withBound && proves);
    if (!withBound && !settings.certificate && settings.method == "column-generation")
      settings.lp.proofPasses = 0;
    prepareResults(job);
    Outcome outcome;
    watcher.watch(job, [&](Monitor& monitor) {
      outcome = routeJob(job, monitor);
      row.seconds = monitor.seconds();
      for (const PhaseTime& time : outcome.phaseTimes)
        *row.seconds -= time.phase == "prove" ? time.seconds : 0;
      interrupted = monitor.cancelled();
      if (monitor.stopped())
        row.note = interrupted ? "interrupted" : routingWasFinished(outcome) ? proofTimedOut : timedOut;
      writeResults(job, outcome, monitor);
    });
    return outcome;
  });
  return !interrupted;
}

void judgeSolution(Trial& trial) {
  attempt(
      trial.row,
      [&] {
        const Job job = openJob(trial.spec, trial.text);
        Outcome outcome;
        withThreads(
            job.spec.settings.threads,
            [&] {
              job.document->loadSolution(loadSource(trial.solution), false);
              outcome = job.document->check(job.spec.settings);
            });
        return outcome;
      });
}

/// Runs the trials in order, and drops those that an interrupt leaves. Returns whether there was none.
bool runTrials(std::vector<Trial>& trials, bool withBound, Journal& journal, TrialWatcher& watcher) {
  // A problem is proved once. The proof starts from a run's last prices, and the hybrid's are the best.
  std::map<std::string, int> hybridsLeft;
  for (const Trial& trial : trials)
    hybridsLeft[trial.problem] += trial.row.method == "hybrid" && trial.solution.empty() ? 1 : 0;
  std::set<std::string> proved;
  for (auto trial = trials.begin(); trial != trials.end(); ++trial) {
    ComparisonRow& row = trial->row;
    if (!trial->solution.empty()) {
      judgeSolution(*trial);
      continue;
    }
    const bool proves = withBound && !proved.contains(trial->problem) &&
                        (row.method == "hybrid" || hybridsLeft[trial->problem] == 0);
    hybridsLeft[trial->problem] -= row.method == "hybrid" ? 1 : 0;
    const std::string key = trial->identity + (proves ? " proving" : withBound ? "" : " unproved");
    const bool known = journal.recall(key, row);
    watcher.begin(*trial, trial - trials.begin() + 1, trials.size(), known);
    if (!known && !runTrial(*trial, withBound, proves, watcher)) {
      trials.erase(trial + 1, trials.end());
      return false;
    }
    if (!known) journal.record(key, row);
    if (proves && row.outcome && !row.note.starts_with(timedOut)) proved.insert(trial->problem);
  }
  return true;
}

/// Each row gets the best bound that any has proved for its problem.
void shareBounds(std::vector<Trial>& trials) {
  // A channel's bound holds for one height only.
  std::map<std::string, std::vector<std::pair<Outcome*, bool>>> alike;
  for (Trial& trial : trials) {
    std::optional<Outcome>& outcome = trial.row.outcome;
    if (!outcome || trial.problem.empty()) continue;
    trial.row.problem = fmt::format("{} {}", trial.problem, channelRows(*outcome));
    alike[trial.row.problem].emplace_back(&*outcome, trial.solution.empty());
  }
  for (const auto& [problem, outcomes] : alike) {
    std::optional<double> best;
    std::optional<double> onLattice;
    for (const auto& [outcome, isOurs] : outcomes) {
      best = std::max(best, outcome->lowerBound);
      onLattice = std::max(onLattice, outcome->latticeBound);
    }
    for (const auto& [outcome, isOurs] : outcomes) {
      outcome->lowerBound = best;
      if (isOurs) outcome->latticeBound = onLattice;
      if (best && outcome->legal() && outcome->cost <= *best) outcome->status = Status::Optimal;
    }
  }
}

}  // namespace

bool FinishedComparison::allRan() const {
  return whole && std::ranges::all_of(
                      comparison.trials, [](const ComparisonRow& row) { return row.outcome.has_value(); });
}

FinishedComparison runComparison(ComparePlan& plan, bool withBound, TrialWatcher& watcher) {
  Journal journal(plan.journal);
  const bool whole = runTrials(plan.trials, withBound, journal, watcher);
  shareBounds(plan.trials);
  Comparison comparison{.lpSolver = lpSolverName(plan.first.settings.lp.solver),
                        .settingsJson = settingsJson(plan.first.settings),
                        .variedKeys = plan.variedKeys};
  for (Trial& trial : std::exchange(plan.trials, {})) comparison.trials.push_back(std::move(trial.row));
  return {std::move(comparison), whole};
}

std::vector<std::string> writeComparison(const ComparePlan& plan, const FinishedComparison& done) {
  std::vector<std::string> warnings;
  const auto save = [&](const std::string& path, ComparisonWriter writer) {
    append(warnings, writeFile(path, writer(done.comparison), plan.filesRead));
  };
  for (const std::string& table : plan.tables) save(table, comparisonWriterFor(table));
  for (const std::string& table : plan.meansTables) save(table, meansWriterFor(table));
  for (const std::string& page : plan.reports) save(page, comparisonPage);
  if (done.whole) Journal(plan.journal).remove();
  return warnings;
}

std::vector<std::string> saveComparison(const ComparePlan& plan, const Comparison& comparison,
                                        const std::string& output, bool force) {
  const Job asked{.spec = {.force = force || plan.first.force}, .filesRead = plan.filesRead};
  guardOutputs(asked, {{output, "the comparison", {".csv", ".md", ".json", ".html", ".htm"}}});
  const ComparisonWriter writer =
      extensionOf(output).starts_with(".htm") ? comparisonPage : comparisonWriterFor(output);
  return writeFile(output, writer(comparison), plan.filesRead);
}

}  // namespace tollway::io
