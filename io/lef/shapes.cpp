#include "io/lef/shapes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/base/vectors.hpp"

namespace tollway::io {

LefBox LefBox::around(LefPoint a, LefPoint b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
}

std::vector<LefBox> boxesInside(const std::vector<std::vector<LefPoint>>& rings) {
  std::vector<double> levels;
  for (const std::vector<LefPoint>& ring : rings)
    for (const LefPoint corner : ring) levels.push_back(corner.y);
  sortUnique(levels);
  std::vector<LefBox> boxes;
  for (std::size_t level = 1; level < levels.size(); ++level) {
    const double bottom = levels[level - 1], top = levels[level];
    std::vector<std::array<double, 3>>
        sides;  // of each edge in this band: its middle, its left and its right
    for (const std::vector<LefPoint>& ring : rings) {
      for (std::size_t i = 0; i < ring.size(); ++i) {
        const LefPoint a = ring[i], b = ring[(i + 1) % ring.size()];
        if (std::min(a.y, b.y) > bottom || std::max(a.y, b.y) < top) continue;
        const auto xAt = [&](double y) { return a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y)); };
        sides.push_back(
            {xAt(bottom) + xAt(top), std::min(xAt(bottom), xAt(top)), std::max(xAt(bottom), xAt(top))});
      }
    }
    std::ranges::sort(sides);
    for (std::size_t i = 1; i < sides.size(); i += 2)
      if (sides[i - 1][1] < sides[i][2]) boxes.push_back({sides[i - 1][1], bottom, sides[i][2], top});
  }
  return boxes;
}

StepPattern StepPattern::read(LefDefWords& in) {
  StepPattern pattern;
  if (!in.take("DO")) return pattern;
  pattern.columns = in.integer("the number of columns", 1, mostCopies);
  in.require("BY");
  pattern.rows = in.integer("the number of rows", 1, mostCopies);
  if (pattern.columns * pattern.rows > mostCopies)
    in.fail(fmt::format("an array has at most {} members", mostCopies));
  in.require("STEP");
  pattern.step = {in.number("the step along x"), in.number("the step along y", ";")};
  return pattern;
}

bool GeneratedVia::read(std::string_view keyword, LefDefWords& in) {
  const auto pair = [&] {
    return LefPoint{in.number("a figure of the via"), in.number("a figure of the via", ";")};
  };
  if (isKeyword(keyword, "LAYERS")) {
    lower_ = in.name("the lower layer");
    in.name("the cut layer");
    upper_ = in.name("the upper layer");
  } else if (isKeyword(keyword, "CUTSIZE")) {
    cut_ = pair();
  } else if (isKeyword(keyword, "CUTSPACING")) {
    gap_ = pair();
  } else if (isKeyword(keyword, "ENCLOSURE")) {
    lowerEnclosure_ = pair();
    upperEnclosure_ = pair();
  } else if (isKeyword(keyword, "ROWCOL")) {
    const LefPoint counts = pair();
    rows_ = counts.x, columns_ = counts.y;
  } else if (isKeyword(keyword, "ORIGIN")) {
    origin_ = pair();
  } else if (isKeyword(keyword, "OFFSET")) {
    lowerOffset_ = pair();
    upperOffset_ = pair();
  } else {
    return false;
  }
  return true;
}

std::vector<LefShape> GeneratedVia::metal() const {
  if (lower_.empty()) return {};
  const LefBox cuts = LefBox().moved(origin_).grown((columns_ * (cut_.x + gap_.x) - gap_.x) / 2,
                                                    (rows_ * (cut_.y + gap_.y) - gap_.y) / 2);
  return {{lower_, cuts.grown(lowerEnclosure_.x, lowerEnclosure_.y).moved(lowerOffset_)},
          {upper_, cuts.grown(upperEnclosure_.x, upperEnclosure_.y).moved(upperOffset_)}};
}

}  // namespace tollway::io
