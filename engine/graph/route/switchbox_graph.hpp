#pragma once

#include <array>

#include "engine/graph/data/graph.hpp"
#include "engine/graph/data/switchbox.hpp"

namespace tollway {

/// A switchbox of a given height as a graph. Knock-knee is one layer of unit edges. Manhattan is two
/// node-disjoint layers, one across and one down, with free vias.
class SwitchboxGraph {
 public:
  SwitchboxGraph(const Switchbox& box, int rows);

  const Graph& graph() const { return graph_; }

  /// The longest straight segments that make up each route.
  SwitchboxWiring wiringOf(const GraphWiring& wiring) const;
  /// The wiring must have this graph's rows.
  GraphWiring edgesOf(const SwitchboxWiring& wiring) const;

 private:
  bool manhattan() const { return model_ == Switchbox::Model::Manhattan; }
  std::uint32_t nodeAt(BoxPoint p) const { return ((p.layer - 1) * rows_ + p.y) * columns_ + p.x; }
  BoxPoint placeOf(std::uint32_t node) const;
  void addNode(BoxPoint p, double viaCost);

  Switchbox::Model model_;
  int columns_, rows_, layers_;
  Graph graph_;
  std::vector<std::array<std::uint32_t, 3>> edgesFrom_;  // by node: to the right, down, and up a layer
};

}  // namespace tollway
