#pragma once

#include "engine/lp/selection.hpp"

/// Section 4 of van den Akker and others (2011). docs/lp.md has the full reference.
namespace tollway::lp {

struct ColumnParams {
  int warmRounds = 25;    ///< of pricing against `ascendPrices`, which is far cheaper than against the solver
  int rounds = 30;        ///< of pricing against the solver's duals, at most
  double tailOff = 5e-5;  ///< a round that lowers the master's value by a smaller part of it is the last
  int diveSteps = 60;     ///< each fixes some of the split nets; more find a shorter routing
};

/// Generates trees for Pc from the duals of its edges and nodes, then chooses one for each net.
/// `prices` is where the duals start.
Selected generateColumns(TreePool& pool, Prices prices, const SelectionSpec& spec, const ColumnParams& params,
                         const SolveContext& context);

}  // namespace tollway::lp
