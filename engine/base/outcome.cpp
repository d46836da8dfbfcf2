#include "engine/base/outcome.hpp"

#include <array>

#include "engine/base/words.hpp"

namespace tollway {

std::string_view nameOf(Status status) {
  constexpr std::array names{"optimal", "routed", "incomplete", "unroutable"};
  return names[static_cast<std::size_t>(status)];
}

bool SettingsUsed::has(const std::string& key) const {
  return numbers.contains(key) || lists.contains(key) ||
         (matchesAny(patterns, key) && !matchesAny(idle, key));
}

void Outcome::takeLpResults(Outcome& found) {
  lpModel = std::move(found.lpModel);
  lpColumns = std::move(found.lpColumns);
  lpValue = found.lpValue;
  fractionalNets = found.fractionalNets;
}

std::optional<double> Outcome::gap() const {
  if (!legal() || !lowerBound || *lowerBound <= 0) return std::nullopt;
  return (cost - *lowerBound) / *lowerBound;
}

}  // namespace tollway
