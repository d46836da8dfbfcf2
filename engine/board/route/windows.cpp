#include "engine/board/route/windows.hpp"

#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

/// Two windows become one only if that is not much larger than either. One that took in every trouble of a
/// crowded part would cost as much as the whole board, and end worse than it began.
constexpr double mostGrowth = 1.4;

double areaOfBox(const Box& box) { return geo::real(box.width()) * geo::real(box.height()); }

/// The shares of the way from a to b at which a segment enters and leaves the box, if it does.
std::optional<std::pair<double, double>> stretchIn(const Box& box, Point a, Point b) {
  double enters = 0;
  double leaves = 1;
  for (const auto axis : {&Point::x, &Point::y}) {
    const double run = geo::real(b.*axis - a.*axis);
    if (run == 0) {
      if (a.*axis < box.low.*axis || a.*axis > box.high.*axis) return {};
      continue;
    }
    const double atLow = geo::real(box.low.*axis - a.*axis) / run;
    const double atHigh = geo::real(box.high.*axis - a.*axis) / run;
    enters = std::max(enters, std::min(atLow, atHigh));
    leaves = std::min(leaves, std::max(atLow, atHigh));
  }
  return enters < leaves ? std::optional(std::pair(enters, leaves)) : std::nullopt;
}

}  // namespace

std::vector<Box> windowsAround(std::span<const Box> troubles, Coord reach) {
  std::vector<Box> windows;
  for (const Box& trouble : troubles) {
    Box window = trouble.grown(reach);
    const auto absorb = [&](const Box& other) {
      Box both = window;
      both.include(other);
      if (!other.meets(window) ||
          areaOfBox(both) > mostGrowth * std::max(areaOfBox(window), areaOfBox(other)))
        return false;
      window = both;
      return true;
    };
    while (std::erase_if(windows, absorb) > 0) {
    }
    windows.push_back(window);
  }
  return windows;
}

WindowCut cutOut(const Wiring& wiring, const Box& window,
                 const std::function<bool(const Track&)>& trackMayMove,
                 const std::function<bool(const Via&)>& viaMayMove) {
  WindowCut cut;
  for (const Track& track : wiring.tracks) {
    const auto stretch = stretchIn(window, track.a, track.b);
    if (!stretch || !trackMayMove(track)) {
      cut.staying.tracks.push_back(track);
      continue;
    }
    // A piece that is shorter than its width would be all end.
    const double length = geo::distance(track.a, track.b);
    const double least = geo::real(track.width);
    const Point run = track.b - track.a;
    const Point from =
        stretch->first * length < least ? track.a : track.a + geo::withLength(run, stretch->first * length);
    const Point to = (1 - stretch->second) * length < least
                         ? track.b
                         : track.a + geo::withLength(run, stretch->second * length);
    if (from != track.a) cut.staying.tracks.push_back({track.a, from, track.width, track.layer, track.net});
    if (to != track.b) cut.staying.tracks.push_back({to, track.b, track.width, track.layer, track.net});
    cut.ripped.tracks.push_back({from, to, track.width, track.layer, track.net});
  }
  for (const Via& via : wiring.vias)
    (window.contains(via.at) && viaMayMove(via) ? cut.ripped : cut.staying).vias.push_back(via);
  return cut;
}

std::vector<Fill> fillsOutside(const Rules& rules, const Wiring& wiring, std::span<const Box> windows) {
  if (rules.board().zones.empty()) return {};
  Board board = rules.board();
  for (const Box& window : windows)
    board.keepOuts.push_back(
        {.layers = board.allLayers(), .shape = geo::rectangle(window), .noTracks = false, .noVias = false});
  return draftFills(Rules(board, rules.margins(), rules.fillMemo()), wiring);
}

}  // namespace tollway::pcb
