#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"
#include "engine/board/rules/spokes.hpp"

namespace tollway::pcb {

/// KiCad lets copper of exactly the minimum thickness survive by this much.
constexpr Coord thicknessSlack = geo::micrometre;

/// All that shapes one zone's fill on one layer.
///
/// A fill is every place that a disc of the minimum thickness can cover. Its *core* is where that disc's
/// centre may go: the outline shrunk by the disc's radius, less the obstacles grown by it.
class PourSite {
 public:
  /// Something that the fill keeps `gap` from: a shape, or all of a pad.
  struct KnockOut {
    const Item* item;
    Coord gap;
    bool thermal;       ///< a gap around a pad of the zone's own net, which spokes may cross
    geo::Region grown;  ///< by the gap and the disc's radius
  };

  /// `earlier` holds the fills of the zones of higher priority on its layer. `tolerance` widens the disc.
  PourSite(const Obstacles& obstacles, int zone, LayerId layer, Coord tolerance,
           const std::vector<Fill>& earlier);

  const Obstacles& obstacles;
  const Board& board;
  const Zone& zone;
  Item self;
  LayerId layer;
  Coord inset;   ///< half the minimum thickness
  Coord radius;  ///< the same, with half the tolerance added
  Coord error;
  geo::StripMemo* memo;

  geo::Region extent;          ///< the zone's own outline, on the board
  geo::Region body;            ///< the same, reaching a little into zones of the same net
  geo::Region inner;           ///< where the core may be, were there no obstacles
  geo::Region higherPriority;  ///< outlines of the same net's zones that take precedence
  bool merged = false;         ///< `body` is more than `extent`
  geo::PolygonIndex innerIndex;

  std::vector<KnockOut> knockOuts;
  geo::BoxIndex knockOutIndex;
  geo::Region foreignFills;  ///< grown like the knock-outs
  geo::PolygonIndex foreignFillIndex;
  std::vector<Spoke> spokes;  ///< all that are to be tried

  /// Grown by its gap alone.
  geo::Region outlineOf(const KnockOut& knockOut) const {
    return polygonsOf(*knockOut.item, knockOut.gap, 0);
  }
  /// Whether the disc may run along the line, thermal gaps aside.
  bool isClear(Point from, Point to) const;

 private:
  void findExtent();
  void knockOutItems();
  void knockOutOwnPad(const Item& item);
  void knockOutFills(const std::vector<Fill>& earlier);
  void add(const Item& item, Coord gap, bool thermal);
  bool takesPad(const Pad& pad) const;
  bool hasRing(const Item& pad) const;
  geo::Region polygonsOf(const Item& item, Coord gap, Coord growth) const;
};

}  // namespace tollway::pcb
