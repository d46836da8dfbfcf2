#include "engine/board/search/tree_search.hpp"

#include <climits>

namespace tollway::lattice {
namespace {

/// Places of the smaller part from which the nearest place of the larger one is sought.
constexpr std::size_t aimSamples = 8;
/// A window also grows by the distance to be covered, over this.
constexpr int spanPerMargin = 4;
constexpr int mostGreed = 2 * plainWeight;
/// Each exchange walks the whole tree, so a net of thousands of paths has only some exchanged at one visit.
constexpr std::size_t mostTreeWork = 1'000'000;

int gapCost(const Window& window, Site site) {
  return octileCost(std::max({window.left - site.x, site.x - window.right, 0}),
                    std::max({window.top - site.y, site.y - window.bottom, 0}));
}

int layerChangeCost(const Traveller& traveller) {
  return traveller.vias.empty() ? INT_MAX / 4 : traveller.vias.front().cost;
}

void aimAtCheapest(const Terminal& terminal, Shore& shore) {
  shore.seeds = terminal.seeds;
  shore.aim = std::ranges::min(terminal.seeds, {}, &Seed::cost).site;
  shore.layers = 0;
  for (const Seed& seed : terminal.seeds) shore.layers |= 1U << seed.site.layer;
}

}  // namespace

template <typename Belongs>
TreeSearch::Part TreeSearch::partOf(const Journey& journey, const Tree& tree, Belongs belongs) {
  Part part;
  for (int terminal = 0; terminal < std::ssize(journey.terminals); ++terminal) {
    if (belongs(terminal)) part.terminals.push_back(terminal);
  }
  for (int path = 0; path < std::ssize(tree.paths()); ++path) {
    if (belongs(tree.paths()[path].ends[0])) part.paths.push_back(path);
  }
  return part;
}

/// Calls `visit(seed, origin)` for the seeds of those terminals and paths whose windows are `wanted`.
template <typename Wanted, typename Visit>
void TreeSearch::forEachSeed(const Journey& journey, const Tree& tree, const Part& part, Wanted wanted,
                             Visit visit) const {
  for (const int terminal : part.terminals) {
    if (!wanted(journey.terminals[terminal].window)) continue;
    for (const Seed& seed : journey.terminals[terminal].seeds) visit(seed, Origin{.terminal = terminal});
  }
  for (const int index : part.paths) {
    const Path& path = tree.paths()[index];
    if (path.side != 0 || !wanted(path.window)) continue;
    for (int step = 0; step < std::ssize(path.steps); ++step) {
      const auto [site, profile] = path.steps[step];
      // Joining a via costs its toll. If that were free, no path could be the first to leave a shared one.
      const int atVia = step > 0 && terrain_.isVia(profile) ? step : step + 1;
      const bool onVia = atVia < std::ssize(path.steps) && terrain_.isVia(path.steps[atVia].profile);
      const int toll = onVia ? journey.tariff.toll(terrain_.place(path.steps[atVia].profile, site)) : 0;
      visit(Seed{site, toll}, Origin{.path = index, .step = step});
      if (!onVia || atVia != step) continue;
      const ViaOption& via = *std::ranges::find(journey.traveller.vias, profile, &ViaOption::profile);
      for (int layer = via.top; layer <= via.bottom; ++layer) {
        if (layer == site.layer || layer == path.steps[step - 1].site.layer) continue;
        visit(Seed{Site::at(site.x, site.y, layer), toll},
              Origin{.path = index, .step = step, .via = profile});
      }
    }
  }
}

/// Aims `shore` at the seed of `part` that is nearest to the aim of `from`, and returns how near that is.
int TreeSearch::aimAtNearest(const Journey& journey, const Tree& tree, const Part& part, const Shore& from,
                             Shore& shore) const {
  const int via = layerChangeCost(journey.traveller);
  int best = INT_MAX;
  shore.layers = 0;
  const auto near = [&](const Window& window) { return gapCost(window, from.aim) <= best; };
  forEachSeed(journey, tree, part, near, [&](const Seed& seed, const Origin&) {
    // Counting the entry twice draws the aim to the middle of a pad, where the estimate is exact.
    const int cost = octileCost(seed.site.x - from.aim.x, seed.site.y - from.aim.y) + 2 * seed.cost +
                     ((from.layers >> seed.site.layer & 1) != 0 ? 0 : via);
    if (cost < best) {
      best = cost;
      shore.aim = seed.site;
      shore.layers = 1U << seed.site.layer;
    }
  });
  if (best == INT_MAX) return best;
  const auto around = [&](const Window& window) { return gapCost(window, shore.aim) <= diagonalCost; };
  forEachSeed(journey, tree, part, around, [&](const Seed& seed, const Origin&) {
    if (std::abs(seed.site.x - shore.aim.x) <= 1 && std::abs(seed.site.y - shore.aim.y) <= 1) {
      shore.layers |= 1U << seed.site.layer;
    }
  });
  return best;
}

/// Aims the two shores at places where the parts come close, unless either has no seeds. Returns how far from
/// the small part it had to look, as a cost.
std::optional<int> TreeSearch::aim(const Journey& journey, const Tree& tree, const Part& large,
                                   const Part& small) {
  std::vector<Site> places;
  for (const int terminal : small.terminals) {
    const std::vector<Seed>& seeds = journey.terminals[terminal].seeds;
    if (!seeds.empty()) places.push_back(seeds[seeds.size() / 2].site);
  }
  if (places.empty()) return {};
  int best = INT_MAX;
  int farthest = 0;
  Shore start{.layers = ~0U};
  Shore far;
  Shore near;
  for (std::size_t i = 0; i < places.size(); i += (places.size() - 1) / aimSamples + 1) {
    start.aim = places[i];
    farthest = std::max(farthest, aimAtNearest(journey, tree, large, start, far));
    if (far.layers == 0) return {};
    aimAtNearest(journey, tree, small, far, near);
    const int cost = octileCost(far.aim.x - near.aim.x, far.aim.y - near.aim.y);
    if (cost < best) {
      best = cost;
      shores_[1].aim = near.aim;
      shores_[1].layers = near.layers;
    }
  }
  return std::max(farthest, aimAtNearest(journey, tree, large, shores_[1], shores_[0]));
}

/// Looks ever further round the smallest part, until nothing beyond could be nearer.
bool TreeSearch::aimFromSmallest(const Journey& journey, const Tree& tree, Forest& forest) {
  const Part& small = forest.smallest();
  const Window own = forest.windowOf(small);
  if (own == Window()) return false;
  for (int reach = 2 * forest.spacing();; reach *= 2) {
    // One cell more shows the layers beside the aim.
    const Window view = terrain_.lattice().grown(own, reach + 1);
    const std::optional<int> farthest = aim(journey, tree, forest.othersIn(view), small);
    if (view == terrain_.lattice().whole()) return farthest.has_value();
    if (farthest && *farthest <= reach * straightCost) return true;
  }
}

Window TreeSearch::windowOfAims(const Journey& journey, Window window) const {
  window.include(shores_[0].aim);
  window.include(shores_[1].aim);
  const int span = std::max(window.right - window.left, window.bottom - window.top);
  return terrain_.lattice().grown(window, journey.margin + span / spanPerMargin);
}

void TreeSearch::gather(const Journey& journey, const Tree& tree, const Part& part, const Window& view,
                        int side) {
  shores_[side].seeds.clear();
  origins_[side].clear();
  const auto inView = [&](const Window& window) { return window.meets(view); };
  forEachSeed(journey, tree, part, inView, [&](const Seed& seed, const Origin& origin) {
    shores_[side].seeds.push_back(seed);
    origins_[side].push_back(origin);
  });
}

std::optional<TreeSearch::Link> TreeSearch::link(const Journey& journey, const Tree& tree, const Part& large,
                                                 const Part& small, const SearchLimits& limits) {
  gather(journey, tree, large, limits.window, 0);
  gather(journey, tree, small, limits.window, 1);
  return linkShores(journey, limits);
}

std::optional<TreeSearch::Link> TreeSearch::linkShores(const Journey& journey, const SearchLimits& limits) {
  if (journey.prepare) journey.prepare(limits.window);
  Link link;
  if (!search_.find(journey.traveller, journey.tariff, shores_[0], shores_[1], limits, link.steps)) return {};
  for (int side = 0; side < 2; ++side) {
    const Site end = (side == 0 ? link.steps.front() : link.steps.back()).site;
    int cheapest = INT_MAX;
    for (std::size_t i = 0; i < origins_[side].size(); ++i) {
      const Seed& seed = shores_[side].seeds[i];
      if (seed.site == end && seed.cost < cheapest) {
        cheapest = seed.cost;
        link.origins[side] = origins_[side][i];
      }
    }
  }
  return link;
}

void TreeSearch::attach(Tree& tree, Link link) {
  Path path{.steps = std::move(link.steps)};
  for (const Origin& origin : link.origins) {
    path.reverse();
    if (origin.via != 0)
      path.steps.push_back({tree.paths()[origin.path].steps[origin.step].site, origin.via});
    path.ends[1] = origin.terminal >= 0 ? origin.terminal : tree.jointAt(origin.path, origin.step);
  }
  tree.add(std::move(path));
}

void TreeSearch::connect(const Journey& journey, Tree& tree) {
  Forest forest(journey.terminals, tree);
  const auto linkWithin = [&](const Window& window) {
    return link(journey, tree, forest.othersIn(window), forest.smallest(),
                {.window = window, .greed = journey.greed});
  };
  while (forest.divided()) {
    std::optional<Link> found;
    if (aimFromSmallest(journey, tree, forest)) {
      const Window window = windowOfAims(journey);
      const Window whole = terrain_.lattice().whole();
      found = linkWithin(window);
      if (!found && window != whole) found = linkWithin(whole);
    }
    if (found) {
      const Origin other = found->origins[0];
      attach(tree, std::move(*found));
      forest.noteLink(other.terminal, other.path);
    } else {
      forest.dropSmallest();
    }
  }
  tree.simplify();
}

bool TreeSearch::exchangePending(const Journey& journey, Tree& tree) {
  bool changed = false;
  for (std::size_t work = 0; work < mostTreeWork; work += tree.paths().size()) {
    const auto next = std::ranges::find_if(tree.paths(), &Path::pending);
    if (next == tree.paths().end()) break;
    next->pending = false;
    changed = exchange(journey, tree, next - tree.paths().begin(), true) || changed;
  }
  return changed;
}

/// Whether there is a conflict at either end of the move that leads to this step.
bool TreeSearch::blamed(const Journey& journey, const Path& path, std::size_t step) const {
  const Profile profile = path.steps[step].profile;
  return journey.tariff.blames(terrain_.place(profile, path.steps[step].site)) ||
         journey.tariff.blames(terrain_.place(profile, path.steps[step - 1].site));
}

bool TreeSearch::exchangeAtConflicts(const Journey& journey, Tree& tree, int reach) {
  std::vector<Site> sites;
  for (const Path& path : tree.paths()) {
    for (std::size_t step = 1; path.side == 0 && step < path.steps.size(); ++step) {
      if (blamed(journey, path, step))
        sites.insert(sites.end(), {path.steps[step].site, path.steps[step - 1].site});
    }
  }
  bool changed = false;
  while (!sites.empty()) {
    const Site site = sites.back();
    sites.pop_back();
    for (std::size_t index = 0; index < tree.paths().size(); ++index) {
      const Path& path = tree.paths()[index];
      if (path.side != 0 || !path.window.contains(site)) continue;
      const int size = static_cast<int>(path.steps.size());
      int first = 1;
      while (first < size && !((path.steps[first].site == site || path.steps[first - 1].site == site) &&
                               blamed(journey, path, first)))
        ++first;
      if (first == size) continue;
      int last = first;
      for (int step = first; step > 0 && step > first - reach; --step)
        first = blamed(journey, path, step) ? step : first;
      for (int step = last; step < size && step < last + reach; ++step)
        last = blamed(journey, path, step) ? step : last;
      // A short rest is not worth keeping.
      first = first < reach * 3 / 2 ? 0 : first - reach;
      last = size - last < reach * 3 / 2 ? size - 1 : last + reach;
      const auto stretch = std::span(path.steps).subspan(first, last - first + 1);
      std::erase_if(sites, [&](Site other) {
        return path.window.contains(other) && std::ranges::count(stretch, other, &Step::site) > 0;
      });
      tree.jointAt(index, last);
      tree.jointAt(index, first);
      if (exchange(journey, tree, first == 0 ? index : tree.paths().size() - 1,
                   first == 0 && last == size - 1)) {
        changed = true;
      } else {
        tree.simplify();
      }
      break;
    }
  }
  return changed;
}

bool TreeSearch::exchange(const Journey& journey, Tree& tree, std::size_t index, bool wholePath) {
  Path old = tree.take(index);
  const Cost before = costOf(terrain_, journey.traveller, journey.terminals, tree, old) +
                      tollOf(terrain_, journey.tariff, old.steps);
  const std::vector<int> component = tree.components();
  Part large = partOf(journey, tree, [&](int joint) { return component[joint] == component[old.ends[0]]; });
  Part small = partOf(journey, tree, [&](int joint) { return component[joint] == component[old.ends[1]]; });
  if (large.terminals.size() < small.terminals.size()) {
    std::swap(large, small);
    old.reverse();
  }
  for (const int side : {0, 1}) {
    shores_[side].aim = (side == 0 ? old.steps.front() : old.steps.back()).site;
    shores_[side].layers = 1U << shores_[side].aim.layer;
  }
  std::optional<Link> found;
  if (!wholePath || aim(journey, tree, large, small)) {
    const int greed = std::min<int>(journey.greed + std::ssize(old.steps) / journey.stepsPerGreed, mostGreed);
    found = link(
        journey, tree, large, small,
        {.window = windowOfAims(journey, old.window), .bound = before - straightCost / 4, .greed = greed});
  }
  if (!found) {
    tree.add(std::move(old));
    return false;
  }
  attach(tree, std::move(*found));
  tree.simplify();
  return true;
}

bool TreeSearch::join(const Journey& journey, Tree& tree, const std::array<End, 2>& ends, Cost bound) {
  for (const int side : {0, 1}) {
    if (ends[side].terminal.seeds.empty()) return false;
    aimAtCheapest(ends[side].terminal, shores_[side]);
  }
  const SearchLimits limits{.window = windowOfAims(journey), .bound = bound, .greed = journey.greed};
  const std::vector<int> component = tree.components();
  for (const int side : {0, 1}) {
    const int own = ends[side].joint;
    origins_[side].assign(shores_[side].seeds.size(), {.terminal = own});
    if (!tree.isTerminal(own)) continue;
    gather(journey, tree,
           partOf(journey, tree, [&](int joint) { return component[joint] == component[own]; }),
           limits.window, side);
  }
  std::optional<Link> found = linkShores(journey, limits);
  if (found) attach(tree, std::move(*found));
  return found.has_value();
}

std::vector<Step> TreeSearch::between(const Journey& journey, const Terminal& from, const Terminal& to) {
  std::vector<Step> steps;
  if (from.seeds.empty() || to.seeds.empty()) return steps;
  aimAtCheapest(from, shores_[0]);
  aimAtCheapest(to, shores_[1]);
  const SearchLimits limits{.window = windowOfAims(journey), .greed = journey.greed};
  if (journey.prepare) journey.prepare(limits.window);
  search_.find(journey.traveller, journey.tariff, shores_[0], shores_[1], limits, steps);
  return steps;
}

}  // namespace tollway::lattice
