#include "io/specctra/syntax.hpp"

#include <algorithm>
#include <array>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"

namespace tollway::io::specctra {
namespace {

/// Past this many characters, a search for a closing quote or bracket gives up.
constexpr std::size_t maxNameLength = 4096;

constexpr std::array<std::pair<std::string_view, std::string_view>, 6> abbreviations{{
    {"clear", "clearance"},
    {"circ", "circle"},
    {"poly", "polygon"},
    {"rectangle", "rect"},
    {"comp", "component"},
    {"prefered_direction", "preferred_direction"},
}};

bool endsWord(std::string_view text, std::size_t at) {
  return at >= text.size() || Tokenizer::isBlank(text[at]) || text[at] == '(' || text[at] == ')' ||
         text.substr(at, 2) == "\xc2\xa0";
}

/// A quote that the word goes on after, as in "0.1"_header", is part of the name. Returns 0 for none.
std::size_t closingQuote(std::string_view text, std::size_t open, bool hyphenMayFollow) {
  const std::size_t limit = std::min(text.size(), open + maxNameLength);
  for (std::size_t at = open + 1; at < limit && text[at] != '\n' && text[at] != '\r'; ++at)
    if (text[at] == text[open] && (endsWord(text, at + 1) || (hyphenMayFollow && text[at + 1] == '-')))
      return at;
  return 0;
}

/// pcb-rnd leaves Net-(C1-Pad1) unquoted. Unlike a list, such brackets hold no blank and no keyword.
std::size_t pastBracketsInName(std::string_view text, std::size_t open) {
  if (open >= text.size() || text[open] != '(') return open;
  int depth = 0;
  bool keywordLike = true;
  const std::size_t limit = std::min(text.size(), open + maxNameLength);
  for (std::size_t at = open; at < limit && !Tokenizer::isBlank(text[at]); ++at) {
    const char c = text[at];
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (depth == 0) return keywordLike ? open : at + 1;
    keywordLike = keywordLike && (at == open || (c >= 'a' && c <= 'z') || c == '_');
  }
  return open;
}

/// Outside the outermost list, every # starts a comment. Returns the offset of what follows any.
std::size_t pastComments(const Source& source, std::size_t offset) {
  Tokenizer tokens(source, '#');
  tokens.seek(offset);
  tokens.more();
  return tokens.offset();
}

}  // namespace

SpecctraTree::SpecctraTree(const Source& source) : SexprTree(source, false), text_(source.text) {
  tokens_.seek(pastComments(source, 0));
  root = readList();
  if (const std::size_t rest = pastComments(source, root.end); rest < text_.size()) {
    throw Error(
        position(rest),
        "text follows the file's closing bracket: is there a ')' too many, or a quote inside a name?");
  }
}

std::string_view SpecctraTree::readKeyword() {
  const std::string_view keyword = tokens_.word("a keyword", "()");
  if (sameIgnoringCase(keyword, "string_quote")) {
    quote = tokens_.peek();
    if (quote != '"' && quote != '\'' && quote != '$') tokens_.failExpecting("one of \", ' and $");
    tokens_.eat(quote);
  }
  for (const auto& [abbreviation, full] : abbreviations)
    if (sameIgnoringCase(keyword, abbreviation)) return full;
  return keyword;
}

Atom SpecctraTree::readAtom() {
  std::size_t at = here();
  Atom atom{piece(at, true), here()};
  if (!endsWord(text_, at)) {
    atom.hyphen = static_cast<std::int32_t>(atom.text.size());
    atom.text = store(atom.name().append("-").append(piece(++at, false)));
  }
  tokens_.seek(at);
  return atom;
}

/// A name may start with #, so a comment needs a line of its own and a blank after the sign.
bool SpecctraTree::skipComment() {
  const char before = text_[text_.find_last_not_of(" \t", here() - 1)];
  const bool comment =
      (before == '\n' || before == '\r') && (endsWord(text_, here() + 1) || text_[here() + 1] == '#');
  if (comment) tokens_.seek(std::min(text_.find_first_of("\r\n", here()), text_.size()));
  return comment;
}

/// Letter case matters only in the name of a net.
bool SpecctraTree::sameAtom(const Sexpr& list, const Atom& a, const Atom& b) const {
  return list.keyword == "net" ? a.text == b.text
                               : sameIgnoringCase(a.text, b.text) || sameValue(a.text, b.text);
}

std::string SpecctraTree::position(std::size_t offset) const {
  const std::size_t lineStart = text_.substr(0, offset).find_last_of("\r\n") + 1;
  return SexprTree::position(offset) + ":" + std::to_string(offset - lineStart + 1);
}

bool SpecctraTree::isQuote(std::size_t at) const {
  if (at >= text_.size()) return false;
  return quote != '\0' ? text_[at] == quote : text_[at] == '"' || text_[at] == '\'';
}

/// Reads one half of an atom, and leaves `at` after it: at the atom's end, or at the dividing hyphen.
std::string_view SpecctraTree::piece(std::size_t& at, bool first) const {
  const std::size_t start = at;
  if (isQuote(start)) {
    if (const std::size_t close = closingQuote(text_, start, first); close != 0) {
      at = close + 1;
      return text_.substr(start + 1, close - start - 1);
    }
    if (quote != '\0') throw Error(position(start), "the quote that opens here is not closed on this line");
  }
  while (at < text_.size() && (!first || text_[at] != '-' || !isQuote(at + 1))) {
    const std::size_t after = endsWord(text_, at) ? pastBracketsInName(text_, at) : at + 1;
    if (after == at) break;
    at = after;
  }
  return text_.substr(start, at - start);
}

std::string rootKeyword(const Source& source) {
  Tokenizer tokens(source, '#');
  const bool named = tokens.eat('(') && tokens.more() && !endsWord(source.text, tokens.offset());
  return named ? lowercase(tokens.word("a keyword", "()")) : "";
}

}  // namespace tollway::io::specctra
