#include "io/compare/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/version.hpp"
#include "engine/base/words.hpp"
#include "io/text/source.hpp"

namespace tollway::io {
namespace {

template <class Number>
TableCell cellFor(const std::optional<Number>& number) {
  return number ? TableCell(static_cast<double>(*number)) : TableCell();
}

bool isTextColumn(const std::string& column) {
  return column == "input" || column == "method" || column == "status" || column == "note";
}

/// Every digit, and whole numbers without an exponent.
std::string exactFigure(double value) {
  return value == std::floor(value) ? fmt::format("{:.0f}", value) : fmt::format("{}", value);
}

/// A spreadsheet runs a cell that starts like a formula, unless a quote comes first.
std::string csvText(const std::string& text) {
  std::string shown = printable(text);
  const std::size_t first = shown.find_first_not_of(' ');
  if (first != std::string::npos && std::string_view("=+-@").find(shown[first]) != std::string_view::npos)
    shown.insert(0, "'");
  if (shown.find_first_of("\",;") == std::string::npos) return shown;
  std::string quoted = "\"";
  for (const char letter : shown) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + "\"";
}

std::string markdownText(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("\\`*_[]<>|&~$").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::size_t shownWidth(const std::string& text) {
  return std::ranges::count_if(
      text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

const std::vector<std::string>& comparisonColumns() {
  static const std::vector<std::string> columns{
      "input",      "method", "seed", "status",   "total_overflow",  "max_overflow", "overflowed_edges",
      "wirelength", "vias",   "cost", "lp_value", "fractional_nets", "lower_bound",  "gap",
      "seconds",    "note"};
  return columns;
}

std::vector<TableCell> cellsOf(const ComparisonRow& trial) {
  std::vector<TableCell> cells{trial.input, trial.method, cellFor(trial.seed)};
  if (const std::optional<Outcome>& outcome = trial.outcome) {
    cells.insert(
        cells.end(),
        {std::string(nameOf(outcome->status)), static_cast<double>(outcome->totalOverflow),
         static_cast<double>(outcome->maxOverflow), static_cast<double>(outcome->overflowedResources),
         outcome->wirelength, static_cast<double>(outcome->vias), outcome->cost, cellFor(outcome->lpValue),
         cellFor(outcome->fractionalNets), cellFor(outcome->lowerBound), cellFor(outcome->gap())});
  } else {
    cells.emplace_back("failed");
    cells.resize(comparisonColumns().size() - 2);
  }
  cells.insert(cells.end(), {cellFor(trial.seconds), trial.note});
  return cells;
}

std::vector<std::string> shownCellsOf(const ComparisonRow& trial) {
  std::vector<std::string> shown;
  for (const TableCell& cell : cellsOf(trial)) {
    const std::string& column = comparisonColumns()[shown.size()];
    const double* number = std::get_if<double>(&cell);
    if (number == nullptr) {
      shown.push_back(std::holds_alternative<std::string>(cell) ? printable(std::get<std::string>(cell))
                                                                : "-");
    } else if (column == "gap") {
      shown.push_back(fmt::format("{:.3f}%", 100 * *number));
    } else {
      const bool whole = *number == std::floor(*number) && column != "seconds";
      shown.push_back(fmt::format("{:.{}f}", *number, whole ? 0 : 2));
    }
  }
  return shown;
}

std::string comparisonTable(const Comparison& comparison) {
  const std::vector<std::string>& columns = comparisonColumns();
  std::vector<std::vector<std::string>> rows{columns};
  std::string notes;
  for (const ComparisonRow& trial : comparison.trials) {
    const std::vector<std::string>& row = rows.emplace_back(shownCellsOf(trial));
    if (!trial.note.empty()) notes += fmt::format("{}, {}: {}\n", row[0], row[1], row.back());
  }
  for (std::vector<std::string>& row : rows) row.pop_back();
  for (std::size_t column = 0; column + 1 < columns.size(); ++column) {
    std::size_t width = 0;
    for (const std::vector<std::string>& row : rows) width = std::max(width, shownWidth(row[column]));
    for (std::vector<std::string>& row : rows) {
      row[column].insert(isTextColumn(columns[column]) ? row[column].size() : 0,
                         width - shownWidth(row[column]), ' ');
    }
  }
  std::string table;
  for (const std::vector<std::string>& row : rows) table += fmt::format("{}\n", fmt::join(row, "  "));
  return notes.empty() ? table : table + "\n" + notes;
}

std::string comparisonMarkdown(const Comparison& comparison) {
  std::string text = fmt::format("| {} |\n|", fmt::join(comparisonColumns(), " | "));
  for (const std::string& column : comparisonColumns()) text += isTextColumn(column) ? "---|" : "--:|";
  for (const ComparisonRow& trial : comparison.trials) {
    std::vector<std::string> cells = shownCellsOf(trial);
    for (std::string& cell : cells) cell = markdownText(cell);
    text += fmt::format("\n| {} |", fmt::join(cells, " | "));
  }
  return text + "\n";
}

std::string comparisonCsv(const Comparison& comparison) {
  std::string text = fmt::format("{}\n", fmt::join(comparisonColumns(), ","));
  for (const ComparisonRow& trial : comparison.trials) {
    std::vector<std::string> fields;
    for (const TableCell& cell : cellsOf(trial)) {
      std::string& field = fields.emplace_back();
      if (const auto* number = std::get_if<double>(&cell)) field = exactFigure(*number);
      if (const auto* words = std::get_if<std::string>(&cell)) field = csvText(*words);
    }
    text += fmt::format("{}\n", fmt::join(fields, ","));
  }
  return text;
}

std::string comparisonJson(const Comparison& comparison) {
  JsonText rows = JsonText::list();
  for (const ComparisonRow& trial : comparison.trials) {
    JsonText row = JsonText::object({}, JsonStyle::spaced);
    for (std::size_t column = 0; const TableCell& cell : cellsOf(trial)) {
      JsonText value;
      if (const auto* number = std::get_if<double>(&cell)) value = JsonText::number(*number);
      if (const auto* words = std::get_if<std::string>(&cell)) value = *words;
      row.set(comparisonColumns()[column++], value);
    }
    rows.add(row, 2);
  }
  JsonText json =
      JsonText::file("comparison").set("version", version()).set("lp_solver", comparison.lpSolver);
  return json.set("rows", rows, 1).set("settings", comparison.settingsJson, 1).str() + "\n";
}

ComparisonWriter comparisonWriterFor(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  if (extension == ".md") return comparisonMarkdown;
  if (extension == ".csv") return comparisonCsv;
  if (extension == ".json") return comparisonJson;
  throw Error(path.string(), "a table is written as .md, .csv or .json; for a page with plots, use --report");
}

}  // namespace tollway::io
