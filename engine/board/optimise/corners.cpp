#include "engine/board/optimise/corners.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <queue>

#include "engine/base/vectors.hpp"
#include "engine/board/optimise/chains.hpp"
#include "engine/board/rules/track_shape.hpp"
#include "engine/geometry/polyline.hpp"

namespace tollway::pcb {
namespace {

/// Kept clear of a rule's angle, so that rounding to nanometres cannot break it.
constexpr double angleMargin = 0.05;
/// In units of the shortest segment: the cost of a corner, and how far from the old corners new ones are
/// tried.
constexpr double cornerCost = 0.3;
constexpr std::array stationOffsets{0.0, 0.52, 1.04, 2.08};
/// Multiplies the length of a segment that is not at a multiple of 45 degrees.
constexpr double slantWeight = 1.2;
/// The most old corners that one new segment may replace.
constexpr int cornerReach = 4;
/// Labels that the search for one chain may close.
constexpr int maxLabels = 200'000;

/// The inner angle, in degrees, of going on along `out` after `in`.
double angleOf(Point in, Point out) {
  return 180 - std::abs(std::atan2(static_cast<double>(geo::cross(in, out)),
                                   static_cast<double>(geo::dot(in, out)))) *
                   180 / std::numbers::pi;
}

/// Finds the cheapest line that obeys the rules, through stations round the corners of one run of tracks.
class CornerFitter {
 public:
  /// `before` is the direction of the track that it follows, or zero.
  CornerFitter(const Obstacles& obstacles, std::span<const Track> run, const TrackShapeRules& shape,
               Point before)
      : obstacles_(obstacles),
        run_(run),
        shape_(shape),
        before_(before),
        unit_(geo::real(std::max(shape.minLength, run.front().width))) {}

  bool isLegal() const {
    Point in = before_;
    for (const Track& track : run_) {
      if (!allowsTurn(in, track.b - track.a) || !allowsLength(track.a, track.b)) return false;
      in = track.b - track.a;
    }
    return true;
  }

  /// The new corners; none if there is no way. With `aside`, stations beside the old line are tried too.
  std::vector<Point> search(bool aside) {
    placeStations(aside);
    // Dijkstra's search over segments, as the angle at a station depends on how it was reached.
    const std::size_t count = stations_.size();
    const std::size_t unseen = count;
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> cameFrom;
    std::map<std::pair<std::size_t, std::size_t>, bool> clear;
    using Label =
        std::tuple<double, std::size_t, std::size_t, std::size_t>;  // cost, then three stations in a row
    std::priority_queue<Label, std::vector<Label>, std::greater<>> queue;
    queue.emplace(0, unseen, unseen, 0);
    for (int closed = 0; !queue.empty() && closed < maxLabels; ++closed) {
      const auto [cost, earlier, from, at] = queue.top();
      queue.pop();
      if (cameFrom.contains({from, at}) || (from != unseen && !isClear(from, at, clear))) continue;
      cameFrom[{from, at}] = earlier;
      const Point in = from == unseen ? before_ : stations_[at].at - stations_[from].at;
      if (at + 1 == count) {
        std::vector<Point> corners{stations_[at].at};
        for (std::pair step(from, at); step.first != unseen; step = {cameFrom[step], step.first})
          corners.push_back(stations_[step.first].at);
        std::ranges::reverse(corners);
        return corners;
      }
      for (std::size_t to = at + 1; to < count && stations_[to].track <= stations_[at].track + cornerReach;
           ++to) {
        const Point out = stations_[to].at - stations_[at].at;
        if (!allowsLength(stations_[at].at, stations_[to].at) || !allowsTurn(in, out) ||
            cameFrom.contains({at, to}))
          continue;
        queue.emplace(
            cost + geo::length(out) * (geo::isOctilinear(out) ? 1 : slantWeight) + cornerCost * unit_, from,
            at, to);
      }
    }
    return {};
  }

 private:
  struct Station {
    Point at;
    int track;
  };

