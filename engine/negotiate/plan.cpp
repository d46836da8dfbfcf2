#include "engine/negotiate/plan.hpp"

namespace tollway {
namespace {

constexpr double maxPenalty = 1e4;

void describeSearch(SettingList& list, const std::string& phase, SearchParams& search) {
  list.add(phase + ".depth", search.depth, "0 moves connections, 1 also branch points, 2 and up whole trees")
      .range(0, 16);
  list.add(phase + ".margin", search.margin, "how far outside a net's box to search").range(0, 32000);
  list.add(phase + ".batch", search.batch, "most nets searched side by side").range(1, 1 << 20);
}

}  // namespace

SettingList Plan::parameters() {
  SettingList list;
  describeSearch(list, "initial", initial.search);
  list.add("initial.crowding", initial.presentFactor, "penalty for overflow, in steps").range(0, maxPenalty);
  list.add("initial.ranked", initial.ranked, "route each net for itself, under the ranked costs");

  describeSearch(list, "price", price.search);
  list.add("price.sweeps", price.sweeps, "rounds of pricing every net").range(0, 1e6);
  list.add("price.first_step", price.firstStep, "price change per unit of overflow, at first")
      .range(0, maxPenalty);
  list.add("price.last_step", price.lastStep, "the same in the last sweep").range(0, maxPenalty);
  list.add("price.first_crowding", price.firstPresentFactor, "penalty for overflow, at first")
      .range(0, maxPenalty);
  list.add("price.last_crowding", price.lastPresentFactor, "the same in the last sweep").range(0, maxPenalty);
  list.add("price.compound", price.compound,
           "how much faster a price moves for each step that it has reached")
      .range(0, 100);
  list.add("price.markup", price.markup, "share of its price that a full resource charges on top")
      .range(0, 100);
  list.add("price.fall", price.fall, "how fast prices fall, as a share of how fast they rise").range(0, 100);
  list.add("price.clamp", price.clamp, "most units of overflow that count in one step").range(1, 1000);
  list.add("price.overflow_weight", price.overflowWeight,
           "Liu's m: the cost of a unit of overflow, in steps");
  list.add("price.settled", price.settled, "change in a net's tolls that has it searched again")
      .range(0, maxPenalty);
  list.add("price.revisit", price.revisit, "sweeps after which a net is searched again regardless")
      .range(1, 1e6);

  describeSearch(list, "minimax", minimax.search);
  list.add("minimax.levels_first", minimax.levelsFirst, "descend level by level before raising any price");
  list.add("minimax.escape_limit", minimax.escapeLimit, "changes of topology to try at one level");
  list.add("minimax.rounds", minimax.rounds, "most rounds of raising prices; 0 is the paper's method alone");
  list.add("minimax.patience", minimax.patience, "rounds without progress before giving up");
  list.add("minimax.kept_patience", minimax.keptPatience, "such rounds before kept nets may move");
  list.add("minimax.stalled_depth", minimax.stalledDepth, "search depth once progress stalls").range(0, 16);
  list.add("minimax.far_rounds", minimax.farRounds,
           "one stalled round in so many searches further and deeper")
      .range(1, 1000);
  list.add("minimax.compared", minimax.compared, "candidates of one descent that are compared")
      .range(1, 1 << 20);
  list.add("minimax.step", minimax.step, "price rise in each round").range(0, maxPenalty);
  list.add("minimax.crowding", minimax.presentFactor, "penalty for overflow in the first round")
      .range(0, maxPenalty);
  list.add("minimax.fall", minimax.fall, "multiplies price.fall in those rounds").range(0, 100);
  list.add("minimax.sample", minimax.sample, "nets tried in a round for each unit of overflow; 0 is all");
  list.add("minimax.growth", minimax.growth, "growth of the step and the penalty in each round").range(1, 10);
  list.add("minimax.most_crowding", minimax.maxPresentFactor, "where that growth stops").range(0, maxPenalty);
  list.add("minimax.work", minimax.work, "budget, in nodes searched for each step of the routing");

  describeSearch(list, "polish", polish.search);
  list.add("polish.excess", polish.excess, "leave nets that cost at most this share above their ideal");
  list.add("polish.passes", polish.passes, "most passes over the nets").range(0, 1000);

  pack.describe(list);
  return list;
}

const std::vector<std::string>& phaseNames() {
  static const std::vector<std::string> names{"initial", "price", "minimax", "settle", "polish", "pack"};
  return names;
}

const std::vector<std::string>& rankNames() {
  static const std::vector<std::string> names{"level", "overflow", "cost",   "length",
                                              "vias",  "outside",  "sharing"};
  return names;
}

}  // namespace tollway
