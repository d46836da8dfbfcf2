#include "engine/analog/route/bound.hpp"

#include <numeric>
#include <span>

#include "engine/analog/route/net_graph.hpp"
#include "engine/base/parallel.hpp"
#include "engine/lp/price_ascent.hpp"
#include "engine/search/exact_steiner.hpp"

namespace tollway::layout {
namespace {

/// A tree that strays from the box of its pins must also come back, so a cheap one cannot stray far.
Box reachOfCheaperTrees(const NetGraph& graph, Cost known) {
  Cost horizontal = infiniteCost;
  Cost vertical = infiniteCost;
  for (int layer = 0; layer < graph.lattice().layers(); ++layer) {
    horizontal = std::min(horizontal, graph.range(layer).horizontal);
    vertical = std::min(vertical, graph.range(layer).vertical);
  }
  const auto furthest = [&](Cost rate) {
    return rate == 0 ? geo::maxCoord : std::min(known / (2 * rate), geo::maxCoord);
  };
  const Point stray{furthest(horizontal), furthest(vertical)};
  return {graph.bounds().low - stray, graph.bounds().high + stray};
}

/// The lattice as a plain graph, with two vertices for each node: one for horizontal wire and one for
/// vertical. The edge between them is the corner. A vertex carries the price of the cells under its node, and
/// an edge that of its wire less what its ends have counted already, so a branch point pays once.
class SteinerLattice {
 public:
  SteinerLattice(const NetGraph& graph, std::span<const Cost> prices, const Box& window)
      : graph_(graph),
        prices_(prices),
        columns_(linesWithin(graph.lattice().xs(), window.low.x, window.high.x)),
        rows_(linesWithin(graph.lattice().ys(), window.low.y, window.high.y)),
        costs_(vertexOf({columns_.begin, rows_.begin, graph.lattice().layers()})),
        terminal_(costs_.size()) {
    for (const std::vector<TrackNode>& sites : graph.terminals()) addPin(sites);
    forEachSite([&](TrackNode site) {
      if (!terminal_[vertexOf(site)])
        costs_[vertexOf(site)] = costs_[vertexOf(site) + 1] = priceUnder(site, site);
    });
    forEachSite([&](TrackNode site) { addEdges(site); });
  }

  Cost bound(Cost known, std::int64_t budget) && {
    const steiner::WeightedGraph plain(std::move(costs_), edges_);
    return std::min(known,
                    steiner::ExactSteiner().solve(plain, pins_, known, {.searchBudget = budget}).value);
  }

 private:
  int vertexOf(TrackNode site) const {
    const int row = site.z * (rows_.end - rows_.begin) + site.y - rows_.begin;
    return 2 * (row * (columns_.end - columns_.begin) + site.x - columns_.begin);
  }

  template <typename Visit>
  void forEachSite(Visit visit) const {
    for (int z = 0; z < graph_.lattice().layers(); ++z) {
      for (int y = rows_.begin; y < rows_.end; ++y)
        for (int x = columns_.begin; x < columns_.end; ++x) visit(TrackNode{x, y, z});
    }
  }

  Cost priceUnder(TrackNode a, TrackNode b) const {
    Cost sum = 0;
    graph_.forEachCell(a, b, [&](ResourceId cell) { sum += prices_[idx(cell)]; });
    return sum;
  }

  /// A node at the end of a stub is joined to a vertex that stands for the pin.
  void addPin(const std::vector<TrackNode>& sites) {
    const int hub = static_cast<int>(costs_.size());
    costs_.push_back(0);
    std::vector<int>& pin = pins_.emplace_back(1, hub);
    for (const TrackNode site : sites) {
      const int here = vertexOf(site);
      terminal_[here] = true;
      const Stub stub = graph_.stubAt(graph_.lattice().nodeOf(site));
      if (stub.axes == 0) {
        pin.insert(pin.end(), {here, here + 1});
      } else {
        edges_.push_back({hub, stub.axes == xAxis ? here : here + 1, stub.cost});
        edges_.push_back({here, here + 1, graph_.cornerCost(site)});
      }
    }
  }

  bool takesVia(TrackNode site) const { return terminal_[vertexOf(site)] || graph_.padFits(site); }

