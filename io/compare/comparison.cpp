#include "io/compare/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/base/error.hpp"
#include "engine/base/vectors.hpp"
#include "engine/base/version.hpp"
#include "engine/base/words.hpp"
#include "io/text/source.hpp"

namespace tollway::io {
namespace {

constexpr std::array averagedColumns{"unrouted", "total_overflow", "wirelength", "vias", "cost", "seconds"};

/// An incomplete routing has no cost, as what it left out would make it look best.
std::vector<TableCell> cellsOf(const ComparisonRow& trial) {
  const Outcome found = trial.outcome.value_or(Outcome());
  const auto figure = [&](auto value) {
    return trial.outcome ? TableCell(static_cast<double>(value)) : TableCell();
  };
  return {trial.input,
          trial.method,
          cellFor(trial.seed),
          std::string(trial.outcome ? nameOf(found.status) : "failed"),
          figure(found.totalOverflow),
          figure(found.maxOverflow),
          figure(found.overflowedResources),
          figure(found.wirelength),
          figure(found.vias),
          found.unrouted == 0 ? figure(found.cost) : TableCell(),
          cellFor(found.lpValue),
          cellFor(found.fractionalNets),
          cellFor(found.lowerBound),
          cellFor(found.gap()),
          cellFor(trial.seconds),
          trial.note,
          trial.name.empty() ? trial.method : trial.name,
          figure(found.unrouted),
          cellFor(found.latticeBound),
          cellFor(found.latticeCost)};
}

const TableCell& cellAt(const Table& table, std::size_t row, const std::string& column) {
  return table.rows[row][std::ranges::find(table.columns, column) - table.columns.begin()];
}

/// Neither, unless every row has the figure.
std::array<TableCell, 2> meanAndDeviation(const Table& table, const std::vector<std::size_t>& rows,
                                          const std::string& column) {
  std::vector<double> values;
  for (const std::size_t row : rows)
    if (const double* value = std::get_if<double>(&cellAt(table, row, column))) values.push_back(*value);
  if (values.size() < rows.size()) return {};
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, count > 1 ? TableCell(std::sqrt(squares / (count - 1))) : TableCell()};
}

std::string meansMarkdown(const Comparison& comparison) { return meansOf(comparison).markdown(); }
std::string meansCsv(const Comparison& comparison) { return meansOf(comparison).csv(); }

}  // namespace

Table rowsOf(const Comparison& comparison) {
  Table table{
      {"input",      "method", "seed", "status",   "total_overflow",  "max_overflow", "overflowed_edges",
       "wirelength", "vias",   "cost", "lp_value", "fractional_nets", "lower_bound",  "gap",
       "seconds",    "note",   "name", "unrouted", "lattice_bound",   "lattice_cost"}};
  for (const ComparisonRow& trial : comparison.trials) table.rows.push_back(cellsOf(trial));
  for (std::size_t key = 0; key < comparison.variedKeys.size(); ++key) {
    if (std::ranges::count(table.columns, comparison.variedKeys[key]) > 0) continue;
    table.columns.push_back(comparison.variedKeys[key]);
    for (std::size_t row = 0; const ComparisonRow& trial : comparison.trials)
      table.rows[row++].push_back(trial.varied.empty() ? TableCell() : trial.varied[key]);
  }
  return table;
}

Table meansOf(const Comparison& comparison) {
  const Table all = rowsOf(comparison);
  Table means{{"input", "name", "method"}};
  std::ranges::copy_if(comparison.variedKeys, std::back_inserter(means.columns),
                       [](const std::string& key) { return key != "seed" && key != "method"; });
  std::map<std::vector<TableCell>, std::size_t> groupOf;
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t row = 0; row < all.rows.size(); ++row) {
    if (!comparison.trials[row].seed) continue;
    std::vector<TableCell> key;
    for (const std::string& column : means.columns) key.push_back(cellAt(all, row, column));
    const auto [group, fresh] = groupOf.try_emplace(key, groups.size());
    if (fresh) means.rows.push_back(std::move(key));
    groups.resize(groupOf.size());
    groups[group->second].push_back(row);
  }
  means.columns.insert(means.columns.end(), {"runs", "legal"});
  for (const std::string column : averagedColumns)
    means.columns.insert(means.columns.end(), {column + "_mean", column + "_sd"});
  for (std::size_t at = 0; const std::vector<std::size_t>& rows : groups) {
    const auto isLegal = [&](std::size_t row) {
      const std::optional<Outcome>& outcome = comparison.trials[row].outcome;
      return outcome && outcome->legal();
    };
    std::vector<TableCell>& cells = means.rows[at++];
    cells.insert(cells.end(), {static_cast<double>(rows.size()),
                               static_cast<double>(std::ranges::count_if(rows, isLegal))});
    for (const char* column : averagedColumns)
      std::ranges::move(meanAndDeviation(all, rows, column), std::back_inserter(cells));
  }
  if (std::ranges::none_of(groups, [](const auto& rows) { return rows.size() > 1; })) means.rows.clear();
  return means;
}

Table forReading(const Table& table, const Comparison& comparison) {
  std::vector<std::string> order{"input", "name", "method"};
  append(order, comparison.variedKeys);
  order.insert(order.end(), {"seed", "status", "unrouted"});
  append(order, table.columns);
  order.insert(order.end(), {"seconds"});
  std::erase(order, "note");
  if (std::ranges::count(table.columns, "seconds") > 0) order.erase(std::ranges::find(order, "seconds"));
  const auto isNamed = [](const ComparisonRow& trial) {
    return !trial.name.empty() && trial.name != trial.method;
  };
  if (std::ranges::none_of(comparison.trials, isNamed)) std::erase(order, "name");
  return table.with(order);
}

std::string comparisonTable(const Comparison& comparison) {
  std::string text = forReading(rowsOf(comparison), comparison).plainText();
  if (const Table means = meansOf(comparison); !means.rows.empty())
    text += "\n" + forReading(means, comparison).plainText();
  std::string notes;
  for (const ComparisonRow& trial : comparison.trials) {
    if (!trial.note.empty())
      notes += printable(fmt::format("{}, {}: {}", trial.input,
                                     trial.name.empty() ? trial.method : trial.name, trial.note)) +
               "\n";
  }
  return notes.empty() ? text : text + "\n" + notes;
}

std::string comparisonMarkdown(const Comparison& comparison) {
  const Table means = meansOf(comparison);
  return rowsOf(comparison).markdown() + (means.rows.empty() ? "" : "\n" + means.markdown());
}

std::string comparisonCsv(const Comparison& comparison) { return rowsOf(comparison).csv(); }

std::string comparisonJson(const Comparison& comparison) {
  JsonText json =
      JsonText::file("comparison").set("version", version()).set("lp_solver", comparison.lpSolver);
  json.set("rows", rowsOf(comparison).json(), 1).set("means", meansOf(comparison).json(), 1);
  return json.set("settings", comparison.settingsJson, 1).str() + "\n";
}

ComparisonWriter comparisonWriterFor(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  if (extension == ".md") return comparisonMarkdown;
  if (extension == ".csv") return comparisonCsv;
  if (extension == ".json") return comparisonJson;
  throw Error(path.string(), "a table is written as .md, .csv or .json; for a page with plots, use --report");
}

ComparisonWriter meansWriterFor(const std::filesystem::path& path) {
  if (extensionOf(path) == ".md") return meansMarkdown;
  if (extensionOf(path) == ".csv") return meansCsv;
  throw Error(path.string(), "the means are written as .md or .csv; a .json table holds them already");
}

}  // namespace tollway::io
