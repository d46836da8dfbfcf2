#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/base/outcome.hpp"
#include "io/text/json_writer.hpp"

namespace tollway::io {

/// One method with one seed on one input, or another router's solution to it.
struct ComparisonRow {
  std::string input;
  std::string method;
  std::optional<std::int64_t> seed;
  std::optional<Outcome> outcome;  ///< none if it failed
  std::optional<double> seconds;
  std::string note;  ///< why it failed or ended early, and its warnings
};

struct Comparison {
  std::vector<ComparisonRow> trials;  ///< those of one input are next to each other
  std::string lpSolver;
  JsonText settingsJson = JsonText::object();
};

/// Empty, a number, or the user's text.
using TableCell = std::variant<std::monostate, double, std::string>;

const std::vector<std::string>& comparisonColumns();
std::vector<TableCell> cellsOf(const ComparisonRow& trial);
/// The cells as people read them: rounded, and with the gap in per cent.
std::vector<std::string> shownCellsOf(const ComparisonRow& trial);

/// Without the notes, which follow it line by line.
std::string comparisonTable(const Comparison& comparison);
std::string comparisonMarkdown(const Comparison& comparison);
std::string comparisonCsv(const Comparison& comparison);
std::string comparisonJson(const Comparison& comparison);
std::string comparisonPage(const Comparison& comparison);

using ComparisonWriter = std::string (*)(const Comparison&);
/// By the extension: .md, .csv or .json. Throws `Error` for any other.
ComparisonWriter comparisonWriterFor(const std::filesystem::path& path);

}  // namespace tollway::io
