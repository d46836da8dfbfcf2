#include "engine/board/search/forest.hpp"

#include <cmath>

namespace tollway::pcb {
namespace {

Box cellBox(const Window& window) { return {{window.left, window.top}, {window.right, window.bottom}}; }

void absorb(std::vector<int>& into, std::vector<int>& from) {
  if (into.size() < from.size()) into.swap(from);
  into.insert(into.end(), from.begin(), from.end());
  from = std::vector<int>();
}

void putInOrder(TreePart& part) {
  std::ranges::sort(part.terminals);
  std::ranges::sort(part.paths);
}

}  // namespace

Forest::Forest(std::span<const BoardTerminal> terminals, const BoardTree& tree)
    : terminals_(terminals),
      tree_(tree),
      names_(terminals.size()),
      parts_(terminals.size()),
      dropped_(terminals.size()) {
  Box bounds;
  for (const BoardTerminal& terminal : terminals)
    if (!terminal.seeds.empty()) bounds.include(cellBox(terminal.window));
  index_ = geo::BoxIndex(bounds, terminals.size());
  if (!bounds.empty())
    spacing_ += static_cast<int>(std::max(bounds.width(), bounds.height()) / std::sqrt(terminals.size()));

  const std::vector<int> component = tree.components();
  for (int terminal = 0; terminal < std::ssize(terminals); ++terminal) {
    names_.unite(terminal, component[terminal]);
    parts_[component[terminal]].terminals.push_back(terminal);
    if (!terminals[terminal].seeds.empty()) index_.insert(terminal, cellBox(terminals[terminal].window));
  }
  for (const BoardPath& path : tree.paths())
    addPath(tree.isTerminal(component[path.ends[0]]) ? component[path.ends[0]] : -1);
  for (int terminal = 0; terminal < std::ssize(terminals); ++terminal)
    if (component[terminal] == terminal) waiting_.insert(rankOf(terminal));
}

void Forest::addPath(int owner) {
  const auto path = static_cast<int>(owners_.size());
  owners_.push_back(owner);
  if (owner < 0) return;
  parts_[owner].paths.push_back(path);
  index_.insert(static_cast<int>(terminals_.size()) + path, cellBox(tree_.paths()[path].window));
}

const TreePart& Forest::smallest() {
  putInOrder(parts_[smallestName()]);
  return parts_[smallestName()];
}

Window Forest::windowOf(const TreePart& part) const {
  Window window;
  for (const int terminal : part.terminals) window.include(terminals_[terminal].window);
  for (const int path : part.paths) window.include(tree_.paths()[path].window);
  return window;
}

TreePart Forest::othersIn(const Window& window) {
  TreePart others;
  index_.forEach(cellBox(window), [&](int item) {
    const int path = item - static_cast<int>(terminals_.size());
    const int name = names_.find(path < 0 ? item : owners_[path]);
    if (name == smallestName() || dropped_[name]) return;
    (path < 0 ? others.terminals : others.paths).push_back(path < 0 ? item : path);
  });
  putInOrder(others);
  return others;
}

void Forest::noteLink(int terminal, int path) {
  const int other = names_.find(terminal >= 0 ? terminal : owners_[path]);
  const int kept = std::min(other, smallestName()), lost = std::max(other, smallestName());
  waiting_.erase(rankOf(kept));
  waiting_.erase(rankOf(lost));
  names_.unite(kept, lost);
  absorb(parts_[kept].terminals, parts_[lost].terminals);
  absorb(parts_[kept].paths, parts_[lost].paths);
  waiting_.insert(rankOf(kept));
  while (owners_.size() < tree_.paths().size()) addPath(kept);
}

void Forest::dropSmallest() {
  dropped_[smallestName()] = true;
  waiting_.erase(waiting_.begin());
}

}  // namespace tollway::pcb
