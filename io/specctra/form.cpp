#include "io/specctra/form.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/text/brackets.hpp"

namespace tollway::io::specctra {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
/// Past this many characters, a search for a closing quote or bracket gives up.
constexpr std::size_t longestName = 4096;

[[noreturn]] void failAtColumn(const Source& source, std::size_t offset, const std::string& cause) {
  const std::size_t lineEnd = offset == 0 ? nowhere : source.text.find_last_of("\r\n", offset - 1);
  throw Error(fmt::format("{}:{}:{}", source.path.string(), source.lineAt(offset), offset - lineEnd), cause);
}

std::string writtenOut(std::string_view keyword) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> abbreviations{{
      {"clear", "clearance"},
      {"circ", "circle"},
      {"poly", "polygon"},
      {"rectangle", "rect"},
      {"comp", "component"},
      {"prefered_direction", "preferred_direction"},
  }};
  std::string lower = lowercase(keyword);
  for (const auto& [brief, full] : abbreviations) {
    if (lower == brief) return std::string(full);
  }
  return lower;
}

/// Specctra is no ordinary s-expression: the file chooses its own quote, nothing is escaped, and quoted
/// halves may be joined by a hyphen.
class FormParser final : public BracketReader {
 public:
  explicit FormParser(const Source& source) : BracketReader(source), source_(source), text_(source.text) {}

  std::string peekKeyword() {
    skipComments();
    if (!tokens_.eat('(')) return "";
    return !tokens_.more() || endsWord(tokens_.offset()) ? "" : lowercase(tokens_.word("a keyword", "()"));
  }

  FormFile file() {
    skipComments();
    readList();
    skipComments();
    if (tokens_.more()) {
      failAtColumn(
          source_, tokens_.offset(),
          "text follows the file's closing bracket: is there a ')' too many, or a quote inside a name?");
    }
    return {std::move(root_), quote_};
  }

 private:
  bool endsWord(std::size_t at) const {
    return at >= text_.size() || Tokenizer::isBlank(text_[at]) || text_[at] == '(' || text_[at] == ')' ||
           text_.substr(at, 2) == "\xc2\xa0";
  }

  /// A name may start with #, so a comment needs a line of its own and a blank after the sign.
  bool atCommentLine() const {
    const std::size_t at = tokens_.offset();
    const char before = text_[text_.find_last_not_of(" \t", at - 1)];
    return (before == '\n' || before == '\r') && (endsWord(at + 1) || text_[at + 1] == '#');
  }

  bool isQuote(std::size_t at) const {
    if (at >= text_.size()) return false;
    return quote_ != '\0' ? text_[at] == quote_ : text_[at] == '"' || text_[at] == '\'';
  }

  void skipComments() override {
    while (tokens_.peek() == '#' && (open_.empty() || atCommentLine())) {
      tokens_.seek(std::min(text_.find_first_of("\r\n", tokens_.offset()), text_.size()));
    }
  }
  void openList(std::size_t begin) override {
    open_.push_back(
        {.source = &source_, .begin = begin, .keyword = writtenOut(tokens_.word("a keyword", "()"))});
    if (open_.back().keyword == "string_quote") declareQuote();
  }
  void readAtom() override { open_.back().words.push_back(word()); }
  void closeList() override {
    Form closed = std::move(open_.back());
    open_.pop_back();
    closed.end = tokens_.offset();
    (open_.empty() ? root_ : open_.back().forms.emplace_back()) = std::move(closed);
  }

  void declareQuote() {
    const char quote = tokens_.peek();
    if (quote != '"' && quote != '\'' && quote != '$') tokens_.failExpecting("one of \", ' and $");
    quote_ = quote;
    tokens_.eat(quote);
  }

  Word word() {
    const std::size_t start = tokens_.offset();
    std::size_t at = start;
    Word result{.text = piece(at, true)};
    if (!endsWord(at)) result.second = piece(++at, false);
    result.raw = text_.substr(start, at - start);
    tokens_.seek(at);
    return result;
  }

