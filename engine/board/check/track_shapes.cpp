#include <fmt/core.h>

#include <numbers>

#include "engine/board/check/rule_checks.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {
namespace {

/// In degrees, for the rounding of an arc cosine.
constexpr double angleTolerance = 1e-9;

struct TrackMeeting {
  Point at;
  double degrees = 0;
};

/// No value for parallel tracks. Where one ends on the other's middle, KiCad takes 90 degrees off an obtuse
/// angle.
std::optional<TrackMeeting> meetingOf(const Track& first, const Track& second) {
  Point along = first.b - first.a;
  Point across = second.b - second.a;
  const auto turn = static_cast<double>(geo::cross(along, across));
  if (turn == 0 || !geo::segmentsMeet(first.a, first.b, second.a, second.b)) return {};
  const double share = static_cast<double>(geo::cross(second.a - first.a, across)) / turn;
  const Point at =
      first.a + Point{geo::nearest(geo::real(along.x) * share), geo::nearest(geo::real(along.y) * share)};
  if (at == first.b) along = first.a - first.b;
  if (at == second.b) across = second.a - second.b;
  const double cosine =
      static_cast<double>(geo::dot(along, across)) / geo::length(along) / geo::length(across);
  const double degrees = std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / std::numbers::pi;
  const bool atEnds = (at == first.a || at == first.b) && (at == second.a || at == second.b);
  return TrackMeeting{at, !atEnds && degrees > 90 + angleTolerance ? degrees - 90 : degrees};
}

void addAngleViolations(const Rules& rules, const Wiring& wiring, std::vector<Violation>& violations) {
  const Obstacles all(rules, wiring);
  for (const Item& item : all.items()) {
    if (item.kind != ItemKind::track || wiring.tracks[item.index].arcMid) continue;
    all.forEach(geo::boundsOf(item.shape), item.layers, [&](const Item& other) {
      if (other.kind != ItemKind::track || other.index <= item.index || other.net != item.net ||
          wiring.tracks[other.index].arcMid)
        return;
      const std::optional<TrackMeeting> meeting =
          meetingOf(wiring.tracks[item.index], wiring.tracks[other.index]);
      if (!meeting) return;
      const auto covers = [&](const Item& pad) {
        return pad.isPad() && geo::contains(pad.shape, meeting->at);
      };
      const MergedConstraint allowed =
          rules.valueOf(ConstraintKind::trackAngle, item, &other, firstLayer(item.layers));
      const bool sharp = meeting->degrees < geo::real(allowed.min.value_or(0)) - angleTolerance;
      if (allowed.ignored() ||
          (!sharp && meeting->degrees <= geo::real(allowed.max.value_or(180)) + angleTolerance))
        return;
      if (all.any({meeting->at, meeting->at}, item.layers, covers)) return;
      violations.push_back(violationOf(
          rules.board(), "track_angle", {&item, &other}, meeting->at,
          fmt::format("meets another at {:.6g} degrees, and the {} allowed is {}", meeting->degrees,
                      sharp ? "least" : "most", sharp ? allowed.min.value_or(0) : allowed.max.value_or(180)),
          allowed.severity));
    });
  }
}

void addSegmentViolations(const Rules& rules, const Wiring& wiring, std::vector<Violation>& violations) {
  for (int i = 0; i < std::ssize(wiring.tracks); ++i) {
    const Track& track = wiring.tracks[i];
    const Item item = itemsOf(track, i).front();
    const MergedConstraint allowed = rules.valueOf(ConstraintKind::segmentLength, item, nullptr, track.layer);
    const SizeRange range{.min = allowed.min.value_or(0), .max = allowed.max.value_or(geo::maxCoord)};
    const double length = std::floor(lengthOf(track));
    if (allowed.ignored() || (length >= geo::real(range.min) && length <= geo::real(range.max))) continue;
    violations.push_back(violationOf(rules.board(), "track_segment_length", {&item}, track.a,
                                     sizeFault("length", length, range), allowed.severity));
  }
}

}  // namespace

std::vector<Violation> findTrackShapeViolations(const Rules& rules, const Wiring& wiring) {
  std::vector<Violation> violations;
  if (rules.has(ConstraintKind::trackAngle)) addAngleViolations(rules, wiring, violations);
  if (rules.has(ConstraintKind::segmentLength)) addSegmentViolations(rules, wiring, violations);
  return violations;
}

}  // namespace tollway::pcb
