#include "engine/lp/settings.hpp"

namespace tollway {
namespace {

void describeLpModels(LpSettings& lp, SettingList& list) {
  list.add("lp.shortest_trees", lp.shortestTrees, "most candidate trees of least length for a net")
      .range(1, 1000);
  list.add("lp.extra_trees", lp.extraTrees, "rounds of extra candidates for congested nets").range(0, 1000);
  list.add("lp.detour", lp.detour,
           "steps that an extra tree may spend on avoiding a congested edge, per round")
      .range(0, 1e4);
  list.add("lp.drop_rows", lp.dropRows, "leave out of a model the rows that cannot bind");
  list.add("lp.overflow_weight", lp.overflowWeight,
           "Liu's m: the cost of one track of overflow, in units of the longest edge")
      .range(0, 1e6);
  list.add("lp.edge_weights", lp.edgeWeights,
           "whether m is the same everywhere, or grows with the expected congestion")
      .oneOf({"uniform", "congestion"});
  list.add("lp.rounding", lp.rounding, "how a fractional solution is made whole")
      .oneOf({"largest", "randomised"});
  list.add("lp.trials", lp.trials, "randomised roundings, of which the best is kept").range(1, 1e6);
  list.add("lp.length_weight", lp.lengthWeight, "Behjat's weight on length").range(0, 1e6);
  list.add("lp.bend_weight", lp.bendWeight, "Behjat's weight on bends").range(0, 1e6);
  list.add("lp.congestion_weight", lp.congestionWeight, "Behjat's weight on expected congestion")
      .range(0, 1e6);
  list.add("lp.peak_weight", lp.peakWeight, "Behjat's weight on the fullest edge").range(0, 1e6);
  list.add("lp.reuse_duals", lp.reuseDuals, "take the prices for Pl from solving Pc instead of Dc");
  list.add("lp.ties", lp.ties, "how Pl chooses among equally cheap trees").oneOf({"load", "first"});
  list.add("lp.rule", lp.rule, "Liu's rule for the overflow bounds of lp-bounded").range(1, 5);
}

}  // namespace

void LpSettings::describe(SettingList& list) {
  list.add("lp.solver", solver, "the LP solver; auto prefers HiGHS").oneOf({"auto", "highs", "clp"});
  list.add("lp.algorithm", algorithm, "the simplex method, or interior point with or without crossover")
      .oneOf({"auto", "dual", "primal", "interior", "interior-no-crossover"});
  list.add("lp.mps", mps, "write an LP method's model to this MPS file, and its trees beside it").path();
  list.add("lp.mps_integer", mpsInteger, "mark the tree variables in the MPS file as integers");
  list.add("lp.solution", solution, "another solver's solution of that model, to round in place of our own")
      .path();
  list.add("lp.start_prices", startPrices, "start the price phase from the duals of Pc");
  list.add("lp.repair", repair,
           "remove the overflow that an LP method leaves; auto does so for column-generation")
      .oneOf({"auto", "always", "never"});
  describeLpModels(*this, list);
  list.add("lp.warm_rounds", warmRounds, "rounds of column generation before the LP solver takes over")
      .range(0, 1e5)
      .integral();
  list.add("lp.rounds", rounds, "most rounds of column generation on the LP solver's duals")
      .range(0, 1e5)
      .integral();
  list.add("lp.finish", finish, "end column generation with a dive, or also with the integer program")
      .oneOf({"dive", "integer"});
  list.add("lp.dive_steps", diveSteps, "steps in which the dive fixes the split nets")
      .range(1, 1e6)
      .integral();
  list.add("lp.node_limit", nodeLimit, "most branch-and-bound nodes of that integer program");
  list.add("proof.rounds", proofRounds, "rounds that improve the prices before each pass")
      .range(0, 1e5)
      .integral();
  list.add("proof.passes", proofPasses,
           "times that every net is bounded; the best bound is kept, and 0 gives none")
      .range(0, 1000)
      .integral();
  list.add("proof.search", proofSearch, "labels that the exact search may try on one large net")
      .range(0, 1e7)
      .integral();
  list.add("proof.refute_rounds", refuteRounds,
           "rounds of looking for prices that prove a problem unroutable")
      .range(0, 1e5)
      .integral();
}

}  // namespace tollway
