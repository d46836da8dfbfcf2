#pragma once

#include "engine/geometry/point.hpp"
#include "io/text/sexpr.hpp"

namespace tollway::io::kicad {

/// A board or a rules file. Text is quoted with ", and a backslash escapes.
class KicadTree final : public SexprTree {
 public:
  explicit KicadTree(const Source& source, char comment = '\0');

  std::vector<Sexpr> roots;

 private:
  std::string_view readKeyword() override;
  Atom readAtom() override;
  std::string describe(const Sexpr& list, const std::string& cause) const override;
};

/// True for any of `word`, `(word)` and `(word yes)`.
bool hasFlag(const Sexpr& list, std::string_view word);
int integerIn(const Sexpr& list, int low, int high);
/// Millimetres in the file.
geo::Coord lengthIn(const Sexpr& list, std::size_t index = 0);
/// A length that is not negative.
geo::Coord sizeIn(const Sexpr& list, std::size_t index = 0);
inline geo::Point pointIn(const Sexpr& list) { return {lengthIn(list, 0), lengthIn(list, 1)}; }

std::string textOr(const Sexpr& owner, std::string_view key, std::string_view otherwise);
double numberOr(const Sexpr& owner, std::string_view key, double otherwise);
geo::Coord sizeOr(const Sexpr& owner, std::string_view key, geo::Coord otherwise);

}  // namespace tollway::io::kicad
