#include "io/text/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "engine/base/words.hpp"

namespace tollway::io {
namespace {

bool isTextColumn(const Table& table, std::size_t column) {
  return std::ranges::any_of(
      table.rows, [&](const auto& row) { return std::holds_alternative<std::string>(row[column]); });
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

Table Table::with(const std::vector<std::string>& names) const {
  Table chosen{{}, std::vector<std::vector<TableCell>>(rows.size())};
  for (const std::string& name : names) {
    const auto column = std::ranges::find(columns, name) - columns.begin();
    const auto isFilled = [&](const auto& row) {
      return row[column] != TableCell() && row[column] != TableCell("");
    };
    if (column == std::ssize(columns) || std::ranges::count(chosen.columns, name) > 0 ||
        std::ranges::none_of(rows, isFilled))
      continue;
    chosen.columns.push_back(name);
    for (std::size_t row = 0; row < rows.size(); ++row) chosen.rows[row].push_back(rows[row][column]);
  }
  return chosen;
}

std::vector<std::string> Table::shown(const std::vector<TableCell>& row) const {
  std::vector<std::string> texts;
  for (const TableCell& cell : row) {
    const std::string& column = columns[texts.size()];
    const double* number = std::get_if<double>(&cell);
    if (number == nullptr) {
      texts.push_back(std::holds_alternative<std::string>(cell) ? printable(std::get<std::string>(cell))
                                                                : "-");
    } else if (column == "gap") {
      texts.push_back(fmt::format("{:.3f}%", 100 * *number));
    } else if (column.starts_with("seconds")) {
      texts.push_back(fmt::format("{:.2f}", *number));
    } else {
      texts.push_back(std::abs(*number) < 1
                          ? fmt::format("{:.3g}", *number)
                          : fmt::format("{:.{}f}", *number, *number == std::floor(*number) ? 0 : 2));
    }
  }
  return texts;
}

std::string Table::plainText() const {
  std::vector<std::vector<std::string>> lines{columns};
  for (const std::vector<TableCell>& row : rows) lines.push_back(shown(row));
  for (std::size_t column = 0; column < columns.size(); ++column) {
    std::size_t width = 0;
    for (const std::vector<std::string>& line : lines) width = std::max(width, shownWidth(line[column]));
    const bool left = isTextColumn(*this, column);
    for (std::vector<std::string>& line : lines)
      line[column].insert(left ? line[column].size() : 0, width - shownWidth(line[column]), ' ');
  }
  std::string text;
  for (const std::vector<std::string>& line : lines) text += fmt::format("{}\n", fmt::join(line, "  "));
  return text;
}

std::string Table::markdown() const {
  std::string text = fmt::format("| {} |\n|", fmt::join(columns, " | "));
  for (std::size_t column = 0; column < columns.size(); ++column)
    text += isTextColumn(*this, column) ? "---|" : "--:|";
  for (const std::vector<TableCell>& row : rows) {
    std::vector<std::string> cells = shown(row);
    for (std::string& cell : cells) cell = markdownText(cell);
    text += fmt::format("\n| {} |", fmt::join(cells, " | "));
  }
  return text + "\n";
}

std::string Table::csv() const {
  std::string text = fmt::format("{}\n", fmt::join(columns, ","));
  for (const std::vector<TableCell>& row : rows) {
    std::vector<std::string> fields;
    for (const TableCell& cell : row) {
      std::string& field = fields.emplace_back();
      if (const auto* number = std::get_if<double>(&cell)) field = exactFigure(*number);
      if (const auto* words = std::get_if<std::string>(&cell)) field = csvText(*words);
    }
    text += fmt::format("{}\n", fmt::join(fields, ","));
  }
  return text;
}

JsonText Table::json() const {
  JsonText list = JsonText::list();
  for (const std::vector<TableCell>& row : rows) {
    JsonText object = JsonText::object({}, JsonStyle::spaced);
    for (std::size_t column = 0; const TableCell& cell : row) {
      JsonText value;
      if (const auto* number = std::get_if<double>(&cell)) value = JsonText::number(*number);
      if (const auto* words = std::get_if<std::string>(&cell)) value = *words;
      object.set(columns[column++], value);
    }
    list.add(object, 2);
  }
  return list;
}

}  // namespace tollway::io
