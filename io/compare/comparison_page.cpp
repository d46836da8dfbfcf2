#include <algorithm>
#include <span>

#include "engine/base/version.hpp"
#include "io/compare/comparison.hpp"
#include "io/report/chart.hpp"
#include "io/report/markup.hpp"

namespace tollway::io {
namespace {

std::string trialLabel(const ComparisonRow& trial, bool severalSeeds) {
  return severalSeeds && trial.seed ? trial.method + ", seed " + std::to_string(*trial.seed) : trial.method;
}

std::string trialPlots(std::span<const ComparisonRow> all) {
  std::vector<const ComparisonRow*> trials;
  for (const ComparisonRow& trial : all)
    if (trial.outcome) trials.push_back(&trial);
  if (trials.empty()) return {};
  const bool severalSeeds = std::ranges::any_of(
      trials, [&](const ComparisonRow* t) { return t->seed && t->seed != trials[0]->seed; });
  std::vector<report::ChartBar> overflow;
  std::vector<report::ChartBar> seconds;
  std::vector<report::ChartBar> gaps;
  report::Chart tradeOff{.title = "Cost against overflow",
                         .x = {.label = "total overflow", .fromZero = true},
                         .y = {.label = "cost"},
                         .joined = false};
  for (const ComparisonRow* trial : trials) {
    const Outcome& outcome = *trial->outcome;
    const std::string label = trialLabel(*trial, severalSeeds);
    const auto over = static_cast<double>(outcome.totalOverflow);
    overflow.push_back({label, over, report::readableNumber(over)});
    if (trial->seconds) seconds.push_back({label, *trial->seconds, report::readableNumber(*trial->seconds)});
    if (const auto gap = outcome.gap())
      gaps.push_back({label, *gap, report::readableNumber(100 * *gap) + "%"});
    auto series = std::ranges::find(tradeOff.series, trial->method, &report::Series::name);
    if (series == tradeOff.series.end()) series = tradeOff.series.insert(series, {trial->method});
    series->points.push_back({over, outcome.cost});
  }
  std::string figures = report::chartFigure(tradeOff) + report::barFigure("Total overflow", overflow);
  if (!gaps.empty()) figures += report::barFigure("Gap of the legal results", gaps);
  if (!seconds.empty()) figures += report::barFigure("Seconds", seconds);
  return "<div class=\"figures\">" + figures + "</div>";
}

}  // namespace

std::string comparisonPage(const Comparison& comparison) {
  std::string body =
      "<p>" +
      report::escapeMarkup("Tollway " + std::string(version()) + ", LP solver " + comparison.lpSolver) +
      ". The lower bound is proved for every legal routing. An LP value is that of a model over "
      "candidate trees, and bounds nothing.</p>";
  const std::vector<std::string>& columns = comparisonColumns();
  const auto end = comparison.trials.end();
  for (auto first = comparison.trials.begin(); first != end;) {
    const auto last =
        std::find_if(first, end, [&](const ComparisonRow& trial) { return trial.input != first->input; });
    std::vector<std::vector<std::string>> rows;
    std::string notes;
    for (const ComparisonRow& trial : std::span(first, last)) {
      const std::vector<std::string> cells = shownCellsOf(trial);
      rows.emplace_back(cells.begin() + 1, cells.end() - 1);
      if (!trial.note.empty())
        notes += "<li>" + report::escapeMarkup(trial.method + ": " + trial.note) + "</li>";
    }
    std::vector<std::string> headings(columns.begin() + 1, columns.end() - 1);
    for (std::string& heading : headings) std::ranges::replace(heading, '_', ' ');
    body += report::htmlSection(first->input, report::htmlTable(headings, rows) +
                                                  (notes.empty() ? "" : "<ul>" + notes + "</ul>") +
                                                  trialPlots({first, last}));
    first = last;
  }
  return report::htmlPage("Routing methods compared", body);
}

}  // namespace tollway::io
