#pragma once

#include <string>

#include "engine/base/setting.hpp"

namespace tollway {

/// The keys that start with "exact.".
struct ExactSettings {
  std::string model = "flows";    ///< "flows" (directed), or "cuts" (the paper's undirected edge variables)
  std::string search = "branch";  ///< our own branch and cut, or "mip" to run the LP solver's first

  // The paper's inequalities. Steiner cuts and Manhattan inequalities are part of the model "cuts", so there
  // their switches only confine them to whole points.
  bool steinerCut = true;
  bool steinerPartition = true;
  bool alternatingCycle = true;
  bool grid = true;
  bool criticalCut = true;
  bool manhattan = true;
  int cutRounds = 5;  ///< rounds of separation before a fractional point is branched on: bound against time

  bool fixing = true;             ///< the paper's, by pins and critical cuts
  bool reducedCostFixing = true;  ///< by the cheapest tree through each arc, under the prices
  bool crossings = true;          ///< branch on where each net leaves a planar layer
  bool guidedRouting = true;      ///< start our own router from fractional points
  int ascentSteps = 2000;         ///< most price updates before the first LP: its size against their time
  int lpColumns = 2000;  ///< a node whose LP is larger is split on prices alone: exact bounds against time

  int mostNodes = 1'000'000'000;  ///< of the search tree
  int mostColumns = 400'000;      ///< the search stops at an LP that is larger

  void describe(SettingList& list);
};

}  // namespace tollway
