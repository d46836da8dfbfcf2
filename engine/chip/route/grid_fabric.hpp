#pragma once

#include <span>
#include <vector>

#include "engine/chip/route/grid.hpp"
#include "engine/chip/route/line_sweep.hpp"
#include "engine/model/fabric.hpp"

namespace tollway {

struct GridOptions {
  std::vector<bool> wanted;  ///< by net; the others get no route
  int steinerPasses = 2;     ///< see `RectilinearSteiner::build`
  bool growTrees =
      false;  ///< find first routes by Dijkstra's search, as the paper does, not from Steiner points
  Vectors vectors = widestVectors();
  bool folded = false;  ///< the grid's layers are not the chip's, so no net is barred from any
};

/// A chip's nets on a grid. Net ids are the chip's own positions.
class GridFabric final : public Fabric {
 public:
  /// `chip` must outlive this.
  GridFabric(const Chip& chip, Grid grid, const GridOptions& options);

  /// First routes will follow these, found on the folded grid, and choose only their layers.
  void follow(const Grid& folded, std::vector<Route> routes);
  void dropGuides() { guides_ = std::vector<Route>(); }

  const FabricFacts& facts() const override { return facts_; }
  Amount capacity(ResourceId resource) const override;
  std::unique_ptr<Searcher> searcher() const override;
  void uses(NetId net, const Route& route, std::vector<Use>& uses) const override;
  Cost idealCost(NetId net) const override { return idealCosts_[idx(net)]; }
  std::int64_t priority(NetId net) const override;
  std::shared_ptr<const Network> network() const override;
  std::string netName(NetId net) const override { return chip_.nets[idx(net)].name; }
  std::string resourceName(ResourceId resource) const override;

  const Grid& grid() const { return grid_; }
  /// Without the layers that the net may not use.
  const Grid& gridOf(NetId net) const { return views_[viewOf(net)]; }
  /// For `Routing`.
  std::span<const std::uint16_t> districts() const { return districts_; }
  /// Distinct and sorted; none for a net that gets no route.
  std::span<const Tile> pinsOf(NetId net) const {
    return {pins_.data() + pinRanges_[idx(net)].first, pinRanges_[idx(net)].second};
  }
  Cost costOf(std::span<const StepId> steps) const;

  ChipWiring wiringOf(const std::vector<Route>& routes) const;
  /// The segments as a route, less their loose ends and any wire that may not run where it does. `open`
  /// counts the pins that they miss.
  std::vector<Route> routesOf(const ChipWiring& wiring) const;

 private:
  friend class GridSearcher;
  friend class ViewSearchers;

  std::size_t viewOf(NetId net) const { return viewOfNet_.empty() ? 0 : viewOfNet_[idx(net)]; }
  void noteBarredLayers();
  void notePins(const std::vector<bool>& wanted);
  Cost idealCostOf(const Grid& view, std::span<const Tile> pins) const;
  std::uint16_t districtOf(std::span<const Tile> pins) const;

  const Chip& chip_;
  Grid grid_;
  std::vector<Grid> views_;               // `grid_`, and then one for each set of barred layers
  std::vector<std::uint32_t> viewOfNet_;  // empty if all take the first
  StepDecoder decode_;
  FabricFacts facts_;
  int steinerPasses_;
  bool growTrees_;
  Vectors vectors_;
  bool sameUseOnAllLayers_;
  std::vector<Tile> pins_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pinRanges_;  // first and count
  std::vector<Amount> widths_;
  std::vector<Cost> idealCosts_;
  std::vector<std::uint16_t> districts_;
  std::vector<Route> guides_;
  std::optional<StepDecoder> decodeGuide_;
};

}  // namespace tollway
