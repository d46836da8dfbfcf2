#include "engine/board/grid/tree.hpp"

#include <tuple>

#include "engine/base/partition.hpp"

namespace tollway::pcb {
namespace {

auto orderOf(GridSite site) { return std::tuple(site.layer, site.y, site.x); }

}  // namespace

BoardTerminal BoardTerminal::of(std::vector<Seed> seeds) {
  std::ranges::sort(seeds, {}, [](const Seed& seed) { return std::pair(orderOf(seed.site), seed.cost); });
  seeds.erase(std::ranges::unique(seeds, {}, &Seed::site).begin(), seeds.end());
  Window window;
  for (const Seed& seed : seeds) window.include(seed.site);
  return {std::move(seeds), window};
}

int BoardTerminal::entryCost(GridSite site) const {
  const auto found =
      std::ranges::lower_bound(seeds, orderOf(site), {}, [](const Seed& seed) { return orderOf(seed.site); });
  return found != seeds.end() && found->site == site ? found->cost : 0;
}

void BoardPath::measure() {
  window = {};
  for (const GridStep& step : steps) window.include(step.site);
}

void BoardPath::reverse() {
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) steps[i].wireType = steps[i + 1].wireType;
  steps.back().wireType = 0;
  std::ranges::reverse(steps);
  std::swap(ends[0], ends[1]);
  side = -side;
}

void BoardTree::add(BoardPath path) {
  path.measure();
  paths_.push_back(std::move(path));
}

BoardPath BoardTree::take(std::size_t index) {
  BoardPath path = std::move(paths_[index]);
  paths_.erase(paths_.begin() + static_cast<std::ptrdiff_t>(index));
  return path;
}

int BoardTree::jointAt(std::size_t index, std::size_t step) {
  BoardPath& path = paths_[index];
  if (step == 0) return path.ends[0];
  if (step + 1 == path.steps.size()) return path.ends[1];
  const int joint = newJoint();
  BoardPath rest{.steps = {path.steps.begin() + static_cast<std::ptrdiff_t>(step), path.steps.end()},
                 .ends = {joint, path.ends[1]},
                 .pending = path.pending};
  rest.steps.front().wireType = 0;
  path.steps.resize(step + 1);
  path.ends[1] = joint;
  path.measure();
  add(std::move(rest));
  return joint;
}

void BoardTree::simplify() {
  const std::vector<int> degree =
      pruneLeaves(paths_, &BoardPath::ends, joints_, [&](int joint) { return isTerminal(joint); });
  for (int joint = terminals_; joint < joints_; ++joint)
    if (degree[joint] == 2) mergeAt(joint);
}

void BoardTree::mergeAt(int joint) {
  const auto touches = [&](const BoardPath& path) { return path.ends[0] == joint || path.ends[1] == joint; };
  const auto first = std::ranges::find_if(paths_, touches);
  const auto second = std::find_if(first + 1, paths_.end(), touches);
  if (second == paths_.end() || first->side != 0 || second->side != 0) return;
  if (first->ends[1] != joint) first->reverse();
  if (second->ends[0] != joint) second->reverse();
  first->steps.insert(first->steps.end(), second->steps.begin() + 1, second->steps.end());
  first->ends[1] = second->ends[1];
  first->pending = first->pending || second->pending;
  first->measure();
  paths_.erase(second);
}

std::vector<int> BoardTree::components() const {
  Partition partition(joints_);
  for (const BoardPath& path : paths_) partition.unite(path.ends[0], path.ends[1]);
  return partition.labels();
}

int BoardTree::open() const {
  const std::vector<int> component = components();
  int count = 0;
  for (int terminal = 1; terminal < terminals_; ++terminal) count += component[terminal] == terminal ? 1 : 0;
  return count;
}

void BoardTree::encode(const BoardLattice& lattice, std::vector<StepId>& words) const {
  const auto put = [&](std::size_t word) { words.push_back(StepId{static_cast<std::uint32_t>(word)}); };
  std::vector<int> renumbered(joints_, -1);
  int next = terminals_;
  put(paths_.size());
  for (const BoardPath& path : paths_) {
    for (const int end : path.ends) {
      if (!isTerminal(end) && renumbered[end] < 0) renumbered[end] = next++;
      put(isTerminal(end) ? end : renumbered[end]);
    }
    put(path.side + 1);
    put(path.steps.size());
    for (const GridStep& step : path.steps) put(lattice.node(step.site) + step.wireType * maxNodes);
  }
}

BoardPath BoardTree::decodeSteps(const BoardLattice& lattice, StepId side, std::span<const StepId> steps) {
  BoardPath path{.side = static_cast<int>(idx(side)) - 1};
  path.steps.reserve(steps.size());
  for (const StepId word : steps)
    path.steps.push_back({lattice.site(idx(word) % maxNodes), static_cast<WireTypeId>(idx(word) / maxNodes)});
  path.measure();
  return path;
}

BoardTree BoardTree::decode(const BoardLattice& lattice, int terminals, std::span<const StepId>& words) {
  BoardTree tree(terminals);
  if (words.empty()) return tree;
  tree.paths_.resize(idx(words.front()));
  words = words.subspan(1);
  for (BoardPath& path : tree.paths_) {
    const std::array ends{static_cast<int>(idx(words[0])), static_cast<int>(idx(words[1]))};
    const std::span<const StepId> encoded = takeEncodedPath(words);
    path = decodeSteps(lattice, encoded.front(), encoded.subspan(2));
    path.ends = ends;
    tree.joints_ = std::max({tree.joints_, ends[0] + 1, ends[1] + 1});
  }
  return tree;
}

Cost costOf(const BlockageMap& blockages, const BoardCostModel& costModel,
            std::span<const BoardTerminal> terminals, const BoardTree& tree, const BoardPath& path) {
  Cost cost = costOf(blockages, costModel, path.steps);
  if (tree.isTerminal(path.ends[0])) cost += terminals[path.ends[0]].entryCost(path.siteAt(0));
  if (tree.isTerminal(path.ends[1])) cost += terminals[path.ends[1]].entryCost(path.siteAt(1));
  return cost;
}

}  // namespace tollway::pcb
