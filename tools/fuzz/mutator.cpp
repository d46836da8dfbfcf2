// Changes of single bytes nearly always break a file's syntax, so half of the changes here keep it: they put
// another word or number in the place of one, or repeat or drop what a pair of brackets holds.
#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/random.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t maxSize);

namespace tollway {
namespace {

constexpr std::array awkwardNumbers{"0",
                                    "1",
                                    "-1",
                                    "2",
                                    "3",
                                    "33",
                                    "0.5",
                                    "0.000001",
                                    "999",
                                    "32767",
                                    "65536",
                                    "1000000",
                                    "1999999999",
                                    "-1999999999",
                                    "4294967296",
                                    "1e12",
                                    "9007199254740993",
                                    "1e18",
                                    "1e300",
                                    "-1e300",
                                    "1e-300"};

bool isInWord(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '.' || c == '-' || c == '_';
}
bool isNumber(std::string_view word) {
  return word.find_first_not_of("0123456789.-e") == std::string_view::npos;
}

std::vector<std::string_view> wordsOf(std::string_view text) {
  std::vector<std::string_view> words;
  for (auto at = text.begin(); (at = std::find_if(at, text.end(), isInWord)) != text.end();
       at += words.back().size())
    words.emplace_back(at, std::find_if_not(at, text.end(), isInWord));
  return words;
}

std::vector<std::string_view> bracketsOf(std::string_view text) {
  std::vector<std::string_view> lists;
  std::vector<std::size_t> open;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '(' || text[at] == '[' || text[at] == '{') open.push_back(at);
    if (open.empty() || (text[at] != ')' && text[at] != ']' && text[at] != '}')) continue;
    lists.push_back(text.substr(open.back(), at + 1 - open.back()));
    open.pop_back();
  }
  return lists;
}

std::string withOnePartChanged(std::string_view text, Random& random) {
  const bool ofWords = random.below(4) != 0;
  const std::vector<std::string_view> parts = ofWords ? wordsOf(text) : bracketsOf(text);
  if (parts.empty()) return std::string(text);
  const std::string_view part = parts[random.below(parts.size())];
  std::string other(parts[random.below(parts.size())]);
  if (ofWords && isNumber(part) && (!isNumber(other) || random.below(2) == 0))
    other = awkwardNumbers[random.below(awkwardNumbers.size())];
  else if (!ofWords && random.below(2) == 0)
    other = random.below(2) == 0 ? "" : std::string(part).append(part[0] == '(' ? " " : ",").append(part);
  return std::string(text).replace(part.data() - text.data(), part.size(), other);
}

}  // namespace
}  // namespace tollway

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t maxSize,
                                               unsigned seed) {
  tollway::Random random(seed);
  if (random.below(2) == 0) return LLVMFuzzerMutate(data, size, maxSize);
  const std::string changed =
      tollway::withOnePartChanged({reinterpret_cast<const char*>(data), size}, random);
  return changed.copy(reinterpret_cast<char*>(data), maxSize);
}
