#pragma once

#include <optional>

#include "io/text/tokenizer.hpp"

namespace tollway::io {

/// Whether the word is this keyword, which is given in capitals, in any letter case.
inline bool isKeyword(std::string_view word, std::string_view keyword) {
  if (word.size() != keyword.size()) return false;
  for (std::size_t i = 0; i < word.size(); ++i)
    if (word[i] != keyword[i] && (word[i] < 'a' || word[i] > 'z' || word[i] - 'a' + 'A' != keyword[i]))
      return false;
  return true;
}
bool isOneOf(std::string_view word, std::initializer_list<std::string_view> keywords);

/// The words of LEF and DEF. A statement ends in a semicolon, which may follow its last word directly.
class LefDefWords : public Tokenizer {
 public:
  explicit LefDefWords(const Source& source) : Tokenizer(source, '#') {}

  /// A word, a string with its quotes, or a semicolon.
  std::string_view next(std::string_view what);
  /// The same, but no semicolon.
  std::string_view name(std::string_view what);
  std::string_view peekWord(std::string_view what);
  /// Takes the next word if it is this keyword, which is given in capitals.
  bool take(std::string_view keyword);
  void require(std::string_view keyword);
  /// Up to and with the semicolon.
  void skipStatement();
  /// Up to and with END and this word.
  void skipBlock(std::string_view ending);
  /// Passes over the rest of a statement or block that both formats have and that may hold any text. False
  /// if the keyword starts none.
  bool skipFreeText(std::string_view keyword);
  /// Whether a number comes next.
  bool atNumber();
};

}  // namespace tollway::io
