#include "io/kicad/drawings.hpp"

#include "engine/geometry/box_index.hpp"
#include "engine/geometry/curve.hpp"

namespace tollway::io::kicad {
namespace {

/// How far a drawn curve's chords may stray: within the router's allowance for rounding.
constexpr geo::Coord drawingError = geo::micrometre;

std::vector<geo::Point> readArc(const Sexpr& arc) {
  if (arc.find("mid"))
    return geo::flattenArc(pointIn(arc["start"]), pointIn(arc["mid"]), pointIn(arc["end"]), drawingError);
  // Up to KiCad 5, `start` is the centre and `end` is where the arc starts.
  const geo::Point centre = pointIn(arc["start"]);
  const geo::Point arm = pointIn(arc["end"]) - centre;
  const double degrees = arc["angle"].number();
  return geo::flattenArc(centre + arm, centre + geo::rotated(arm, degrees / 2),
                         centre + geo::rotated(arm, degrees), drawingError);
}

void readCircle(const Sexpr& form, KicadGraphic& drawing) {
  const geo::Point centre = pointIn((form.find("center") ? form["center"] : form["start"]));
  const geo::Coord radius = geo::nearest(geo::distance(centre, pointIn(form["end"])));
  drawing.corners = drawing.filled ? std::vector{centre} : geo::flattenCircle(centre, radius, drawingError);
  drawing.width += drawing.filled ? 2 * radius : 0;
}

std::vector<geo::Point> readRectangle(const Sexpr& form) {
  const geo::Box box = geo::Box::around(pointIn(form["start"]), pointIn(form["end"]));
  const geo::Shape shape = geo::roundedRectangle({box.width(), box.height()}, sizeOr(form, "radius", 0));
  if (shape.radius == 0) return geo::rectangle(box).core;
  return geo::covering(geo::placed(shape, 0, box.centre()), 0, drawingError).front().outer;
}

bool isFilled(const Sexpr& form, std::string_view shape, geo::Coord width) {
  if (const Sexpr* fill = form.find("fill")) return !fill->hasWord("no") && !fill->hasWord("none");
  return shape == "poly" || (width == 0 && (shape == "circle" || shape == "rect"));
}

/// Joins the ends of open paths, nearest first.
class OutlineChainer {
 public:
  OutlineChainer(std::vector<std::vector<geo::Point>> paths, geo::Coord tolerance)
      : paths_(std::move(paths)), tolerance_(tolerance), used_(paths_.size()) {
    geo::Box bounds;
    for (const auto& path : paths_) bounds.include(geo::boundsOf(path));
    ends_ = geo::BoxIndex(bounds, paths_.size());
    for (int end = 0; end < 2 * std::ssize(paths_); ++end) ends_.insert(end, {endAt(end), endAt(end)});
  }

  ChainedOutline chain() {
    ChainedOutline outline;
    std::vector<geo::Ring> loops;
    for (std::size_t first = 0; first < paths_.size(); ++first) {
      if (used_[first]) continue;
      used_[first] = true;
      std::vector<geo::Point> chain = paths_[first];
      extend(chain);
      std::ranges::reverse(chain);
      extend(chain);
      if (geo::distance(chain.front(), chain.back()) <= geo::real(tolerance_))
        loops.push_back(std::move(chain));
      else
        outline.looseEnds.push_back(chain.front());
    }
    outline.region = geo::enclosedBy(loops);
    return outline;
  }

 private:
  geo::Point endAt(int end) const { return end % 2 == 0 ? paths_[end / 2].front() : paths_[end / 2].back(); }

  void extend(std::vector<geo::Point>& chain) {
    while (chain.front() != chain.back()) {
      const geo::Point tip = chain.back();
      std::pair best{geo::real(tolerance_), -1};
      ends_.forEach(geo::Box{tip, tip}.grown(tolerance_), [&](int end) {
        if (!used_[end / 2]) best = std::min(best, {geo::distance(tip, endAt(end)), end});
      });
      if (best.second < 0 || (chain.size() > 2 && geo::distance(tip, chain.front()) < best.first)) return;
      std::vector<geo::Point> next = paths_[best.second / 2];
      if (best.second % 2 == 1) std::ranges::reverse(next);
      const bool bridged = geo::distance(tip, next.front()) > geo::real(geo::millimetre);
      chain.insert(chain.end(), next.begin() + (bridged ? 0 : 1), next.end());
      used_[best.second / 2] = true;
    }
  }

  std::vector<std::vector<geo::Point>> paths_;
  geo::Coord tolerance_;
  std::vector<bool> used_;
  geo::BoxIndex ends_;
};

}  // namespace

PartFrame frameOf(const Sexpr& item) {
  const Sexpr* at = item.find("at");
  if (!at) return {};
  const bool turned = at->atoms.size() > (at->hasWord("unlocked") ? 3U : 2U);
  return {pointIn(*at), turned ? -std::fmod(at->number(2), 360.0) : 0};
}

std::vector<geo::Point> KicadGraphic::path() const {
  std::vector<geo::Point> line = corners;
  if (closed) line.push_back(corners.front());
  return line;
}

std::vector<geo::Shape> KicadGraphic::shapes() const {
  if (filled) return {{corners, width / 2}};
  return geo::strokes(path(), width);
}

std::vector<geo::Point> readCorners(const Sexpr& points) {
  std::vector<geo::Point> corners;
  for (const Sexpr& step : points.lists)
    if (step.keyword == "arc")
      std::ranges::copy(readArc(step), std::back_inserter(corners));
    else
      corners.push_back(pointIn(step));
  return corners;
}

std::optional<KicadGraphic> readDrawing(const Sexpr& form, const PartFrame& frame, bool hollow) {
  const std::string_view keyword = form.keyword;
  if (!keyword.starts_with("gr_") && !keyword.starts_with("fp_")) return std::nullopt;
  const std::string_view shape = keyword.substr(3);
  KicadGraphic drawing;
  const Sexpr* width = (form.find("stroke") ? form["stroke"] : form).find("width");
  drawing.width = width ? std::max<geo::Coord>(0, lengthIn(*width)) : 0;
  drawing.closed = shape == "circle" || shape == "rect" || shape == "poly";
  drawing.filled = drawing.closed && !hollow && isFilled(form, shape, drawing.width);
  if (shape == "line") {
    drawing.corners = {pointIn(form["start"]), pointIn(form["end"])};
  } else if (shape == "arc") {
    drawing.corners = readArc(form);
  } else if (shape == "circle") {
    readCircle(form, drawing);
  } else if (shape == "rect") {
    drawing.corners = readRectangle(form);
  } else if (shape == "poly") {
    drawing.corners = readCorners(form["pts"]);
  } else if (shape == "curve") {
    const std::vector<geo::Point> c = readCorners(form["pts"]);
    if (c.size() != 4) form.fail("needs 4 points");
    drawing.corners = geo::flattenBezier(c[0], c[1], c[2], c[3], drawingError);
  }
  if (drawing.corners.empty()) return std::nullopt;
  for (geo::Point& corner : drawing.corners) corner = frame.toBoard(corner);
  return drawing;
}

ChainedOutline chainOutline(std::vector<std::vector<geo::Point>> paths, geo::Coord tolerance) {
  // A path drawn twice would send the chain back the way it came.
  for (auto& path : paths)
    if (path.back() < path.front()) std::ranges::reverse(path);
  std::ranges::sort(paths);
  paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
  return OutlineChainer(std::move(paths), tolerance).chain();
}

}  // namespace tollway::io::kicad
