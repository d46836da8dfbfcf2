#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/base/error.hpp"

namespace tollway::test {

/// The message of the `Error` that `action` throws, or "accepted".
inline std::string refusalOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

/// `text` with its first `from` changed, which must be there.
inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// ASCII text as editors and other systems save it.
inline std::vector<std::string> savedVariants(const std::string& text) {
  const auto mapped = [&](const std::function<std::string(char)>& change) {
    std::string changed;
    for (const char c : text) changed += change(c);
    return changed;
  };
  const auto swapped = [&](char from, const std::string& to) {
    return mapped([&](char c) { return c == from ? to : std::string{c}; });
  };
  return {swapped('\n', "\r\n"),
          swapped('\n', "\r"),
          swapped('\n', " \n\n"),
          swapped(' ', "\t"),
          "\xef\xbb\xbf" + text,
          "\xff\xfe" + mapped([](char c) {
            return std::string{c, '\0'};
          }),
          "\xfe\xff" + mapped([](char c) {
            return std::string{'\0', c};
          }),
          text.substr(0, text.find_last_not_of('\n') + 1)};
}

}  // namespace tollway::test
