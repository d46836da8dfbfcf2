#include "engine/exact/crossings.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boyer_myrvold_planar_test.hpp>
#include <utility>

#include "engine/base/partition.hpp"
#include "engine/base/vectors.hpp"
#include "engine/exact/tree_table.hpp"

namespace tollway::exact {
namespace {

/// Five pins have 42 patterns, and six have 132.
constexpr std::size_t maxPatternPins = 5;
constexpr std::size_t fewestCrossingPins = 4;

bool alternate(std::pair<int, int> one, std::pair<int, int> other) {
  const auto inside = [&](int place) { return one.first < place && place < one.second; };
  return inside(other.first) != inside(other.second);
}

/// Every way to group pins that stand in a ring so that no two groups cross, as a group for each pin.
std::vector<std::vector<int>> groupings(int pins) {
  std::vector<std::vector<int>> all{{}};
  for (int pin = 0; pin < pins; ++pin) {
    std::vector<std::vector<int>> longer;
    for (const std::vector<int>& groups : all) {
      const int fresh = groups.empty() ? 0 : std::ranges::max(groups) + 1;
      for (int group = 0; group <= fresh; ++group) {
        // A group that has a pin since this one's last, and began before that, is in the way.
        const auto last = std::find(groups.rbegin(), groups.rend(), group).base();
        if (std::find_first_of(last, groups.end(), groups.begin(), last) != groups.end()) continue;
        longer.emplace_back(groups).push_back(group);
      }
    }
    all = std::move(longer);
  }
  return all;
}

/// The order of `marked` round one face, in some drawing of the graph without crossings. Empty if no drawing
/// has them all on one face.
std::vector<int> faceOrder(int nodeCount, std::vector<std::pair<int, int>> edges,
                           const std::vector<int>& marked) {
  // Nodes share a face just when one more node can be joined to them all without a crossing.
  const int apex = nodeCount;
  for (const int node : marked) edges.emplace_back(node, apex);
  for (auto& [a, b] : edges)
    if (a > b) std::swap(a, b);
  sortUnique(edges);

  using PlanarGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
  const PlanarGraph drawing(edges.begin(), edges.end(), apex + 1);
  std::vector<std::vector<PlanarGraph::edge_descriptor>> rotations(apex + 1);
  const bool planar =
      boost::boyer_myrvold_planarity_test(boost::boyer_myrvold_params::graph = drawing,
                                          boost::boyer_myrvold_params::embedding = rotations.data());
  if (!planar) return {};
  std::vector<int> order;
  for (const PlanarGraph::edge_descriptor& edge : rotations[apex])
    order.push_back(static_cast<int>(std::min(boost::source(edge, drawing), boost::target(edge, drawing))));
  return order;
}

}  // namespace

Crossings::Crossings(const Problem& problem) {
  const auto isFlat = [&](int l) {
    const Problem::CostedLink& link = problem.links[l];
    return !problem.network->links[l].via && problem.exclusiveNodes[link.a] && problem.exclusiveNodes[link.b];
  };
  Partition layers(problem.nodeCount());
  for (int l = 0; l < problem.linkCount(); ++l)
    if (isFlat(l)) layers.unite(problem.links[l].a, problem.links[l].b);
  std::vector<std::vector<int>> pinsOf(problem.nodeCount());
  for (const Problem::FreeNet& net : problem.nets) {
    for (const int pin : net.pins)
      if (problem.exclusiveNodes[pin]) pinsOf[layers.find(pin)].push_back(pin);
  }
  const auto fullest = std::ranges::max_element(pinsOf, {}, &std::vector<int>::size);
  if (fullest == pinsOf.end() || fullest->size() < fewestCrossingPins) return;
  const auto isInLayer = [&](int node) { return layers.find(node) == fullest - pinsOf.begin(); };
  std::vector<std::pair<int, int>> edges;
  for (int l = 0; l < problem.linkCount(); ++l)
    if (isFlat(l) && isInLayer(problem.links[l].a))
      edges.emplace_back(problem.links[l].a, problem.links[l].b);
  const std::vector<int> ring = faceOrder(problem.nodeCount(), std::move(edges), *fullest);
  if (ring.empty()) return;
  places_.resize(problem.nodeCount());
  for (int place = 0; place < std::ssize(ring); ++place) places_[ring[place]] = place;
  for (int node = 0; node < problem.nodeCount(); ++node) inLayer_.push_back(isInLayer(node));
}

std::vector<Domain> Crossings::split(const Problem& problem, const Domain& domain, std::int64_t maxArcs) {
  if (inLayer_.empty() || domain.sinkCount() > TreeTable::maxSinks) return {domain};
  std::vector<int> pins = domain.sinks;
  pins.push_back(domain.root);
  std::erase_if(pins, [&](int v) { return !inLayer_[domain.vertices[v].node]; });
  if (pins.size() < 2 || pins.size() > maxPatternPins) return {domain};
  const auto placeOf = [&](int v) { return places_[domain.vertices[v].node]; };
  std::ranges::sort(pins, {}, placeOf);

  const std::vector<std::vector<int>> ways = groupings(static_cast<int>(pins.size()));
  std::vector<Domain> domains;
  for (const std::vector<int>& groups : ways) {
    maxArcs -= domains.emplace_back(copiesOf(problem, domain, pins, groups)).arcCount();
    if (maxArcs < 0) return {domain};
  }
  for (std::size_t way = 0; way < ways.size(); ++way) {
    Chords chords;
    for (std::size_t j = 0; j < pins.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i)
        if (ways[way][i] == ways[way][j]) chords.emplace_back(placeOf(pins[i]), placeOf(pins[j]));
    }
    domains[way].pattern = addPattern(std::move(chords));
  }
  return domains;
}

