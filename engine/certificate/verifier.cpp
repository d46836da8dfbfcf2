#include "engine/certificate/verifier.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>
#include <numeric>

#include "engine/base/parallel.hpp"
#include "engine/base/partition.hpp"
#include "engine/base/vectors.hpp"
#include "engine/base/words.hpp"
#include "engine/certificate/net_auditor.hpp"
#include "engine/chip/data/chip.hpp"
#include "engine/graph/data/graph.hpp"

namespace tollway::audit {
namespace {

__extension__ using Sum = __int128;

/// A chip or a graph, as far as a proof is concerned with it.
struct Instance {
  /// A net of width w takes max(w, least) + extra, or just `extra` where width does not count.
  struct Taking {
    std::uint32_t resource;
    Amount least = 0;
    Amount extra = 0;
    bool byWidth = true;

    Amount amount(Amount width) const { return (byWidth ? std::max(width, least) : 0) + extra; }
  };
  struct ChargedEdge {
    std::uint32_t a, b;
    double length;
    std::size_t firstCharge, endCharge;
    std::uint32_t layerBit;  // none for a via
  };
  struct AuditedNet {
    const std::string* name;
    Amount width;
    std::vector<std::uint32_t> pins;  // distinct; none if it needs no route
    std::uint32_t barredLayers = 0;
  };

  std::uint32_t nodeCount = 0;
  std::optional<std::uint32_t> firstNodeResource;
  std::vector<Amount> capacities;
  std::vector<Taking> charges;
  std::vector<ChargedEdge> edges;
  std::vector<AuditedNet> nets;

