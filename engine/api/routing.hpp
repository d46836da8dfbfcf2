#pragma once

#include "engine/analog/data/layout.hpp"
#include "engine/api/settings.hpp"
#include "engine/base/outcome.hpp"
#include "engine/board/data/board.hpp"
#include "engine/chip/data/gcell_grid.hpp"
#include "engine/graph/data/graph.hpp"
#include "engine/graph/data/switchbox.hpp"

/// Routing and checking, for each kind of design. All throw `Error` for a design or settings that make no
/// sense. With `earlier`, `route` changes that wiring as little as possible. `check` judges any router's
/// wiring, under the settings' costs, limits and choice of nets.
namespace tollway {

Result<ChipWiring> route(const Chip& chip, const Settings& settings, Monitor& monitor,
                         const ChipWiring* earlier = nullptr);
Outcome check(const Chip& chip, const ChipWiring& wiring, const Settings& settings);

PlacedResult route(const PlacedChip& chip, const Settings& settings, Monitor& monitor,
                   const RouteGuides* earlier = nullptr);
Outcome check(const PlacedChip& chip, const RouteGuides& guides, const Settings& settings);
/// The same check, with the routes that it found within the guides.
PlacedResult trace(const PlacedChip& chip, const RouteGuides& guides, const Settings& settings);

Result<GraphWiring> route(const Graph& graph, const Settings& settings, Monitor& monitor,
                          const GraphWiring* earlier = nullptr);
Outcome check(const Graph& graph, const GraphWiring& wiring, const Settings& settings);

/// For a graph whose nodes or edges hold one net each, under QOBLIB's rules.
Result<GraphWiring> routePacking(const Graph& graph, const Settings& settings, Monitor& monitor,
                                 const GraphWiring* earlier = nullptr);
Outcome checkPacking(const Graph& graph, const GraphWiring& wiring, const Settings& settings);

/// A channel is routed in the fewest rows that can be found.
Result<SwitchboxWiring> route(const Switchbox& box, const Settings& settings, Monitor& monitor,
                              const SwitchboxWiring* earlier = nullptr);
Outcome check(const Switchbox& box, const SwitchboxWiring& wiring, const Settings& settings);

/// The graph that an outcome's resources and certificate refer to, with the wiring on it. Its vias already
/// have their cost, so `settings` have none.
struct SwitchboxAsGraph {
  Graph graph;
  GraphWiring wiring;
  Settings settings;
};
SwitchboxAsGraph asGraph(const Switchbox& box, const SwitchboxWiring& wiring, const Settings& settings);

/// Routes what is open on a board. The wiring that comes back is all of the finished board's, with its fills.
Result<pcb::BoardResult> route(const pcb::Board& board, const Settings& settings, Monitor& monitor,
                               const pcb::Wiring* earlier = nullptr);
/// `wiring` is all of the board's tracks and vias. The zones are refilled for it.
Outcome check(const pcb::Board& board, const pcb::Wiring& wiring, const Settings& settings);

/// The problem of a board's global routing, which its LP models, `latticeBound` and certificates are about.
Graph channelGraph(const pcb::Board& board, const Settings& settings);
/// A node for each tile on each layer. A graph's net has one width on all layers, so if the chip's nets
/// cannot be put that way, `warnings` says so.
Graph channelGraph(const Chip& chip, const Settings& settings, std::vector<std::string>& warnings);
/// The problem that a placed chip's LP models are about: its gcells, with the reserve taken off.
Graph channelGraph(const PlacedChip& chip, const Settings& settings, std::vector<std::string>& warnings);

/// Checks a certificate from the design alone. Adds what it proves to `outcome`, or else a fault. `wiring` is
/// the solution that `outcome` judges, and is empty if there is none.
void confirm(const Certificate& certificate, const Chip& chip, const ChipWiring& wiring,
             const Settings& settings, Outcome& outcome);
void confirm(const Certificate& certificate, const Graph& graph, const GraphWiring& wiring,
             const Settings& settings, Outcome& outcome);
/// What it proves of a placed chip or a board is a `latticeBound`.
void confirm(const Certificate& certificate, const PlacedChip& chip, const Settings& settings,
             Outcome& outcome);
void confirm(const Certificate& certificate, const pcb::Board& board, const Settings& settings,
             Outcome& outcome);

namespace layout {

LayoutResult route(const Layout& layout, const Settings& settings, Monitor& monitor,
                   const Wiring* earlier = nullptr);
Outcome check(const Layout& layout, const Wiring& wiring, const Settings& settings);

}  // namespace layout
}  // namespace tollway
