#pragma once

#include <algorithm>

#include "engine/certificate/verifier.hpp"
#include "engine/graph/check/graph_check.hpp"
#include "engine/methods/prove.hpp"

namespace tollway {

class GraphProofSubject final : public ProofSubject {
 public:
  /// `wiring` is empty where a certificate is checked without a solution.
  GraphProofSubject(const Graph& graph, const GraphWiring& wiring) : graph_(graph), wiring_(wiring) {}

  std::size_t netCount() const override { return graph_.nets.size(); }
  const std::string& netName(std::size_t net) const override { return graph_.nets[net].name; }
  bool needsWire(std::size_t net) const override { return !graph_.nets[net].pins.empty(); }
  bool hasVias() const override { return std::ranges::any_of(graph_.edges, &Graph::Edge::via); }
  double defaultViaCost() const override { return 0; }
  bool takesViaLimit() const override { return false; }
  double lengthOf(const Network::Link& link) const override { return graph_.edges[idx(link.step)].length; }
  std::string resourceName(std::uint32_t resource) const override { return graph_.resourceName(resource); }
  std::vector<ResourceId> resourcesOf(const Cut& cut) const override {
    std::vector<ResourceId> resources(cut.ids.size());
    std::ranges::transform(cut.ids, resources.begin(), [](std::uint32_t id) { return ResourceId{id}; });
    return resources;
  }
  bool joinsAll(const std::vector<bool>& nets) const override {
    return wiring_.routes.size() == nets.size() &&
           checkGraph(graph_, wiring_, {.wanted = nets}).unrouted == 0;
  }
  std::optional<std::string> faultIn(const Certificate& certificate) const override {
    return tollway::faultIn(certificate, graph_);
  }

 private:
  const Graph& graph_;
  const GraphWiring& wiring_;
};

}  // namespace tollway
