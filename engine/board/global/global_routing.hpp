#pragma once

#include "engine/base/outcome.hpp"
#include "engine/board/global/channel_graph.hpp"
#include "engine/graph/route/graph_fabric.hpp"
#include "engine/methods/settings.hpp"
#include "engine/model/routing.hpp"

namespace tollway::pcb {

/// A board's channel graph, routed by the settings' method. `hybrid` stops at first routes that overflow no
/// channel. Under a time limit it leaves half of the time for the copper.
class GlobalRouting {
 public:
  GlobalRouting(const BoardFabric& board, MethodSettings settings, Monitor& monitor);

  /// Makes a cell whose channels have a price cost more to cross, and gives a net its corridor if it had to
  /// go round. With any method but `hybrid`, all nets get theirs.
  void steer(BoardFabric& board) const;
  /// How full the cells are.
  std::vector<ChannelLoad> loads(const RoutingGrid& grid) const;
  const std::map<std::string, double>& counters() const { return found_.counters; }

  /// Adds what the method has found, and proves a bound on the channel graph if the settings ask for one.
  void conclude(Monitor& monitor, Outcome& outcome);

  static SettingsUsed settingsUsed(const MethodSettings& settings);

 private:
  MethodSettings settings_;
  ChannelGraph channels_;
  GraphFabric fabric_;
  Routing routing_;
  std::vector<Cost> firstCosts_;  // by net
  bool congested_ = false;
  Outcome found_;
};

}  // namespace tollway::pcb
