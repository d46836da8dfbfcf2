#pragma once

#include <vector>

#include "engine/board/grid/tree.hpp"
#include "engine/board/search/distance_field.hpp"
#include "engine/search/bucket_queue.hpp"

namespace tollway::pcb {

/// The source or the target set of a search.
struct SeedSet {
  std::vector<Seed> seeds;
  GridSite aim;              ///< the search from the other set heads here
  GridLayerMask layers = 0;  ///< a bit for each layer on which the aim is a seed
};

struct SearchLimits {
  Window window;              ///< its rim is reached but not expanded
  Cost bound = infiniteCost;  ///< only a cheaper path is wanted
  /// Weight of the estimate, over `plainWeight`. More is faster, and may lengthen the path as much.
  int astarWeight = plainWeight;
  /// Layers to search even where other nets' planes fill the window.
  GridLayerMask planeLayers = 0;
  const Corridor* corridor = nullptr;  ///< a path that is not easy keeps to it, if it can
};

/// A*, at first from both ends with the straight line as its estimate. That is quickest for an easy path. One
/// that must pay for vias or tolls would flood the window, so the search soon starts again, from one end and
/// with a `DistanceField` as its estimate.
///
/// A node keeps one label, with the heading that it was reached by. A label for each heading would price
/// corners exactly, at eight times the work, and the corners are redrawn afterwards anyway.
class BoardPathSearch {
 public:
  explicit BoardPathSearch(const BlockageMap& blockages)
      : blockages_(blockages), lattice_(blockages.lattice()), field_(blockages) {}

  /// Puts in `path` a cheap way from a seed of `from` to one of `to`, which should be the smaller set.
  bool find(const BoardCostModel& costModel, const CongestionCost& congestion, const SeedSet& from,
            const SeedSet& to, const SearchLimits& limits, std::vector<GridStep>& path);

  /// With each distance field counted as the expansions that would take as long.
  std::int64_t expansions() const { return expansions_; }

 private:
  /// Packed so that one comparison says whether an offer is better: a stale label is above any offer, and a
  /// closed one below.
  class MazeLabel {
   public:
    MazeLabel() = default;
    MazeLabel(std::uint64_t visit, std::uint32_t cost, int from, WireTypeId wireType)
        : bits_(visit << 49 | openBit | std::uint64_t{cost} << 16 | static_cast<std::uint64_t>(from) << 8 |
                wireType) {}

    static constexpr std::uint64_t staleVisit = 0x7fff;
    std::uint64_t visit() const { return bits_ >> 49; }
    bool open() const { return (bits_ & openBit) != 0; }
    void close() { bits_ &= ~openBit; }
    std::uint32_t cost() const { return static_cast<std::uint32_t>(bits_ >> 16); }
    /// A heading, `headings` + the layer that a via came from, or `seeded`.
    int from() const { return static_cast<int>(bits_ >> 8 & 0xff); }
    WireTypeId wireType() const { return static_cast<WireTypeId>(bits_); }
    bool beats(MazeLabel other) const { return (bits_ | 0xffff) < other.bits_; }

   private:
    static constexpr std::uint64_t openBit = std::uint64_t{1} << 48;
    std::uint64_t bits_ = UINT64_MAX;
  };
  struct Front {
    BucketQueue queue;
    GridSite aim;
    GridLayerMask aimLayers = 0;
  };
  enum class Estimate : std::uint8_t { StraightLine, Field };
  static constexpr int seeded = UINT8_MAX;

  void begin(const SearchLimits& limits);
  bool searchFromBothEnds(const SeedSet& from, const SeedSet& to, const SearchLimits& limits,
                          std::int64_t budget);
  GridLayerMask layersWorthSearching(const SearchLimits& limits) const;
  bool searchDownField(const SeedSet& from, const SeedSet& to, const SearchLimits& limits,
                       GridLayerMask layers);
  std::size_t slot(GridSite site) const {
    return ((site.y - window_.top) * width_ + site.x - window_.left + site.layer * area_) * 2;
  }
  bool known(MazeLabel label) const { return label.visit() == visit_; }
  template <Estimate By>
  void offer(int side, GridSite site, std::size_t at, MazeLabel label, int toll = 0);
  void meet(GridSite site, std::size_t at);
  template <Estimate By>
  void expand(int side, GridSite site, std::size_t at);
  template <Estimate By>
  void queueVias(int side, GridSite site, MazeLabel label);
  template <Estimate By, int Count>
  bool stepFrom(int side, GridSite site, std::size_t at, const TrackOption& track,
                std::array<int, Count> turns);
  template <Estimate By>
  void viaFrom(int side, GridSite site, std::size_t at);
  void retrace(std::vector<GridStep>& path) const;

  const BlockageMap& blockages_;
  const BoardLattice& lattice_;
  DistanceField field_;
  std::vector<MazeLabel> labels_;  // two for each node of the window, one for each side
  std::array<Front, 2> fronts_;
  std::uint64_t visit_ = MazeLabel::staleVisit;  // counts down
  std::int64_t expansions_ = 0;

  const BoardCostModel* costModel_ = nullptr;
  const CongestionCost* congestion_ = nullptr;
  Window window_;
  std::size_t width_ = 0;
  std::size_t area_ = 0;
  std::array<int, headings> nodeStride_{};
  std::array<std::ptrdiff_t, headings> slotStride_{};
  int astarWeight_ = plainWeight;
  int cheapestVia_ = 0;
  std::uint32_t best_ = 0;
  bool barring_ = false;
  bool met_ = false;
  GridSite meeting_;
};

}  // namespace tollway::pcb
