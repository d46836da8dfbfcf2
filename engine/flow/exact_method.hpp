#pragma once

namespace tollway {

class Monitor;
class Routing;
struct Outcome;
struct Plan;
struct Settings;

/// Runs the plan's phases for a first routing, and then branch and cut. Sets `outcome.lowerBound`, and
/// `outcome.status` to `Optimal` or `Unroutable` if it has a proof.
void runExact(Routing& routing, const Plan& plan, const Settings& settings, Monitor& monitor,
              Outcome& outcome);

}  // namespace tollway
