#include "engine/exact/settings.hpp"

namespace tollway {

void ExactSettings::describe(SettingList& list) {
  list.add("exact.model", model, "directed flows, or the paper's undirected cuts").oneOf({"flows", "cuts"});
  list.add("exact.search", search, "our own branch and cut, or the LP solver's and then ours to confirm it")
      .oneOf({"branch", "mip"});
  list.add("exact.steiner_cut", steinerCut, "separate Steiner cut inequalities");
  list.add("exact.steiner_partition", steinerPartition, "separate Steiner partition inequalities");
  list.add("exact.alternating_cycle", alternatingCycle, "separate alternating cycle inequalities");
  list.add("exact.grid", grid, "separate grid inequalities");
  list.add("exact.critical_cut", criticalCut, "separate critical cut inequalities");
  list.add("exact.manhattan", manhattan, "separate Manhattan inequalities");
  list.add("exact.cut_rounds", cutRounds, "rounds of separation before branching").range(0, 1e6);
  list.add("exact.fixing", fixing, "fix variables by pins and critical cuts");
  list.add("exact.reduced_cost_fixing", reducedCostFixing,
           "fix variables by what they cost under the prices");
  list.add("exact.crossings", crossings, "branch on where each net leaves a planar layer");
  list.add("exact.guided_routing", guidedRouting, "start the router from fractional points");
  list.add("exact.ascent_steps", ascentSteps, "most price updates before the first LP").range(1, 1e6);
  list.add("exact.lp_columns", lpColumns, "split a node on prices alone while its LP has more columns");
  list.add("exact.most_nodes", mostNodes, "stop after this many nodes of the search tree");
  list.add("exact.most_columns", mostColumns, "stop at an LP with more columns");
}

}  // namespace tollway
