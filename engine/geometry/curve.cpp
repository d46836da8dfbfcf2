#include "engine/geometry/curve.hpp"

#include <numbers>
#include <optional>

namespace tollway::geo {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;
/// Bounds the work that one huge curve with a tiny error can ask for.
constexpr int maxChords = 2048;

/// An arc, with its centre relative to its start.
struct ArcSweep {
  double centreX;
  double centreY;
  double radius;
  double radians;
};

std::optional<ArcSweep> sweepThrough(Point start, Point mid, Point end) {
  const Point m = mid - start;
  const Point e = end - start;
  if (e == Point{} && m != Point{}) return ArcSweep{real(m.x) / 2, real(m.y) / 2, length(m) / 2, fullTurn};
  const double twiceTurn = 2 * static_cast<double>(cross(m, e));
  if (std::abs(twiceTurn) <= 4 * length(e))  // within rounding of straight
    return std::nullopt;
  const auto mm = static_cast<double>(dot(m, m));
  const auto ee = static_cast<double>(dot(e, e));
  const double x = (real(e.y) * mm - real(m.y) * ee) / twiceTurn;
  const double y = (real(m.x) * ee - real(e.x) * mm) / twiceTurn;
  double radians = std::atan2(real(e.y) - y, real(e.x) - x) - std::atan2(-y, -x);
  if ((radians > 0) != (twiceTurn > 0)) radians += twiceTurn > 0 ? fullTurn : -fullTurn;
  return ArcSweep{x, y, std::hypot(x, y), radians};
}

double chordsFor(double radians, double radius, Coord error) {
  const double allowed = std::clamp(real(std::max<Coord>(error, 1)) / radius, 1e-15, 1.0);
  return std::clamp(std::ceil(std::abs(radians) / (2 * std::acos(1 - allowed))), 1.0, double{maxChords});
}

}  // namespace

int chordsPerCircle(Coord radius, Coord error) {
  const auto chords = static_cast<int>(chordsFor(fullTurn, real(std::max<Coord>(radius, 1)), error));
  return (chords + 7) / 8 * 8;
}

std::vector<Point> flattenArc(Point start, Point mid, Point end, Coord error) {
  std::vector<Point> line{start};
  if (const auto sweep = sweepThrough(start, mid, end)) {
    const auto chords = static_cast<int>(chordsFor(sweep->radians, sweep->radius, error));
    const double first = std::atan2(-sweep->centreY, -sweep->centreX);
    for (int i = 1; i < chords; ++i) {
      const double angle = first + sweep->radians * i / chords;
      line.push_back(start + Point{nearest(sweep->centreX + sweep->radius * std::cos(angle)),
                                   nearest(sweep->centreY + sweep->radius * std::sin(angle))});
    }
  }
  line.push_back(end);
  return line;
}

double arcLength(Point start, Point mid, Point end) {
  const auto sweep = sweepThrough(start, mid, end);
  return sweep ? sweep->radius * std::abs(sweep->radians) : distance(start, end);
}

std::vector<Point> flattenCircle(Point centre, Coord radius, Coord error) {
  const int chords = chordsPerCircle(radius, error);
  std::vector<Point> ring;
  ring.reserve(chords);
  for (int i = 0; i < chords; ++i) ring.push_back(centre + rotated({radius, 0}, 360.0 * i / chords));
  return ring;
}

std::vector<Point> flattenBezier(Point start, Point first, Point second, Point end, Coord error) {
  // With n equal steps, a cubic strays at most 3/4 of its largest second difference over n squared.
  const double bend = std::max(length(start - first * 2 + second), length(first - second * 2 + end));
  const auto steps = static_cast<int>(std::clamp(
      std::ceil(std::sqrt(0.75 * bend / real(std::max<Coord>(error, 1)))), 1.0, double{maxChords}));
  std::vector<Point> line;
  for (int i = 0; i <= steps; ++i) {
    const double t = static_cast<double>(i) / steps;
    const double u = 1 - t;
    const auto blend = [&](Coord a, Coord b, Coord c, Coord d) {
      return nearest(u * u * u * real(a) + 3 * u * t * (u * real(b) + t * real(c)) + t * t * t * real(d));
    };
    line.push_back({blend(start.x, first.x, second.x, end.x), blend(start.y, first.y, second.y, end.y)});
  }
  return line;
}

}  // namespace tollway::geo
