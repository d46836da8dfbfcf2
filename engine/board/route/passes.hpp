#pragma once

#include <climits>
#include <span>
#include <vector>

#include "engine/base/run_settings.hpp"
#include "engine/board/grid/problem.hpp"

namespace tollway::pcb {

/// Rounds of rip-up and reroute. A present-congestion factor is the cost of a conflict at one place, in
/// steps.
struct Negotiation {
  double presentFactor = 0;     ///< in the first round
  double step = 0;              ///< by which a contested place's price rises, as a share of that factor
  int patience = 0;             ///< rounds without progress
  int margin = 0;               ///< of a search around what it joins, in track spacings
  int mostConflicts = INT_MAX;  ///< it is skipped if more nets than this are in conflict
  int fewestConflicts = 1;      ///< or fewer than this
};

/// What a pass may move of the wiring in its windows.
enum class RipUp : std::uint8_t { Nothing, AllButPairs, All };

/// One way to route: on the whole board, or in windows around what is still wrong.
struct Pass {
  const char* name = "";
  int reach = 0;         ///< of a window around its trouble, in track spacings; 0 for the whole board
  int subdivisions = 2;  ///< grid lines per track spacing
  RipUp ripUp = RipUp::Nothing;
  NeckDownScope neckDownScope = NeckDownScope::AtPads;
  Negotiation negotiation;

  /// The margins of `BoardJob::rules` are given up before any track is narrowed.
  bool keepsExtraMargins() const { return neckDownScope == NeckDownScope::AtPads; }
};

/// The whole board, on the one grid that most of its wiring ever sees.
Pass mainPass(int layers);
/// What follows the main pass's first negotiation on that grid, while conflicts remain.
std::span<const Negotiation> laterNegotiations();
/// In the order in which they are tried, lap after lap, while trouble remains.
std::vector<Pass> windowPasses(int lap);
/// The first of those, which makes open connections around all that is there.
Pass joiningPass();
/// Asks the neighbours of a starved pad to make room for its spokes.
Pass spokePass();

/// How long to try. Work is counted in nodes searched.
struct EffortParams {
  double patience;  ///< multiplies each negotiation's
  double growth;    ///< of the present-congestion factor, in each round
  int idleLaps;     ///< of the window passes without a gain, before they give up
  int starts;       ///< of the whole board, while conflicts are left
  int reheats;
  int polishPasses;
  double work;  ///< for a board of middling size
};

EffortParams effortParamsFor(Effort effort);

}  // namespace tollway::pcb
