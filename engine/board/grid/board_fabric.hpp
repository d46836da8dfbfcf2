#pragma once

#include <mutex>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/board/grid/shadows.hpp"
#include "engine/board/grid/terminals.hpp"
#include "engine/model/fabric.hpp"

namespace tollway::pcb {

/// A net of the board, as the search needs it.
struct MemberNet {
  BoardNetId net = noNet;
  BoardCostModel costModel;
  std::vector<const Group*> groups;
  std::vector<BoardTerminal> terminals;  ///< one for each group
};

/// What makes two members a differential pair.
struct Coupling {
  /// One way for a pair's centre line to leave its pads.
  struct PairLaunch {
    BoardTerminal terminal;
    std::vector<GridStep> runUp;  ///< a straight line from the pads to the terminal, if there is one
  };
  /// A stretch to be run side by side: at each end, a terminal of each member.
  struct Leg {
    std::array<std::array<int, 2>, 2> terminals;      ///< by end, then by member
    std::array<std::vector<PairLaunch>, 2> launches;  ///< by end; the first leaves the search the most choice
  };

  /// A pair's costs count 2^precedence times, so other nets give way before it parts or makes a detour.
  static constexpr int precedence = 2;

  int pair = none;
  WireTypeId track = 0;
  BoardCostModel costModel;
  std::vector<Leg> legs;
};

/// What global routing asks of a net.
struct GlobalRoute {
  std::vector<int> corridor;  ///< the cells that its first route keeps to, if there are any
  bool inBus = false;         ///< the corridor is shared, so the net does not leave it just to be shorter
};

/// What the solver moves as one net: a net of the board, or both nets of a pair.
struct RoutingUnit {
  std::vector<MemberNet> members;
  std::optional<Coupling> coupling;
  GlobalRoute global;
  std::int64_t span = 0;  ///< half the perimeter of its terminals' box, in cells
};

/// A board as nets and resources. Each place of the blockage map is a resource of capacity 1. A route uses
/// the places on its centre line, and shadows those of every size that would come too close to it.
/// `SearchedBoard` adds the search.
class BoardFabric : public Fabric {
 public:
  /// First routes keep close to the tracks of `guide` where they can. Both arguments must outlive it.
  BoardFabric(const RoutingProblem& problem, const Wiring& guide);

  const FabricFacts& facts() const override { return facts_; }
  Amount capacity(ResourceId /*resource*/) const override { return 1; }
  void uses(NetId net, const Route& route, std::vector<Use>& uses) const override;
  void shadows(NetId net, const Route& route, Shadows& shadows) const override;
  void changedShadows(NetId net, const Route& from, const Route& to, Shadows& gone,
                      Shadows& come) const override;
  std::int64_t priority(NetId net) const override;
  bool isSlow(NetId net) const override { return unit(net).coupling.has_value(); }
  std::string netName(NetId net) const override;
  std::string resourceName(ResourceId resource) const override;

  const RoutingGrid& grid() const { return grid_; }
  const Wiring& guide() const { return guide_; }
  const RoutingUnit& unit(NetId net) const { return units_[idx(net)]; }

  /// Takes in what global routing has found. `markups` is by cell: the share by which a track there costs
  /// more, while `RoutingProblem::channelPrices` holds. `routes` is by net. It must come before any route.
  void steer(const CellMap& cells, const std::vector<double>& markups, std::vector<GlobalRoute> routes);
  /// With a cell's room to each side.
  std::optional<Corridor> corridorOf(const RoutingUnit& unit) const;

  /// Rebuilds the cost models after the problem's costs have changed. Earlier routes must be costed again.
  void recost();

  /// One tree for each member.
  std::vector<BoardTree> treesOf(NetId net, const Route& route) const;
  Route routeOf(NetId net, const std::vector<BoardTree>& trees) const;
  /// Before tolls, and before a pair's precedence.
  Cost costOf(const RoutingUnit& unit, const std::vector<BoardTree>& trees) const;

  /// Calls `visit(place)` for each place that a path uses.
  template <typename Visit>
  void forEachUse(const BoardPath& path, Visit visit) const {
    forEachPlace(grid_.blockages(), path.side == 0 ? std::span(path.steps) : centreOf(path), visit);
  }
  /// Adds all that the route uses or shadows.
  void addLoad(NetId net, const Route& route, IndexSet& load) const;

  /// The centre line of a strand, which is one net's half of a coupled stretch.
  static std::span<const GridStep> centreOf(const BoardPath& path) {
    return std::span(path.steps).subspan(1, path.steps.size() - 2);
  }
  /// The corners of a strand's own copper.
  std::vector<Point> strandOf(const Coupling& coupling, const BoardPath& path) const;

  /// Calls `visit(wire type, layer, corners)` for each track of one size and each via, which has one corner.
  template <typename Visit>
  void forEachPiece(std::span<const GridStep> steps, Visit visit) const;

 private:
  void addNets();
  void addEscapes();

  /// What a stretch of a path uses, and that with what it shadows.
  struct PathLoad {
    std::vector<std::uint32_t> uses;
    std::vector<IndexSet::BitWord> load;
    Window window;  ///< holds the cells of all that
    std::uint64_t lastAsked = 0;
  };
  /// The loads of a net's recent stretches, by a hash of their steps. Casting shadows is expensive, and a
  /// move changes few of them.
  struct LoadCache {
    std::mutex mutex;
    std::unordered_map<std::uint64_t, PathLoad> paths;
    std::uint64_t asked = 0;
  };
  /// One thread's sets.
  struct Scratch {
    IndexSet path, first, second;
    std::vector<ShadowReach> reaches = {};
  };

  /// The caller holds the net's lock. They last through the next call for the net.
  std::vector<const PathLoad*> loadsOf(NetId net, const Route& route) const;
  double lengthOf(const RoutingUnit& unit, std::size_t member, const BoardTree& tree) const;
  PathLoad loadOf(const RoutingUnit& unit, const BoardPath& path) const;
  void addShadow(WireTypeId wireType, GridLayer layer, std::span<const Point> corners, IndexSet& load) const;
  Scratch& scratch() const;

  RoutingGrid grid_;
  const Wiring& guide_;
  Connectivity connectivity_;
  std::vector<RoutingUnit> units_;
  int shadowCells_ = 0;  // how far a load reaches from its path
  CellMap cells_;
  FabricFacts facts_;
  mutable std::vector<LoadCache> caches_;
  mutable std::vector<std::optional<Scratch>> scratch_;
};

template <typename Visit>
void BoardFabric::forEachPiece(std::span<const GridStep> steps, Visit visit) const {
  std::vector<Point> corners;
  for (std::size_t i = 1; i < steps.size();) {
    const auto [site, wireType] = steps[i];
    corners.assign(1, grid_.position(steps[i - 1].site));
    if (grid_.blockages().isVia(wireType)) {
      ++i;
    } else {
      for (; i < steps.size() && steps[i].wireType == wireType; ++i) {
        const Point next = grid_.position(steps[i].site);
        const std::size_t count = corners.size();
        if (count > 1 && geo::cross(corners[count - 1] - corners[count - 2], next - corners[count - 1]) == 0)
          corners.pop_back();
        corners.push_back(next);
      }
    }
    visit(wireType, site.layer, std::span<const Point>(corners));
  }
}

}  // namespace tollway::pcb
