#include "io/lef/words.hpp"

#include <algorithm>

#include "engine/base/words.hpp"

namespace tollway::io {

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> keywords) {
  return std::ranges::any_of(
      keywords, [&](std::string_view keyword) { return isKeyword(word, keyword); });
}

std::string_view LefDefWords::next(std::string_view what) {
  if (!more()) failExpecting(what);
  const char* start = source().text.data() + offset();
  if (*start == '"') return {start, quoted(true).size() + 2};
  const char *end = start + 1, *last = start + bytesLeft();
  if (*start != ';') {
    while (end != last && !isBlank(*end) && (end[0] != '\xc2' || end[1] != '\xa0')) ++end;
    if (end[-1] == ';' && end[-2] != '\\') --end;
  }
  seek(offset() + (end - start));
  return {start, static_cast<std::size_t>(end - start)};
}

std::string_view LefDefWords::name(std::string_view what) {
  if (peek() == ';') failExpecting(what);
  return next(what);
}

std::string_view LefDefWords::peekWord(std::string_view what) {
  const std::string_view word = next(what);
  seek(offset() - word.size());
  return word;
}

bool LefDefWords::take(std::string_view keyword) {
  if ((peek() | ' ') != (keyword[0] | ' ')) return false;
  const std::string_view word = next(keyword);
  if (isKeyword(word, keyword)) return true;
  seek(offset() - word.size());
  return false;
}

void LefDefWords::require(std::string_view keyword) {
  if (!take(keyword)) failExpecting(inQuotes(keyword));
}

void LefDefWords::skipStatement() {
  while (next("the ';' that ends a statement") != ";") {
  }
}

void LefDefWords::skipBlock(std::string_view ending) {
  const std::string what = inQuotes("END " + std::string(ending));
  while (!isKeyword(next(what), "END") || !sameIgnoringCase(peekWord(what), ending)) {
  }
  next(what);
}

bool LefDefWords::skipFreeText(std::string_view keyword) {
  if (isKeyword(keyword, "HISTORY")) {
    seek(std::min(source().text.find(';', offset()), source().text.size()));
    expect(';');
  } else if (isKeyword(keyword, "BEGINEXT")) {
    while (!eatKeyword("ENDEXT")) word("'ENDEXT'");
  } else if (isKeyword(keyword, "PROPERTYDEFINITIONS")) {
    skipBlock(keyword);
  } else {
    return false;
  }
  return true;
}

bool LefDefWords::atNumber() {
  const char first = peek();
  return (first >= '0' && first <= '9') || first == '-' || first == '.';
}

}  // namespace tollway::io
