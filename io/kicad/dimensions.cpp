#include "io/kicad/dimensions.hpp"

#include "io/kicad/lettering.hpp"

namespace tollway::io::kicad {
namespace {

constexpr double arrowDegrees = 27.5;
constexpr geo::Coord defaultArrowLength = 1270 * geo::micrometre;
constexpr geo::Coord defaultDimensionPen = 200 * geo::micrometre;

class DimensionDrawer {
 public:
  using Point = geo::Point;

  explicit DimensionDrawer(const Sexpr& form)
      : form_(form),
        style_(form.find("style") != nullptr ? form["style"] : form),
        pen_(sizeOr(style_, "thickness", sizeOr(form, "width", defaultDimensionPen))),
        arrowLength_(geo::real(sizeOr(style_, "arrow_length", defaultArrowLength))) {}

  std::vector<geo::Shape> draw() && {
    if (form_.find("pts") == nullptr) {  // up to KiCad 5, each line is saved
      for (const Sexpr& part : form_.lists)
        if (part.find("pts") != nullptr) append(shapes_, geo::strokes(readCorners(part["pts"]), pen_));
      return std::move(shapes_);
    }
    const std::vector<Point> ends = readCorners(form_["pts"]);
    if (ends.size() != 2) form_.fail("needs 2 points");
    const std::string type = form_.option("type");
    if (type == "leader")
      drawLeader(ends[0], ends[1]);
    else if (type == "radial")
      drawRadius(ends[0], ends[1]);
    else if (type == "center")
      cross(ends[0], ends[1] - ends[0]);
    else
      drawMeasure(ends[0], ends[1], type == "orthogonal");
    return std::move(shapes_);
  }

 private:
  static double lengthOr0(const Sexpr& owner, std::string_view key) {
    return owner.find(key) != nullptr ? geo::real(lengthIn(owner[key])) : 0;
  }

  void line(Point from, Point to) { shapes_.push_back(geo::stroke(from, to, pen_)); }

  void cross(Point centre, Point arm) {
    line(centre - arm, centre + arm);
    line(centre - geo::perpendicular(arm), centre + geo::perpendicular(arm));
  }

  void arrow(Point tip, Point towardsTail) {
    for (const double degrees : {arrowDegrees, -arrowDegrees})
      line(tip, tip + geo::rotated(geo::withLength(towardsTail, arrowLength_), degrees));
  }

  void drawMeasure(Point start, Point end, bool orthogonal) {
    const double height = lengthOr0(form_, "height");
    const bool upright = numberOr(form_, "orientation", 0) != 0;
    const Point out = !orthogonal ? geo::perpendicular(end - start) : upright ? Point{1, 0} : Point{0, 1};
    const Point first = start + geo::withLength(out, height);
    const Point second = !orthogonal ? end + first - start
                         : upright   ? Point{first.x, end.y}
                                     : Point{end.x, first.y};
    line(first, second);
    const bool inward = style_.option("arrow_direction") == "inward";
    for (const auto& [feature, tip, otherTip] : {std::tuple{start, first, second}, {end, second, first}}) {
      const Point way = tip == feature ? -out : tip - feature;
      line(feature + geo::withLength(way, lengthOr0(style_, "extension_offset")),
           tip + geo::withLength(way, lengthOr0(style_, "extension_height")));
      arrow(tip, inward ? tip - otherTip : otherTip - tip);
      if (inward) line(tip, tip + geo::withLength(tip - otherTip, 2 * arrowLength_));
    }
  }

  void drawLeader(Point tip, Point knee) {
    tip = tip + geo::withLength(knee - tip, lengthOr0(style_, "extension_offset"));
    line(tip, knee);
    arrow(tip, knee - tip);
    lineToText(knee, static_cast<int>(std::clamp(numberOr(style_, "text_frame", 0), 0.0, 3.0)));
  }

  void drawRadius(Point centre, Point rim) {
    const Point knee = rim + geo::withLength(rim - centre, lengthOr0(form_, "leader_length"));
    cross(centre, {geo::nearest(arrowLength_), 0});
    line(rim, knee);
    arrow(rim, rim - centre);
    lineToText(knee, 0);
  }

  /// `frameKind` is 1 for a rectangle around the text, and 2 for a circle.
  void lineToText(Point knee, int frameKind) {
    const Sexpr* label = form_.find("gr_text");
    if (label == nullptr) return;
    const TextStyle style = textStyleOf(*label);
    const PartFrame anchor = frameOf(*label);
    const geo::Box text = nominalBoxOf(label->text(), style);
    const Point half{(text.width() + style.size.x) / 2, text.height() / 2 + 2 * style.pen()};
    const Point centre = anchor.origin + text.centre();
    geo::Ring corners = geo::placed(geo::rectangle({-half, half}), anchor.degrees, centre).core;
    corners.push_back(corners.front());
    if (frameKind == 1) append(shapes_, geo::strokes(corners, pen_));
    if (frameKind == 2) shapes_.push_back(geo::disc(centre, 2 * half.x - style.pen() + pen_));
    // The line stops where it meets the rectangle, or at the latest a little inside it.
    const Point away = geo::rotated(knee - anchor.origin, -anchor.degrees);
    const geo::Coord inner = frameKind == 2 ? 0 : half.y - style.pen();
    const double share = std::min({1.0, geo::real(half.x) / (std::abs(geo::real(away.x)) + 1),
                                   geo::real(inner) / (std::abs(geo::real(away.y)) + 1)});
    line(knee, anchor.origin + geo::withLength(knee - anchor.origin, share * geo::length(away)));
  }

  const Sexpr& form_;
  const Sexpr& style_;
  geo::Coord pen_;
  double arrowLength_;
  std::vector<geo::Shape> shapes_;
};

}  // namespace

std::vector<geo::Shape> dimensionLines(const Sexpr& dimension) { return DimensionDrawer(dimension).draw(); }

}  // namespace tollway::io::kicad
