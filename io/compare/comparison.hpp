#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/base/outcome.hpp"

namespace tollway::io {

/// One method with one seed on one input, or another router's solution to it.
struct Trial {
  std::string input;
  std::string method;
  std::optional<std::int64_t> seed;
  std::optional<Outcome> outcome;  ///< none if it failed
  std::optional<double> seconds;
  std::string note;  ///< why it failed or ended early, and its warnings
};

struct Comparison {
  std::vector<Trial> trials;  ///< those of one input are next to each other
  std::string lpSolver;
  std::string settingsJson = "{}";
};

/// Empty, a number, or the user's text.
using Cell = std::variant<std::monostate, double, std::string>;

const std::vector<std::string>& comparisonColumns();
std::vector<Cell> cellsOf(const Trial& trial);
/// The cells as people read them: rounded, and with the gap in per cent.
std::vector<std::string> shownCellsOf(const Trial& trial);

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
