#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <new>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "engine/lp/driver.hpp"
#include "io/compare/comparison.hpp"
#include "io/text/output_set.hpp"
#include "io/text/split.hpp"
#include "tools/cli/outputs.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

/// In the name of a solution file, stands for the input's name without its folder and extensions.
constexpr std::string_view inputMark = "{}";
constexpr const char* timedOut = "stopped at the time limit";
constexpr const char* proofTimedOut = "routed in time; the limit cut only the proof short";

struct PlannedRun {
  std::string method;  ///< as typed, with its settings
  io::RunSpec spec;
};

struct InputPlan {
  std::string input;
  io::RunSpec spec;
  std::vector<PlannedRun> runs;
  std::vector<std::pair<std::string, std::string>> solutions;  ///< name and path
  std::vector<std::filesystem::path> filesRead;
};

/// The items of an option that takes a list, and may be repeated.
std::vector<std::string> itemsOf(const Arguments& arguments, const std::string& option) {
  std::vector<std::string> items;
  for (const std::string& list : arguments.all(option))
    std::ranges::move(io::splitAt(list, ','), std::back_inserter(items));
  return items;
}

/// "lp-bounded:lp.rule=2" is a method with settings of its own.
void applyMethod(const std::string& method, io::RunSpec& spec) {
  const std::vector<std::string> parts = io::splitAt(method, ':');
  io::applySetting(spec, "method", parts.front(), "--methods");
  for (std::size_t at = 1; at < parts.size(); ++at) {
    const std::size_t equals = parts[at].find('=');
    if (equals == std::string::npos) throw Error("--methods takes NAME:key=value, not " + inQuotes(method));
    io::applySetting(spec, parts[at].substr(0, equals), parts[at].substr(equals + 1),
                     "--methods " + parts.front());
  }
}

std::vector<PlannedRun> plannedRuns(const io::RunSpec& base, const Arguments& arguments) {
  std::vector<std::string> methods = itemsOf(arguments, "--methods");
  if (methods.empty()) {
    methods = methodNames();
    std::erase(methods, "exact");
  }
  std::vector<std::string> seeds = itemsOf(arguments, "--seeds");
  if (seeds.empty()) seeds.push_back(std::to_string(base.settings.seed));
  std::vector<PlannedRun> runs;
  for (const std::string& method : methods) {
    for (const std::string& seed : seeds) {
      io::RunSpec& spec = runs.emplace_back(PlannedRun{method, base}).spec;
      io::applySetting(spec, "seed", seed, "--seeds");
      applyMethod(method, spec);
    }
  }
  return runs;
}

std::pair<std::string, std::string> namedSolution(const std::string& typed, const std::string& problem,
                                                  bool severalInputs) {
  std::error_code absent;
  const std::size_t equals = std::filesystem::exists(typed, absent) ? std::string::npos : typed.find('=');
  std::string path = equals == std::string::npos ? typed : typed.substr(equals + 1);
  const std::string name = equals == std::string::npos ? typed : typed.substr(0, equals);
  if (const std::size_t mark = path.find(inputMark); mark != std::string::npos) {
    std::filesystem::path own = io::withoutCompression(problem).lexically_normal();
    if (!own.has_filename()) own = own.parent_path();
    path.replace(mark, inputMark.size(), own.stem().string());
  } else if (severalInputs) {
    throw Error("--solution " + inQuotes(typed) + " fits one input; write {} in it for each input's name");
  } else if (!std::filesystem::exists(path, absent)) {
    throw Error(path, "does not exist");
  }
  return {name, path};
}

/// Reads every input and setting now, so that a slip is refused before hours are spent.
std::vector<InputPlan> planInputs(const Command& command, const Arguments& arguments) {
  std::vector<PlannedOutput> outputs{plannedReport(arguments.one("--report").value_or(""))};
  for (const std::string& table : arguments.all("--output")) {
    io::comparisonWriterFor(table);
    outputs.push_back({table, "the table", {".md", ".csv", ".json"}});
  }
  const std::vector<std::string> inputs = arguments.all("INPUT");
  std::vector<InputPlan> plans;
  for (const std::string& input : inputs) {
    Job job = openJob(input, command, arguments);
    job.spec.certificate.clear();
    job.spec.settings.lp.mps.clear();
    InputPlan& plan = plans.emplace_back(InputPlan{input, job.spec, plannedRuns(job.spec, arguments)});
    for (const std::string& typed : arguments.all("--solution")) {
      plan.solutions.push_back(namedSolution(typed, job.spec.input, inputs.size() > 1));
      job.filesRead.emplace_back(plan.solutions.back().second);
    }
    job.filesRead.emplace_back(job.spec.keep);
    guardOutputs(job, outputs);
    plan.filesRead = std::move(job.filesRead);
  }
  return plans;
}

