#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

/// Costs are counted in pitches of wire, to two decimals. `Settings::viaCost` is that of a via.
struct LayoutSettings {
  static constexpr double defaultViaCost = 4;
  static constexpr double highestCost = 1000;

  double metalCost = 1;
  double wrongWayCost = 2;
  double cornerCost = 1;
  double crossingCost = 0;
  double blockCost = 0;
  std::vector<std::map<std::string, std::string>> costs;
  std::string trees = "shortest";
  std::map<std::string, std::string> gdsLayers;

  void describe(SettingList& list);
};

}  // namespace tollway
