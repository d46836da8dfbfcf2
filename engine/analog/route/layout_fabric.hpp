#pragma once

#include <vector>

#include "engine/analog/route/tree_search.hpp"
#include "engine/model/fabric.hpp"

namespace tollway::layout {

struct FabricParams {
  std::vector<bool> usableLayers;
  TreeParams trees;
  std::vector<Box> tightSpots;  ///< where the lattice is made finer; see `layTracks`
};

/// Some nets of a layout on a lattice. Each unit is one of the solver's nets, and each cell a resource.
class LayoutFabric final : public Fabric {
 public:
  /// Routes the `wanted` nets around `fixedWiring`, the wiring of the others. The costs must outlive this.
  LayoutFabric(const Layout& layout, const CostModel& costs, const std::vector<bool>& wanted,
               const Wiring& fixedWiring, const FabricParams& params);
  LayoutFabric(const LayoutFabric&) = delete;
  LayoutFabric& operator=(const LayoutFabric&) = delete;

  const FabricFacts& facts() const override { return facts_; }
  Amount capacity(ResourceId /*cell*/) const override { return 1; }
  std::unique_ptr<Searcher> searcher() const override;
  void uses(NetId net, const Route& route, std::vector<Use>& uses) const override;
  /// The volume of the box of its pins, as in the paper.
  std::int64_t priority(NetId net) const override;
  std::string netName(NetId net) const override { return layout_.nets[unit(net).net].name; }
  std::string resourceName(ResourceId cell) const override;

  const TrackLattice& lattice() const { return lattice_; }
  const NetOrPair& unit(NetId net) const { return units_[idx(net)]; }
  const NetGraph& graph(NetId net) const { return graphs_[idx(net)]; }

  /// Replaces the wiring of the unit's net, and of its twin.
  void draw(NetId net, const Route& route, Wiring& wiring) const;

 private:
  Coord trackPitch() const { return layout_.pitch() * lattice_.coarseness(); }

  Layout layout_;
  TreeParams trees_;
  std::vector<NetOrPair> units_;
  TrackLattice lattice_;
  std::vector<NetGraph> graphs_;
  FabricFacts facts_;
};

}  // namespace tollway::layout