/// Whatever goes wrong becomes the trial's note.
template <class Work>
void attempt(io::ComparisonRow& trial, Work work) {
  try {
    trial.outcome = work();
    for (const std::string& warning : trial.outcome->warnings)
      trial.note += (trial.note.empty() ? "" : "; ") + warning;
    if (trial.outcome->unrouted > 0)
      trial.note += fmt::format("{}{} unrouted", trial.note.empty() ? "" : "; ", trial.outcome->unrouted);
    trial.outcome->certificate.reset();
    trial.outcome->prices.clear();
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
bool runTrial(const PlannedRun& run, bool withBound, bool proves, io::ComparisonRow& trial) {
  bool interrupted = false;
  attempt(trial, [&] {
    Job job = openJob(run.spec);
    job.spec.settings.certificate = withBound && proves;
    if (!withBound) job.spec.settings.lp.proofPasses = 0;
    ProgressLine line(!run.spec.quiet);
    Monitor monitor([&](const Progress& progress) { line.show(progress); });
    const InterruptGuard guard(monitor);
    Outcome outcome = routeJob(job, monitor);
    trial.seconds = monitor.seconds();
    for (const PhaseTime& time : outcome.phaseTimes)
      *trial.seconds -= time.phase == "prove" ? time.seconds : 0;
    interrupted = monitor.cancelled();
    if (monitor.stopped())
      trial.note = interrupted ? "interrupted" : routingWasFinished(outcome) ? proofTimedOut : timedOut;
    return outcome;
  });
  return !interrupted;
}

io::ComparisonRow judgeSolution(const InputPlan& plan, const std::string& name, const std::string& path) {
  io::ComparisonRow trial{plan.input, name};
  attempt(trial, [&] {
    const Job job = openJob(plan.spec);
    Outcome outcome;
    withThreads(job.spec.settings.threads, [&] {
      job.document->loadSolution(io::loadSource(path), false);
      outcome = job.document->check(job.spec.settings);
    });
    return outcome;
  });
  return trial;
}

/// Runs with the same rules have the same problem, so a bound that one proves holds for the others.
bool sameProblem(const Settings& a, const Settings& b) {
  return a.nets == b.nets && a.exclude == b.exclude && a.layers == b.layers && a.viaCost == b.viaCost &&
         a.viaLimit == b.viaLimit;
}

void shareBound(const std::vector<Outcome*>& outcomes) {
  std::optional<double> best;
  for (const Outcome* outcome : outcomes) best = std::max(best, outcome->lowerBound);
  for (Outcome* outcome : outcomes) {
    outcome->lowerBound = best;
    if (best && outcome->legal() && outcome->cost <= *best) outcome->status = Status::Optimal;
  }
}

/// Returns false if the user interrupted it.
bool runInput(const InputPlan& plan, bool withBound, std::vector<io::ComparisonRow>& all) {
  // The proof starts from a run's last prices, and the hybrid's are the best.
  const auto hybrid = std::ranges::find(plan.runs, "hybrid", &PlannedRun::method);
  const PlannedRun* prover = hybrid != plan.runs.end() ? &*hybrid : plan.runs.data();
  std::vector<io::ComparisonRow> trials;
  bool goOn = true;
  for (auto run = plan.runs.begin(); run != plan.runs.end() && goOn; ++run) {
    io::ComparisonRow& trial =
        trials.emplace_back(io::ComparisonRow{plan.input, run->method, run->spec.settings.seed});
    if (!plan.spec.quiet)
      printTo(stderr,
              printable(fmt::format("{}: {}, seed {}", trial.input, trial.method, *trial.seed)) + "\n");
    goOn = runTrial(*run, withBound, &*run == prover, trial);
    if (&*run == prover && (!trial.outcome || trial.note.starts_with(timedOut))) ++prover;
  }
  const std::size_t runs = trials.size();
  for (const auto& [name, path] : plan.solutions) trials.push_back(judgeSolution(plan, name, path));

  std::map<double, std::vector<Outcome*>> alike;  // a channel's bound holds for one height only
  for (std::size_t at = 0; at < trials.size(); ++at) {
    // Another router's wiring need not keep to our choice of layers.
    const bool same = at < runs ? sameProblem(plan.runs[at].spec.settings, plan.spec.settings)
                                : plan.spec.settings.layers.empty();
    if (same && trials[at].outcome) alike[channelRows(*trials[at].outcome)].push_back(&*trials[at].outcome);
  }
  for (const auto& [rows, outcomes] : alike) shareBound(outcomes);
  std::ranges::move(trials, std::back_inserter(all));
  return goOn;
}

void saveComparison(const io::Comparison& comparison, const std::vector<InputPlan>& plans,
                    const Arguments& arguments) {
  std::vector<std::filesystem::path> inputs;
  for (const InputPlan& plan : plans)
    inputs.insert(inputs.end(), plan.filesRead.begin(), plan.filesRead.end());
  const auto save = [&](const std::string& path, const std::string& text) {
    for (const std::string& warning : io::writeFile(path, text, inputs))
      printTo(stderr, "warning: " + printable(warning) + "\n");
  };
  for (const std::string& table : arguments.all("--output"))
    save(table, io::comparisonWriterFor(table)(comparison));
  if (const auto page = arguments.one("--report")) save(*page, io::comparisonPage(comparison));
}

int runCompare(const Command& command, const Arguments& arguments) {
  const std::vector<InputPlan> plans = planInputs(command, arguments);
  const io::RunSpec& first = plans.front().spec;
  io::Comparison comparison{.lpSolver = lpSolverName(first.settings.lp.solver),
                            .settingsJson = io::settingsJson(first.settings)};
  const bool finished = std::ranges::all_of(plans, [&](const InputPlan& plan) {
    return runInput(plan, !arguments.one("--no-bound"), comparison.trials);
  });

  if (!first.quiet) {
    const std::string table = io::comparisonTable(comparison);
    const bool saved = arguments.one("--output") || arguments.one("--report");
    saved ? printTo(stdout, table) : printResult(table);
  }
  saveComparison(comparison, plans, arguments);
  const bool allRan = std::ranges::all_of(
      comparison.trials, [](const io::ComparisonRow& trial) { return trial.outcome.has_value(); });
  return finished && allRan ? exitLegal : exitIncomplete;
}

}  // namespace

Command compareCommand() {
  std::vector<Option> options{
      {"INPUT", "FILE...", "Problems or run files", "", true, true},
      {"--methods", "A,B", "The methods, each as NAME or NAME:key=value; by default all but exact", "", true},
      {"--seeds", "1,2,3", "Run each method once with each seed", "", true},
      {"--solution", "[NAME=]FILE", "Judge another router's result as a row; {} stands for the input's name",
       "", true},
      {"-o,--output", "TABLE", "Save the table as .md, .csv or .json", "", true},
      {"--report", "FILE.html", "Save one offline page with the table and plots"},
      {"--no-bound", "", "Spend no time on proving a lower bound"},
      {"--force", "", "Allow writing over an input", "force"},
      {"-q,--quiet", "", "Show no progress and no table", "quiet"}};
  for (Option& option : settingOptions()) {
    if (option.key == "time_limit") option.help = "Stop each run then, with its best result so far";
    if (option.key != "method") options.push_back(option);
  }
  return {
      "compare", "Run several methods on several inputs, and tabulate the results",
      "Examples:\n"
      "  tollway compare chip.gr --methods hybrid,lp-rounding,column-generation\n"
      "  tollway compare a.gr b.gr --seeds 1,2,3 --solution 'theirs=out/{}.sol' -o table.csv\n"
      "  tollway compare chip.gr --methods lp-bounded:lp.rule=1,lp-bounded:lp.rule=2 --report chip.html\n\n"
      "Here, exit code 0 means that every run gave a row, legal or not, and 1 that one failed or was "
      "interrupted.",
      options, runCompare};
}

}  // namespace tollway::cli
