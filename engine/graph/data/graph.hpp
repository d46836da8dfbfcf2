#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/cost.hpp"

namespace tollway {

struct GraphWiring;

/// Channels of any shape, on any layers. A net takes its width from each edge and node of its tree, pins
/// included, and 1 from a limit for each edge that uses it.
struct Graph {
  struct Node {
    std::string name;
    Amount capacity = unlimited;
    std::optional<std::array<double, 2>> at;
    int layer = 1;
  };
  struct Edge {
    std::uint32_t from = 0, to = 0;
    double length = 1;
    Amount capacity = unlimited;
    bool via = false;
    std::vector<std::uint32_t> uses;  ///< limits; one listed twice is charged twice
  };
  struct Limit {
    std::string name;
    Amount capacity = unlimited;
  };
  struct Net {
    std::string name;
    std::vector<std::uint32_t> pins;
    Amount width = 1;
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::vector<Limit> limits;
  std::vector<Net> nets;

  /// Throw `Error` for a graph or wiring that no reader would have returned.
  void validate() const;
  void validate(const GraphWiring& wiring) const;

  /// Resources are numbered edges first, then nodes, then limits, here and in the graph fabric.
  std::uint32_t resourceOfNode(std::uint32_t node) const {
    return static_cast<std::uint32_t>(edges.size()) + node;
  }
  std::uint32_t resourceOfLimit(std::uint32_t limit) const {
    return resourceOfNode(static_cast<std::uint32_t>(nodes.size())) + limit;
  }
  std::uint32_t resourceCount() const { return resourceOfLimit(static_cast<std::uint32_t>(limits.size())); }
  Amount capacity(std::uint32_t resource) const;
  std::string resourceName(std::uint32_t resource) const;
};

/// For each net, the positions of its edges.
struct GraphWiring {
  std::vector<std::vector<std::uint32_t>> routes;

  bool operator==(const GraphWiring&) const = default;
};

}  // namespace tollway