  /// The edge makes the charges that were added since the last edge.
  void addEdge(std::uint32_t a, std::uint32_t b, double length, std::uint32_t layerBit = 0) {
    edges.push_back({a, b, length, edges.empty() ? 0 : edges.back().endCharge, charges.size(), layerBit});
  }
};

bool carriesWire(const Certificate& certificate, int layer) {
  return certificate.layers.empty() || std::ranges::count(certificate.layers, layer) > 0;
}

Instance problemOf(const Chip& chip, const Certificate& certificate) {
  Instance problem{.nodeCount = chip.nodeCount(), .capacities = chip.capacities()};
  problem.capacities.resize(problem.capacities.size() + chip.rows * chip.columns,
                            certificate.viaLimit.value_or(unlimited));
  for (std::uint32_t node = 0; node < chip.nodeCount(); ++node) {
    const Tile tile = chip.tileOf(node);
    const Chip::Layer& layer = chip.layers[tile.layer];
    const bool wired = carriesWire(certificate, tile.layer + 1);
    if (wired && tile.x + 1 < chip.columns) {
      problem.charges.push_back({chip.edgeOf(tile, Axis::X), layer.minWidth, layer.spacing});
      problem.addEdge(node, node + 1, 1, 1U << tile.layer);
    }
    if (wired && tile.y + 1 < chip.rows) {
      problem.charges.push_back({chip.edgeOf(tile, Axis::Y), layer.minWidth, layer.spacing});
      problem.addEdge(node, node + chip.columns, 1, 1U << tile.layer);
    }
    if (tile.layer + 1 < std::ssize(chip.layers)) {
      problem.charges.push_back(
          {.resource = chip.edgeOf({tile.x, tile.y, 0}, Axis::Z), .extra = 1, .byWidth = false});
      problem.addEdge(node, node + chip.rows * chip.columns, certificate.viaCost);
    }
  }
  for (const Chip::Net& net : chip.nets) {
    std::vector<std::uint32_t> pins;
    for (const Tile pin : chip.needsRoute(net) ? chip.pinsOf(net) : std::span<const Tile>())
      pins.push_back(chip.nodeOf(pin));
    problem.nets.push_back({&net.name, net.width, distinct(std::move(pins)), net.barredLayers});
  }
  return problem;
}

Instance problemOf(const Graph& graph, const Certificate& certificate) {
  Instance problem{.nodeCount = static_cast<std::uint32_t>(graph.nodes.size()),
                   .firstNodeResource = graph.resourceOfNode(0)};
  for (std::uint32_t r = 0; r < graph.resourceCount(); ++r) problem.capacities.push_back(graph.capacity(r));
  for (std::uint32_t at = 0; at < graph.edges.size(); ++at) {
    const Graph::Edge& edge = graph.edges[at];
    const bool wired = carriesWire(certificate, graph.nodes[edge.from].layer) &&
                       carriesWire(certificate, graph.nodes[edge.to].layer);
    if (edge.from == edge.to || !(edge.via || wired)) continue;
    problem.charges.push_back({at});
    for (const std::uint32_t limit : edge.uses)
      problem.charges.push_back({.resource = graph.resourceOfLimit(limit), .extra = 1, .byWidth = false});
    problem.addEdge(edge.from, edge.to, edge.length + (edge.via ? certificate.viaCost : 0));
  }
  for (const Graph::Net& net : graph.nets) problem.nets.push_back({&net.name, net.width, distinct(net.pins)});
  return problem;
}

/// The problem as nets of one kind meet it: without the edges that they cannot fit through, or may not use.
struct View {
  TollMap map;
  std::vector<int> merged;  // by node: stands for all that it reaches at no cost
  std::vector<int> piece;   // by node: the same for all that it reaches at any cost
};

class Audit {
 public:
  Audit(const Certificate& certificate, Instance problem)
      : certificate_(certificate),
        problem_(std::move(problem)),
        prices_(problem_.capacities.size()),
        claims_(problem_.nets.size()) {
    if (!(certificate.scale > 0)) throw Rejection("its scale is not positive");
    for (const auto& [resource, units] : certificate.prices) {
      if (resource >= prices_.size())
        throw Rejection(fmt::format("it prices resource {}, which does not exist", resource));
      if (problem_.capacities[resource] >= unlimited)
        throw Rejection(fmt::format("it prices resource {}, which has no limit", resource));
      if (!inRange(units) || prices_[resource] != 0)
        throw Rejection(fmt::format("resource {} has a bad price, or two", resource));
      prices_[resource] = units;
    }
    for (const std::uint32_t net : certificate.skipped) {
      if (net >= claims_.size()) throw Rejection(fmt::format("it skips net {}, which does not exist", net));
      problem_.nets[net].pins.clear();
    }
    for (const Certificate::NetBound& claim : certificate.nets) {
      if (claim.net >= claims_.size() || claims_[claim.net] != nullptr ||
          problem_.nets[claim.net].pins.empty())
        throw Rejection(fmt::format("net {} is listed twice, does not exist or needs no route", claim.net));
      claims_[claim.net] = &claim;
    }
    for (std::uint32_t net = 0; net < problem_.nets.size(); ++net) {
      const Instance::AuditedNet& given = problem_.nets[net];
      if (!given.pins.empty()) netsByKind_[{given.width, given.barredLayers}].push_back(net);
    }
  }

  void run() const {
    Sum value = -capacitiesWorth();
    for (const auto& [kind, nets] : netsByKind_) {
      const View view = viewFor(kind.first, kind.second);
      if (std::ranges::any_of(nets, [&](std::uint32_t net) { return severed(view, net); })) return;
      value += sumOfBounds(view, nets);
    }
    if (certificate_.claim == Certificate::Claim::Unroutable) {
      if (value <= 0)
        throw Rejection("at its prices the nets need pay no more than the capacities are worth");
      return;
    }
    // Every routing costs a multiple of the grain, once its edges are rounded down to units.
    Cost grain = 0;
    for (const Instance::ChargedEdge& edge : problem_.edges) grain = std::gcd(grain, unitsOf(edge));
    grain = std::max<Cost>(grain, 1);
    const Sum grains = (std::max<Sum>(value, 0) + grain - 1) / grain;
    const double proved = static_cast<double>(grains * grain) / certificate_.scale;
    if (!(certificate_.lowerBound <= proved)) {
      throw Rejection(
          fmt::format("it claims a lower bound of {}, and proves only {}", certificate_.lowerBound, proved));
    }
  }

