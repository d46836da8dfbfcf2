#pragma once

#include <map>
#include <vector>

namespace tollway::pcb {

/// Nodal analysis by the star-mesh transform, which keeps a network sparse that is nearly a tree.
class ResistorNetwork {
 public:
  int addNode();
  void connect(int a, int b, double resistance);

  /// Makes `node` the sink of all currents, and prepares for `potentials`. Nothing may be connected later.
  void ground(int node);
  bool isGrounded(int node) const { return grounded_[node]; }
  /// By node, for these currents into the nodes.
  std::vector<double> potentials(std::vector<double> currents) const;

  int size() const { return static_cast<int>(conductances_.size()); }

 private:
  /// By node and neighbour. Once a node is eliminated, its entry stays as it was then.
  std::vector<std::map<int, double>> conductances_;
  std::vector<int> eliminated_;
  std::vector<bool> grounded_;
};

}  // namespace tollway::pcb
