#include "engine/lp/model.hpp"

#include <fmt/core.h>

#include <iterator>

namespace tollway::lp {
namespace {

template <class Line>
std::string mpsName(const std::vector<Line>& lines, std::size_t at, char prefix) {
  return lines[at].name.empty() ? fmt::format("{}{}", prefix, at) : lines[at].name;
}

char mpsSense(const Row& row) {
  if (row.lower == row.upper) return 'E';
  if (row.upper < infinity) return 'L';
  return row.lower > -infinity ? 'G' : 'N';
}

void appendColumns(const LinearProgram& model, bool integer, std::string& text) {
  const auto out = std::back_inserter(text);
  text += "COLUMNS\n";
  bool marking = false;
  for (std::size_t at = 0; at < model.columns.size(); ++at) {
    const Column& column = model.columns[at];
    if (marking != (integer && column.integer)) {
      marking = !marking;
      fmt::format_to(out, " MARKER 'MARKER' '{}'\n", marking ? "INTORG" : "INTEND");
    }
    const std::string name = mpsName(model.columns, at, 'c');
    fmt::format_to(out, " {} cost {}\n", name, column.cost);
    for (const Coefficient& term : column.terms)
      fmt::format_to(out, " {} {} {}\n", name, mpsName(model.rows, term.index, 'r'), term.value);
  }
  if (marking) text += " MARKER 'MARKER' 'INTEND'\n";
}

void appendSides(const LinearProgram& model, std::string& text) {
  text += "RHS\n";
  std::string ranges;
  for (std::size_t at = 0; at < model.rows.size(); ++at) {
    const Row& row = model.rows[at];
    const char sense = mpsSense(row);
    if (sense == 'N') continue;
    const std::string name = mpsName(model.rows, at, 'r');
    text += fmt::format(" rhs {} {}\n", name, sense == 'G' ? row.lower : row.upper);
    if (sense == 'L' && row.lower > -infinity)
      ranges += fmt::format(" range {} {}\n", name, row.upper - row.lower);
  }
  if (!ranges.empty()) text += "RANGES\n" + ranges;
}

void appendBounds(const LinearProgram& model, std::string& text) {
  text += "BOUNDS\n";
  for (std::size_t at = 0; at < model.columns.size(); ++at) {
    const Column& column = model.columns[at];
    const std::string name = mpsName(model.columns, at, 'c');
    if (column.lower == column.upper) {
      text += fmt::format(" FX bound {} {}\n", name, column.lower);
      continue;
    }
    if (column.lower == -infinity)
      text += fmt::format(" {} bound {}\n", column.upper == infinity ? "FR" : "MI", name);
    else if (column.lower != 0)
      text += fmt::format(" LO bound {} {}\n", name, column.lower);
    if (column.upper < infinity) text += fmt::format(" UP bound {} {}\n", name, column.upper);
  }
}

}  // namespace

LinearProgram dualOf(const LinearProgram& model) {
  LinearProgram dual;
  dual.offset = -model.offset;
  for (const Row& row : model.rows) {
    dual.columns.push_back(
        {.cost = row.upper, .lower = row.lower == row.upper ? -infinity : 0, .name = row.name});
  }
  for (const Column& column : model.columns) {
    const int row = static_cast<int>(dual.rows.size());
    dual.rows.push_back({.upper = column.cost, .name = column.name});
    for (const Coefficient& term : column.terms) dual.columns[term.index].terms.push_back({row, -term.value});
    if (column.upper < infinity) {
      dual.columns.push_back(
          {.cost = column.upper, .terms = {{row, -1}}, .name = fmt::format("limit_{}", row)});
    }
  }
  return dual;
}

std::string mpsOf(const LinearProgram& model, bool integer) {
  std::string text = "NAME tollway FREE\nROWS\n N cost\n";
  for (std::size_t at = 0; at < model.rows.size(); ++at)
    text += fmt::format(" {} {}\n", mpsSense(model.rows[at]), mpsName(model.rows, at, 'r'));
  appendColumns(model, integer, text);
  appendSides(model, text);
  appendBounds(model, text);
  return text + "ENDATA\n";
}

}  // namespace tollway::lp