 private:
  static bool inRange(Sum units) { return units >= 0 && units <= Certificate::maxUnits; }

  Cost unitsOf(const Instance::ChargedEdge& edge) const {
    if (certificate_.claim == Certificate::Claim::Unroutable) return 0;
    const double units = Certificate::unitsOf(edge.length, certificate_.scale);
    if (const bool inBounds = units >= 0 && units <= Certificate::maxUnits; !inBounds)
      throw Rejection("its scale is too large for this problem");
    return static_cast<Cost>(units);
  }

  /// A load is a sum of what nets take, so only a multiple of their common divisor can be used.
  Sum capacitiesWorth() const {
    std::vector<Amount> divisor(prices_.size());
    for (const auto& [kind, nets] : netsByKind_) {
      const Amount width = kind.first;
      const bool wired =
          std::ranges::any_of(nets, [&](std::uint32_t net) { return problem_.nets[net].pins.size() > 1; });
      for (const Instance::Taking& charge : problem_.charges)
        if (wired) divisor[charge.resource] = std::gcd(divisor[charge.resource], charge.amount(width));
      for (std::uint32_t node = 0; problem_.firstNodeResource && node < problem_.nodeCount; ++node) {
        Amount& own = divisor[*problem_.firstNodeResource + node];
        own = std::gcd(own, width);
      }
    }
    Sum worth = 0;
    for (std::size_t r = 0; r < prices_.size(); ++r)
      if (divisor[r] > 0) worth += Sum{prices_[r]} * (problem_.capacities[r] / divisor[r] * divisor[r]);
    return worth;
  }

  bool fits(const Instance::ChargedEdge& edge, Amount width) const {
    for (std::size_t at = edge.firstCharge; at < edge.endCharge; ++at)
      if (problem_.charges[at].amount(width) > problem_.capacities[problem_.charges[at].resource])
        return false;
    const std::optional<std::uint32_t> first = problem_.firstNodeResource;
    return !first ||
           width <= std::min(problem_.capacities[*first + edge.a], problem_.capacities[*first + edge.b]);
  }

  View viewFor(Amount width, std::uint32_t barredLayers) const {
    Sum total = 0;
    const auto counted = [&](Sum units) {
      total += units;
      if (!inRange(total)) throw Rejection("its prices and scale are too large for this problem");
      return static_cast<Cost>(units);
    };
    std::vector<Cost> tolls(problem_.nodeCount);
    for (std::uint32_t node = 0; problem_.firstNodeResource && node < problem_.nodeCount; ++node)
      tolls[node] = counted(Sum{prices_[*problem_.firstNodeResource + node]} * width);
    Partition free(problem_.nodeCount);
    Partition pieces(problem_.nodeCount);
    std::vector<std::pair<std::uint32_t, TollMap::Entrance>> entrances;
    for (const Instance::ChargedEdge& edge : problem_.edges) {
      if ((edge.layerBit & barredLayers) != 0 || !fits(edge, width)) continue;
      Cost cost = counted(unitsOf(edge));
      for (std::size_t at = edge.firstCharge; at < edge.endCharge; ++at)
        cost += counted(Sum{prices_[problem_.charges[at].resource]} * problem_.charges[at].amount(width));
      pieces.unite(edge.a, edge.b);
      if (cost + tolls[edge.a] + tolls[edge.b] == 0) free.unite(edge.a, edge.b);
      entrances.push_back({edge.a, {edge.b, cost + tolls[edge.a]}});
      entrances.push_back({edge.b, {edge.a, cost + tolls[edge.b]}});
    }
    View view{{.nodeTolls = std::move(tolls)}, free.labels(), pieces.labels()};
    for (auto& [node, entrance] : entrances) {
      node = view.merged[node];
      entrance.from = view.merged[entrance.from];
    }
    std::erase_if(entrances, [](const auto& entry) { return entry.first == entry.second.from; });
    std::vector<std::size_t>& first = view.map.firstEntrance;
    first.resize(problem_.nodeCount + 1);
    for (const auto& entry : entrances) ++first[entry.first];
    std::partial_sum(first.begin(), first.end(), first.begin());
    view.map.entrances.resize(entrances.size());
    for (const auto& [node, entrance] : entrances) view.map.entrances[--first[node]] = entrance;
    return view;
  }

