#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "engine/model/route.hpp"

namespace tollway {

/// A fabric as an explicit undirected graph. A set of links is a route: list their steps, add their costs.
struct Network {
  struct Link {
    NodeId a, b;
    StepId step;
    ResourceId resource = noResource;  ///< takes `amount(net, link)`
    Cost cost = 0;
    std::uint32_t firstLimit = 0;  ///< into `limits`
    std::uint16_t limitCount = 0;
    std::uint8_t layer = 0;
    bool via = false;
  };
  struct NetPins {
    std::vector<NodeId> pins;  ///< distinct; none for a net that needs no route
    Amount width = 1;
    std::uint32_t barredLayers = 0;  ///< a bit for each layer on which it may lay no wire

    /// The same for nets that fit the same links.
    std::pair<Amount, std::uint32_t> kind() const { return {width, barredLayers}; }
  };
  struct LayerWidths {
    Amount minWidth = 0;
    Amount spacing = 0;
  };
  struct GridPosition {
    std::int32_t x = 0, y = 0, layer = 0;
  };

  std::size_t nodeCount = 0;
  std::vector<Link> links;
  std::vector<NetPins> nets;
  std::vector<LayerWidths> layers{1};
  /// Each use of a link takes 1 from each of its limits.
  std::vector<ResourceId> limits;
  /// Empty, or one for each node. A net takes its width once from each node of its tree, pins included.
  std::vector<ResourceId> nodeResources;
  /// One for each node where the network is a rectilinear grid, else empty.
  std::vector<GridPosition> places;
  /// One for each link where the design has lengths of its own, of which `cost` is a rounding; else empty.
  std::vector<double> lengths;

  Amount amount(NetId net, const Link& link) const {
    const LayerWidths& layer = layers[link.layer];
    const Amount width = nets[idx(net)].width;
    return (width > layer.minWidth ? width : layer.minWidth) + layer.spacing;
  }
  std::span<const ResourceId> limitsOf(const Link& link) const {
    return {limits.data() + link.firstLimit, link.limitCount};
  }
  ResourceId resourceOf(NodeId node) const {
    return nodeResources.empty() ? noResource : nodeResources[idx(node)];
  }
  bool allows(NetId net, const Link& link) const {
    const std::uint32_t barred = nets[idx(net)].barredLayers;
    return barred == 0 || link.via || (barred >> link.layer & 1) == 0;
  }
  /// Whether the net could use the link if it were alone, given `capacity(resource)`.
  template <class Capacity>
  bool fits(NetId net, const Link& link, Capacity capacity) const {
    const auto holds = [&](ResourceId r, Amount taken) { return r == noResource || taken <= capacity(r); };
    const Amount width = nets[idx(net)].width;
    return allows(net, link) && holds(link.resource, amount(net, link)) && holds(resourceOf(link.a), width) &&
           holds(resourceOf(link.b), width) &&
           std::ranges::all_of(limitsOf(link), [&](ResourceId limit) { return holds(limit, 1); });
  }
  Route routeAlong(std::span<const int> positions) const {
    Route route;
    for (const int at : positions) {
      route.steps.push_back(links[at].step);
      route.cost += links[at].cost;
    }
    return route;
  }
  /// For each step, the position of its link, or -1. Steps past the end have none.
  std::vector<std::int32_t> linksByStep() const {
    std::vector<std::int32_t> positions;
    for (std::int32_t at = 0; at < std::ssize(links); ++at) {
      const std::size_t step = idx(links[at].step);
      if (step >= positions.size()) positions.resize(std::max(step + 1, 2 * positions.size()), -1);
      positions[step] = at;
    }
    return positions;
  }
};

}  // namespace tollway
