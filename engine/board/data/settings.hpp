#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/setting.hpp"

namespace tollway {

/// Settings of the board router. Lengths are millimetres. docs/boards.md explains them.
struct BoardSettings {
  std::string existing = "keep";
  std::vector<std::string> classes;
  std::vector<std::string> excludeClasses;
  std::vector<std::string> parts;
  std::string region;
  std::vector<std::string> fanOut;
  std::map<std::string, std::string> directions;
  std::map<std::string, double> widths;
  double planeCost = 4;
  bool viaInPad = false;
  bool thermalVias = true;
  std::vector<std::string> viaKinds;

  bool guess = true;
  std::map<std::string, std::string> roles;
  std::map<std::string, double> currents;
  double temperatureRise = 10;

  double minWidth = 0.1;
  double minDrill = 0.15;
  double minRing = 0.05;
  double edgeClearance = 0.2;
  double holeClearance = 0.15;

  bool pairs = true;
  double skew = 0.1;
  std::map<std::string, double> match;
  bool returnVias = true;
  bool stitchPours = true;
  double stitch = 0;
  bool fill = true;

  std::optional<double> pitch;
  bool tidy = true;

  void describe(SettingList& list);
};

}  // namespace tollway
