#pragma once

#include <functional>

#include "engine/base/outcome.hpp"
#include "engine/base/run_settings.hpp"
#include "engine/exact/settings.hpp"
#include "engine/model/routing.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway {

struct ExactRun {
  const RunSettings& settings;
  const ExactSettings& exact;
  const std::string& lpSolver;
  std::function<void(const Plan&)> negotiate;  ///< runs a plan's phases on the routing
};

/// Runs the plan's phases for a first routing, and then branch and cut. Sets `outcome.lowerBound`, and
/// `outcome.status` to `Optimal` or `Unroutable` if it has a proof.
void runExact(Routing& routing, const Plan& plan, const ExactRun& run, Monitor& monitor, Outcome& outcome);

}  // namespace tollway
