#include "engine/base/words.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tollway {
namespace {

constexpr std::size_t longestQuote = 60;
constexpr std::size_t maxChoicesListed = 16;

char lowerLetter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t swapped = diagonal + (lowerLetter(letter) == lowerLetter(b[j]) ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({swapped, row[j] + 1, diagonal + 1});
    }
  }
  return row.back();
}

/// Small for a typing mistake, and for a name that lacks its start or its end.
std::size_t nameDistance(std::string_view given, std::string_view known) {
  const bool part = given.size() >= 3 && (known.starts_with(given) || known.ends_with(given));
  return std::min<std::size_t>(2 * editDistance(given, known), part ? 3 : SIZE_MAX);
}

}  // namespace

std::string lowercase(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), lowerLetter);
  return lower;
}

bool sameIgnoringCase(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lowerLetter, lowerLetter);
}

bool matchesPattern(std::string_view pattern, std::string_view name) {
  const auto after = [&](std::size_t character) {  // of UTF-8, whose later bytes all start with the bits 10
    const bool lead = (name[character++] & 0xC0) == 0xC0;
    while (lead && character < name.size() && (name[character] & 0xC0) == 0x80) ++character;
    return character;
  };
  std::size_t p = 0, n = 0, star = std::string_view::npos, resume = 0;
  while (n < name.size()) {
    if (p < pattern.size() && pattern[p] == '*') {
      star = p++;
      resume = n;
    } else if (p < pattern.size() && (pattern[p] == '?' || pattern[p] == name[n])) {
      n = pattern[p++] == '?' ? after(n) : n + 1;
    } else if (star != std::string_view::npos) {
      p = star + 1;
      n = resume = after(resume);
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', p) == std::string_view::npos;
}

bool matchesAny(const std::vector<std::string>& patterns, std::string_view name) {
  return std::ranges::any_of(
      patterns, [&](const std::string& p) { return matchesPattern(p, name); });
}

std::optional<double> longestMatch(const std::map<std::string, double>& patterns, std::string_view name) {
  const std::pair<const std::string, double>* best = nullptr;
  for (const auto& entry : patterns)
    if ((best == nullptr || entry.first.size() > best->first.size()) && matchesPattern(entry.first, name))
      best = &entry;
  return best != nullptr ? std::optional(best->second) : std::nullopt;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    shown += byte < 0x20 || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return shown;
}

std::vector<double> numbersIn(std::string_view text) {
  std::vector<double> numbers;
  for (const char *at = text.data(), *last = at + text.size(); at != last;) {
    if (std::string_view("[], \t").find(*at) != std::string_view::npos) {
      ++at;
      continue;
    }
    const auto [end, error] = fast_float::from_chars(at, last, numbers.emplace_back());
    if (error != std::errc() || !std::isfinite(numbers.back())) return {};
    at = end;
  }
  return numbers;
}

std::string inQuotes(std::string_view text) {
  return "'" + printable(text.substr(0, longestQuote)) + (text.size() > longestQuote ? "...'" : "'");
}

std::string alternatives(const std::vector<std::string>& choices) {
  std::string text;
  for (std::size_t i = 0; i < choices.size(); ++i)
    text += (i == 0 ? "" : i + 1 < choices.size() ? ", " : " or ") + choices[i];
  return text;
}

std::string listOf(const std::vector<std::string>& names, std::size_t most) {
  std::string list;
  for (std::size_t i = 0; i < std::min(most, names.size()); ++i) list += (i > 0 ? ", " : "") + names[i];
  return names.size() > most ? fmt::format("{} and {} more", list, names.size() - most) : list;
}

std::string unknownName(std::string_view what, std::string_view name, const std::vector<std::string>& known) {
  std::string message = fmt::format("unknown {} {}", what, inQuotes(name));
  if (known.empty()) return message;
  const auto distance = [&](const std::string& other) {
    return nameDistance(name.substr(0, longestQuote), other);
  };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  const std::size_t typos = name.size() < 3 ? 1 : name.size() < 10 ? 2 : 3;
  if (distance(nearest) <= 2 * typos) return fmt::format("{}; did you mean {}?", message, inQuotes(nearest));
  if (known.size() > maxChoicesListed) return message;
  return fmt::format("{}; the choices are {}", message, printable(listOf(known, maxChoicesListed)));
}

}  // namespace tollway
