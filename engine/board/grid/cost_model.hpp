#pragma once

#include <array>
#include <vector>

#include "engine/board/grid/blockage_map.hpp"
#include "engine/model/tolls.hpp"

namespace tollway::lattice {

inline constexpr int straightCost = 64;
inline constexpr int diagonalCost = 91;
/// The weight that leaves a cost as it is.
inline constexpr int plainWeight = 16;
/// A toll this high is a wall.
inline constexpr Cost impassable = Cost{straightCost} << 14;

constexpr int octileCost(int dx, int dy) {
  dx = dx < 0 ? -dx : dx;
  dy = dy < 0 ? -dy : dy;
  return straightCost * std::max(dx, dy) + (diagonalCost - straightCost) * std::min(dx, dy);
}

/// A site, and the track or via by which a path reaches it from the site before.
struct Step {
  Site site;
  Profile profile = 0;
  friend bool operator==(const Step&, const Step&) = default;
};

struct TrackOption {
  Profile profile = 0;
  Owner owner = anyone;
  int weight = plainWeight;
  bool onlyWhereTight = false;
};

struct ViaOption {
  Profile profile = 0;
  Owner owner = anyone;
  int cost = 0;
  int top = 0;  ///< the layers that it joins
  int bottom = 0;
  bool onlyWhereTight = false;
};

/// How one net may move over the lattice, and at what cost before tolls. No step may cost less than its
/// length, or the search loses its way.
struct Traveller {
  std::vector<TrackOption> tracks;  ///< the preferred one first
  std::vector<ViaOption> vias;
  /// By layer and heading; 0 forbids the step.
  std::vector<std::array<int, headings>> stepCosts;
  /// By `Ground::pour`.
  std::vector<int> pourWeights{plainWeight};
  /// By eighths of a turn; sharper turns are forbidden.
  std::array<int, 3> turnCosts{};

  int stepCost(const TrackOption& track, int layer, int heading, std::uint8_t pour) const {
    return stepCosts[layer][heading] * track.weight * pourWeights[pour] / (plainWeight * plainWeight);
  }
};

/// The tolls as one net sees them. Every capacity is 1, which makes them quicker to work out than in `Tolls`.
class Tariff {
 public:
  enum class Bar : std::uint8_t { Listed, AllOthers };

  /// `own` holds what the net's present route loads. `listed` says which places it may not use at all.
  Tariff(const Tolls& tolls, const PlaceSet& own, const PlaceSet& listed, Bar bar = Bar::Listed);

  /// From now on, each place outside `lane` costs `stray` more.
  void favour(const PlaceSet& lane, int stray) {
    lane_ = &lane;
    stray_ = stray;
  }

  /// For a net whose costs count 2^bits times as much as the search reckons.
  void discount(int bits) { discount_ = bits; }

  /// At most `impassable`.
  int toll(std::uint32_t place) const {
    Cost toll = ((gauges_[place].price & priceMask_) + Cost{others(place)} * rate_) >> discount_;
    if (lane_ != nullptr && !lane_->contains(place)) toll += stray_;
    return static_cast<int>(std::min(toll, impassable));
  }
  bool blames(std::uint32_t place) const { return others(place) >= level_; }
  bool barred(std::uint32_t place) const { return listed_.contains(place) == barsListed_; }
  bool barsAny() const { return !barsListed_ || !listed_.empty(); }

 private:
  int others(std::uint32_t place) const { return 1 - gauges_[place].room - (own_.contains(place) ? 1 : 0); }

  const ResourceState* gauges_;
  const PlaceSet& own_;
  const PlaceSet& listed_;
  const PlaceSet* lane_ = nullptr;
  int stray_ = 0;
  int discount_ = 0;
  int rate_;
  int priceMask_;
  Amount level_;
  bool barsListed_;
};

/// Calls `visit(place)` for each place that a path occupies.
template <typename Visit>
void forEachPlace(const Terrain& terrain, std::span<const Step> steps, Visit visit) {
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const Profile profile = steps[i].profile;
    const bool via = terrain.isVia(profile);
    if (!via && (i == 1 || steps[i - 1].profile != profile)) visit(terrain.place(profile, steps[i - 1].site));
    visit(terrain.place(profile, steps[i].site));
  }
}

/// What a path costs before tolls.
Cost costOf(const Terrain& terrain, const Traveller& traveller, std::span<const Step> steps);
Cost tollOf(const Terrain& terrain, const Tariff& tariff, std::span<const Step> steps);

}  // namespace tollway::lattice
