#include "engine/exact/branch_and_cut.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace tollway::exact {
namespace {

/// A node gets an LP of its own once it has only this share of its ancestor's columns left.
constexpr double rebuildShare = 0.4;
/// It also does once the limit has fallen to this share of the one that the LP was scaled for.
constexpr double rescaleShare = 0.25;
/// Splits whose children are solved before one is chosen: the size of the tree against the time of a node.
constexpr int maxTrials = 4;
/// Our own router is started again once the nodes have grown by one part in this many, with a small budget.
constexpr std::int64_t guidedSpacing = 4;
constexpr PackParams guidedPacking{.firstSweeps = 20,
                                   .sweeps = 50,
                                   .cycles = 0,
                                   .rounds = 2,
                                   .firstPresentFactor = 0.3,
                                   .lastPresentFactor = 3,
                                   .kicks = 5,
                                   .work = 1e7};
/// Every so many runs it also starts from the incumbent: once the bound is tight, only a better routing can
/// end the search.
constexpr std::int64_t guidedRunsPerKicking = 4;
constexpr PackParams furtherKicks{.cycles = 0, .kicks = 40, .work = 2e7};
/// After this many runs the incumbent may be a local optimum for kicks, so the router also gets full runs.
constexpr std::int64_t firstFullRun = 24;
constexpr PackParams fullPacking{.cycles = 8};
constexpr double unusedArc = 1e-6;

}  // namespace

bool SharedState::enterNode() {
  if (halt == Halt::None && monitor.stopped()) halt = Halt::Stopped;
  if (halt == Halt::None && counters["nodes"] >= params.mostNodes) halt = Halt::NodeLimit;
  if (halt == Halt::None) ++counters["nodes"];
  return halt == Halt::None;
}

bool SharedState::guidesRouter() {
  if (!params.guidedRouting || ++visits < nextGuided) return false;
  nextGuided = visits + 1 + visits / guidedSpacing;
  return true;
}

void SharedState::guideRouter(const Trees& trees, std::span<const double> prices) {
  incumbent.negotiate(trees, prices, guidedPacking);
  if (++guidedRuns % guidedRunsPerKicking == 0 && std::isfinite(incumbent.cost()))
    incumbent.negotiate(incumbent.trees(), prices, furtherKicks);
  if (guidedRuns >= firstFullRun && guidedRuns % guidedRunsPerKicking == 0)
    incumbent.negotiate(trees, prices, fullPacking);
}

void BranchAndCut::search(BranchNode node, int depth) {
  const double limit = context_.limit();
  for (std::vector<Domain>& own : node.sub.options)
    own[0].forbid([&](const Domain::Arc& arc) { return context_.problem.links[arc.link].cost > limit; });
  node.sub.compact();
  if (Relaxation::sizeOf(node, flows_) > context_.params.mostColumns) {
    context_.halt = Halt::TooLarge;
    return;
  }
  if (std::ranges::any_of(node.sub.options, [](const auto& own) { return own[0].arcs.empty(); })) return;
  if (!lp::makeSolver(context_.solver)) {
    context_.halt = Halt::NoSolver;
    return;
  }
  Relaxation relaxation(context_.problem, node, flows_, limit,
                        [&] { return lp::makeSolver(context_.solver); });
  relaxation.add(pool_);
  ++context_.counters["lps_built"];
  if (context_.params.search == "mip" && depth == 0) searchBySolver(relaxation, node);
  visit(relaxation, std::move(node), depth, std::nullopt);
}

/// Only finds routings. The solver's word that there is no better one cannot be checked, so our own search
/// still follows.
void BranchAndCut::searchBySolver(Relaxation& relaxation, const BranchNode& node) {
  if (!context_.enterNode()) return;
  const int nodesLeft = context_.params.mostNodes - static_cast<int>(context_.counters["nodes"]);
  const lp::MipSolution solution =
      relaxation.program().findInteger(context_.limit(), nodesLeft, context_.monitor);
  context_.counters["nodes"] += static_cast<double>(solution.nodes);
  if (!solution.values.empty()) context_.incumbent.offer(treesNear(node, relaxation.usage(solution.values)));
}

/// No value if the node holds nothing within the limit, or the search has halted. The objective is a proved
/// bound.
std::optional<lp::LpSolution> BranchAndCut::solve(Relaxation& relaxation, const BranchNode& node) {
  if (context_.halt != Halt::None || !relaxation.moveTo(node)) return std::nullopt;
  lp::LpSolution solution = relaxation.program().solve(context_.limit(), context_.monitor);
  context_.counters["lp_iterations"] += static_cast<double>(solution.iterations);
  if (solution.status == lp::LpStatus::Stopped) context_.halt = Halt::Stopped;
  if (solution.status == lp::LpStatus::Failed) context_.halt = Halt::SolverFailed;
  if (solution.status != lp::LpStatus::Optimal) return std::nullopt;
  return solution;
}

std::vector<Inequality> BranchAndCut::separate(const LinkValues& point, bool onlyModel) {
  std::vector<Inequality> all;
  const bool whole = !flows_ && linkSplits(point).empty();
  for (const Separator& separator : separators()) {
    const bool ofModel = !flows_ && separator.definesCutModel;
    const bool wanted = context_.params.*separator.enabled && (ofModel || !onlyModel) &&
                        !(flows_ && separator.impliedByFlows);
    if (!wanted && !(ofModel && whole)) continue;
    std::vector<Inequality> found = separator.separate(context_.problem, point);
    context_.counters["cuts_" + std::string(separator.name)] += static_cast<double>(found.size());
    std::ranges::move(found, std::back_inserter(all));
  }
  return all;
}

