#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/outcome.hpp"
#include "io/text/table.hpp"

namespace tollway::io {

/// One method with one seed on one input, or another router's solution to it.
struct ComparisonRow {
  std::string input;
  std::string method;
  std::optional<std::int64_t> seed;
  std::optional<Outcome> outcome;  ///< none if it failed
  std::optional<double> seconds;
  std::string note;  ///< why it failed or ended early, and its warnings
  std::string name = {};
  std::vector<TableCell> varied = {};  ///< for each of `Comparison::variedKeys`; none for a solution
  std::string problem = {};            ///< the same for those rows of an input whose costs can be compared
};

struct Comparison {
  std::vector<ComparisonRow> trials;  ///< those of one input are next to each other
  std::string lpSolver;
  JsonText settingsJson = JsonText::object();
  std::vector<std::string> variedKeys = {};
};

/// Every column. Programs may go by position, so a new one goes after those that there are.
Table rowsOf(const Comparison& comparison);
/// The mean and the standard deviation over the seeds of each run. It has no rows if no run has two seeds.
Table meansOf(const Comparison& comparison);
/// Either of those for people: in the order of reading, and without the notes or what says nothing.
Table forReading(const Table& table, const Comparison& comparison);

/// Without the notes, which follow it line by line.
std::string comparisonTable(const Comparison& comparison);
std::string comparisonMarkdown(const Comparison& comparison);
std::string comparisonCsv(const Comparison& comparison);
std::string comparisonJson(const Comparison& comparison);
std::string comparisonPage(const Comparison& comparison);

using ComparisonWriter = std::string (*)(const Comparison&);
/// By the extension: .md, .csv or .json. Throws `Error` for any other.
ComparisonWriter comparisonWriterFor(const std::filesystem::path& path);
/// The means alone, as .md or .csv.
ComparisonWriter meansWriterFor(const std::filesystem::path& path);

}  // namespace tollway::io
