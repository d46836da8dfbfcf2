#pragma once

#include "io/text/sexpr.hpp"

namespace tollway::io::specctra {

/// A design, session or rules file. The file chooses its own quote, nothing is escaped, quoted halves may be
/// joined by a hyphen, and abbreviated keywords are written out. Errors have a column.
class SpecctraTree final : public SexprTree {
 public:
  explicit SpecctraTree(const Source& source);

  Sexpr root;
  char quote = '\0';  ///< what `string_quote` declares; with none, both " and ' quote

 private:
  std::string_view readKeyword() override;
  Atom readAtom() override;
  bool skipComment() override;
  bool sameAtom(const Sexpr& list, const Atom& a, const Atom& b) const override;
  std::string position(std::size_t offset) const override;

  bool isQuote(std::size_t at) const;
  std::string_view piece(std::size_t& at, bool first) const;

  std::string_view text_;
};

/// The keyword of the file's outermost list in lower case; empty if it does not start with one.
std::string rootKeyword(const Source& source);

}  // namespace tollway::io::specctra
