#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/model/network.hpp"
#include "engine/model/routing.hpp"

/// Branch and cut for the Steiner tree packing problem, after Groetschel, Martin and Weismantel.
namespace tollway::exact {

/// Nodes, links, nets and resources are numbered afresh here, as plain positions.
class Problem {
 public:
  struct CostedLink {
    int a = 0, b = 0;
    double cost = 0;
    int resource = 0;
    int room = 0;  ///< no more nets than this fit on the link

    int other(int end) const { return a + b - end; }
  };
  struct FreeNet {
    NetId id{};
    std::vector<int> pins;  ///< two or more
    Amount width = 1;
  };
  struct Resource {
    ResourceId id = noResource;
    std::int64_t capacity = 0;  ///< less what pins and locked nets take; negative if they overflow it
    bool exclusive = false;     ///< no two nets' wires fit
  };

  /// The nets of the routing that are free to move. `lengths` are the links' costs in the design's units.
  Problem(const Routing& routing, std::span<const double> lengths);

  std::shared_ptr<const Network> network;
  std::vector<CostedLink> links;  ///< in the network's order
  std::vector<FreeNet> nets;
  /// Only those that can overflow. Resource 0 stands for all others, and has no price and no row.
  std::vector<Resource> resources;
  std::vector<int> nodeResources;
  std::vector<std::vector<int>> linksAt;  ///< by node
  std::vector<bool> exclusiveNodes;       ///< no two nets fit, pins included

  /// Where all lengths are multiples of one grain, costs count grains, and bounds can be rounded up.
  bool whole = false;
  double unit = 1;     ///< the length that a cost of 1 stands for
  double typical = 1;  ///< the median cost of a link that has one, leaving out barriers
  double ceiling = 0;  ///< no legal routing made of trees costs more

  int nodeCount() const { return static_cast<int>(linksAt.size()); }
  int netCount() const { return static_cast<int>(nets.size()); }
  int linkCount() const { return static_cast<int>(links.size()); }
  int resourceCount() const { return static_cast<int>(resources.size()); }
  bool isPin(int net, int node) const;
  /// What the net is charged at the node. Its own pins are paid for already.
  int resourceAt(int net, int node) const { return isPin(net, node) ? 0 : nodeResources[node]; }

  /// Calls visit(resource, amount) for what the net takes on a link, leaving out the link's ends.
  template <class Visit>
  void forEachTake(int net, int link, Visit visit) const {
    const Network::Link& given = network->links[link];
    if (links[link].resource != 0) visit(links[link].resource, network->amount(nets[net].id, given));
    for (const ResourceId limit : network->limitsOf(given))
      if (numbers_[idx(limit)] != 0) visit(numbers_[idx(limit)], 1);
  }

  /// The most that a routing may cost to count as better than one of this cost.
  double limitBelow(double cost) const;
  /// The bound that follows if no routing is within the limit.
  double boundAbove(double limit) const;
  /// The bound that follows from a proved bound on a relaxation.
  double roundedBound(double value) const;

 private:
  void scaleCosts(std::span<const double> lengths);
  void numberResources(const Fabric& fabric, const std::vector<std::int64_t>& taken);

  std::vector<int> numbers_;  // by the fabric's resource
};

}  // namespace tollway::exact
