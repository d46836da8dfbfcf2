#pragma once

#include "engine/lp/rounding.hpp"
#include "engine/lp/selection.hpp"

/// Liu, "Unimodularity in solving ILP models of the global routing problem" (2009).
/// Each model needs `spec.overflowWeights`, her m.
namespace tollway::lp {

struct LiuParams {
  bool reuseDuals = false;  ///< take the prices from solving Pc, and never build Dc
  bool tiesByLoad = true;   ///< false chooses blindly among tied trees, as the thesis does
  int rule = 1;             ///< for the bounds of Pl-u, 1 to 5
  RoundingParams rounding;
};

/// Solves Pc and rounds it.
Selected solveByRounding(TreePool& pool, const SelectionSpec& spec, const LiuParams& params,
                         const Context& context);

/// Solves Dc for the prices, then Pl, whose optimum is integral.
Selected solveUnimodular(TreePool& pool, const SelectionSpec& spec, const LiuParams& params,
                         const Context& context);

/// Solves Pc, bounds each resource's overflow by the rule, then solves Dc-u and Pl-u. If the bounds leave no
/// solution it falls back to Pl without them.
Selected solveBounded(TreePool& pool, SelectionSpec spec, const LiuParams& params, const Context& context);

/// Her five rules, from the overflow `z` in Pc.
std::vector<double> overflowLimits(const std::vector<double>& z, int rule);

}  // namespace tollway::lp
