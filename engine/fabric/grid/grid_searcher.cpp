#include "engine/fabric/grid/embed.hpp"
#include "engine/fabric/grid/grid_fabric.hpp"
#include "engine/fabric/grid/layer_assignment.hpp"
#include "engine/search/tree_search.hpp"

namespace tollway {

class GridSearcher final : public Searcher {
 public:
  explicit GridSearcher(const GridFabric& fabric) : fabric_(fabric), view_(fabric.grid()) {}

  bool reroute(NetId net, const Route& current, const Request& request, Route& found) override {
    const std::span<const Tile> pins = fabric_.pinsOf(net);
    steps_.clear();
    if (pins.empty()) {
      found = {};
      return request.scope == Scope::Fresh;
    }
    const bool guided = request.scope == Scope::Fresh && current.steps.empty() && !fabric_.guides_.empty();
    view_.open(request.tolls, fabric_.widths_[idx(net)], pins, current.steps,
               guided ? readGuide(net) : SearchBox{}, request.margin);
    search_.begin(view_, view_.pinNodes());

    if (guided) {
      followGuide();
    } else if (request.scope == Scope::Fresh) {
      routeAfresh(net, !current.steps.empty(), request);
    } else if (!improve(net, current, request)) {
      return false;
    }
    found.steps.resize(steps_.size());
    for (std::size_t i = 0; i < steps_.size(); ++i) found.steps[i] = view_.gridStep(steps_[i]);
    found.cost = fabric_.costOf(found.steps);
    found.open = 0;
    return true;
  }

  std::int64_t work() const override { return search_.work(); }

 private:
  /// Returns the box of the guide's wire.
  SearchBox readGuide(NetId net) {
    SearchBox box;
    guide_.clear();
    for (const StepId step : fabric_.guides_[idx(net)].steps) {
      const auto [tile, axis] = fabric_.decodeGuide_.value()(step);
      if (axis == Axis::Z) continue;
      guide_.emplace_back(tile, axis);
      box.add({tile.x, tile.x + (axis == Axis::X), tile.y, tile.y + (axis == Axis::Y)});
    }
    return box;
  }

  void followGuide() {
    for (const auto& [tile, axis] : guide_)
      steps_.push_back(GridView::stepFrom(view_.nodeAt(tile.x, tile.y, 0), axis));
    layers_.assign(view_, steps_);
  }

  void routeAfresh(NetId net, bool again, const Request& request) {
    const std::span<const Tile> pins = fabric_.pinsOf(net);
    if (fabric_.growTrees_ || again) {
      search_.grow(again ? (request.salt >> 32) % pins.size() : 0);
    } else {
      embedder_.embed(view_, pins, fabric_.steinerPasses_, request.salt, steps_);
      const bool layered = fabric_.grid().layerCount() > 1;
      if (layered) layers_.assign(view_, steps_);
      if (request.depth == 0 && (layered || pins.size() == 2)) return;
      search_.load(steps_);
    }
    if (request.depth > 0) search_.refine(Scope::Whole, request);
    search_.copySteps(steps_);
  }

  bool improve(NetId net, const Route& current, const Request& request) {
    search_.load(view_.ownSteps());
    // A net that has gone round something may be able to come back, whether or not it pays tolls.
    const bool detoured =
        request.scope == Scope::Tolled && current.cost > fabric_.idealCost(net) && search_.tolls() == 0;
    if (!search_.refine(detoured ? Scope::Whole : request.scope, request)) return false;
    search_.copySteps(steps_);
    return true;
  }

  const GridFabric& fabric_;
  GridView view_;
  TreeSearch<GridView> search_;
  Embedder embedder_;
  LayerAssigner layers_;
  std::vector<std::uint32_t> steps_;
  std::vector<std::pair<Tile, Axis>> guide_;
};

std::unique_ptr<Searcher> GridFabric::searcher() const { return std::make_unique<GridSearcher>(*this); }

}  // namespace tollway
