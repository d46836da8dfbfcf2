#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "engine/fabric/lattice/terminals.hpp"
#include "engine/model/fabric.hpp"

namespace tollway::lattice {

/// A net of the board, as the search needs it.
struct Member {
  int net = pcb::kNone;
  Traveller traveller;
  std::vector<const pcb::Group*> groups;
  std::vector<Terminal> terminals;  ///< one for each group
};

/// What makes two members a differential pair.
struct Coupling {
  /// A stretch to be run side by side: at each end, a terminal of each member.
  struct Leg {
    std::array<std::array<int, 2>, 2> terminals;  ///< by end, then by member
    std::array<Terminal, 2> gates;                ///< by end: where the centre line may start
    std::array<std::vector<Seed>, 2> fronts;  ///< by end: those of the gate's seeds that lie beyond the pads
  };

  int pair = pcb::kNone;
  Profile track = 0;
  Traveller traveller;
  std::vector<Leg> legs;
};

/// What the solver moves as one net: a net of the board, or both nets of a pair.
struct Unit {
  std::vector<Member> members;
  std::optional<Coupling> coupling;
  std::int64_t span = 0;  ///< half the perimeter of its terminals' box, in cells
};

/// A board as nets and resources. Each place of the terrain is a resource of capacity 1. A route uses the
/// places on its centre line, and shadows those of every size that would come too close to it.
class BoardFabric final : public Fabric {
 public:
  /// First routes keep close to the tracks of `guide` where they can. Both arguments must outlive it.
  BoardFabric(const Brief& brief, const pcb::Wiring& guide);

  const FabricFacts& facts() const override { return facts_; }
  Amount capacity(ResourceId /*resource*/) const override { return 1; }
  std::unique_ptr<Searcher> searcher() const override;
  void uses(NetId net, const Route& route, std::vector<Use>& uses) const override;
  void shadows(NetId net, const Route& route, std::vector<ResourceId>& shadows) const override;
  std::int64_t priority(NetId net) const override { return unit(net).span; }
  std::string netName(NetId net) const override;
  std::string resourceName(ResourceId resource) const override;

  const Field& field() const { return field_; }
  const pcb::Wiring& guide() const { return guide_; }
  const Unit& unit(NetId net) const { return units_[idx(net)]; }

  /// One tree for each member.
  std::vector<Tree> treesOf(NetId net, const Route& route) const;
  Route routeOf(NetId net, const std::vector<Tree>& trees) const;

  /// Calls `visit(place)` for each place that a path uses.
  template <typename Visit>
  void forEachUse(const Path& path, Visit visit) const {
    forEachPlace(field_.terrain(), path.side == 0 ? std::span(path.steps) : centreOf(path), visit);
  }
  /// Adds all that the route uses or shadows to an empty set: first the former, then the latter.
  void addLoad(NetId net, const Route& route, PlaceSet& load) const;

  /// The centre line of a strand.
  static std::span<const Step> centreOf(const Path& path) {
    return std::span(path.steps).subspan(1, path.steps.size() - 2);
  }
  /// The corners of a strand's own copper.
  std::vector<Point> strandOf(const Coupling& coupling, const Path& path) const;

  /// Calls `visit(profile, layer, corners)` for each track of one size and each via, which has one corner.
  template <typename Visit>
  void forEachPiece(std::span<const Step> steps, Visit visit) const;

 private:
  /// What a net's last two routes load. One move asks three times, and casting shadows is dear.
  struct Memo {
    struct Entry {
      std::vector<StepId> steps;
      std::vector<std::uint32_t> load;
    };
    std::mutex mutex;
    std::array<Entry, 2> entries;  // the more recently used first
  };

  void castLoad(const Unit& unit, const std::vector<Tree>& trees, PlaceSet& load) const;
  Member memberFor(int net, const std::vector<const pcb::Group*>& groups) const;
  void addShadow(Profile profile, int layer, std::span<const Point> corners, PlaceSet& load) const;
  void addUses(const std::vector<Tree>& trees, PlaceSet& load) const;
  PlaceSet& scratch() const;

  Field field_;
  const pcb::Wiring& guide_;
  pcb::Connectivity connectivity_;
  std::vector<Unit> units_;
  FabricFacts facts_;
  mutable std::vector<Memo> memos_;
  mutable std::vector<std::optional<PlaceSet>> scratch_;  // one for each thread
};

template <typename Visit>
void BoardFabric::forEachPiece(std::span<const Step> steps, Visit visit) const {
  std::vector<Point> corners;
  for (std::size_t i = 1; i < steps.size();) {
    const auto [site, profile] = steps[i];
    corners.assign(1, field_.lattice().position(steps[i - 1].site));
    if (field_.terrain().isVia(profile)) {
      ++i;
    } else {
      for (; i < steps.size() && steps[i].profile == profile; ++i) {
        const Point next = field_.lattice().position(steps[i].site);
        const std::size_t count = corners.size();
        if (count > 1 &&
            geo::cross(corners[count - 1] - corners[count - 2], next - corners[count - 1]) == 0) {
          corners.pop_back();
        }
        corners.push_back(next);
      }
    }
    visit(profile, site.layer, std::span<const Point>(corners));
  }
}

}  // namespace tollway::lattice
