#pragma once

#include <map>
#include <optional>
#include <string>

#include "engine/exact/branching.hpp"
#include "engine/exact/incumbent.hpp"

namespace tollway::exact {

/// Why a search ended before it was done.
enum class Halt : std::uint8_t { None, Stopped, NodeLimit, TooLarge, NoSolver, SolverFailed };

using Counters = std::map<std::string, double>;

/// What the parts of one search share.
struct SharedState {
  const Problem& problem;
  const ExactSettings& params;
  std::string solver;  ///< the LP back end
  Monitor& monitor;
  Incumbent& incumbent;
  Lagrangian& lagrangian;
  Counters& counters;
  /// The search looks only for routings that are worth no more than this, and better than the incumbent.
  double target = 0;
  Halt halt = Halt::None;
  std::int64_t visits = 0, nextGuided = 1, guidedRuns = 0;

  double limit() const { return std::min(target, incumbent.limit()); }
  /// Counts a node. False if the search has to end.
  bool enterNode();
  /// Whether our own router should be started from this node. It is, at ever longer intervals.
  bool guidesRouter();
  void guideRouter(const Trees& trees, std::span<const double> prices);
};

/// Depth-first branch and cut on subproblems in which each net has one domain.
class BranchAndCut {
 public:
  explicit BranchAndCut(SharedState& context) : context_(context), flows_(context.params.model == "flows") {}

  /// Unless it halts, leaves the incumbent no worse than any routing of the node within the limit.
  void search(BranchNode node, int depth = 0);

 private:
  void searchBySolver(Relaxation& relaxation, const BranchNode& node);
  void visit(Relaxation& relaxation, BranchNode node, int depth,
             const std::optional<std::pair<Split, int>>& origin);
  std::optional<lp::LpSolution> solve(Relaxation& relaxation, const BranchNode& node);
  std::optional<lp::LpSolution> cut(Relaxation& relaxation, const BranchNode& node, lp::LpSolution solution,
                                    int depth);
  std::vector<Inequality> separate(const LinkValues& point, bool onlyModel);
  Trees treesNear(const BranchNode& node, const ArcValues& usage) const;
  Split bestSplit(Relaxation& relaxation, const BranchNode& node, std::vector<Split> splits,
                  std::array<bool, 2>& open);

  SharedState& context_;
  bool flows_;
  PseudoCosts pseudoCosts_;
  std::vector<Inequality> pool_;  // with flows: those found so far, which hold everywhere
  std::int64_t searches_ = 0;
};

}  // namespace tollway::exact
