#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// Where new copper has been seen to harm a pour, by cutting it or by starving a thermal.
struct Caution {
  std::vector<Box> careful;  ///< no pour loses a passage there, and no via is added
  std::vector<Box> frozen;   ///< nothing changes there

  bool isFrozen(const Box& box) const;
  bool isCareful(const Box& box) const;
  /// After harm there: to careful, from that to frozen, and from that to frozen further around.
  void raiseAt(const Box& box);
};

/// How far a track's copper may grow or move towards the things around it.
class TrackRoom {
 public:
  /// Looks as far as `reach` beyond the track's clearance. With `keepsPassages`, a gap that another net's
  /// pour can pass stays so wide, and so does the room for its thermal spokes.
  TrackRoom(const Obstacles& obstacles, const Track& track, Coord reach, bool keepsPassages);

  /// For a stretch of the track. It is at most `reach`.
  double around(Point a, Point b) const;
  /// For the whole track: to the side that `geo::perpendicular` points to, and to the other.
  std::array<double, 2> toSides() const;

 private:
  struct Neighbour {
    const Shape* shape;
    Coord gap;
    Coord passage;    // the least gap that a pour passes
    Coord spokeRoom;  // 0 unless it is a pad that the pour must reach
  };

  static double spare(const Shape& copper, const Neighbour& neighbour);

  Track track_;
  Coord reach_;
  std::vector<Neighbour> neighbours_;
};

}  // namespace tollway::pcb
