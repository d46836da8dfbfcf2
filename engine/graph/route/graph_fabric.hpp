#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/graph/data/graph.hpp"
#include "engine/model/fabric.hpp"

namespace tollway {

struct Channels;

struct GraphOptions {
  std::vector<bool> wanted;  ///< by net; the others get no route
  std::vector<bool> usable;  ///< by edge
  double viaCost = 0;        ///< added to the length of each via edge
};

/// A graph's nets on its own edges. A step is an edge's position, and resources are numbered as in `Graph`.
class GraphFabric final : public Fabric {
 public:
  /// `graph` must outlive this.
  GraphFabric(const Graph& graph, const GraphOptions& options);
  ~GraphFabric() override;

  const FabricFacts& facts() const override { return facts_; }
  Amount capacity(ResourceId resource) const override { return graph_.capacity(idx(resource)); }
  std::unique_ptr<Searcher> searcher() const override;
  void uses(NetId net, const Route& route, std::vector<Use>& uses) const override;
  std::int64_t priority(NetId net) const override;
  std::shared_ptr<const Network> network() const override { return network_; }
  std::string netName(NetId net) const override { return graph_.nets[idx(net)].name; }
  std::string resourceName(ResourceId resource) const override { return graph_.resourceName(idx(resource)); }

  GraphWiring wiringOf(const std::vector<Route>& routes) const;
  /// The edges as routes, less their loose ends. `open` counts the pins that they miss.
  std::vector<Route> routesOf(const GraphWiring& wiring) const;

 private:
  const Graph& graph_;
  FabricFacts facts_;
  std::unique_ptr<Channels> channels_;
  std::shared_ptr<const Network> network_;
};

}  // namespace tollway
