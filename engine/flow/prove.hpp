#pragma once

namespace tollway {

class Monitor;
class Routing;
struct Certificate;
struct Chip;
struct Graph;
struct Outcome;
struct Settings;

/// The last phase. `outcome` holds the checked figures and any cut; this adds what prices prove.
void prove(const Chip& chip, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome);
void prove(const Graph& graph, const Routing& routing, const Settings& settings, Monitor& monitor,
           Outcome& outcome);

/// Checks a certificate from the design alone. Adds what it proves to `outcome`, or else a fault.
void confirm(const Certificate& certificate, const Chip& chip, const Settings& settings, Outcome& outcome);
void confirm(const Certificate& certificate, const Graph& graph, const Settings& settings, Outcome& outcome);

}  // namespace tollway
