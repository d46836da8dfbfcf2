#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/point.hpp"
#include "io/text/source.hpp"

namespace tollway::io::kicad {

class Tree;

/// A list such as `(at 1 2 90)`. Its *values* are the atoms after its keyword, counted from 0. Asking for
/// what is not there throws an `Error` with the file, line and cause.
class Form {
 public:
  Form(const Tree& tree, std::uint32_t node) : tree_(&tree), node_(node) {}

  std::string_view keyword() const;
  /// In any letter case.
  bool is(std::string_view keyword) const;
  /// The lists inside it; with a keyword, only those that have it.
  std::vector<Form> forms(std::string_view keyword = {}) const;
  /// The list with this keyword. Throws if it is repeated with other values.
  std::optional<Form> find(std::string_view keyword) const;
  Form operator[](std::string_view keyword) const;

  /// As they are spelled, less any quotes.
  std::vector<std::string_view> values() const;
  /// Whether a value is this word, without quotes and in any letter case.
  bool hasWord(std::string_view word) const;
  /// True for any of `word`, `(word)` and `(word yes)`.
  bool flag(std::string_view word) const;
  /// With escapes resolved.
  std::string text(std::size_t value = 0) const;
  double number(std::size_t value = 0) const;
  int integer(int low, int high) const;
  /// Millimetres in the file.
  geo::Coord length(std::size_t value = 0) const;
  /// A length that is not negative.
  geo::Coord size(std::size_t value = 0) const;
  geo::Point point() const { return {length(0), length(1)}; }

  std::string textOr(std::string_view keyword, std::string_view otherwise) const;
  double numberOr(std::string_view keyword, double otherwise) const;
  geo::Coord sizeOr(std::string_view keyword, geo::Coord otherwise) const;

  /// Where it starts in the source, and one past its closing bracket.
  std::size_t begin() const;
  std::size_t end() const;
  /// The words of `fail`, for a warning.
  std::string warning(const std::string& cause) const;
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::string_view value(std::size_t position) const;
  bool agreesWith(const Form& other) const;
  std::string described(const std::string& cause) const;

  const Tree* tree_;
  std::uint32_t node_;
};

/// The s-expressions of a board or rules file. The source must outlive it.
class Tree {
 public:
  /// With `comments`, # hides the rest of a line.
  explicit Tree(const Source& source, bool comments = false);

  /// A list with no keyword, around all that the file holds.
  Form top() const { return {*this, 0}; }

 private:
  friend class Form;
  class Reader;

  enum class Kind : std::uint8_t { list, word, quoted };
  /// Nodes are in the order of the text, so a list's contents run from the next node up to `after`.
  struct Node {
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t after;
    Kind kind;
  };

  std::string_view textOf(std::uint32_t node) const {
    return std::string_view(source_.text).substr(nodes_[node].begin, nodes_[node].end - nodes_[node].begin);
  }

  const Source& source_;
  std::vector<Node> nodes_;
};

std::string unescaped(std::string_view text);

}  // namespace tollway::io::kicad
