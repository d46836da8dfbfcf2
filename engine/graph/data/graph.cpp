#include "engine/graph/data/graph.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/validation.hpp"

namespace tollway {
namespace {

bool allBelow(const std::vector<std::uint32_t>& positions, std::size_t count) {
  return std::ranges::all_of(
      positions, [&](std::uint32_t position) { return position < count; });
}

}  // namespace

void Graph::validate() const {
  const auto require = validator("graph");
  for (const Edge& edge : edges) {
    require(edge.from < nodes.size() && edge.to < nodes.size(), "an edge ends at a node that does not exist");
    require(allBelow(edge.uses, limits.size()) && edge.uses.size() <= UINT16_MAX,
            "an edge's limits are out of range");
    require(edge.length >= 0 && edge.length <= limits::edgeLength, "an edge's length is out of range");
  }
  for (std::uint32_t r = 0; r < resourceCount(); ++r)
    require(capacity(r) >= 0 && capacity(r) <= unlimited, "a capacity is out of range");
  std::int64_t totalWidth = 0;
  for (const Net& net : nets) {
    require(allBelow(net.pins, nodes.size()), "a pin is a node that does not exist");
    require(net.width >= 1 && net.width <= limits::width, "a net's width is out of range");
    totalWidth += net.width;
  }
  require(totalWidth <= limits::totalWidth, "the nets' widths add up to more than the limit of 1000000000");
}

void Graph::validate(const GraphWiring& wiring) const {
  if (wiring.routes.size() != nets.size() ||
      !std::ranges::all_of(wiring.routes, [&](const auto& route) { return allBelow(route, edges.size()); }))
    throw Error("invalid wiring: it needs a list of the graph's edges for each net");
}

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
