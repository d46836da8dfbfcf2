#pragma once

#include <functional>

class ClpSimplex;

namespace tollway::lp {

/// The primal simplex method from an approximate start. `ClpSimplex::initialSolve` can do the same, but
/// cannot be stopped while it looks for that start. False if this was stopped, which leaves the model as it
/// was.
bool solveFromCrash(ClpSimplex& model, const std::function<bool()>& stopped);

}  // namespace tollway::lp
