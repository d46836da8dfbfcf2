#pragma once

#include "engine/lp/selection.hpp"

/// Section 4 of van den Akker and others, "Routing for analog chip design at NXP Semiconductors" (2011).
namespace tollway::lp {

struct ColumnParams {
  int warmRounds = 25;    ///< of pricing against `ascendPrices`, which is far cheaper than against the solver
  int rounds = 30;        ///< of pricing against the solver's duals, at most
  double tailOff = 5e-5;  ///< a round that lowers the master's value by a smaller part of it is the last
  int diveSteps = 60;     ///< each fixes some of the split nets; more find a shorter routing
  bool integerProgram = false;  ///< after the dive, solve the integer program over all trees found
  int nodeLimit = 1000;         ///< for that program
};

/// Generates trees for Pc from the duals of its edges and nodes, then chooses one for each net.
/// `prices` is where the duals start.
Selected generateColumns(TreePool& pool, Prices prices, const SelectionSpec& spec, const ColumnParams& params,
                         const Context& context);

}  // namespace tollway::lp
