#pragma once

#include "engine/lp/selection.hpp"

/// Behjat, Vannelli and Rosehart, "Integer linear programming models for global routing" (2006).
namespace tollway::lp {

enum class BehjatModel : std::uint8_t {
  Wirelength,  ///< MTWL, her model (1)
  Congestion,  ///< MMC: the fullest resource alone
  Penalty,     ///< model (2): length, bends and congestion
  Combined,    ///< model (3): the penalty model and the fullest resource
};

/// Solves the model's relaxation over the pool and rounds it. If no choice of these trees fits, it is solved
/// again with slacks at `spec.overflowWeights`: that says nothing about other trees. Changes the trees'
/// weights.
Selected solveBehjat(TreePool& pool, BehjatModel model, SelectionSpec spec, const SolveContext& context);

}  // namespace tollway::lp
