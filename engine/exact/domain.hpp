#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/exact/problem.hpp"

namespace tollway::exact {

/// A set of a net's sinks. From the 32nd on, they share the last bit.
using Sinks = std::uint32_t;

constexpr Sinks sinkBit(int sink) { return Sinks{1} << (sink < 31 ? sink : 31); }

/// The trees that are still open to one net, as a directed graph. Trees point away from the root.
struct Domain {
  struct Arc {
    int tail = 0, head = 0;
    int link = 0;
    Sinks sinks = 0;  ///< those that may lie beyond the arc; none once it is ruled out
  };
  struct Vertex {
    int node = 0;  ///< several vertices may stand for one node
    int resource = 0;
  };

  int net = 0;
  int pattern = -1;  ///< see `Crossings`
  int root = 0;
  std::vector<int> sinks;
  std::vector<Vertex> vertices;
  std::vector<Arc> arcs;     ///< in the order of their heads
  std::vector<int> firstIn;  ///< by vertex, and one more

  int vertexCount() const { return static_cast<int>(vertices.size()); }
  int arcCount() const { return static_cast<int>(arcs.size()); }
  int sinkCount() const { return static_cast<int>(sinks.size()); }

  /// Drops the arcs that are ruled out and the vertices that this leaves alone, and sorts what remains.
  void compact();
  /// Rules out the arcs for which `unwanted(arc)` holds.
  template <class Predicate>
  void forbid(Predicate unwanted) {
    for (Arc& arc : arcs)
      if (arc.sinks != 0 && unwanted(arc)) arc.sinks = 0;
  }
};

/// Every tree of the net.
Domain wholeDomain(const Problem& problem, int net);

/// Calls visit(resource, amount) for all that a tree takes by using the arc.
template <class Visit>
void forEachTake(const Problem& problem, const Domain& domain, const Domain::Arc& arc, Visit visit) {
  problem.forEachTake(domain.net, arc.link, visit);
  if (const int resource = domain.vertices[arc.head].resource; resource != 0)
    visit(resource, problem.nets[domain.net].width);
}

/// The cost of each arc plus the prices of what it takes.
void priceArcs(const Problem& problem, const Domain& domain, std::span<const double> prices,
               std::vector<double>& costs);

/// A tree that joins one sink after another by its cheapest path, as arcs. It is empty if a sink is out of
/// reach. An infinite cost closes an arc.
std::vector<int> greedyTree(const Domain& domain, std::span<const double> costs);

/// The links of these arcs.
std::vector<int> linksOf(const Domain& domain, std::span<const int> arcs);

}  // namespace tollway::exact