  void addEdges(TrackNode site) {
    if (!takesVia(site)) return;
    const int here = vertexOf(site);
    if (!terminal_[here]) edges_.push_back({here, here + 1, graph_.cornerCost(site) - costs_[here]});
    for (const Way way : {Way::east, Way::north}) {
      const TrackStep step{site, way};
      if (step.to().x == columns_.end || step.to().y == rows_.end || !graph_.wireFits(step)) continue;
      const int axis = way == Way::east ? 0 : 1;
      const int there = vertexOf(step.to());
      const Cost shared = priceUnder(site, step.to()) - costs_[here] - costs_[there];
      edges_.push_back({here + axis, there + axis, graph_.stepCost(step) + shared});
    }
    const TrackStep via{site, Way::up};
    if (via.to().z == graph_.lattice().layers() || !takesVia(via.to())) return;
    if (graph_.viasHavePads() && !graph_.viaFits(site)) return;
    const Cost cost = graph_.stepCost(via);
    for (int ends = 0; ends < 4; ++ends)
      edges_.push_back({here + ends / 2, vertexOf(via.to()) + ends % 2, cost});
  }

  const NetGraph& graph_;
  std::span<const Cost> prices_;
  LineRange columns_;
  LineRange rows_;
  std::vector<steiner::Weight> costs_;
  std::vector<bool> terminal_;
  steiner::Pins pins_;
  std::vector<steiner::WeightedEdge> edges_;
};

/// By effort: a tighter bound against time.
constexpr std::array layoutPricingRounds{10, 40, 120};
constexpr std::array<std::int64_t, 3> layoutSteinerBudgets{100'000, 1'000'000, 10'000'000};

/// The Lagrangian function: each net's cheapest tree under the prices, less the price of all the capacity.
Cost layoutLagrangian(const LayoutFabric& fabric, const lp::TreePool& pool, const lp::Prices& inSteps,
                      std::int64_t budget, const Monitor& monitor) {
  std::vector<Cost> prices(inSteps.size());
  std::ranges::transform(inSteps, prices.begin(), [&](double price) {
    return static_cast<Cost>(price * geo::real(fabric.facts().unitCost));
  });
  std::vector<Cost> bounds(pool.netCount());
  parallelFor(bounds.size(), [&](std::size_t net) {
    if (monitor.stopped()) return;
    const lp::Candidate& tree = pool.trees(net)[pool.cheapest(net, inSteps)];
    Cost known = tree.route.cost;
    for (const Use& use : tree.uses) known += prices[idx(use.resource)];
    bounds[net] = boundOfUnit(fabric.graph(static_cast<NetId>(net)), prices, known, budget);
  });
  return std::reduce(bounds.begin(), bounds.end()) - std::reduce(prices.begin(), prices.end());
}

}  // namespace

std::optional<double> latticeBound(const LayoutFabric& fabric, const Routing& routing, Effort effort,
                                   Monitor& monitor) {
  if (routing.open() > 0 || monitor.stopped()) return std::nullopt;
  monitor.beginPhase("prove");
  const auto level = static_cast<std::size_t>(effort);
  lp::TreePool pool(routing, false);
  lp::Pricer pricer(pool, monitor);
  lp::Prices prices(pool.resourceCount());
  pricer.addCheaperTrees(prices, 2);
  Cost bound = layoutLagrangian(fabric, pool, prices, layoutSteinerBudgets[level], monitor);
  if (bound < routing.cost()) {
    lp::refinePrices(pool, pricer, prices, layoutPricingRounds[level], {}, monitor);
    bound = std::max(bound, layoutLagrangian(fabric, pool, prices, layoutSteinerBudgets[level], monitor));
  }
  if (monitor.stopped()) return std::nullopt;
  return geo::real(bound) / fabric.facts().costPerLength;
}

Cost boundOfUnit(const NetGraph& graph, std::span<const Cost> cellPrices, Cost known, std::int64_t budget) {
  // Wire that is drawn as one piece with its image costs less than the lattice says.
  if (graph.terminals().size() < 2 || graph.unit().ownImage()) return 0;
  return SteinerLattice(graph, cellPrices, reachOfCheaperTrees(graph, known)).bound(known, budget);
}

}  // namespace tollway::layout
