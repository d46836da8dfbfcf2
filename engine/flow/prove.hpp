#pragma once

namespace tollway {

class Monitor;
class Routing;
struct Certificate;
struct Chip;
struct ChipWiring;
struct Graph;
struct GraphWiring;
struct Outcome;
struct Settings;

/// The last phase. `outcome` holds the checked figures and any cut; this adds what prices prove.
void prove(const Chip& chip, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome);
void prove(const Graph& graph, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome);

/// Checks a certificate from the design alone. Adds what it proves to `outcome`, or else a fault. `wiring` is
/// the solution that `outcome` judges, and is empty if there is none.
void confirm(const Certificate& certificate, const Chip& chip, const ChipWiring& wiring,
             const Settings& settings, Outcome& outcome);
void confirm(const Certificate& certificate, const Graph& graph, const GraphWiring& wiring,
             const Settings& settings, Outcome& outcome);

}  // namespace tollway
