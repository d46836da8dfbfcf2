#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/geometry/polygon.hpp"
#include "io/kicad/syntax.hpp"

namespace tollway::io::kicad {

/// A part's frame: where its origin is, and how it is turned from +x towards +y.
struct PartFrame {
  geo::Point origin;
  double degrees = 0;

  geo::Point toBoard(geo::Point p) const { return geo::rotated(p, degrees) + origin; }
};

/// From an item's (at x y angle). KiCad's angles run the other way.
PartFrame frameOf(const Sexpr& item);

/// A line, arc, circle, rectangle, polygon or curve, as corners on the board.
struct KicadGraphic {
  std::vector<geo::Point> corners;
  geo::Coord width = 0;
  bool closed = false;
  bool filled = false;  ///< a filled circle is one corner, with the whole of it in `width`

  std::vector<geo::Shape> shapes() const;
  /// Its centre line, ending where it began if it is closed.
  std::vector<geo::Point> path() const;
};

/// Reads a gr_* or fp_* shape; no value for any other form. With `hollow`, nothing counts as filled.
std::optional<KicadGraphic> readDrawing(const Sexpr& form, const PartFrame& frame, bool hollow = false);
/// The corners of a (pts ...), which may hold arcs.
std::vector<geo::Point> readCorners(const Sexpr& points);

/// What ${NAME} stands for in text.
using Variables = std::map<std::string, std::string>;

struct ChainedOutline {
  geo::Region region;
  std::vector<geo::Point> looseEnds;
};

/// Chains paths, in any order and direction, into loops. A loop inside another is a cut-out.
ChainedOutline chainOutline(std::vector<std::vector<geo::Point>> paths, geo::Coord tolerance);

}  // namespace tollway::io::kicad