  bool allowsTurn(Point in, Point out) const {
    if (in == Point{} || out == Point{}) return true;
    const double angle = angleOf(in, out);
    // Tracks in line have no point of intersection, so KiCad measures no angle between them.
    return angle == 180 ||
           (angle >= shape_.minAngle + angleMargin && angle <= shape_.maxAngle - angleMargin) ||
           (isExact(in) && isExact(out) && std::round(angle) > shape_.minAngle &&
            std::round(angle) < shape_.maxAngle);
  }
  static bool isExact(Point run) { return run.x == 0 || run.y == 0 || std::abs(run.x) == std::abs(run.y); }
  bool allowsLength(Point a, Point b) const {
    const double length = geo::distance(a, b);
    return length > geo::real(shape_.minLength) && length < geo::real(shape_.maxLength);
  }
  bool isClear(std::size_t from, std::size_t to,
               std::map<std::pair<std::size_t, std::size_t>, bool>& known) const {
    const auto [entry, fresh] = known.try_emplace({from, to});
    const Track& like = run_.front();
    if (fresh)
      entry->second =
          obstacles_.fits(Track{stations_[from].at, stations_[to].at, like.width, like.layer, like.net});
    return entry->second;
  }

  void placeStations(bool aside) {
    stations_.assign(1, {run_.front().a, 0});
    for (int index = 0; index < std::ssize(run_); ++index) {
      const Track& track = run_[index];
      const double length = lengthOf(track);
      std::vector<double> distances;
      for (const double offset : stationOffsets)
        if (offset * unit_ < length)
          distances.insert(distances.end(), {offset * unit_, length - offset * unit_});
      const int parts = static_cast<int>(length / geo::real(shape_.maxLength)) + 1;
      for (int part = 1; part < parts; ++part) distances.push_back(length * part / parts);
      sortUnique(distances);
      for (const double distance : distances) {
        if (distance == 0) continue;
        const Point at =
            distance == length ? track.b : track.a + geo::withLength(track.b - track.a, distance);
        for (const double side : {-1.0, -0.5, -0.2, 0.2, 0.5, 1.0})
          if (aside)
            stations_.push_back(
                {at + geo::withLength(geo::perpendicular(track.b - track.a), side * unit_), index});
        stations_.push_back({at, index});
      }
    }
  }

  const Obstacles& obstacles_;
  std::span<const Track> run_;
  TrackShapeRules shape_;
  Point before_;
  double unit_;
  std::vector<Station> stations_;
};

/// The chain's tracks, with each run of one width redrawn if it breaks a rule and can be mended.
std::vector<Track> fitted(const Obstacles& obstacles, const std::vector<Track>& chain,
                          const TrackShapeRules& shape) {
  std::vector<Track> tracks;
  for (auto first = chain.begin(); first != chain.end();) {
    const auto last =
        std::find_if(first, chain.end(), [&](const Track& track) { return track.width != first->width; });
    const Point before = tracks.empty() ? Point{} : tracks.back().b - tracks.back().a;
    CornerFitter fitter(obstacles, {first, last}, shape, before);
    std::vector<Point> corners;
    if (!fitter.isLegal()) {
      corners = fitter.search(false);
      if (corners.empty()) corners = fitter.search(true);
    }
    if (corners.empty()) tracks.insert(tracks.end(), first, last);
    for (std::size_t i = 1; i < corners.size(); ++i)
      tracks.push_back({corners[i - 1], corners[i], first->width, first->layer, first->net});
    first = last;
  }
  return tracks;
}

}  // namespace

void fitCorners(const Rules& rules, Wiring& wiring) {
  if (!rules.has(ConstraintKind::trackAngle) && !rules.has(ConstraintKind::segmentLength)) return;
  Obstacles obstacles(rules, wiring);
  for (const BoardNetId net : rules.board().netIds()) {
    std::vector<int> places;
    std::vector<Track> tracks;
    for (const Chain& chain : chainsOf(obstacles, wiring, net, true)) {
      const std::vector<Track> now =
          fitted(obstacles, chain.tracks, trackShapeRulesOf(rules, net, chain.tracks.front().layer));
      if (now == chain.tracks) continue;
      append(places, chain.places);
      append(tracks, now);
    }
    replaceTracks(obstacles, wiring, places, tracks);
  }
}

}  // namespace tollway::pcb
