#include "engine/flow/exact_method.hpp"

#include "engine/flow/solve.hpp"

namespace tollway {

void runExact(Routing& routing, const Plan& plan, const Settings& settings, Monitor& monitor,
              Outcome& outcome) {
  runPhases(routing, plan, settings, monitor, outcome);
}

}  // namespace tollway
