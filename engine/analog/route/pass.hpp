#pragma once

#include <vector>

#include "engine/analog/check/check.hpp"
#include "engine/analog/route/cost_rules.hpp"

namespace tollway::layout {

/// One routing of some nets on one lattice.
struct LayoutPass {
  const Layout& layout;
  const LayoutRunSettings& settings;
  const std::vector<CostRule>& costs;
  std::vector<bool> wanted;
  Wiring fixedWiring;           ///< of the other nets, which stays as it is
  std::vector<Box> tightSpots;  ///< where the lattice is to be finer
};

struct PassResult {
  Wiring wiring;  ///< of all nets. A net that would break a rule is left open.
  std::vector<Fault> faults;
  Outcome solver;  ///< its counters, hot spots and bound
  std::vector<PricedPlace> prices;
};

PassResult runPass(const LayoutPass& pass, Monitor& monitor);

/// The `movable` nets that the wanted ones would have to rip up, on the routes that disturb `present` least.
std::vector<int> netsInTheWay(const LayoutPass& pass, const Wiring& present,
                              const std::vector<bool>& movable);

}  // namespace tollway::layout
