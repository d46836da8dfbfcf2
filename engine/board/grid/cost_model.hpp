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
    Cost toll = ((gauges_[place].price & priceMask_) + Cost{others(place)} * rate_) >> discount_;
    if (guideBand_ != nullptr && !guideBand_->contains(place)) toll += offGuideCost_;
    return static_cast<int>(std::min(toll, impassable));
  }
  /// Roughly the tolls of `count` places from `first`, `shift` bits coarser. A barred place gets `most`,
  /// which none exceeds. It knows nothing of guides.
  [[gnu::always_inline]] void tollsOfRun(std::uint32_t first, int count, int shift, std::uint16_t most,
                                         std::uint16_t* __restrict tolls) const {
    using Word = std::uint16_t;
    const ResourceDigest* __restrict digests = digests_ + first;
    // Products must not overflow, so each factor stops where its product passes `most`.
    const Word rate = std::min<int>(rate_ >> (shift + discount_), most);
    const Word mostLoad = rate == 0 ? 0 : most / rate + 1;
    const Word perStep = std::max(straightCost >> (shift + discount_), 1) & priceMask_;
    const Word mostSteps = perStep == 0 ? 0 : most / perStep + 1;
    for (int i = 0; i < count; ++i) {
      const Word present = std::min<Word>(digests[i] & ((1 << digestLoadBits) - 1), mostLoad) * rate;
      const Word history = std::min<Word>(digests[i] >> digestLoadBits, mostSteps) * perStep;
      tolls[i] = std::min<Word>(std::min(present, most) + std::min(history, most), most);
    }
    own_.forEachIn(first, first + count, [&](std::uint32_t place) {
      Word& toll = tolls[place - first];
      toll = toll < most ? toll - rate : std::min<int>(this->toll(place) >> shift, most);
    });
    if (!listed_.empty())
      listed_.forEachIn(first, first + count, [&](std::uint32_t place) { tolls[place - first] = most; });
  }
  const ResourceDigest* digests() const { return digests_; }
  bool followsGuide() const { return guideBand_ != nullptr || !barsListed_; }
  bool blames(std::uint32_t place) const { return others(place) >= level_; }
  bool barred(std::uint32_t place) const { return listed_.contains(place) == barsListed_; }
  bool barsAny() const { return !barsListed_ || !listed_.empty(); }

 private:
  int others(std::uint32_t place) const { return 1 - gauges_[place].room - (own_.contains(place) ? 1 : 0); }

  const ResourceState* gauges_;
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
