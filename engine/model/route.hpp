#pragma once

#include <vector>

#include "engine/base/cost.hpp"
#include "engine/base/ids.hpp"
#include "engine/base/index_set.hpp"

namespace tollway {

/// One net's tree, in its fabric's own steps. They are single steps and not runs, since the ledger is updated
/// one resource at a time.
struct Route {
  std::vector<StepId> steps;
  Cost cost = 0;  ///< wire, vias and whatever else the fabric counts; no tolls
  int open = 0;   ///< connections that the fabric found no way to make, at any price

  bool operator==(const Route&) const = default;
};

struct Use {
  ResourceId resource;
  Amount amount;

  bool operator==(const Use&) const = default;
};

/// Resources, by their numbers. No word is empty.
using Shadows = std::vector<IndexSet::BitWord>;

/// What a route takes. No resource appears twice, in one list or across the two.
struct Footprint {
  /// The route pays tolls on these, and is to blame when one overflows.
  std::vector<Use> uses;
  /// Clearance: each is loaded by 1, but shadows alone never overflow. Empty on most fabrics.
  Shadows shadows;
};

}  // namespace tollway
