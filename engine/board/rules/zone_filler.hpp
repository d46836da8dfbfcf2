#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/board/rules/spokes.hpp"

namespace tollway::pcb {

/// Fills one zone on one layer, islands included.
///
/// A fill is every place that a disc of the minimum thickness can cover. So the filler first finds the
/// *core*, where that disc's centre may go, by taking obstacles that are already grown by its radius out
/// of the shrunk outline. That is one clipping, and a draft stops there. Growing the core gives the copper.
class ZoneFiller {
 public:
  ZoneFiller(const Obstacles& obstacles, int zone, int layer, const PourOptions& options);

  /// `earlier` holds the fills of the zones that outrank this one on its layer.
  std::vector<Fill> fill(const std::vector<Fill>& earlier);

 private:
  /// Foreign copper, with how far the core must stay from it.
  struct Barrier {
    const Shape* shape;
    Coord reach;
  };
  /// A spoke that found copper: a piece of the core, or (none) another pad's spoke.
  struct LiveSpoke {
    Spoke spoke;
    int piece;
  };

  void findExtent();
  void knockOutItems();
  void knockOutOwnPad(const Item& item);
  void knockOutFills(const std::vector<Fill>& earlier);
  void addBarrier(const Shape& shape, Coord gap);
  bool isClear(const Shape& shape) const;
  bool canCross(const Spoke& spoke) const;
  void findSpokes();
  void dropCrumbs();
  geo::Region spokeCore(const Spoke& spoke) const;
  geo::Region hatchHoles() const;
  geo::Region trimmed(geo::Region region) const;
  std::vector<Fill> fillsOf(geo::Region region, Coord margin) const;

  const Obstacles& obstacles_;
  const Board& board_;
  const Zone& zone_;
  Item self_;
  int layer_;
  bool draft_;
  Coord inset_;   // half the minimum thickness
  Coord radius_;  // the same, with the doubt added
  Coord error_;

  geo::Region extent_;     // the zone's own outline, on the board
  geo::Region inner_;      // where the core may be, were there no obstacles
  geo::Region outranked_;  // outlines of the same net's zones that take precedence
  bool merged_ = false;    // `inner_` reaches into zones of the same net
  geo::Region knockOuts_;
  std::vector<Barrier> barriers_;
  geo::BoxIndex barrierIndex_;
  geo::Region foreignFills_;
  geo::PolygonIndex foreignFillIndex_;
  std::vector<int> thermalPads_;
  geo::Region core_;
  std::vector<LiveSpoke> spokes_;
};

}  // namespace tollway::pcb