  /// Reads one half of a word, and leaves `at` after it: at the word's end, or at the dividing hyphen.
  std::string_view piece(std::size_t& at, bool first) {
    const std::size_t start = at;
    if (isQuote(start)) {
      if (const std::size_t close = closingQuote(start, first); close != nowhere) {
        at = close + 1;
        return text_.substr(start + 1, close - start - 1);
      }
      if (quote_ != '\0')
        failAtColumn(source_, start, "the quote that opens here is not closed on this line");
    }
    while (!first || text_[at] != '-' || !isQuote(at + 1)) {
      const std::size_t after = endsWord(at) ? pastBracketsInName(at) : at + 1;
      if (after == at) break;
      at = after;
      if (at == text_.size()) break;
    }
    return text_.substr(start, at - start);
  }

  /// A quote that the word goes on after, as in "0.1"_header", is part of the name.
  std::size_t closingQuote(std::size_t open, bool hyphenMayFollow) const {
    const std::size_t limit = std::min(text_.size(), open + longestName);
    for (std::size_t at = open + 1; at < limit && text_[at] != '\n' && text_[at] != '\r'; ++at) {
      if (text_[at] == text_[open] && (endsWord(at + 1) || (hyphenMayFollow && text_[at + 1] == '-')))
        return at;
    }
    return nowhere;
  }

  /// pcb-rnd leaves Net-(C1-Pad1) unquoted. Unlike a form, such brackets hold no blank and are no keyword.
  std::size_t pastBracketsInName(std::size_t open) const {
    if (open >= text_.size() || text_[open] != '(') return open;
    int depth = 0;
    bool keywordLike = true;
    const std::size_t limit = std::min(text_.size(), open + longestName);
    for (std::size_t at = open; at < limit && !Tokenizer::isBlank(text_[at]); ++at) {
      const char c = text_[at];
      depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
      if (depth == 0) return keywordLike ? open : at + 1;
      keywordLike = keywordLike && (at == open || (c >= 'a' && c <= 'z') || c == '_');
    }
    return open;
  }

  const Source& source_;
  std::string_view text_;
  std::vector<Form> open_;
  Form root_;
  char quote_ = '\0';
};

}  // namespace

const Form* Form::find(std::string_view key) const {
  const auto found = std::ranges::find(forms, key, &Form::keyword);
  return found == forms.end() ? nullptr : &*found;
}

std::vector<std::reference_wrapper<const Form>> Form::all(std::string_view key) const {
  std::vector<std::reference_wrapper<const Form>> found;
  for (const Form& form : forms) {
    if (form.keyword == key) found.emplace_back(form);
  }
  return found;
}

std::string Form::option(std::string_view key) const {
  const Form* form = find(key);
  return form == nullptr || form->words.empty() ? "" : lowercase(form->words[0].text);
}

const Word& Form::word(std::size_t index, std::string_view what) const {
  if (index >= words.size()) fail(fmt::format("this {} lacks {}", inQuotes(keyword), what));
  return words[index];
}

double Form::number(std::size_t index, std::string_view what) const {
  const Word& given = word(index, what);
  double value = 0;
  if (!parseNumber(given.raw, value)) fail(given, notANumber(what, given.raw));
  return value;
}

void Form::fail(const std::string& cause) const { failAtColumn(*source, begin, cause); }

void Form::fail(const Word& at, const std::string& cause) const {
  failAtColumn(*source, at.raw.data() - source->text.data(), cause);
}

std::string rootKeyword(const Source& source) { return FormParser(source).peekKeyword(); }

FormFile parseForms(const Source& source) { return FormParser(source).file(); }

bool NameTable::add(const std::string& name, int value) {
  folded_.emplace(lowercase(name), value);
  return exact_.emplace(name, value).second;
}

std::optional<int> NameTable::findExactly(const std::string& name) const {
  const auto found = exact_.find(name);
  return found == exact_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<int> NameTable::find(const std::string& name) const {
  if (const std::optional<int> exact = findExactly(name)) return exact;
  const auto found = folded_.find(lowercase(name));
  return found == folded_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace tollway::io::specctra
