#pragma once

#include <vector>

#include "engine/fabric/lattice/bucket_queue.hpp"
#include "engine/fabric/lattice/traveller.hpp"

namespace tollway::lattice {

/// A site where a path may start or end, and what it costs to do so.
struct Seed {
  Site site;
  int cost = 0;
};

/// One end of a search.
struct Shore {
  std::vector<Seed> seeds;
  Site aim;                  ///< the search from the other shore heads here
  std::uint32_t layers = 0;  ///< a bit for each layer on which the aim is a seed
};

struct SearchLimits {
  Window window;              ///< its rim is reached but not expanded
  Cost bound = infiniteCost;  ///< only a cheaper path is wanted
  /// Weight of the estimate, over `plainWeight`. More is faster, and may lengthen the path as much.
  int greed = plainWeight;
};

/// A* from both ends. Most of a dear path's cost lies in getting out of one of its ends, and a search that
/// starts there pays it at once, where one from the far end would first flood the window.
///
/// A node keeps one label, with the heading that it was reached by. A label for each heading would price
/// corners exactly, at eight times the work, and the corners are redrawn afterwards anyway.
class PathSearch {
 public:
  explicit PathSearch(const Terrain& terrain) : terrain_(terrain), lattice_(terrain.lattice()) {}

  /// Puts in `path` a cheap way from a seed of `from` to one of `to`, which should be the smaller shore.
  bool find(const Traveller& traveller, const Tariff& tariff, const Shore& from, const Shore& to,
            const SearchLimits& limits, std::vector<Step>& path);

  std::int64_t expansions() const { return expansions_; }

 private:
  struct Label {
    std::uint32_t cost;
    std::uint16_t visit;  // `visit_` while open, one more once closed; anything else is stale
    std::uint8_t from;    // a heading, `headings` + the layer that a via came from, or `seeded`
    Profile profile;
  };
  struct Front {
    BucketQueue queue;
    Site aim;
    std::uint32_t aimLayers = 0;
  };
  static constexpr std::uint8_t seeded = UINT8_MAX;

  void begin(const SearchLimits& limits);
  void run(std::int64_t headStart);
  std::size_t slot(Site site) const {
    return ((site.y - window_.top) * width_ + site.x - window_.left + site.layer * area_) * 2;
  }
  bool known(const Label& label) const { return (label.visit & ~1U) == visit_; }
  void offer(int side, Site site, std::size_t at, std::uint32_t cost, std::uint8_t from, Profile profile);
  void meet(Site site, std::size_t at);
  void stepFrom(int side, Site site, std::size_t at);
  void viaFrom(int side, Site site, std::size_t at);
  void retrace(std::vector<Step>& path) const;

  const Terrain& terrain_;
  const Lattice& lattice_;
  std::vector<Label> labels_;  // two for each node of the window, one for each side
  std::array<Front, 2> fronts_;
  std::uint16_t visit_ = 0;
  std::int64_t expansions_ = 0;

  const Traveller* traveller_ = nullptr;
  const Tariff* tariff_ = nullptr;
  Window window_;
  std::size_t width_ = 0;
  std::size_t area_ = 0;
  std::array<int, headings> nodeStride_{};
  std::array<std::ptrdiff_t, headings> slotStride_{};
  int greed_ = plainWeight;
  int cheapestVia_ = 0;
  std::uint32_t best_ = 0;
  bool met_ = false;
  Site meeting_;
};

}  // namespace tollway::lattice
