#include "engine/board/grid/tree.hpp"

#include <tuple>

namespace tollway::lattice {
namespace {

auto orderOf(Site site) { return std::tuple(site.layer, site.y, site.x); }

}  // namespace

void Terminal::settle() {
  std::ranges::sort(seeds, {}, [](const Seed& seed) { return std::pair(orderOf(seed.site), seed.cost); });
  seeds.erase(std::ranges::unique(seeds, {}, &Seed::site).begin(), seeds.end());
  for (const Seed& seed : seeds) window.include(seed.site);
}

int Terminal::entryCost(Site site) const {
  const auto found =
      std::ranges::lower_bound(seeds, orderOf(site), {}, [](const Seed& seed) { return orderOf(seed.site); });
  return found != seeds.end() && found->site == site ? found->cost : 0;
}

void Path::measure() {
  window = {};
  for (const Step& step : steps) window.include(step.site);
}

void Path::reverse() {
  for (std::size_t i = 0; i + 1 < steps.size(); ++i) steps[i].profile = steps[i + 1].profile;
  steps.back().profile = 0;
  std::ranges::reverse(steps);
  std::swap(ends[0], ends[1]);
  side = -side;
}

void Tree::add(Path path) {
  path.measure();
  paths_.push_back(std::move(path));
}

Path Tree::take(std::size_t index) {
  Path path = std::move(paths_[index]);
  paths_.erase(paths_.begin() + static_cast<std::ptrdiff_t>(index));
  return path;
}

int Tree::jointAt(std::size_t index, std::size_t step) {
  Path& path = paths_[index];
  if (step == 0) return path.ends[0];
  if (step + 1 == path.steps.size()) return path.ends[1];
  const int joint = newJoint();
  Path rest{.steps = {path.steps.begin() + static_cast<std::ptrdiff_t>(step), path.steps.end()},
            .ends = {joint, path.ends[1]},
            .pending = path.pending};
  rest.steps.front().profile = 0;
  path.steps.resize(step + 1);
  path.ends[1] = joint;
  path.measure();
  add(std::move(rest));
  return joint;
}

std::vector<int> Tree::degrees() const {
  std::vector<int> degree(joints_);
  for (const Path& path : paths_) {
    for (const int end : path.ends) ++degree[end];
  }
  return degree;
}

void Tree::simplify() {
  std::vector<int> degree;
  const auto dangles = [&](const Path& path) {
    return std::ranges::any_of(path.ends, [&](int end) { return !isTerminal(end) && degree[end] == 1; });
  };
  do {
    degree = degrees();
  } while (std::erase_if(paths_, dangles) > 0);
  for (int joint = terminals_; joint < joints_; ++joint) {
    if (degree[joint] == 2) mergeAt(joint);
  }
}

void Tree::mergeAt(int joint) {
  const auto touches = [&](const Path& path) { return path.ends[0] == joint || path.ends[1] == joint; };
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

std::vector<int> Tree::components() const {
  Partition partition(joints_);
  for (const Path& path : paths_) partition.unite(path.ends[0], path.ends[1]);
  std::vector<int> component(joints_);
  for (int joint = 0; joint < joints_; ++joint) component[joint] = partition.find(joint);
  return component;
}

int Tree::open() const {
  const std::vector<int> component = components();
  int count = 0;
  for (int terminal = 1; terminal < terminals_; ++terminal) count += component[terminal] == terminal ? 1 : 0;
  return count;
}

void Tree::encode(const Lattice& lattice, std::vector<StepId>& words) const {
  const auto put = [&](std::size_t word) { words.push_back(StepId{static_cast<std::uint32_t>(word)}); };
  std::vector<int> renumbered(joints_, -1);
  int next = terminals_;
  put(paths_.size());
  for (const Path& path : paths_) {
    for (const int end : path.ends) {
      if (!isTerminal(end) && renumbered[end] < 0) renumbered[end] = next++;
      put(isTerminal(end) ? end : renumbered[end]);
    }
    put(path.side + 1);
    put(path.steps.size());
    for (const Step& step : path.steps) put(lattice.node(step.site) + step.profile * mostNodes);
  }
}

Path Tree::decodePath(const Lattice& lattice, std::span<const StepId> words) {
  Path path{.side = static_cast<int>(idx(words.front())) - 1};
  path.steps.reserve(words.size() - 2);
  for (const StepId word : words.subspan(2))
    path.steps.push_back({lattice.site(idx(word) % mostNodes), static_cast<Profile>(idx(word) / mostNodes)});
  path.measure();
  return path;
}

Tree Tree::decode(const Lattice& lattice, int terminals, std::span<const StepId>& words) {
  Tree tree(terminals);
  if (words.empty()) return tree;
  tree.paths_.resize(idx(words.front()));
  words = words.subspan(1);
  for (Path& path : tree.paths_) {
    const std::array ends{static_cast<int>(idx(words[0])), static_cast<int>(idx(words[1]))};
    path = decodePath(lattice, takeEncodedPath(words));
    path.ends = ends;
    tree.joints_ = std::max({tree.joints_, ends[0] + 1, ends[1] + 1});
  }
  return tree;
}

Cost costOf(const Terrain& terrain, const Traveller& traveller, std::span<const Terminal> terminals,
            const Tree& tree, const Path& path) {
  Cost cost = costOf(terrain, traveller, path.steps);
  if (tree.isTerminal(path.ends[0])) cost += terminals[path.ends[0]].entryCost(path.steps.front().site);
  if (tree.isTerminal(path.ends[1])) cost += terminals[path.ends[1]].entryCost(path.steps.back().site);
  return cost;
}

}  // namespace tollway::lattice
