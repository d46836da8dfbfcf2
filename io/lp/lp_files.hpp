#pragma once

#include "engine/base/outcome.hpp"
#include "engine/lp/settings.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

/// Reads a solution as Cbc, GLPK, HiGHS, SCIP, Gurobi or CPLEX writes it: any text in which a column's name
/// is followed by its value, or the numbered columns of `glpsol -w`. Columns that it leaves out are 0.
SolverSolution readSolverSolution(const Source& source);

/// Where the trees of a model go: MODEL.trees.json for MODEL.mps.
std::filesystem::path treesPathFor(std::filesystem::path mps);
std::string treesText(const LpColumns& columns);

}  // namespace tollway::io
