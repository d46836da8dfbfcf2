#pragma once

#include <array>
#include <climits>
#include <vector>

#include "engine/board/grid/blockage_map.hpp"
#include "engine/model/tolls.hpp"

namespace tollway::pcb {

inline constexpr int straightCost = 64;
inline constexpr int diagonalCost = 91;
/// The weight that leaves a cost as it is.
inline constexpr int plainWeight = 16;
/// A toll this high blocks the place.
inline constexpr Cost impassable = Cost{straightCost} << 14;

constexpr int octileCost(int dx, int dy) {
  dx = dx < 0 ? -dx : dx;
  dy = dy < 0 ? -dy : dy;
  return straightCost * std::max(dx, dy) + (diagonalCost - straightCost) * std::min(dx, dy);
}

/// A site, and the track or via by which a path reaches it from the site before.
struct GridStep {
  GridSite site;
  WireTypeId wireType = 0;
  friend bool operator==(const GridStep&, const GridStep&) = default;
};

struct TrackOption {
  WireTypeId wireType = 0;
  Owner owner = anyone;
  int weight = plainWeight;
  bool onlyWhereTight = false;
};

struct ViaOption {
  WireTypeId wireType = 0;
  Owner owner = anyone;
  int cost = 0;
  GridLayer top = 0;  ///< the layers that it joins
  GridLayer bottom = 0;
  bool onlyWhereTight = false;
};

/// How one net may move over the lattice, and at what cost before tolls. No step may cost less than its
/// length, or A*'s estimate is no longer a lower bound.
struct BoardCostModel {
  std::vector<TrackOption> tracks;  ///< the preferred one first
  std::vector<ViaOption> vias;
  /// By layer and heading; 0 forbids the step.
  std::vector<std::array<int, headings>> stepCosts;
  /// By the numbers in `BlockageMap::pours`.
  std::vector<int> pourWeights{plainWeight};
  /// A pour with at least this weight is another net's plane, which most searches leave out.
  int planeWeight = INT_MAX;
  /// By eighths of a turn; sharper turns are forbidden.
  std::array<int, 3> turnCosts{};
  /// Under a rule on angles or segment lengths, which a branch in mid-track would break.
  bool branchesAtTerminals = false;

  int stepCost(const TrackOption& track, GridLayer layer, int heading, std::uint8_t pour) const {
    return stepCosts[layer][heading] * track.weight * pourWeights[pour] / (plainWeight * plainWeight);
  }
};

/// PathFinder's congestion cost of each place for one net: its history cost (the price), and the
/// present-congestion factor for each other net there. Every capacity is 1, which makes them quicker to work
/// out than in `Tolls`.
class CongestionCost {
 public:
  enum class BarMode : std::uint8_t { Listed, AllOthers };

  /// `own` holds what the net's present route loads. `listed` holds the places that it may not use, or with
  /// `AllOthers` the only ones that it may.
  CongestionCost(const Tolls& tolls, const IndexSet& own, const IndexSet& listed,
                 BarMode bar = BarMode::Listed);

  /// From now on, each place outside `guideBand` costs `offGuideCost` more.
  void preferGuide(const IndexSet& guideBand, int offGuideCost) {
    guideBand_ = &guideBand;
    offGuideCost_ = offGuideCost;
  }

  /// For a net whose costs count 2^bits times as much in the ledger as in the search.
  void discount(int bits) { discount_ = bits; }

  /// At most `impassable`.
  int toll(std::uint32_t place) const {
    const int price = (digests_[place] >> digestLoadBits) * straightCost;
    Cost toll = ((price & priceMask_) + Cost{others(place)} * rate_) >> discount_;
    if (guideBand_ != nullptr && !guideBand_->contains(place)) toll += offGuideCost_;
    return static_cast<int>(std::min(toll, impassable));
  }
  /// What `toll` charges for each other net, and for each step of a price. These and the sets know no guide.
  int presentFactor() const { return rate_ >> discount_; }
  int priceFactor() const { return (straightCost >> discount_) & priceMask_; }
  const IndexSet& own() const { return own_; }
  const IndexSet& listed() const { return listed_; }
  const ResourceDigest* digests() const { return digests_; }
  bool followsGuide() const { return guideBand_ != nullptr || !barsListed_; }
  bool blames(std::uint32_t place) const { return others(place) >= level_; }
  bool barred(std::uint32_t place) const { return listed_.contains(place) == barsListed_; }
  bool barsAny() const { return !barsListed_ || !listed_.empty(); }

 private:
  /// The digests are the smaller, and a distance field has just read them.
  int others(std::uint32_t place) const {
    int load = digests_[place] & maxDigestLoad;
    if (load == maxDigestLoad) [[unlikely]]
      load = ledger_.load(ResourceId{place});
    return load - (own_.contains(place) ? 1 : 0);
  }

  const Ledger& ledger_;
  const ResourceDigest* digests_;
  const IndexSet& own_;
  const IndexSet& listed_;
  const IndexSet* guideBand_ = nullptr;
  int offGuideCost_ = 0;
  int discount_ = 0;
  int rate_;
  int priceMask_;
  Amount level_;
  bool barsListed_;
};

/// Calls `visit(place)` for each place that a path occupies.
template <typename Visit>
void forEachPlace(const BlockageMap& blockages, std::span<const GridStep> steps, Visit visit) {
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const WireTypeId wireType = steps[i].wireType;
    const bool via = blockages.isVia(wireType);
    if (!via && (i == 1 || steps[i - 1].wireType != wireType))
      visit(blockages.place(wireType, steps[i - 1].site));
    visit(blockages.place(wireType, steps[i].site));
  }
}

/// What a path costs before tolls.
Cost costOf(const BlockageMap& blockages, const BoardCostModel& costModel, std::span<const GridStep> steps);
Cost tollOf(const BlockageMap& blockages, const CongestionCost& congestion, std::span<const GridStep> steps);

}  // namespace tollway::pcb
