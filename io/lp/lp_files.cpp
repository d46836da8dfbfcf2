#include "io/lp/lp_files.hpp"

#include <cmath>

#include "engine/base/words.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

/// Also in XML, where they stand as name="y_1_0" value="1".
std::vector<std::string_view> wordsOfSolution(std::string_view text) {
  constexpr std::string_view between = " \t\r\n\"=,";
  std::vector<std::string_view> words;
  for (std::size_t first = text.find_first_not_of(between); first != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(between, first);
    words.push_back(text.substr(first, end - first));
    first = text.find_first_not_of(between, end);
  }
  return words;
}

bool isColumnName(std::string_view word) {
  return word == "peak" || word.starts_with("const_") ||
         ((word.starts_with("y_") || word.starts_with("z_")) && word.size() > 2 &&
          word.find_first_not_of("0123456789_", 2) == std::string_view::npos);
}

class SolutionWords {
 public:
  explicit SolutionWords(const Source& source) : source_(source), words_(wordsOfSolution(source.text)) {}

  /// The first value counts, as some solvers list the reduced costs afterwards.
  std::map<std::string, double> byName() const {
    std::map<std::string, double> values;
    for (std::size_t at = 0; at < words_.size(); ++at)
      if (const std::string name(words_[at]); isColumnName(name) && !values.contains(name))
        values[name] = valueAfter(at);
    return values;
  }

  /// Each column is a line of j, its number, perhaps a status, and its value.
  std::vector<double> byPosition() const {
    std::vector<double> values;
    for (std::size_t at = 0; at + 1 < words_.size(); ++at)
      if (words_[at] == "j" && words_[at + 1] == std::to_string(values.size() + 1))
        values.push_back(valueAfter(at + 1));
    return values;
  }

 private:
  /// A status may come between, and in XML an index.
  double valueAfter(std::size_t column) const {
    constexpr std::size_t reach = 6;
    for (std::size_t at = column + 1; at < words_.size() && at <= column + reach && !isColumnName(words_[at]);
         ++at)
      if (double value = 0;
          words_[at - 1] != "index" && parseNumber(words_[at], value) && std::isfinite(value))
        return value;
    source_.fail(words_[column].data() - source_.text.data(),
                 "the column " + inQuotes(words_[column]) + " has no value");
  }

  const Source& source_;
  std::vector<std::string_view> words_;
};

}  // namespace

SolverSolution readSolverSolution(const Source& source) {
  const SolutionWords words(source);
  SolverSolution solution{words.byName(), {}};
  if (solution.byName.empty()) solution.byPosition = words.byPosition();
  if (solution.byName.empty() && solution.byPosition.empty())
    source.fail(0, "not a solver's solution of our model: it gives no value to a column such as y_0_0");
  return solution;
}

std::filesystem::path treesPathFor(std::filesystem::path mps) { return mps.replace_extension(".trees.json"); }

std::string treesText(const LpColumns& columns) {
  JsonText trees = JsonText::list();
  for (const LpColumns::Tree& tree : columns.trees) {
    trees.add(JsonText::object({{"column", tree.column.empty() ? JsonText() : tree.column},
                                {"net", tree.net},
                                {"cost", JsonText::number(tree.cost)},
                                {"edges", tree.edges},
                                {"resources", tree.resources}}),
              2);
  }
  JsonText names = JsonText::object();
  for (const auto& [resource, name] : columns.resourceNames) names.set(std::to_string(resource), name, 2);
  return JsonText::file("trees").set("trees", trees, 1).set("resources", names, 1).str() + "\n";
}

}  // namespace tollway::io
