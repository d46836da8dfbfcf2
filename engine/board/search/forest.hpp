#pragma once

#include <set>
#include <vector>

#include "engine/base/partition.hpp"
#include "engine/board/grid/tree.hpp"
#include "engine/geometry/box_index.hpp"

namespace tollway::pcb {

/// Some of a tree's joints, given by the terminals among them and the paths between them, each in order.
struct TreePart {
  std::vector<int> terminals;
  std::vector<int> paths;
};

/// The parts of a tree while they are being joined, smallest first. It finds what lies near a part without
/// walking the whole tree. The tree may only gain paths, or have them cut, while this is in use.
class Forest {
 public:
  Forest(std::span<const BoardTerminal> terminals, const BoardTree& tree);

  /// Whether there are still two parts to join.
  bool divided() const { return waiting_.size() > 1; }
  /// The part with the fewest terminals.
  const TreePart& smallest();
  Window windowOf(const TreePart& part) const;
  /// What the parts other than the smallest have in the window, and perhaps a little more.
  TreePart othersIn(const Window& window);
  /// Cells between neighbouring terminals, if they were spread evenly.
  int spacing() const { return spacing_; }

  /// The tree's last path has joined the smallest part to another: at this terminal, or if that is -1, at
  /// this path.
  void noteLink(int terminal, int path);
  /// The smallest part cannot be joined, and is left out from now on.
  void dropSmallest();

 private:
  int smallestName() const { return waiting_.begin()->second; }
  std::pair<std::size_t, int> rankOf(int name) const { return {parts_[name].terminals.size(), name}; }
  void addPath(int owner);

  std::span<const BoardTerminal> terminals_;
  const BoardTree& tree_;
  Partition names_;                                // a part is named by its lowest terminal
  std::vector<TreePart> parts_;                    // by name
  std::vector<bool> dropped_;                      // by name
  std::vector<int> owners_;                        // by path: a terminal of its part, or -1 if that has none
  std::set<std::pair<std::size_t, int>> waiting_;  // ranks
  geo::BoxIndex index_;                            // terminals by number, and the paths after them
  int spacing_ = 1;
};

}  // namespace tollway::pcb
