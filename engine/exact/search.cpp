#include "engine/exact/search.hpp"

#include <algorithm>
#include <cmath>

#include "engine/exact/fixing.hpp"

namespace tollway::exact {
namespace {

/// Arcs in all the patterns' domains together: the strength of the bound against memory.
constexpr std::int64_t maxPatternArcs = 12'000'000;
/// Below the root, prices start from their parent's, and get this share of the steps.
constexpr double childSteps = 0.2;
/// The least rise of the target, in typical links. It doubles after a pass that was not much harder than the
/// last.
constexpr double minRise = 0.5;
/// The target also rises by this share of the bound, which is more than `limitBelow` takes off.
constexpr double minRiseShare = 1e-6;
constexpr double easyGrowth = 2;
constexpr int firstSmallPasses = 3;
/// A smaller share of a resource may be only the noise of the average.
constexpr double minSplitShare = 0.05;

class Search {
 public:
  Search(const Problem& problem, Routing& routing, const ExactSettings& params, const std::string& lpSolver,
         std::uint64_t seed, Monitor& monitor)
      : problem_(problem),
        params_(params),
        incumbent_(problem, routing, monitor, seed),
        lagrangian_(problem, crossings_, monitor),
        context_{problem, params, lpSolver, monitor, incumbent_, lagrangian_, counters_, lp::infinity},
        branchAndCut_(context_) {}

  ExactResult run() {
    counters_["nodes"] = 0;
    for (const Separator& separator : separators()) counters_["cuts_" + std::string(separator.name)] = 0;
    const auto overfull = [](const Problem::Resource& resource) { return resource.capacity < 0; };
    if (!problem_.nets.empty() && std::ranges::none_of(problem_.resources, overfull) && prepare()) deepen();
    if (context_.halt == Halt::None) incumbent_.raiseBound(lp::infinity);
    counters_["price_steps"] = static_cast<double>(lagrangian_.steps());
    return {context_.halt, incumbent_.bound() * problem_.unit, counters_};
  }

 private:
  bool ascend(Subproblem& sub, double share) {
    const int steps = static_cast<int>(std::ceil(params_.ascentSteps * share));
    return lagrangian_.ascend(sub, context_.limit(), steps, params_.reducedCostFixing);
  }

  /// False if nothing can beat the incumbent.
  bool raiseRoot(double share) {
    if (!ascend(root_, share)) return false;
    incumbent_.raiseBound(problem_.roundedBound(root_.bound));
    if (params_.guidedRouting && !context_.monitor.stopped())
      context_.guideRouter(lagrangian_.trees(root_), root_.prices);
    return root_.bound <= context_.limit();
  }

  /// The flows of the nets that are too large for a tree table.
  std::int64_t columnsNeverFixed() const {
    std::int64_t columns = 0;
    for (const std::vector<Domain>& options : root_.options) {
      const std::int64_t sinks = options[0].sinkCount();
      columns += params_.model == "flows" && sinks > TreeTable::maxSinks ? sinks * options[0].arcCount() : 0;
    }
    return columns;
  }

  /// Returns whether there is anything left to search.
  bool prepare() {
    std::vector<Domain> domains;
    for (int net = 0; net < problem_.netCount(); ++net) domains.push_back(wholeDomain(problem_, net));
    if (params_.fixing)
      counters_["fixed_by_capacity"] = static_cast<double>(fixByCapacity(problem_, domains));
    for (Domain& domain : domains) root_.options.push_back({std::move(domain)});
    root_.prices.resize(problem_.resources.size());
    if (!raiseRoot(0)) return false;
    if (columnsNeverFixed() > params_.mostColumns) {
      if (raiseRoot(childSteps)) context_.halt = Halt::TooLarge;
      return false;
    }

    if (params_.crossings && params_.model == "flows" && !context_.monitor.stopped()) {
      crossings_ = Crossings(problem_);
      std::int64_t arcsLeft = maxPatternArcs;
      for (std::vector<Domain>& options : root_.options) {
        options = crossings_.split(problem_, options[0], arcsLeft);
        for (const Domain& domain : options) arcsLeft -= domain.arcCount();
      }
      counters_["patterns"] = crossings_.patternCount();
    }
    return raiseRoot(1);
  }

