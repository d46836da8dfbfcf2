#pragma once

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <vector>

#include "engine/graph/route/graph_fabric.hpp"
#include "engine/model/tolls.hpp"
#include "engine/search/view.hpp"

namespace tollway {

/// The graph as searches walk it.
struct Channels {
  struct OutEdge {
    std::uint32_t edge = 0;
  };
  struct CostedEdge {
    std::uint32_t a = 0, b = 0;
    Cost cost = 0;
    bool via = false, usable = false, limited = false;
  };
  using Adjacency = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, OutEdge,
                                                       boost::no_property, std::uint32_t, std::uint32_t>;

  Adjacency adjacency;
  std::vector<CostedEdge> edges;
  std::vector<std::vector<std::uint32_t>> pins;  ///< by net: distinct, and none if it is not wanted
  std::vector<std::pair<int, int>> places;       ///< all (0, 0) unless every node has a position
  /// No edge costs less than this for each 1024 of the distance, along x and y, between its ends.
  Cost costPerDistance = 0;
};

/// A graph as one net sees it under tolls.
class GraphView {
 public:
  static constexpr bool chargesNodes = true;
  static constexpr bool evenSteps = false;

  GraphView(const Graph& graph, const Channels& channels)
      : graph_(graph), channels_(channels), own_(graph.resourceCount()) {}

  /// `own` is the net's load in the ledger.
  void open(const Tolls& tolls, NetId net, std::span<const Use> own) {
    for (const Use& use : owned_) own_[idx(use.resource)] = 0;
    owned_.assign(own.begin(), own.end());
    for (const Use& use : owned_) own_[idx(use.resource)] = use.amount;
    tolls_ = &tolls;
    width_ = tolls.demand(graph_.nets[idx(net)].width);
    once_ = tolls.demand(1);
    minWeight_ = std::min(tolls.weights().wire, tolls.weights().via);
    pinBox_ = {};
    for (const std::uint32_t pin : channels_.pins[idx(net)]) pinBox_.add(placeOf(pin));
  }

  /// A search adds up a tree step by step, and so misses that several uses of one limit overfill it together.
  /// This makes each use of any limit that `uses` would overfill pay for overflow. Returns whether there was
  /// one.
  bool penaliseOverfilledLimits(std::span<const Use> uses) {
    bool any = false;
    for (const auto [r, amount] : uses) {
      Amount& own = own_[idx(r)];
      const Amount room = tolls_->ledger().room(r);
      if (idx(r) < graph_.resourceOfLimit(0) || amount - own <= room || std::min(own, 1) + room < 1) continue;
      own = -room;
      owned_.push_back({r, 0});
      any = true;
    }
    return any;
  }

  std::uint32_t nodeCount() const { return static_cast<std::uint32_t>(channels_.places.size()); }
  std::pair<std::uint32_t, std::uint32_t> ends(std::uint32_t step) const {
    return {channels_.edges[step].a, channels_.edges[step].b};
  }
  SearchBox placeOf(std::uint32_t node) const {
    const auto [x, y] = channels_.places[node];
    return {x, x, y, y, 0, 0};
  }
  SearchBox everywhere() const { return {-farthest, farthest, -farthest, farthest, 0, 0}; }
  Cost planarCost(int distance) const { return channels_.costPerDistance * distance / 1024 * minWeight_; }
  Cost estimate(std::uint32_t node, const SearchBox& goal) const {
    const auto [x, y] = channels_.places[node];
    return planarCost(std::max({goal.x0 - x, x - goal.x1, 0}) + std::max({goal.y0 - y, y - goal.y1, 0}));
  }

  Charge nodeCharge(std::uint32_t node) const {
    Charge charge;
    add(charge, graph_.resourceOfNode(node), width_, own_[graph_.resourceOfNode(node)]);
    return charge;
  }
  Charge stepCharge(std::uint32_t step) const {
    const Channels::CostedEdge& edge = channels_.edges[step];
    const Weights& weights = tolls_->weights();
    Charge charge{edge.cost * (edge.via ? weights.via : weights.wire)};
    if (weights.outside != 0 && !(placeOf(edge.a).within(pinBox_, 0) && placeOf(edge.b).within(pinBox_, 0)))
      charge.cost += weights.outside;
    add(charge, step, width_, own_[step]);
    if (!edge.limited) return charge;
    for (const std::uint32_t limit : graph_.edges[step].uses) {
      // The net's other uses of a limit may stay, so only one of its own is taken to be free.
      add(charge, graph_.resourceOfLimit(limit), once_, std::min(own_[graph_.resourceOfLimit(limit)], 1));
    }
    return charge;
  }

  template <class Visit>
  void forEachArc(std::uint32_t node, Visit visit) const {
    for (auto [arc, end] = boost::out_edges(node, channels_.adjacency); arc != end; ++arc) {
      const std::uint32_t step = channels_.adjacency[*arc].edge;
      const Charge charge = stepCharge(step);
      visit(boost::target(*arc, channels_.adjacency), step, charge.cost + charge.toll);
    }
  }

  /// Positions are scaled to lie within this of the origin.
  static constexpr int farthest = 1 << 14;

 private:
  void add(Charge& charge, std::uint32_t resource, const Tolls::Demand& demand, Amount own) const {
    charge.toll += tolls_->toll(ResourceId{resource}, demand, own);
    charge.blamed = charge.blamed || tolls_->blames(ResourceId{resource}, demand.amount, own);
  }

  const Graph& graph_;
  const Channels& channels_;
  const Tolls* tolls_ = nullptr;
  Tolls::Demand width_, once_;
  Cost minWeight_ = 1;
  SearchBox pinBox_;
  std::vector<Amount> own_;  // by resource
  std::vector<Use> owned_;
};

}  // namespace tollway
