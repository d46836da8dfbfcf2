#pragma once

#include "engine/lp/selection.hpp"

/// Liu, "Unimodularity in solving ILP models of the global routing problem" (2009).
/// Each model needs `spec.overflowWeights`, her m.
namespace tollway::lp {

/// Solves Pc and rounds it.
Selected solveByRounding(TreePool& pool, const SelectionSpec& spec, const SolveContext& context);

/// Solves Dc for the prices, then Pl, whose optimum is integral.
Selected solveUnimodular(TreePool& pool, const SelectionSpec& spec, const SolveContext& context);

/// Solves Pc, bounds each resource's overflow by the rule, then solves Dc-u and Pl-u. If the bounds leave no
/// solution it falls back to Pl without them.
Selected solveBounded(TreePool& pool, SelectionSpec spec, const SolveContext& context);

/// Her five rules, from the overflow `z` in Pc.
std::vector<double> overflowLimits(const std::vector<double>& z, int rule);

}  // namespace tollway::lp
