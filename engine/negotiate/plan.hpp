#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "engine/base/setting.hpp"

/// The parameters of the phases. Prices and penalties are multiples of a typical step's cost, and loads are
/// multiples of a typical net's amount, so the same figures suit any fabric. A present factor is PathFinder's
/// present-congestion factor: the penalty for each unit of overflow. "A against B" says what a higher value
/// gains and what it loses.
namespace tollway {

/// How hard each search tries, and how many run side by side.
struct SearchParams {
  int depth = 0;    ///< `Request::depth`: shorter routes against time
  int margin = 8;   ///< `Request::margin`: room to detour against time
  int batch = 256;  ///< nets searched against one frozen state: threads kept busy against stale choices
};

struct InitialParams {
  SearchParams search;
  double presentFactor = 0.3;  ///< less overflow to negotiate against longer first routes
  bool ranked = false;  ///< the paper's way: each net for itself, with ties withinBudget to the least shared
  /// The order of the nets decides the result: it is kept across districts, and a net whose tolls another of
  /// its batch has raised is searched again.
  bool inOrder = false;
  bool mustFinish = true;  ///< go on past a time limit, where a result needs a route for every net
};

struct PriceParams {
  SearchParams search;
  int sweeps = 20;
  double firstStep = 0.2;  ///< price change for each unit of load - capacity: speed against oscillation
  double lastStep = 0.06;
  double firstPresentFactor = 0.15;  ///< present congestion: legality against length
  double lastPresentFactor = 0.45;
  /// One small step suits the many resources that a free move clears, and compounding takes the few tight
  /// ones high. High prices fluctuate more, so `markup` raises the penalty with them.
  double compound = 0;          ///< each step of a price adds this share to its own rate of change
  double markup = 0;            ///< share of its price that a full resource charges on top
  double fall = 1;              ///< how fast prices fall, as a share of how fast they rise
  int clamp = 4;                ///< most units of load - capacity that count in one step
  double overflowWeight = 1e5;  ///< Liu's m, the cost of a unit of overflow; no price exceeds it
  double settled = 0.25;        ///< a net is searched again once its tolls have moved this much
  int revisit = 4;              ///< and in any case once in this many sweeps, unless it cannot gain
};

struct MinimaxParams {
  SearchParams search;
  bool levelsFirst = true;  ///< descend level by level before any price is raised, as the paper does
  int escapeLimit = 200;    ///< changes of topology at one level before giving that way up
  int rounds = 2000;        ///< most rounds of raising prices; 0 is the paper's method alone
  int patience = 200;       ///< such rounds without progress before giving up
  int keptPatience = 20;    ///< such rounds before kept nets may move: stability against time
  int stalledDepth = 2;     ///< how deep searches go once progress stalls
  int farRounds = 1;        ///< one stalled round in so many looks further and deeper: time against legality
  int compared = 4096;  ///< candidates of one descent whose added costs are compared: length against memory
  double step = 0.1;    ///< price rise in each round: speed against length
  double presentFactor = 0.45;  ///< penalty for overflow in the first round
  double fall = 1;              ///< multiplies `PriceParams::fall`: shorter routes against oscillation
  int sample = 0;  ///< nets tried in a round for each unit of overflow, or 0 for all: length against time
  double growth = 1.05;         ///< of the step and the penalty, in each round
  double maxPresentFactor = 8;  ///< where growth stops: above it nets stop pushing each other aside
  double work = 2000;           ///< budget, in nodes expanded for each step of the routing
};

struct PolishParams {
  SearchParams search{.depth = 1};
  int passes = 2;
  double excess = 0;  ///< leave nets that cost no more than this share above their ideal: time against length
};

struct PackParams {
  int firstSweeps = 16;  ///< of the first cycle; each that ends with overflow doubles them
  int sweeps = 600;      ///< most sweeps in search of a legal routing
  int cycles = 3;        ///< cycles after the first legal one: length against time
  int rounds = 30;       ///< for the overflow alone, after a sweep late in a cycle: legality against length
  double step = 0.2;     ///< price change in a sweep, as a share of the penalty: speed against noise
  double fall = 0.3;     ///< how fast the prices of free resources fall, as a share of that
  double firstPresentFactor = 0.25;  ///< penalty for overflow as a cycle starts: freedom against time
  double lastPresentFactor = 1.8;    ///< and as it ends: legality against length
  int kicks = 30;                    ///< kicks for each net, without a gain near it, before giving up
  int repairs = 10;                  ///< rounds in which a kick's overflow must go: reach against time
  double work = 1.5e8;               ///< budget, in nodes searched

  /// From these figures, which are for normal effort (1), to those for fast (0) or best (2).
  void scale(int effort);
  void describe(SettingList& list);
};

struct Plan {
  std::vector<std::string> phases{"initial", "price", "minimax", "polish"};
  /// What the paper's searches minimise, most important first.
  std::vector<std::string> ranks{"level", "overflow", "cost", "outside", "sharing"};
  /// Liu's m for single resources, by a pattern of their names.
  std::map<std::string, double> overflowWeights;
  std::uint64_t seed = 1;

  InitialParams initial;
  PriceParams price;
  MinimaxParams minimax;
  PolishParams polish;
  PackParams pack;

  /// The numbers and switches of the phases, bound to this plan's fields. Their keys are those of `tuning`.
  SettingList parameters();
};

const std::vector<std::string>& phaseNames();
const std::vector<std::string>& rankNames();

}  // namespace tollway
