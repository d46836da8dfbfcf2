#pragma once

namespace tollway {

class Monitor;
class Routing;
struct Chip;
struct Graph;
struct Outcome;
struct Settings;

/// The last phase. `outcome` holds the checked figures and any cut; this adds what prices prove.
void prove(const Chip& chip, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome);
void prove(const Graph& graph, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome);

}  // namespace tollway
