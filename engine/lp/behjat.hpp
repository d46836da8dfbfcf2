#pragma once

#include "engine/lp/rounding.hpp"
#include "engine/lp/selection.hpp"

/// Behjat, Vannelli and Rosehart, "Integer linear programming models for global routing" (2006).
namespace tollway::lp {

enum class BehjatModel : std::uint8_t {
  Wirelength,  ///< MTWL, her model (1)
  Congestion,  ///< MMC: the fullest resource alone
  Penalty,     ///< model (2): length, bends and congestion
  Combined,    ///< model (3): the penalty model and the fullest resource
};

/// The paper gives no values for its weights.
struct BehjatParams {
  double lengthWeight = 1;         ///< on a tree's length over its net's longest
  double bendWeight = 0.1;         ///< on a tree's bends over its net's most
  double congestionWeight = 0.01;  ///< on the tracks expected along a tree
  double peakWeight = 10;          ///< on the tracks used on the fullest resource
  RoundingParams rounding;
};

/// Solves the model's relaxation over the pool and rounds it. If no choice of these trees fits, it is solved
/// again with slacks at `spec.overflowWeights`: that says nothing about other trees. Changes the trees'
/// weights.
Selected solveBehjat(TreePool& pool, BehjatModel model, SelectionSpec spec, const BehjatParams& params,
                     const Context& context);

}  // namespace tollway::lp