  void deepen() {
    double rise = std::max(minRise * problem_.typical, problem_.whole ? 1.0 : 0.0);
    double effort = 0, lastEffort = 0;
    while (incumbent_.bound() <= incumbent_.limit()) {
      rise = std::max(rise, minRiseShare * incumbent_.bound());
      const double next = problem_.roundedBound(incumbent_.bound() + rise);
      context_.target = problem_.limitBelow(next);
      explore(root_);
      if (context_.halt != Halt::None || context_.target >= incumbent_.limit()) return;
      incumbent_.raiseBound(problem_.boundAbove(context_.target));
      rise = std::max(rise, minRise * (incumbent_.bound() - next));
      const double spent = counters_["nodes"] - std::exchange(effort, counters_["nodes"]);
      if (spent <= easyGrowth * std::exchange(lastEffort, spent) && ++easyPasses_ >= firstSmallPasses)
        rise *= 2;
    }
  }

  /// Gives each net one domain, splits on the average solution while the LP would be slow, and hands what is
  /// left to branch and cut.
  void explore(Subproblem sub, const std::optional<std::pair<Split, int>>& origin = {}) {
    const double before = sub.bound;
    if (!context_.enterNode()) return;
    const bool open = ascend(sub, childSteps);
    if (origin)
      pseudoCosts_.learn(origin->first, origin->second, (open ? sub.bound : context_.limit()) - before);
    if (!open) return;
    std::vector<Split> splits = shareSplits(problem_, sub, lagrangian_.shares());
    const Trees trees = lagrangian_.trees(sub);
    if (trees.empty()) return;
    incumbent_.offer(trees);
    if (context_.guidesRouter()) context_.guideRouter(trees, sub.prices);
    if (sub.bound > context_.limit()) return;
    if (!sub.settled()) return splitPatterns(std::move(sub));

    BranchNode node{.sub = std::move(sub)};
    std::erase_if(splits, [](const Split& split) { return split.removed[0] < minSplitShare; });
    if (splits.empty() || params_.model != "flows" || params_.search == "mip" ||
        Relaxation::sizeOf(node, true) <= params_.lpColumns)
      return branchAndCut_.search(std::move(node));
    const Split split = std::ranges::max(splits, {}, [&](const Split& s) { return pseudoCosts_.score(s); });
    for (const int side : {0, 1}) explore(split.child(problem_, node, side).sub, std::pair(split, side));
  }

  void splitPatterns(Subproblem sub) {
    const auto most = std::ranges::max_element(sub.options, {}, &std::vector<Domain>::size);
    const auto net = most - sub.options.begin();
    const auto picked = most->begin() + lagrangian_.picks()[net];
    Subproblem first = sub;
    first.options[net] = {*picked};
    most->erase(picked);
    explore(std::move(first));
    explore(std::move(sub));
  }

  const Problem& problem_;
  const ExactSettings& params_;
  Crossings crossings_;
  Counters counters_;
  Incumbent incumbent_;
  Lagrangian lagrangian_;
  SharedState context_;
  BranchAndCut branchAndCut_;
  Subproblem root_;
  PseudoCosts pseudoCosts_;
  int easyPasses_ = 0;
};

}  // namespace

ExactResult searchExactly(Routing& routing, std::span<const double> lengths, const ExactSettings& params,
                          const std::string& lpSolver, std::uint64_t seed, Monitor& monitor) {
  const Problem problem(routing, lengths);
  return Search(problem, routing, params, lpSolver, seed, monitor).run();
}

}  // namespace tollway::exact
