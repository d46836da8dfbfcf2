#pragma once

#include <string>
#include <vector>

#include "io/lef/words.hpp"

/// The geometry that LEF and DEF share. Lengths are in the file's units: micrometres in LEF.
namespace tollway::io {

struct LefPoint {
  double x = 0, y = 0;
};

struct LefBox {
  double left = 0, bottom = 0, right = 0, top = 0;

  static LefBox around(LefPoint a, LefPoint b);
  LefBox moved(LefPoint by) const { return {left + by.x, bottom + by.y, right + by.x, top + by.y}; }
  LefBox grown(double x, double y) const { return {left - x, bottom - y, right + x, top + y}; }
};

struct LefShape {
  std::string layer;
  LefBox box;
  std::optional<double> spacing;  ///< if it has its own
};

/// Boxes that cover what an odd number of the rings enclose: exactly, where all edges are upright or level.
std::vector<LefBox> boxesInside(const std::vector<std::vector<LefPoint>>& rings);
/// The time to cut a polygon into boxes grows with the square of this.
inline constexpr std::size_t mostPolygonCorners = 2000;

/// DO n BY m STEP x y, or else one place.
struct StepPattern {
  static constexpr std::int64_t mostCopies = 1'000'000;

  static StepPattern read(LefDefWords& in);
  template <class Visit>
  void forEach(Visit visit) const {
    for (std::int64_t row = 0; row < rows; ++row)
      for (std::int64_t column = 0; column < columns; ++column)
        visit(LefPoint{static_cast<double>(column) * step.x, static_cast<double>(row) * step.y});
  }

  std::int64_t columns = 1, rows = 1;
  LefPoint step;
};

/// A via that is given by the figures of a via rule.
class GeneratedVia {
 public:
  /// Reads what follows the keyword, if it is one of those figures.
  bool read(std::string_view keyword, LefDefWords& in);
  /// Its two metals, if it has been given layers.
  std::vector<LefShape> metal() const;

 private:
  std::string lower_, upper_;
  LefPoint cut_, gap_, lowerEnclosure_, upperEnclosure_, origin_, lowerOffset_, upperOffset_;
  double rows_ = 1, columns_ = 1;
};

}  // namespace tollway::io
