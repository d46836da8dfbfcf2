#pragma once

#include <string>
#include <vector>

#include "engine/model/tolls.hpp"

namespace tollway {

/// Folds ranked costs into the weights of one search (Shragowitz and Keel, Lemma 6): one unit of a rank
/// outweighs all that the ranks below it can add up to along a path. Where that needs more than 64 bits,
/// the guarantee is kept for shorter paths only.
Weights rankedWeights(const std::vector<std::string>& ranks, const FabricFacts& facts);

}  // namespace tollway
