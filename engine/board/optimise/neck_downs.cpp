#include "engine/board/optimise/neck_downs.hpp"

#include <algorithm>
#include <cmath>

#include "engine/board/optimise/pull_tight.hpp"
#include "engine/board/rules/track_shape.hpp"

namespace tollway::pcb {
namespace {

/// In full widths: a shorter stretch is not worth a change of width. One in mid-trace takes two.
constexpr double shortestEndStretch = 1;
constexpr double shortestMiddleStretch = 4;

/// The trace's corners, with points between them about half a full width apart.
std::vector<Point> stationsAlong(const Trace& trace) {
  std::vector<Point> stations{trace.corners.front()};
  for (std::size_t i = 1; i < trace.corners.size(); ++i) {
    const Point from = trace.corners[i - 1];
    const Point run = trace.corners[i] - from;
    const Coord parts = std::max<Coord>(1, static_cast<Coord>(2 * geo::length(run)) / trace.wanted);
    for (Coord part = 1; part <= parts; ++part)
      stations.push_back(from + Point{run.x * part / parts, run.y * part / parts});
  }
  return stations;
}

/// The trace cut into wide and narrow pieces, without their junctions. One piece if nothing can be gained.
std::vector<Trace> piecesOf(const Trace& trace, BoardNetId net, const Obstacles& obstacles) {
  const std::vector<Point> stations = stationsAlong(trace);
  const auto hasRoom = [&](std::size_t i) {
    return obstacles.fits(Track{stations[i], stations[i + 1], trace.wanted, trace.layer, net});
  };
  std::vector<Trace> pieces;
  std::size_t done = 0;
  const auto addUpTo = [&](std::size_t last, Coord width) {
    if (last == done) return;
    Trace& piece = pieces.emplace_back(trace);
    piece.width = width;
    piece.corners.clear();
    for (std::size_t i = done; i <= last; ++i)
      if (i == done || i == last || std::ranges::count(trace.corners, stations[i]) > 0)
        piece.corners.push_back(stations[i]);
    done = last;
  };
  for (std::size_t first = 0; first + 1 < stations.size(); ++first) {
    std::size_t last = first;
    double length = 0;
    for (; last + 1 < stations.size() && hasRoom(last); ++last)
      length += geo::distance(stations[last], stations[last + 1]);
    const bool atEnd = first == 0 || last + 1 == stations.size();
    if (length >= (atEnd ? shortestEndStretch : shortestMiddleStretch) * geo::real(trace.wanted)) {
      addUpTo(first, trace.width);
      addUpTo(last, trace.wanted);
    }
    first = last;
  }
  addUpTo(stations.size() - 1, trace.width);
  const auto fits = [&](const Trace& piece) {
    return std::ranges::all_of(tracksOf(piece, net),
                               [&](const Track& track) { return obstacles.fits(track); });
  };
  return std::ranges::all_of(pieces, fits) ? pieces : std::vector{trace};
}

}  // namespace

void shortenNeckDowns(std::vector<NetGeometry>& geometries, Obstacles& obstacles) {
  const auto isNarrowed = [](const Trace& trace) { return trace.width < trace.wanted && !trace.rigid; };
  for (NetGeometry& geometry : geometries) {
    if (std::ranges::none_of(geometry.traces, isNarrowed)) continue;
    NetGeometry widened{geometry.net, geometry.junctions, {}};
    for (const Trace& trace : geometry.traces) {
      if (!isNarrowed(trace) ||
          trackShapeRulesOf(obstacles.rules(), geometry.net, trace.layer).minLength > 0) {
        widened.traces.push_back(trace);
        continue;
      }
      int junction = trace.junctions[0];
      std::vector<Trace> pieces = piecesOf(trace, geometry.net, obstacles);
      for (Trace& piece : pieces) {
        const bool last = &piece == &pieces.back();
        if (!last) widened.junctions.push_back({.at = piece.corners.back()});
        piece.junctions = {junction,
                           last ? trace.junctions[1] : static_cast<int>(widened.junctions.size()) - 1};
        junction = piece.junctions[1];
        widened.traces.push_back(piece);
      }
    }
    replaceIn(obstacles, geometry, widened);
    geometry = std::move(widened);
  }
}

}  // namespace tollway::pcb
