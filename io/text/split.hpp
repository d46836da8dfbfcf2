#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tollway::io {

/// Empty pieces are kept, so there is always one more than there are separators.
inline std::vector<std::string> splitAt(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  for (std::size_t from = 0, to = 0; to != std::string_view::npos; from = to + 1) {
    to = text.find(separator, from);
    pieces.emplace_back(text.substr(from, to - from));
  }
  return pieces;
}

}  // namespace tollway::io
