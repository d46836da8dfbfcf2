#include "engine/design/graph.hpp"

#include <fmt/core.h>

namespace tollway {

Amount Graph::capacity(std::uint32_t resource) const {
  if (resource < resourceOfNode(0)) return edges[resource].capacity;
  if (resource < resourceOfLimit(0)) return nodes[resource - resourceOfNode(0)].capacity;
  return limits[resource - resourceOfLimit(0)].capacity;
}

std::string Graph::resourceName(std::uint32_t resource) const {
  if (resource < resourceOfNode(0)) {
    const Edge& edge = edges[resource];
    return fmt::format("edge {} ({} - {})", resource, nodes[edge.from].name, nodes[edge.to].name);
  }
  if (resource < resourceOfLimit(0)) return "node " + nodes[resource - resourceOfNode(0)].name;
  return "limit " + limits[resource - resourceOfLimit(0)].name;
}

}  // namespace tollway
