#pragma once

#include <span>
#include <vector>

#include "engine/search/view.hpp"

namespace tollway {

/// A net's tree, rooted at its first pin and listed in preorder: a subtree is a range, and so is a key path.
class PreorderTree {
 public:
  struct StepLink {
    std::uint32_t a, b, step;
  };
  struct TreeVertex {
    std::uint32_t node;
    std::uint32_t step;    ///< to the parent; `noNode` at the root
    std::uint32_t parent;  ///< a position in the tree
    std::uint32_t end;     ///< one past the last position of its subtree
    std::uint32_t children;
    bool pin;

    /// Key paths run between key vertices.
    bool key() const { return pin || children != 1; }
  };

  /// Keeps of the links a tree that reaches the pins: repeats, cycles and loose ends are dropped, and so is
  /// whatever is not joined to the first pin. Nodes are below `nodeCount`.
  void build(std::span<const StepLink> links, std::span<const std::uint32_t> pins, std::uint32_t nodeCount);

  std::uint32_t size() const { return static_cast<std::uint32_t>(vertices_.size()); }
  const TreeVertex& operator[](std::uint32_t position) const { return vertices_[position]; }
  /// `noNode` if the node is not in the tree.
  std::uint32_t positionOf(std::uint32_t node) const {
    const std::uint32_t position = slots_[node];
    return position < size() && vertices_[position].node == node ? position : noNode;
  }
  /// The key vertex that ends the key path which starts at `first`.
  std::uint32_t pathEnd(std::uint32_t first) const {
    while (!vertices_[first].key()) ++first;
    return first;
  }
  int missingPins() const { return missingPins_; }

 private:
  struct Draft {
    std::uint32_t node, firstArc, step, parent, position;
    bool pin, needed, seen;
  };
  struct DraftArc {
    std::uint32_t to, step, next;
  };

  std::uint32_t draftOf(std::uint32_t node);
  void walk();
  void keepNeeded();

  std::vector<TreeVertex> vertices_;
  std::vector<std::uint32_t> slots_;  // by node, and never cleared: an entry counts only if it points back
  std::vector<Draft> drafts_;
  std::vector<DraftArc> arcs_;
  std::vector<std::uint32_t> order_, stack_;
  int missingPins_ = 0;
};

}  // namespace tollway
