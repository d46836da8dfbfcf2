#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/base/setting.hpp"

namespace tollway {

/// What another solver has made of a model that we wrote. It gives its columns by name, or else by position.
struct SolverSolution {
  std::map<std::string, double> byName;
  std::vector<double> byPosition;
};

/// The keys that begin with "lp." and "proof.". Those without a value are chosen by the effort.
struct LpSettings {
  std::string solver = "auto";
  std::string algorithm = "auto";
  std::string mps;
  bool mpsInteger = false;
  std::string solution;
  std::shared_ptr<const SolverSolution> solved;  ///< what that file holds
  bool startPrices = false;
  std::string repair = "auto";

  int shortestTrees = 4;
  int extraTrees = 5;
  double detour = 0.5;
  bool dropRows = true;
  double overflowWeight = 100;
  std::string edgeWeights = "uniform";
  std::string rounding = "largest";
  int trials = 100;

  double lengthWeight = 1;
  double bendWeight = 0.1;
  double congestionWeight = 0.01;
  double peakWeight = 10;

  bool reuseDuals = false;
  std::string ties = "load";
  int rule = 1;

  std::optional<double> warmRounds;
  std::optional<double> rounds;
  std::string finish = "dive";
  std::optional<double> diveSteps;
  int nodeLimit = 1000;

  std::optional<double> proofRounds;
  std::optional<double> proofPasses;
  std::optional<double> proofSearch;
  std::optional<double> refuteRounds;

  void describe(SettingList& list);
};

}  // namespace tollway
