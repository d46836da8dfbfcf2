#include <fmt/core.h>

#include "engine/base/words.hpp"
#include "io/job/comparing.hpp"
#include "tools/cli/job_options.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

class TerminalWatcher final : public io::TrialWatcher {
 public:
  void begin(const io::Trial& trial, std::size_t number, std::size_t count, bool known) override {
    if (trial.spec.quiet) return;
    printTo(stderr,
            printable(fmt::format("{} of {}: {}, {}, seed {}{}", number, count, trial.row.input,
                                  trial.row.name, trial.spec.settings.seed, known ? ": done before" : "")) +
                "\n");
  }
  void watch(const io::Job& job, const std::function<void(Monitor&)>& run) override {
    ProgressLine line(!job.spec.quiet, job.document->isBoard());
    Monitor monitor([&](const Progress& progress) { line.show(progress); });
    const InterruptGuard guard(monitor);
    run(monitor);
  }
};

int runCompare(const Command& command, const Arguments& arguments) {
  io::CompareRequest request{.methods = arguments.all("--methods"),
                             .seeds = arguments.all("--seeds"),
                             .solutions = arguments.all("--solution"),
                             .tables = arguments.all("--output"),
                             .meansTables = arguments.all("--means"),
                             .reports = arguments.all("--report")};
  for (const std::string& input : arguments.all("INPUT"))
    request.inputs.push_back(requestFor(input, command, arguments));
  io::ComparePlan plan = io::planComparison(request);
  TerminalWatcher watcher;
  const io::FinishedComparison done = io::runComparison(plan, !arguments.one("--no-bound"), watcher);

  if (!plan.first.quiet) {
    const std::string table = io::comparisonTable(done.comparison);
    plan.tables.empty() && plan.reports.empty() ? printResult(table) : printTo(stdout, table);
  }
  printWarnings({.warnings = io::writeComparison(plan, done)});
  if (!done.whole && !plan.journal.empty()) printTo(stderr, "The same command goes on from here.\n");
  return done.allRan() ? exitLegal : exitIncomplete;
}

}  // namespace

Command compareCommand() {
  std::vector<Option> options{
      {"INPUT", "FILE...", "Problems or run files, or a sweep file", "", true, true},
      {"--methods", "A,B",
       "The methods, each as NAME or NAME:key=value; by default a run file's own, or all but exact", "",
       true},
      {"--seeds", "1,2,3", "Run each method once with each seed", "", true},
      {"--solution", "[NAME=]FILE", "Judge another router's result as a row; {} stands for the input's name",
       "", true},
      {"-o,--output", "TABLE", "Save the table as .md, .csv or .json", "", true},
      {"--means", "TABLE", "Save the mean and spread over seeds as .md or .csv", "", true},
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
      "  tollway compare sweep.json\n"
      "  tollway compare a.gr b.gr --seeds 1,2,3 --solution 'theirs=out/{}.sol' -o table.csv\n"
      "  tollway compare chip.gr --methods lp-bounded:lp.rule=1,lp-bounded:lp.rule=2 --report chip.html\n\n"
      "A comparison that saves a file and is stopped goes on from there when it is run again.\n"
      "Here, exit code 0 means that every run gave a row, legal or not, and 1 that one failed or was "
      "interrupted.",
      options, runCompare};
}

}  // namespace tollway::cli
