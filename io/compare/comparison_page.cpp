#include <algorithm>
#include <map>
#include <set>

#include "engine/base/version.hpp"
#include "io/compare/comparison.hpp"
#include "io/report/chart.hpp"
#include "io/report/markup.hpp"

namespace tollway::io {
namespace {

/// All that tells it from the other rows of its input, but for the seed.
std::string runLabel(const ComparisonRow& trial, const std::vector<std::string>& variedKeys) {
  std::string label = trial.name.empty() ? trial.method : trial.name;
  const std::vector<std::string> values = Table{variedKeys}.shown(trial.varied);
  for (std::size_t key = 0; key < values.size(); ++key)
    if (variedKeys[key] != "seed" && variedKeys[key] != "method")
      label += ", " + variedKeys[key] + " " + values[key];
  return label;
}

/// For each problem that has several rows, those that are legal and cost least.
std::vector<std::size_t> bestRows(const std::vector<ComparisonRow>& trials) {
  std::map<std::string, std::vector<std::size_t>> rivals;
  for (std::size_t row = 0; row < trials.size(); ++row)
    if (trials[row].outcome && !trials[row].problem.empty()) rivals[trials[row].problem].push_back(row);
  std::vector<std::size_t> best;
  for (auto& [problem, rows] : rivals) {
    if (rows.size() < 2) continue;
    std::erase_if(
        rows, [&](std::size_t row) { return !trials[row].outcome->legal(); });
    const auto costOf = [&](std::size_t row) { return trials[row].outcome->cost; };
    const auto least = std::ranges::min_element(rows, {}, costOf);
    std::ranges::copy_if(rows, std::back_inserter(best),
                         [&](std::size_t row) { return costOf(row) == costOf(*least); });
  }
  return best;
}

std::string tableOnPage(const Table& table, const std::vector<std::size_t>& best = {}) {
  std::vector<std::vector<std::string>> rows;
  for (const std::vector<TableCell>& row : table.rows) rows.push_back(table.shown(row));
  std::vector<std::string> headings = table.columns;
  for (std::string& heading : headings) std::ranges::replace(heading, '_', ' ');
  for (std::vector<std::string>& row : rows) row.erase(row.begin());  // the input is the section's title
  return rows.empty() ? "" : report::htmlTable({headings.begin() + 1, headings.end()}, rows, best);
}

/// A note that several seeds share is given once.
std::string noteList(const Comparison& comparison) {
  std::string items;
  std::set<std::string> given;
  for (const ComparisonRow& trial : comparison.trials) {
    const std::string note = runLabel(trial, comparison.variedKeys) + ": " + trial.note;
    if (!trial.note.empty() && given.insert(note).second)
      items += "<li>" + report::escapeMarkup(note) + "</li>";
  }
  return items.empty() ? "" : "<ul>" + items + "</ul>";
}

/// A board's lattice bound is about its channel graph, and not about its cost.
std::vector<report::ChartLevel> boundOnCost(const Outcome& outcome) {
  if (outcome.lowerBound) return {{"lower bound", *outcome.lowerBound}};
  if (outcome.latticeBound && !outcome.latticeCost) return {{"lattice bound", *outcome.latticeBound}};
  return {};
}

/// One for each problem, since costs and bounds of different ones cannot be compared.
std::string tradeOffPlots(const Comparison& comparison) {
  std::vector<report::Chart> charts;
  std::map<std::string, std::size_t> chartOf, colourOf;
  for (const ComparisonRow& trial : comparison.trials) {
    if (!trial.outcome || trial.outcome->unrouted > 0) continue;
    const auto [place, fresh] = chartOf.try_emplace(trial.problem, charts.size());
    if (fresh) {
      charts.push_back({.title = "Cost against overflow",
                        .x = {.label = "total overflow", .fromZero = true},
                        .y = {.label = "cost"},
                        .joined = false});
    }
    report::Chart& chart = charts[place->second];
    if (chart.levels.empty()) chart.levels = boundOnCost(*trial.outcome);
    const std::string run = runLabel(trial, comparison.variedKeys);
    chart.series.push_back({run,
                            {{static_cast<double>(trial.outcome->totalOverflow), trial.outcome->cost}},
                            colourOf.try_emplace(run, colourOf.size()).first->second});
  }
  std::string figures;
  for (const report::Chart& chart : charts) figures += report::chartFigure(chart);
  return figures;
}

std::string trialPlots(const Comparison& comparison) {
  std::vector<const ComparisonRow*> trials;
  for (const ComparisonRow& trial : comparison.trials)
    if (trial.outcome) trials.push_back(&trial);
  if (trials.empty()) return {};
  const bool severalSeeds = std::ranges::any_of(
      trials, [&](const ComparisonRow* t) { return t->seed && t->seed != trials[0]->seed; });
  std::vector<report::ChartBar> overflow;
  std::vector<report::ChartBar> seconds;
  std::vector<report::ChartBar> gaps;
  for (const ComparisonRow* trial : trials) {
    const Outcome& outcome = *trial->outcome;
    const std::string run = runLabel(*trial, comparison.variedKeys);
    const std::string label =
        severalSeeds && trial->seed ? run + ", seed " + std::to_string(*trial->seed) : run;
    const auto over = static_cast<double>(outcome.totalOverflow);
    overflow.push_back({label, over, report::readableNumber(over)});
    if (trial->seconds) seconds.push_back({label, *trial->seconds, report::readableNumber(*trial->seconds)});
    if (const auto gap = outcome.gap())
      gaps.push_back({label, *gap, report::readableNumber(100 * *gap) + "%"});
  }
  std::string figures = tradeOffPlots(comparison) + report::barFigure("Total overflow", overflow);
  if (!gaps.empty()) figures += report::barFigure("Gap of the legal results", gaps);
  if (!seconds.empty()) figures += report::barFigure("Seconds", seconds);
  return "<div class=\"figures\">" + figures + "</div>";
}

}  // namespace

std::string comparisonPage(const Comparison& comparison) {
  std::string body =
      "<p>" +
      report::escapeMarkup("Tollway " + std::string(version()) + ", LP solver " + comparison.lpSolver) +
      ". The lower bound is proved for every legal routing, and a lattice bound only on our own lattice or "
      "channel graph. An LP value is that of a model over "
      "candidate trees, and bounds nothing. The best row is the cheapest legal one among those that solve "
      "the same problem.</p>";
  const auto end = comparison.trials.end();
  for (auto first = comparison.trials.begin(); first != end;) {
    const auto last =
        std::find_if(first, end, [&](const ComparisonRow& trial) { return trial.input != first->input; });
    const Comparison own{.trials = {first, last}, .variedKeys = comparison.variedKeys};
    body += report::htmlSection(
        first->input, tableOnPage(forReading(rowsOf(own), own), bestRows(own.trials)) +
                          tableOnPage(forReading(meansOf(own), own)) + noteList(own) + trialPlots(own));
    first = last;
  }
  return report::htmlPage("Routing methods compared", body);
}

}  // namespace tollway::io
