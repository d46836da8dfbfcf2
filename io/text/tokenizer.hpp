#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/text/source.hpp"

namespace tollway::io {

/// Reads words, numbers and punctuation from a source. Blanks, tabs and line ends of any kind separate
/// them. Every failure throws an `Error` with the file, line and cause; `what` names the thing expected.
class Tokenizer {
 public:
  /// A `comment` character, where a token could start, hides the rest of its line.
  explicit Tokenizer(const Source& source, char comment = '\0')
      : source_(source), at_(source.text.data()), end_(at_ + source.text.size()), comment_(comment) {}

  /// Skips to the next token, and says whether there is one.
  bool more() {
    while (isBlank(*at_)) ++at_;  // the string's final NUL stops this
    if ((*at_ == comment_ || *at_ == noBreakLead) && at_ != end_) [[unlikely]]
      skipRarities(true);
    return at_ != end_;
  }
  bool moreOnLine() {
    while (*at_ == ' ' || *at_ == '\t') ++at_;
    if ((*at_ == comment_ || *at_ == noBreakLead) && at_ != end_) [[unlikely]]
      skipRarities(false);
    return at_ != end_ && *at_ != '\n' && *at_ != '\r';
  }
  /// The next token's first character, or NUL at the end.
  char peek() { return more() ? *at_ : '\0'; }
  bool eat(char c) { return more() && *at_ == c && ++at_; }
  void expect(char c) {
    if (!eat(c)) failExpecting(std::string{'\'', c, '\''});
  }

  /// Up to the next blank, or the next of `stops`. Never empty.
  std::string_view word(std::string_view what, std::string_view stops = {});
  /// Takes the next word if it is this one, in any letter case.
  bool eatKeyword(std::string_view keyword);
  void expectKeyword(std::string_view keyword);
  /// The text between the quote character that comes next and its partner, as it stands. With `escapes`, a
  /// backslash protects the character after it.
  std::string_view quoted(bool escapes);

  /// A whole number in [low, high], which must end at a blank or at one of `stops`.
  std::int64_t integer(std::string_view what, std::int64_t low, std::int64_t high,
                       std::string_view stops = {}) {
    more();
    const char* digit = at_;
    std::int64_t value = 0;
    while (*digit >= '0' && *digit <= '9' && digit - at_ < safeDigits) value = value * 10 + (*digit++ - '0');
    const bool ended = isBlank(*digit) || stops.find(*digit) != std::string_view::npos;
    if (digit == at_ || !ended || value < low || value > high) [[unlikely]]
      return unusualInteger(what, low, high, stops);
    at_ = digit;
    return value;
  }
  /// A finite decimal number, perhaps with an exponent.
  double number(std::string_view what, std::string_view stops = {});

  std::size_t offset() const { return at_ - source_.text.data(); }
  void seek(std::size_t offset) { at_ = source_.text.data() + offset; }
  std::size_t bytesLeft() const { return end_ - at_; }
  const Source& source() const { return source_; }

  [[noreturn]] void fail(const std::string& cause) const { source_.fail(offset(), cause); }
  /// "expected WHAT, found ...", or that the file ends too soon.
  [[noreturn]] void failExpecting(std::string_view what);

  static bool isBlank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

 private:
  static constexpr int safeDigits = 18;
  static constexpr char noBreakLead = '\xc2';  // pasted text may hold no-break spaces

  bool atNoBreakSpace() const { return *at_ == noBreakLead && at_[1] == '\xa0'; }
  void skipRarities(bool acrossLines);
  std::int64_t unusualInteger(std::string_view what, std::int64_t low, std::int64_t high,
                              std::string_view stops);

  const Source& source_;
  const char* at_;
  const char* end_;
  char comment_;
};

/// Reads all of `text` as a finite decimal number. False if it is anything else.
bool parseNumber(std::string_view text, double& value);
/// Whether two words are the same text, or the same number.
bool sameValue(std::string_view a, std::string_view b);
/// The warning for a file that ends in a number which a further digit would leave valid.
std::string mayBeCutOff(const Source& source, std::string_view what);
/// "expected WHAT, found 'TEXT'", with a hint where the text looks like a number with a decimal comma.
std::string notANumber(std::string_view what, std::string_view text);

}  // namespace tollway::io
