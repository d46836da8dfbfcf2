#include "io/kicad/drawings.hpp"

#include "engine/base/words.hpp"
#include "engine/geometry/box_index.hpp"
#include "engine/geometry/curve.hpp"

namespace tollway::io::kicad {
namespace {

/// How far a drawn curve's chords may stray: within the router's allowance for rounding.
constexpr geo::Coord drawingError = geo::micrometre;

std::vector<geo::Point> readArc(const Form& arc) {
  if (arc.find("mid"))
    return geo::flattenArc(arc["start"].point(), arc["mid"].point(), arc["end"].point(), drawingError);
  // Up to KiCad 5, `start` is the centre and `end` is where the arc starts.
  const geo::Point centre = arc["start"].point();
  const geo::Point arm = arc["end"].point() - centre;
  const double degrees = arc["angle"].number();
  return geo::flattenArc(centre + arm, centre + geo::rotated(arm, degrees / 2),
                         centre + geo::rotated(arm, degrees), drawingError);
}

void readCircle(const Form& form, Drawing& drawing) {
  const geo::Point centre = (form.find("center") ? form["center"] : form["start"]).point();
  const geo::Coord radius = geo::nearest(geo::distance(centre, form["end"].point()));
  drawing.corners = drawing.filled ? std::vector{centre} : geo::flattenCircle(centre, radius, drawingError);
  drawing.width += drawing.filled ? 2 * radius : 0;
}

std::vector<geo::Point> readRectangle(const Form& form) {
  const geo::Box box = geo::Box::around(form["start"].point(), form["end"].point());
  const geo::Shape shape = geo::roundedRectangle({box.width(), box.height()}, form.sizeOr("radius", 0));
  if (shape.radius == 0) return geo::rectangle(box).core;
  return geo::covering(geo::placed(shape, 0, box.centre()), 0, drawingError).front().outer;
}

bool isFilled(const Form& form, std::string_view shape, geo::Coord width) {
  if (const std::optional<Form> fill = form.find("fill"))
    return !fill->hasWord("no") && !fill->hasWord("none");
  return shape == "poly" || (width == 0 && (shape == "circle" || shape == "rect"));
}

/// Joins the ends of open paths, nearest first.
class Chainer {
 public:
  Chainer(std::vector<std::vector<geo::Point>> paths, geo::Coord tolerance)
      : paths_(std::move(paths)), tolerance_(tolerance), used_(paths_.size()) {
    geo::Box bounds;
    for (const auto& path : paths_) bounds.include(geo::boundsOf(path));
    ends_ = geo::BoxIndex(bounds, paths_.size());
    for (int end = 0; end < 2 * std::ssize(paths_); ++end) ends_.insert(end, {endAt(end), endAt(end)});
  }

  Outline chain() {
    Outline outline;
    std::vector<geo::Ring> loops;
    for (std::size_t first = 0; first < paths_.size(); ++first) {
      if (used_[first]) continue;
      used_[first] = true;
      std::vector<geo::Point> chain = paths_[first];
      extend(chain);
      std::ranges::reverse(chain);
      extend(chain);
      if (geo::distance(chain.front(), chain.back()) <= geo::real(tolerance_)) {
        loops.push_back(std::move(chain));
      } else {
        outline.looseEnds.push_back(chain.front());
      }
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
      chain.insert(chain.end(), next.begin() + 1, next.end());
      used_[best.second / 2] = true;
    }
  }

  std::vector<std::vector<geo::Point>> paths_;
  geo::Coord tolerance_;
  std::vector<bool> used_;
  geo::BoxIndex ends_;
};

}  // namespace

Frame frameOf(const Form& item) {
  const std::optional<Form> at = item.find("at");
  if (!at) return {};
  const bool turned = at->values().size() > (at->hasWord("unlocked") ? 3U : 2U);
  return {at->point(), turned ? -std::fmod(at->number(2), 360.0) : 0};
}

std::vector<geo::Point> Drawing::path() const {
  std::vector<geo::Point> line = corners;
  if (closed) line.push_back(corners.front());
  return line;
}

std::vector<geo::Shape> Drawing::shapes() const {
  if (filled) return {{corners, width / 2}};
  return geo::strokes(path(), width);
}

std::vector<geo::Point> readCorners(const Form& points) {
  std::vector<geo::Point> corners;
  for (const Form& step : points.forms()) {
    if (step.is("arc")) {
      std::ranges::copy(readArc(step), std::back_inserter(corners));
    } else {
      corners.push_back(step.point());
    }
  }
  return corners;
}

std::optional<Drawing> readDrawing(const Form& form, const Frame& frame, bool hollow) {
  const std::string keyword = lowercase(form.keyword());
  if (!keyword.starts_with("gr_") && !keyword.starts_with("fp_")) return std::nullopt;
  const std::string shape = keyword.substr(3);
  Drawing drawing;
  const std::optional<Form> width = form.find("stroke").value_or(form).find("width");
  drawing.width = width ? std::max<geo::Coord>(0, width->length()) : 0;
  drawing.closed = shape == "circle" || shape == "rect" || shape == "poly";
  drawing.filled = drawing.closed && !hollow && isFilled(form, shape, drawing.width);
  if (shape == "line") {
    drawing.corners = {form["start"].point(), form["end"].point()};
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

Outline chainOutline(std::vector<std::vector<geo::Point>> paths, geo::Coord tolerance) {
  // A path drawn twice would send the chain back the way it came.
  for (auto& path : paths) {
    if (path.back() < path.front()) std::ranges::reverse(path);
  }
  std::ranges::sort(paths);
  paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
  return Chainer(std::move(paths), tolerance).chain();
}

}  // namespace tollway::io::kicad