  /// A net that has no tree even alone leaves no legal routing, which makes either claim true.
  bool severed(const View& view, std::uint32_t net) const {
    const std::vector<std::uint32_t>& pins = problem_.nets[net].pins;
    return std::ranges::any_of(pins,
                               [&](std::uint32_t pin) { return view.piece[pin] != view.piece[pins[0]]; });
  }

  Cost boundOf(const View& view, std::uint32_t net, NetAuditor& auditor) const {
    std::vector<std::uint32_t> pins;
    for (const std::uint32_t pin : problem_.nets[net].pins) pins.push_back(view.merged[pin]);
    pins = distinct(std::move(pins));
    if (claims_[net] == nullptr)
      return pins.size() <= Certificate::solvedPins ? auditor.cheapestTree(pins) : 0;

    const auto merge = [&](std::uint32_t& node, Cost units) {
      if (node >= problem_.nodeCount || !inRange(units))
        throw Rejection("a node or a figure is out of range");
      node = view.merged[node];
    };
    Certificate::NetBound claim = *claims_[net];
    merge(claim.root, claim.bound);
    for (Certificate::Moat& moat : claim.moats) merge(moat.node, moat.width);
    auditor.confirm(pins, claim);
    return claim.bound;
  }

  Sum sumOfBounds(const View& view, const std::vector<std::uint32_t>& nets) const {
    std::vector<std::unique_ptr<NetAuditor>> auditors(threadCount());
    std::vector<Cost> bounds(nets.size());
    std::vector<std::string> faults(nets.size());
    parallelFor(nets.size(), [&](std::size_t at) {
      std::unique_ptr<NetAuditor>& auditor = auditors[threadSlot()];
      if (!auditor) auditor = std::make_unique<NetAuditor>(view.map);
      try {
        bounds[at] = boundOf(view, nets[at], *auditor);
      } catch (const Rejection& rejection) {
        faults[at] = fmt::format("for net {}, {}", inQuotes(*problem_.nets[nets[at]].name), rejection.what());
      }
    });
    for (const std::string& fault : faults)
      if (!fault.empty()) throw Rejection(fault);
    return std::accumulate(bounds.begin(), bounds.end(), Sum{0});
  }

  const Certificate& certificate_;
  Instance problem_;
  std::vector<Cost> prices_;
  std::vector<const Certificate::NetBound*> claims_;
  std::map<std::pair<Amount, std::uint32_t>, std::vector<std::uint32_t>> netsByKind_;  // width, barred layers
};

template <class Design>
std::optional<std::string> faultInProof(const Certificate& certificate, const Design& design) {
  try {
    Audit(certificate, problemOf(design, certificate)).run();
    return std::nullopt;
  } catch (const Rejection& rejection) {
    return rejection.what();
  }
}

}  // namespace
}  // namespace tollway::audit

namespace tollway {

std::optional<std::string> faultIn(const Certificate& certificate, const Chip& chip) {
  return audit::faultInProof(certificate, chip);
}
std::optional<std::string> faultIn(const Certificate& certificate, const Graph& graph) {
  return audit::faultInProof(certificate, graph);
}

}  // namespace tollway
