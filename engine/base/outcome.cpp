#include "engine/base/outcome.hpp"

#include <array>

namespace tollway {

std::string_view nameOf(Status status) {
  constexpr std::array names{"optimal", "routed", "incomplete", "unroutable"};
  return names[static_cast<std::size_t>(status)];
}

std::optional<double> Outcome::gap() const {
  if (!legal() || !lowerBound || *lowerBound <= 0) return std::nullopt;
  return (cost - *lowerBound) / *lowerBound;
}

}  // namespace tollway
