#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "engine/certificate/certificate.hpp"

/// The checker's own view of one net's tree problem. None of this is shared with the router's searches.
namespace tollway::audit {

class Rejection : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A tree is directed away from its root, so it enters each other node once, and pays for the node then.
struct TollMap {
  struct Entrance {
    std::uint32_t from;
    Cost cost;  ///< of the edge and of the node entered, with tolls
  };

  std::vector<Cost> nodeTolls;
  std::vector<std::size_t> firstEntrance;  ///< by node, and one more
  std::vector<Entrance> entrances;
};

/// Confirms bounds on single nets. Keep one for each thread.
class NetAuditor {
 public:
  explicit NetAuditor(const TollMap& map);

  /// The cheapest tree on these distinct nodes, which must be connected.
  Cost cheapestTree(const std::vector<std::uint32_t>& pins);
  /// Throws `Rejection` unless every tree on them costs at least `claim.bound`.
  void confirm(const std::vector<std::uint32_t>& pins, const Certificate::NetBound& claim);

 private:
  using PinSet = std::uint64_t;
  struct NodeCost {
    std::uint32_t node;
    Cost cost;
  };
  struct Subset;

  void begin(const std::vector<std::uint32_t>& pins, std::uint32_t root);
  template <class Length, class Admit>
  std::vector<NodeCost> spread(const std::vector<NodeCost>& seeds, Length length, Admit admit);
  void widenMoat(const Certificate::Moat& moat, bool record);
  Cost depth(std::uint32_t node, int pin) const;
  Subset subsetOf(PinSet pins) const;
  Cost stillToPay(const Subset& subset, std::uint32_t node) const;
  std::vector<NodeCost> hang(PinSet pins, const Subset& subset, Cost limit);
  Cost cheapestBelow(Cost limit);

  const TollMap& map_;
  std::vector<std::uint32_t> pins_;
  std::uint32_t root_ = 0;
  std::vector<std::int32_t> pinAt_;  // by node: its position in `pins_`, or -1
  std::vector<Cost> distance_;       // by node; infinite between searches
  std::vector<Cost> spent_;          // by entrance: what moats have taken of its cost
  std::vector<std::size_t> spentOn_;
  std::vector<std::int32_t> depthRow_;  // by node: its row in `depths_`, or -1
  std::vector<std::uint32_t> inMoats_;
  std::vector<Cost> depths_;  // for each pin, the width of its moats that enclose the node
};

}  // namespace tollway::audit
