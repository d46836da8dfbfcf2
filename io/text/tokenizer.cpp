#include "io/text/tokenizer.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <cmath>

#include "engine/base/words.hpp"

namespace tollway::io {

bool parseNumber(std::string_view text, double& value) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const auto [end, failure] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  return failure == std::errc() && end == text.data() + text.size() && std::isfinite(value);
}

bool sameValue(std::string_view a, std::string_view b) {
  double first = 0, second = 0;
  return a == b || (parseNumber(a, first) && parseNumber(b, second) && first == second);
}

std::string mayBeCutOff(const Source& source, std::string_view what) {
  return source.warning(
      source.text.size(),
      fmt::format("the file ends in {} with no line end, so digits may be missing; is it cut off?", what));
}

std::string notANumber(std::string_view what, std::string_view text) {
  const bool comma = text.find(',') != std::string_view::npos &&
                     text.find_first_not_of("+-0123456789,.") == std::string_view::npos;
  return fmt::format(
      "expected {}, found {}{}", what, inQuotes(text),
      comma ? ": a comma could mark decimals or thousands, so write the number without one" : "");
}

void Tokenizer::skipRarities(bool acrossLines) {
  while (at_ != end_) {
    if (atNoBreakSpace())
      at_ += 2;
    else if (*at_ == ' ' || *at_ == '\t' || (acrossLines && isBlank(*at_)))
      ++at_;
    else if (*at_ == comment_ && comment_ != '\0')
      while (at_ != end_ && *at_ != '\n' && *at_ != '\r') ++at_;
    else
      return;
  }
}

std::string_view Tokenizer::word(std::string_view what, std::string_view stops) {
  more();
  const char* start = at_;
  while (at_ != end_ && !isBlank(*at_) && !atNoBreakSpace() && stops.find(*at_) == std::string_view::npos)
    ++at_;
  if (at_ == start) failExpecting(what);
  return {start, static_cast<std::size_t>(at_ - start)};
}

bool Tokenizer::eatKeyword(std::string_view keyword) {
  if (!more()) return false;
  const char* start = at_;
  if (sameIgnoringCase(word(keyword), keyword)) return true;
  at_ = start;
  return false;
}

void Tokenizer::expectKeyword(std::string_view keyword) {
  if (!eatKeyword(keyword)) failExpecting(inQuotes(keyword));
}

std::string_view Tokenizer::quoted(bool escapes) {
  if (!more()) failExpecting("quoted text");
  const char* start = at_ + 1;
  for (const char* c = start; c < end_; ++c) {
    if (*c == *at_) {
      at_ = c + 1;
      return {start, static_cast<std::size_t>(c - start)};
    }
    if (escapes && *c == '\\') ++c;
  }
  fail("the quote that opens here is never closed");
}

std::int64_t Tokenizer::unusualInteger(std::string_view what, std::int64_t low, std::int64_t high,
                                       std::string_view stops) {
  const std::string_view text = word(what, stops);
  double value = 0;
  if (!parseNumber(text, value)) fail(notANumber(what, text));
  if (value < static_cast<double>(low) || value > static_cast<double>(high))
    fail(fmt::format("{} is {}, outside the limits of {} to {}", what, inQuotes(text), low, high));
  // "1.000" is a thousand in much of the world.
  const bool grouped = text.size() > 4 && text[text.size() - 4] == '.';
  if (value != std::floor(value) || grouped)
    fail(fmt::format("{} must be a whole number without separators, not {}", what, inQuotes(text)));
  return static_cast<std::int64_t>(value);
}

double Tokenizer::number(std::string_view what, std::string_view stops) {
  const std::string_view text = word(what, stops);
  double value = 0;
  if (!parseNumber(text, value)) fail(notANumber(what, text));
  return value;
}

void Tokenizer::failExpecting(std::string_view what) {
  if (!more()) {
    source_.fail(source_.text.find_last_not_of(" \t\r\n") + 1,
                 fmt::format("the file ends where {} should be; is it cut off?", what));
  }
  const std::string_view found = word(what);
  fail(fmt::format("expected {}, found {}", what, inQuotes(found)));
}

}  // namespace tollway::io
