#include "io/kicad/syntax.hpp"

#include <fmt/core.h>

#include "engine/base/words.hpp"

namespace tollway::io::kicad {

KicadTree::KicadTree(const Source& source, char comment) : SexprTree(source, true, comment) {
  while (tokens_.more()) {
    if (tokens_.peek() == ')') tokens_.fail("this ')' closes nothing");
    if (tokens_.peek() == '(')
      roots.push_back(readList());
    else
      readAtom();
  }
}

std::string_view KicadTree::readKeyword() {
  return !tokens_.more() || tokens_.peek() == '(' || tokens_.peek() == ')' ? "" : readAtom().text;
}

Atom KicadTree::readAtom() {
  const std::uint32_t begin = here();
  const std::string_view text = tokens_.peek() == '"' ? tokens_.quoted(true) : tokens_.word("a word", "()");
  if (std::ranges::find(text, '\\') == text.end()) return {text, begin};
  constexpr std::string_view escapes = "\"\\nrt", meanings = "\"\\\n\r\t";
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool escape =
        text[i] == '\\' && i + 1 < text.size() && escapes.find(text[i + 1]) != std::string_view::npos;
    plain += escape ? meanings[escapes.find(text[++i])] : text[i];
  }
  return {store(plain), begin};
}

std::string KicadTree::describe(const Sexpr& list, const std::string& cause) const {
  return fmt::format("({} ...) {}", printable(list.keyword.substr(0, 40)), cause);
}

bool hasFlag(const Sexpr& list, std::string_view word) {
  const Sexpr* flag = list.find(word);
  return flag == nullptr ? list.hasWord(word) : !flag->hasWord("no") && !flag->hasWord("false");
}

int integerIn(const Sexpr& list, int low, int high) {
  const double value = list.number();
  if (value < low || value > high || value != std::floor(value))
    list.fail(fmt::format("must be a whole number from {} to {}, not {}", low, high, inQuotes(list.text())));
  return static_cast<int>(value);
}

geo::Coord lengthIn(const Sexpr& list, std::size_t index) {
  const double nanometres = list.number(index) * geo::real(geo::millimetre);
  if (std::abs(nanometres) > geo::real(geo::maxCoord))
    list.fail(fmt::format("has {} mm, past the limit of {} mm", list.number(index),
                          geo::millimetres(geo::maxCoord)));
  return geo::nearest(nanometres);
}

geo::Coord sizeIn(const Sexpr& list, std::size_t index) {
  const geo::Coord length = lengthIn(list, index);
  if (length < 0) list.fail(fmt::format("cannot be negative, and is {}", list.number(index)));
  return length;
}

std::string textOr(const Sexpr& owner, std::string_view key, std::string_view otherwise) {
  const Sexpr* list = owner.find(key);
  return list == nullptr ? std::string(otherwise) : list->text();
}

double numberOr(const Sexpr& owner, std::string_view key, double otherwise) {
  const Sexpr* list = owner.find(key);
  return list == nullptr ? otherwise : list->number();
}

geo::Coord sizeOr(const Sexpr& owner, std::string_view key, geo::Coord otherwise) {
  const Sexpr* list = owner.find(key);
  return list == nullptr ? otherwise : sizeIn(*list);
}

}  // namespace tollway::io::kicad