/// Patterns of one net may be listed as rivals too, which does no harm: a routing has only one of them.
int Crossings::addPattern(Chords chords) {
  const int pattern = patternCount();
  rivals_.emplace_back();
  for (int other = 0; other < pattern; ++other) {
    if (std::ranges::find_first_of(chords, chords_[other], alternate) == chords.end()) continue;
    rivals_[other].push_back(pattern);
    rivals_[pattern].push_back(other);
  }
  chords_.push_back(std::move(chords));
  return pattern;
}

Domain Crossings::copiesOf(const Problem& problem, const Domain& domain, std::span<const int> pins,
                           std::span<const int> groups) const {
  const int size = domain.vertexCount(), copies = std::ranges::max(groups) + 1;
  // The first and last copy in which each vertex exists.
  std::vector<std::pair<int, int>> homes(size);
  for (int v = 0; v < size; ++v) homes[v] = {0, inLayer_[domain.vertices[v].node] ? copies - 1 : 0};
  for (std::size_t i = 0; i < pins.size(); ++i) homes[pins[i]] = {groups[i], groups[i]};

  Domain result{.net = domain.net, .root = domain.root + size * homes[domain.root].first};
  for (const int sink : domain.sinks) result.sinks.push_back(sink + size * homes[sink].first);
  for (int copy = 0; copy < copies; ++copy)
    result.vertices.insert(result.vertices.end(), domain.vertices.begin(), domain.vertices.end());
  for (const Domain::Arc& arc : domain.arcs) {
    const bool flat = !problem.network->links[arc.link].via && inLayer_[domain.vertices[arc.tail].node] &&
                      inLayer_[domain.vertices[arc.head].node];
    for (int from = homes[arc.tail].first; from <= homes[arc.tail].second; ++from) {
      for (int to = homes[arc.head].first; to <= homes[arc.head].second; ++to)
        if (!flat || from == to)
          result.arcs.push_back({arc.tail + size * from, arc.head + size * to, arc.link, arc.sinks});
    }
  }
  result.compact();
  return result;
}

}  // namespace tollway::exact
