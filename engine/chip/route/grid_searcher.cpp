#include <deque>

#include "engine/chip/route/embed.hpp"
#include "engine/chip/route/grid_fabric.hpp"
#include "engine/chip/route/grid_view.hpp"
#include "engine/chip/route/layer_assignment.hpp"
#include "engine/chip/route/plane_search.hpp"
#include "engine/search/tree_search.hpp"

namespace tollway {

/// Trees are first drawn in the plane. Line sweeps improve them where they can, and A* does the rest:
/// ranked costs, via limits, other branch points, and stacks whose layers do not run along x and y by turns.
class GridSearcher final : public Searcher {
 public:
  GridSearcher(const GridFabric& fabric, const Grid& grid)
      : fabric_(fabric),
        tree_(grid),
        embedder_(grid),
        layers_(grid, tree_),
        plane_(grid, tree_, fabric.vectors_),
        view_(grid) {}

  bool reroute(NetId net, const Route& current, const Request& request, Route& found) override {
    if (fabric_.pinsOf(net).empty()) {
      found = {};
      return request.scope == Scope::Fresh;
    }
    if (request.scope != Scope::Fresh) {
      const bool sweeps = request.depth == 0 && plane_.suits(request.tolls.weights());
      if (!(sweeps ? improveBySweeps(net, current, request, found)
                   : improveByAStar(net, current, request, found)))
        return false;
    } else if (fabric_.growTrees_ || !current.steps.empty()) {
      grow(net, current, request, found);
    } else {
      routeFirst(net, request, found);
    }
    found.cost = fabric_.costOf(found.steps);
    found.open = 0;
    return true;
  }

  std::int64_t work() const override { return search_.work() + plane_.work(); }

 private:
  void routeFirst(NetId net, const Request& request, Route& found) {
    const std::span<const Tile> pins = fabric_.pinsOf(net);
    const Amount width = fabric_.widths_[idx(net)];
    if (fabric_.guides_.empty()) {
      tree_.open(pins, {}, fabric_.decode_, 0);
      embedder_.embed(request.tolls, width, pins, fabric_.steinerPasses_, request.salt, tree_);
    } else {
      tree_.open(pins, fabric_.guides_[idx(net)].steps, fabric_.decodeGuide_.value(), 0);
    }
    tree_.walk();
    if (!fabric_.grid().flat()) layers_.assign(request.tolls, width);
    tree_.copySteps(found.steps);
    if (request.depth == 0) return;
    openView(net, found.steps, false, request);
    search_.load(view_.routeSteps());
    search_.refine(Scope::Whole, request);
    copySearched(found);
  }

  void grow(NetId net, const Route& current, const Request& request, Route& found) {
    openView(net, current.steps, true, request);
    search_.grow(current.steps.empty() ? 0 : (request.salt >> 32) % view_.pinNodes().size());
    if (request.depth > 0) search_.refine(Scope::Whole, request);
    copySearched(found);
  }

  bool improveBySweeps(NetId net, const Route& current, const Request& request, Route& found) {
    tree_.open(fabric_.pinsOf(net), current.steps, fabric_.decode_, request.margin);
    tree_.walk();
    plane_.begin(request.tolls, fabric_.widths_[idx(net)], request.margin);
    if (!plane_.improve(request.scope)) return false;
    tree_.copySteps(found.steps);
    return true;
  }

  bool improveByAStar(NetId net, const Route& current, const Request& request, Route& found) {
    openView(net, current.steps, true, request);
    search_.load(view_.routeSteps());
    // A net that has gone round something may be able to come back, whether or not it pays tolls.
    const bool detoured =
        request.scope == Scope::Tolled && current.cost > fabric_.idealCost(net) && search_.tolls() == 0;
    if (!search_.refine(detoured ? Scope::Whole : request.scope, request)) return false;
    copySearched(found);
    return true;
  }

  void openView(NetId net, std::span<const StepId> route, bool placed, const Request& request) {
    view_.open(request.tolls, fabric_.widths_[idx(net)], fabric_.pinsOf(net), route, placed, request.margin);
    search_.begin(view_, view_.pinNodes());
  }

  void copySearched(Route& found) const {
    const PreorderTree& tree = search_.tree();
    found.steps.resize(tree.size() - 1);
    for (std::uint32_t at = 1; at < tree.size(); ++at) found.steps[at - 1] = view_.gridStep(tree[at].step);
  }

  const GridFabric& fabric_;
  PlaneTree tree_;
  Embedder embedder_;
  LayerAssigner layers_;
  PlaneSearch plane_;
  GridView view_;
  SteinerSearch<GridView> search_;
};

/// Hands each net to a searcher that knows only the layers which it may use.
class ViewSearchers final : public Searcher {
 public:
  explicit ViewSearchers(const GridFabric& fabric) : fabric_(fabric) {
    for (const Grid& view : fabric.views_) searchers_.emplace_back(fabric, view);
  }

  bool reroute(NetId net, const Route& current, const Request& request, Route& found) override {
    return searchers_[fabric_.viewOf(net)].reroute(net, current, request, found);
  }
  std::int64_t work() const override {
    std::int64_t sum = 0;
    for (const GridSearcher& searcher : searchers_) sum += searcher.work();
    return sum;
  }

 private:
  const GridFabric& fabric_;
  std::deque<GridSearcher> searchers_;
};

std::unique_ptr<Searcher> GridFabric::searcher() const {
  if (views_.size() == 1) return std::make_unique<GridSearcher>(*this, grid_);
  return std::make_unique<ViewSearchers>(*this);
}

}  // namespace tollway
