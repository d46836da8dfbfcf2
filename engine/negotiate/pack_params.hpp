#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

/// Prices and penalties are in typical steps, as in plan.hpp.
struct PackParams {
  int firstSweeps = 16;  ///< of the first cycle; each that ends with overflow doubles them
  int sweeps = 600;      ///< most sweeps in search of a legal routing
  int cycles = 3;        ///< cycles after the first legal one: length against time
  int rounds = 30;       ///< for the overflow alone, after a sweep late in a cycle: legality against length
  double step = 0.2;     ///< price change in a sweep, as a share of the penalty: speed against noise
  double fall = 0.3;     ///< how fast the prices of free resources fall, as a share of that
  double firstCrowding = 0.25;  ///< penalty for overflow as a cycle starts: freedom against time
  double lastCrowding = 1.8;    ///< and as it ends: legality against length
  int kicks = 30;               ///< kicks for each net, without a gain near it, before giving up
  int repairs = 10;             ///< rounds in which a kick's overflow must go: reach against time
  double work = 1.5e8;          ///< budget, in nodes searched

  /// From these figures, which are for normal effort (1), to those for fast (0) or best (2).
  void scale(int effort);
  void describe(SettingList& list);
};

}  // namespace tollway
