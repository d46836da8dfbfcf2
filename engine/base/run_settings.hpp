#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/words.hpp"

namespace tollway {

enum class Effort : std::uint8_t { Fast, Normal, Best };

/// The part of the public `Settings` that bears on every method and every kind of design. The fields are
/// described there.
struct RunSettings {
  std::string method = "hybrid";
  Effort effort = Effort::Normal;
  std::int64_t seed = 1;

  std::vector<std::string> nets;
  std::vector<std::string> exclude;
  std::vector<std::string> layers;
  std::vector<std::string> locked;
  std::optional<double> viaCost;
  std::optional<double> viaLimit;

  bool keep = false;
  bool keepOnlyLocked = false;
  bool warmStart = false;
  bool certificate = false;

  std::vector<std::string> phases;
  std::vector<std::string> ranks;
  std::map<std::string, double> overflowWeights;
  std::map<std::string, std::optional<double>> tuning;
  bool asPrinted = false;
  bool refine = true;
  std::optional<double> memoryLimit;
  bool details = false;

  /// Whether `nets` and `exclude` ask for this net.
  bool selects(std::string_view net) const {
    return (nets.empty() || matchesAny(nets, net)) && !matchesAny(exclude, net);
  }
};

}  // namespace tollway
