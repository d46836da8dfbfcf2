#include "engine/board/search/tree_search.hpp"

#include <climits>

namespace tollway::pcb {
namespace {

/// Places of the smaller part from which the nearest place of the larger one is sought.
constexpr std::size_t aimSamples = 8;
/// A window also grows by the distance to be covered, over this.
constexpr int spanPerMargin = 8;
constexpr int maxAstarWeight = 2 * plainWeight;
/// Each exchange walks the whole tree, so a net of thousands of paths has only some exchanged at one visit.
constexpr std::size_t maxTreeWork = 1'000'000;

int gapCost(const Window& window, GridSite site) {
  return octileCost(std::max({window.left - site.x, site.x - window.right, 0}),
                    std::max({window.top - site.y, site.y - window.bottom, 0}));
}

int layerChangeCost(const BoardCostModel& costModel) {
  return costModel.vias.empty() ? INT_MAX / 4 : costModel.vias.front().cost;
}

void aimAtCheapest(const BoardTerminal& terminal, SeedSet& seedSet) {
  seedSet.seeds = terminal.seeds;
  seedSet.aim = terminal.cheapestSite();
  seedSet.layers = 0;
  for (const Seed& seed : terminal.seeds) seedSet.layers |= 1U << seed.site.layer;
}

}  // namespace

template <typename Belongs>
TreePart BoardTreeSearch::partOf(const SearchContext& context, const BoardTree& tree, Belongs belongs) {
  TreePart part;
  for (int terminal = 0; terminal < std::ssize(context.terminals); ++terminal)
    if (belongs(terminal)) part.terminals.push_back(terminal);
  for (int path = 0; path < std::ssize(tree.paths()); ++path)
    if (belongs(tree.paths()[path].ends[0])) part.paths.push_back(path);
  return part;
}

/// Calls `visit(seed, origin)` for the seeds of those terminals and paths whose windows are `wanted`.
template <typename Wanted, typename Visit>
void BoardTreeSearch::forEachSeed(const SearchContext& context, const BoardTree& tree, const TreePart& part,
                                  Wanted wanted, Visit visit) const {
  for (const int terminal : part.terminals) {
    if (!wanted(context.terminals[terminal].window)) continue;
    for (const Seed& seed : context.terminals[terminal].seeds) visit(seed, SeedOrigin{.terminal = terminal});
  }
  for (const int index : part.paths) {
    const BoardPath& path = tree.paths()[index];
    if (path.side != 0 || !wanted(path.window)) continue;
    for (int step = 0; step < std::ssize(path.steps); ++step) {
      const auto [site, wireType] = path.steps[step];
      // Such a tree has no branch points, so an end that is no terminal is where the path was cut.
      const bool cutEnd = (step == 0 && !tree.isTerminal(path.ends[0])) ||
                          (step + 1 == std::ssize(path.steps) && !tree.isTerminal(path.ends[1]));
      if (context.costModel.branchesAtTerminals && !cutEnd) continue;
      // Joining a via costs its toll. Otherwise each path at a congested via would see no gain in leaving it.
      const int atVia = step > 0 && blockages_.isVia(wireType) ? step : step + 1;
      const bool onVia = atVia < std::ssize(path.steps) && blockages_.isVia(path.steps[atVia].wireType);
      const int toll =
          onVia ? context.congestion.toll(blockages_.place(path.steps[atVia].wireType, site)) : 0;
      visit(Seed{site, toll}, SeedOrigin{.path = index, .step = step});
      if (!onVia || atVia != step) continue;
      const ViaOption& via = *std::ranges::find(context.costModel.vias, wireType, &ViaOption::wireType);
      for (GridLayer layer = via.top; layer <= via.bottom; ++layer) {
        if (layer == site.layer || layer == path.steps[step - 1].site.layer) continue;
        visit(Seed{GridSite::at(site.x, site.y, layer), toll},
              SeedOrigin{.path = index, .step = step, .via = wireType});
      }
    }
  }
}

/// Aims `seedSet` at the seed of `part` that is nearest to the aim of `from`, and returns how near that is.
int BoardTreeSearch::aimAtNearest(const SearchContext& context, const BoardTree& tree, const TreePart& part,
                                  const SeedSet& from, SeedSet& seedSet) const {
  const int via = layerChangeCost(context.costModel);
  int best = INT_MAX;
  seedSet.layers = 0;
  const auto near = [&](const Window& window) { return gapCost(window, from.aim) <= best; };
  forEachSeed(context, tree, part, near, [&](const Seed& seed, const SeedOrigin&) {
    // Counting the entry twice draws the aim to the middle of a pad, where the estimate is exact.
    const int cost = octileCost(seed.site.x - from.aim.x, seed.site.y - from.aim.y) + 2 * seed.cost +
                     ((from.layers >> seed.site.layer & 1) != 0 ? 0 : via);
    if (cost < best) {
      best = cost;
      seedSet.aim = seed.site;
      seedSet.layers = 1U << seed.site.layer;
    }
  });
  if (best == INT_MAX) return best;
  const auto around = [&](const Window& window) { return gapCost(window, seedSet.aim) <= diagonalCost; };
  forEachSeed(context, tree, part, around, [&](const Seed& seed, const SeedOrigin&) {
    if (std::abs(seed.site.x - seedSet.aim.x) <= 1 && std::abs(seed.site.y - seedSet.aim.y) <= 1)
      seedSet.layers |= 1U << seed.site.layer;
  });
  return best;
}

/// Aims the two seed sets at places where the parts come close, unless either has no seeds. Returns how far
/// from the small part it had to look, as a cost.
std::optional<int> BoardTreeSearch::aim(const SearchContext& context, const BoardTree& tree,
                                        const TreePart& large, const TreePart& small) {
  std::vector<GridSite> places;
  for (const int terminal : small.terminals) {
    const std::vector<Seed>& seeds = context.terminals[terminal].seeds;
    if (!seeds.empty()) places.push_back(seeds[seeds.size() / 2].site);
  }
  if (places.empty()) return {};
  int best = INT_MAX;
  int farthest = 0;
  SeedSet start{.layers = ~0U};
  SeedSet far;
  SeedSet near;
  for (std::size_t i = 0; i < places.size(); i += (places.size() - 1) / aimSamples + 1) {
    start.aim = places[i];
    farthest = std::max(farthest, aimAtNearest(context, tree, large, start, far));
    if (far.layers == 0) return {};
    aimAtNearest(context, tree, small, far, near);
    const int cost = octileCost(far.aim.x - near.aim.x, far.aim.y - near.aim.y);
    if (cost < best) {
      best = cost;
      seedSets_[1].aim = near.aim;
      seedSets_[1].layers = near.layers;
    }
  }
  return std::max(farthest, aimAtNearest(context, tree, large, seedSets_[1], seedSets_[0]));
}

/// Looks ever further round the smallest part, until nothing beyond could be nearer.
bool BoardTreeSearch::aimFromSmallest(const SearchContext& context, const BoardTree& tree, Forest& forest) {
  const TreePart& small = forest.smallest();
  const Window own = forest.windowOf(small);
  if (own == Window()) return false;
  for (int reach = 2 * forest.spacing();; reach *= 2) {
    // One cell more shows the layers beside the aim.
    const Window view = blockages_.lattice().grown(own, reach + 1);
    const std::optional<int> farthest = aim(context, tree, forest.othersIn(view), small);
    if (view == blockages_.lattice().whole()) return farthest.has_value();
    if (farthest && *farthest <= reach * straightCost) return true;
  }
}

Window BoardTreeSearch::windowOfAims(const SearchContext& context, Window window) const {
  window.include(seedSets_[0].aim);
  window.include(seedSets_[1].aim);
  const int span = std::max(window.right - window.left, window.bottom - window.top);
  return blockages_.lattice().grown(window, context.margin + span / spanPerMargin);
}

void BoardTreeSearch::gather(const SearchContext& context, const BoardTree& tree, const TreePart& part,
                             const Window& view, int side) {
  seedSets_[side].seeds.clear();
  origins_[side].clear();
  const auto inView = [&](const Window& window) { return window.meets(view); };
  forEachSeed(context, tree, part, inView, [&](const Seed& seed, const SeedOrigin& origin) {
    seedSets_[side].seeds.push_back(seed);
    origins_[side].push_back(origin);
  });
}

std::optional<BoardTreeSearch::FoundPath> BoardTreeSearch::link(const SearchContext& context,
                                                                const BoardTree& tree, const TreePart& large,
                                                                const TreePart& small,
                                                                const SearchLimits& limits) {
  gather(context, tree, large, limits.window, 0);
  gather(context, tree, small, limits.window, 1);
  return linkSeedSets(context, limits);
}

std::optional<BoardTreeSearch::FoundPath> BoardTreeSearch::linkSeedSets(const SearchContext& context,
                                                                        SearchLimits limits) {
  if (context.prepare) context.prepare(limits.window);
  if (context.crossesPlanes) limits.planeLayers = ~GridLayerMask{0};
  FoundPath link;
  if (!search_.find(context.costModel, context.congestion, seedSets_[0], seedSets_[1], limits, link.steps))
    return {};
  for (int side = 0; side < 2; ++side) {
    const GridSite end = (side == 0 ? link.steps.front() : link.steps.back()).site;
    int cheapest = INT_MAX;
    for (std::size_t i = 0; i < origins_[side].size(); ++i) {
      const Seed& seed = seedSets_[side].seeds[i];
      if (seed.site == end && seed.cost < cheapest) {
        cheapest = seed.cost;
        link.origins[side] = origins_[side][i];
      }
    }
  }
  return link;
}

void BoardTreeSearch::attach(BoardTree& tree, FoundPath link) {
  BoardPath path{.steps = std::move(link.steps)};
  for (const SeedOrigin& origin : link.origins) {
    path.reverse();
    if (origin.via != 0)
      path.steps.push_back({tree.paths()[origin.path].steps[origin.step].site, origin.via});
    path.ends[1] = origin.terminal >= 0 ? origin.terminal : tree.jointAt(origin.path, origin.step);
  }
  tree.add(std::move(path));
}

void BoardTreeSearch::connect(const SearchContext& context, BoardTree& tree) {
  Forest forest(context.terminals, tree);
  const auto linkWithin = [&](const Window& window) {
    return link(context, tree, forest.othersIn(window), forest.smallest(),
                {.window = window, .astarWeight = context.astarWeight, .corridor = context.corridor});
  };
  while (forest.divided()) {
    std::optional<FoundPath> found;
    if (aimFromSmallest(context, tree, forest)) {
      Window window = windowOfAims(context);
      if (context.corridor != nullptr && context.terminals.size() == 2)
        window.include(context.corridor->window);
      const Window whole = blockages_.lattice().whole();
      found = linkWithin(window);
      if (!found && window != whole) found = linkWithin(whole);
    }
    if (found) {
      const SeedOrigin other = found->origins[0];
      attach(tree, std::move(*found));
      forest.noteLink(other.terminal, other.path);
    } else {
      forest.dropSmallest();
    }
  }
  tree.simplify();
}

bool BoardTreeSearch::exchangePending(const SearchContext& context, BoardTree& tree) {
  bool changed = false;
  for (std::size_t work = 0; work < maxTreeWork; work += tree.paths().size()) {
    const auto next = std::ranges::find_if(tree.paths(), &BoardPath::pending);
    if (next == tree.paths().end()) break;
    next->pending = false;
    changed = exchange(context, tree, next - tree.paths().begin(), true) || changed;
  }
  return changed;
}

/// Whether there is a conflict at either end of the move that leads to this step.
bool BoardTreeSearch::blamed(const SearchContext& context, const BoardPath& path, std::size_t step) const {
  const WireTypeId wireType = path.steps[step].wireType;
  return context.congestion.blames(blockages_.place(wireType, path.steps[step].site)) ||
         context.congestion.blames(blockages_.place(wireType, path.steps[step - 1].site));
}

bool BoardTreeSearch::exchangeAtConflicts(const SearchContext& context, BoardTree& tree, int reach) {
  std::vector<GridSite> sites;
  for (const BoardPath& path : tree.paths()) {
    for (std::size_t step = 1; path.side == 0 && step < path.steps.size(); ++step)
      if (blamed(context, path, step))
        sites.insert(sites.end(), {path.steps[step].site, path.steps[step - 1].site});
  }
  bool changed = false;
  while (!sites.empty()) {
    const GridSite site = sites.back();
    sites.pop_back();
    for (std::size_t index = 0; index < tree.paths().size(); ++index) {
      const BoardPath& path = tree.paths()[index];
      if (path.side != 0 || !path.window.contains(site)) continue;
      const int size = static_cast<int>(path.steps.size());
      int first = 1;
      while (first < size && !((path.steps[first].site == site || path.steps[first - 1].site == site) &&
                               blamed(context, path, first)))
        ++first;
      if (first == size) continue;
      int last = first;
      for (int step = first; step > 0 && step > first - reach; --step)
        first = blamed(context, path, step) ? step : first;
      for (int step = last; step < size && step < last + reach; ++step)
        last = blamed(context, path, step) ? step : last;
      // A short remainder is ripped up too.
      first = first < reach * 3 / 2 ? 0 : first - reach;
      last = size - last < reach * 3 / 2 ? size - 1 : last + reach;
      const auto stretch = std::span(path.steps).subspan(first, last - first + 1);
      std::erase_if(sites, [&](GridSite other) {
        return path.window.contains(other) && std::ranges::count(stretch, other, &GridStep::site) > 0;
      });
      tree.jointAt(index, last);
      tree.jointAt(index, first);
      if (exchange(context, tree, first == 0 ? index : tree.paths().size() - 1,
                   first == 0 && last == size - 1))
        changed = true;
      else
        tree.simplify();
      break;
    }
  }
  return changed;
}

bool BoardTreeSearch::exchange(const SearchContext& context, BoardTree& tree, std::size_t index,
                               bool wholePath) {
  BoardPath old = tree.take(index);
  const Cost before = costOf(blockages_, context.costModel, context.terminals, tree, old) +
                      tollOf(blockages_, context.congestion, old.steps);
  const std::vector<int> component = tree.components();
  TreePart large = partOf(
      context, tree, [&](int joint) { return component[joint] == component[old.ends[0]]; });
  TreePart small =
      partOf(context, tree, [&](int joint) { return component[joint] == component[old.ends[1]]; });
  if (large.terminals.size() < small.terminals.size()) {
    std::swap(large, small);
    old.reverse();
  }
  for (const int side : {0, 1}) {
    seedSets_[side].aim = old.siteAt(side);
    seedSets_[side].layers = 1U << seedSets_[side].aim.layer;
  }
  std::optional<FoundPath> found;
  if (!wholePath || aim(context, tree, large, small)) {
    const int astarWeight =
        std::min<int>(context.astarWeight + std::ssize(old.steps) / context.stepsPerWeight, maxAstarWeight);
    GridLayerMask layers = 0;
    for (const GridStep& step : old.steps) layers |= 1U << step.site.layer;
    found = link(context, tree, large, small,
                 {.window = windowOfAims(context, old.window),
                  .bound = before - straightCost / 4,
                  .astarWeight = astarWeight,
                  .planeLayers = layers});
  }
  if (!found) {
    tree.add(std::move(old));
    return false;
  }
  attach(tree, std::move(*found));
  tree.simplify();
  return true;
}

bool BoardTreeSearch::join(const SearchContext& context, BoardTree& tree, const std::array<JoinEnd, 2>& ends,
                           Cost bound) {
  for (const int side : {0, 1}) {
    if (ends[side].terminal.seeds.empty()) return false;
    aimAtCheapest(ends[side].terminal, seedSets_[side]);
  }
  const SearchLimits limits{
      .window = windowOfAims(context), .bound = bound, .astarWeight = context.astarWeight};
  const std::vector<int> component = tree.components();
  for (const int side : {0, 1}) {
    const int own = ends[side].joint;
    origins_[side].assign(seedSets_[side].seeds.size(), {.terminal = own});
    if (!tree.isTerminal(own)) continue;
    gather(context, tree,
           partOf(context, tree, [&](int joint) { return component[joint] == component[own]; }),
           limits.window, side);
  }
  std::optional<FoundPath> found = linkSeedSets(context, limits);
  if (found) attach(tree, std::move(*found));
  return found.has_value();
}

std::vector<GridStep> BoardTreeSearch::between(const SearchContext& context, const BoardTerminal& from,
                                               const BoardTerminal& to) {
  std::vector<GridStep> steps;
  if (from.seeds.empty() || to.seeds.empty()) return steps;
  aimAtCheapest(from, seedSets_[0]);
  aimAtCheapest(to, seedSets_[1]);
  const SearchLimits limits{.window = windowOfAims(context), .astarWeight = context.astarWeight};
  if (context.prepare) context.prepare(limits.window);
  search_.find(context.costModel, context.congestion, seedSets_[0], seedSets_[1], limits, steps);
  return steps;
}

}  // namespace tollway::pcb