/// Flows are strong enough that cuts are separated only at the roots of searches 1, 2, 4, 8 and so on.
std::optional<lp::LpSolution> BranchAndCut::cut(Relaxation& relaxation, const BranchNode& node,
                                                lp::LpSolution solution, int depth) {
  const bool due = !flows_ || (depth == 0 && std::has_single_bit<std::uint64_t>(++searches_));
  for (int round = 0; !flows_ || (due && round < context_.params.cutRounds); ++round) {
    const std::vector<Inequality> found =
        separate(relaxation.point(solution.values), round >= context_.params.cutRounds);
    if (found.empty()) break;
    relaxation.purge(solution);
    relaxation.add(found);
    if (flows_) pool_.insert(pool_.end(), found.begin(), found.end());
    std::optional<lp::LpSolution> next = solve(relaxation, node);
    if (!next) return std::nullopt;
    solution = std::move(*next);
  }
  return solution;
}

/// For each net, the tree that stays closest to the solution.
Trees BranchAndCut::treesNear(const BranchNode& node, const ArcValues& usage) const {
  Trees trees;
  for (int net = 0; net < context_.problem.netCount(); ++net) {
    std::vector<double> costs;
    for (const double used : usage[net])
      costs.push_back(used < unusedArc ? lp::infinity : 1.01 - std::min(used, 1.0));
    // Without flows the solution has no direction, and may lead against the arcs that are left.
    std::vector<int> arcs = flows_ ? greedyTree(node.domain(net), costs) : std::vector<int>();
    for (int a = 0; !flows_ && a < std::ssize(costs); ++a)
      if (usage[net][a] >= unusedArc) arcs.push_back(a);
    trees.push_back(linksOf(node.domain(net), arcs));
  }
  return trees;
}

void BranchAndCut::visit(Relaxation& relaxation, BranchNode node, int depth,
                         const std::optional<std::pair<Split, int>>& origin) {
  if (!context_.enterNode()) return;
  std::optional<lp::LpSolution> solution = solve(relaxation, node);
  if (origin)
    pseudoCosts_.learn(origin->first, origin->second,
                       (solution ? solution->objective : context_.limit()) - node.sub.bound);
  if (solution) solution = cut(relaxation, node, std::move(*solution), depth);
  if (!solution) return;
  node.sub.bound = solution->objective;
  node.sub.prices = relaxation.prices(*solution);

  const ArcValues usage = relaxation.usage(solution->values);
  const Trees trees = treesNear(node, usage);
  context_.incumbent.offer(trees);
  if (node.sub.bound <= context_.limit() && context_.guidesRouter())
    context_.guideRouter(trees, node.sub.prices);
  if (node.sub.bound > context_.limit()) return;
  std::vector<Split> splits =
      flows_ ? flowSplits(context_.problem, node, usage) : linkSplits(relaxation.point(solution->values));
  // An LP that was scaled for a higher limit may be too coarse to close the node.
  if (context_.limit() < (splits.empty() ? 1 : rescaleShare) * relaxation.limit())
    return search(std::move(node), depth + 1);
  if (splits.empty()) {
    context_.halt = Halt::SolverFailed;
    return;
  }

  if (flows_ && context_.params.reducedCostFixing) {
    if (!context_.lagrangian.fix(node.sub, context_.limit())) return;
    if (static_cast<double>(Relaxation::sizeOf(node, true)) <
        rebuildShare * relaxation.program().columnCount())
      return search(std::move(node), depth + 1);
  }
  std::array<bool, 2> open{true, true};
  const Split split = bestSplit(relaxation, node, std::move(splits), open);
  for (const int side : {0, 1})
    if (open[side] && node.sub.bound <= context_.limit())
      visit(relaxation, split.child(context_.problem, node, side), depth + 1, std::pair(split, side));
}

/// Tries out the promising splits that have no history yet. `open` says which children of the one chosen are
/// left.
Split BranchAndCut::bestSplit(Relaxation& relaxation, const BranchNode& node, std::vector<Split> splits,
                              std::array<bool, 2>& open) {
  std::ranges::stable_sort(splits, std::greater(),
                           [&](const Split& split) { return pseudoCosts_.score(split); });
  Split best = splits[0];
  double bestScore = 0;
  for (const Split& split : std::span(splits).first(std::min<std::size_t>(splits.size(), maxTrials))) {
    double score = pseudoCosts_.score(split);
    if (!pseudoCosts_.knows(split)) {
      std::array<double, 2> gains{};
      for (const int side : {1, 0}) {
        const std::optional<lp::LpSolution> child =
            solve(relaxation, split.child(context_.problem, node, side));
        gains[side] = (child ? child->objective : context_.limit()) - node.sub.bound;
        pseudoCosts_.learn(split, side, gains[side]);
        open[side] = child.has_value();
        if (!child) return split;
      }
      score = PseudoCosts::score(gains[0], gains[1]);
    }
    if (score > bestScore) bestScore = score, best = split;
  }
  return best;
}

}  // namespace tollway::exact
