#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "io/text/json_writer.hpp"

namespace tollway::io {

/// Empty, a number, or the user's text.
using TableCell = std::variant<std::monostate, double, std::string>;

template <class Number>
TableCell cellFor(const std::optional<Number>& number) {
  return number ? TableCell(static_cast<double>(*number)) : TableCell();
}

struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<TableCell>> rows;

  /// These columns, in this order, less those that it does not have or that are empty in every row.
  Table with(const std::vector<std::string>& names) const;
  /// A row as people read it: rounded, and with a `gap` in per cent.
  std::vector<std::string> shown(const std::vector<TableCell>& row) const;

  /// For people: in aligned columns, and as Markdown.
  std::string plainText() const;
  std::string markdown() const;
  /// With every digit: as CSV, and as a list of objects.
  std::string csv() const;
  JsonText json() const;
};

}  // namespace tollway::io
