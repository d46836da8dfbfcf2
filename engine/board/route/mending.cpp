#include "engine/board/route/mending.hpp"

#include <algorithm>

#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {
namespace {

template <typename Items>
void moveMarked(Items& from, const std::vector<bool>& marked, Items& to) {
  Items staying;
  for (std::size_t i = 0; i < from.size(); ++i) (marked[i] ? to : staying).push_back(from[i]);
  from = std::move(staying);
}

/// An end that lies in one of its net's zones may well be joined by the pour.
bool liesInOwnZone(const Board& board, BoardNetId net, LayerMask layers, Point at) {
  return std::ranges::any_of(
      board.zones,
      [&](const Zone& zone) {
        return zone.net == net && (zone.layers & layers) != 0 && geo::contains(zone.outline, at);
      });
}

/// What is left of a track once its end `a` is cut back to the first place at which something joins it: the
/// same track if that end is joined, and nothing if no place but the other end is.
std::optional<Track> trimmedAtStart(const Obstacles& obstacles, Track track, int index) {
  if (liesInOwnZone(obstacles.rules().board(), track.net, layerBit(track.layer), track.a)) return track;
  const Shape own = geo::stroke(track.a, track.b, track.width);
  std::optional<Point> first;
  const auto note = [&](Point at) {
    if (!first || geo::distance(at, track.a) < geo::distance(*first, track.a)) first = at;
  };
  obstacles.forEach(geo::boundsOf(own), layerBit(track.layer), [&](const Item& item) {
    const bool itself = item.kind == ItemKind::track && item.index == index;
    if (itself || item.net != track.net || !item.isCopper() || !geo::touches(item.shape, own)) return;
    const bool atFarEnd = item.kind == ItemKind::track && std::ranges::count(item.shape.core, track.b) > 0;
    if (!atFarEnd && geo::touches(item.shape, geo::disc(track.a, track.width))) {
      note(track.a);
    } else if (!geo::contains(item.shape, track.b)) {
      note(geo::closestPoints(own, item.shape).onFirst);
    }
  });
  if (!first || *first == track.b) return {};
  if (*first != track.a && !track.arcMid) track = {*first, track.b, track.width, track.layer, track.net};
  return track;
}

bool joinsTwoLayers(const Obstacles& obstacles, const Via& via, int index) {
  if (liesInOwnZone(obstacles.rules().board(), via.net, via.type.layers(), via.at)) return true;
  LayerMask joined = 0;
  obstacles.forEach(geo::boundsOf(via.shape()), via.type.layers(), [&](const Item& item) {
    const bool itself = item.kind == ItemKind::via && item.index == index;
    if (!itself && item.net == via.net && item.isCopper() && geo::touches(item.shape, via.shape()))
      joined |= item.layers;
  });
  return std::popcount(joined) > 1;
}

/// Returns whether anything changed.
bool trimOnce(const BoardJob& job, const std::vector<bool>& nets, const Rules& rules, Wiring& wiring) {
  Obstacles obstacles(rules, wiring);
  const auto isOpenToTrimming = [&](const auto& item) {
    return (item.source == none || job.mayMove(item)) && nets[item.net];
  };
  Wiring kept;
  for (int i = 0; i < std::ssize(wiring.tracks); ++i) {
    const Track& track = wiring.tracks[i];
    std::optional<Track> left = track;
    for (int end = 0; end < 2 && left && isOpenToTrimming(track); ++end) {
      left = trimmedAtStart(obstacles, *left, i);
      if (left) std::swap(left->a, left->b);
    }
    if (left != track) obstacles.remove(track, i);
    if (left && left != track) obstacles.add(*left, i);
    if (left) kept.tracks.push_back(*left);
  }
  for (int i = 0; i < std::ssize(wiring.vias); ++i)
    if (!isOpenToTrimming(wiring.vias[i]) || joinsTwoLayers(obstacles, wiring.vias[i], i))
      kept.vias.push_back(wiring.vias[i]);
  const bool changed = kept.tracks != wiring.tracks || kept.vias != wiring.vias;
  wiring = std::move(kept);
  return changed;
}

}  // namespace

void ripUpViolations(BoardJob& job) {
  Wiring& start = job.start;
  std::vector<bool> badTracks(start.tracks.size());
  std::vector<bool> badVias(start.vias.size());
  for (const Violation& violation : findViolations(job.board, start)) {
    const auto isGone = [](const std::vector<bool>& bad) { return [&bad](int index) { return bad[index]; }; };
    if (!violation.error || std::ranges::any_of(violation.tracks, isGone(badTracks)) ||
        std::ranges::any_of(violation.vias, isGone(badVias)))
      continue;
    // One of the items is enough, and a track is the easier to route again.
    const auto ripUpOne = [&](const std::vector<int>& involved, const auto& items, std::vector<bool>& bad) {
      const auto found = std::ranges::find_if(involved, [&](int index) { return job.mayMove(items[index]); });
      if (found != involved.end()) bad[*found] = job.mended[items[*found].net] = true;
      return found != involved.end();
    };
    if (!ripUpOne(violation.tracks, start.tracks, badTracks)) ripUpOne(violation.vias, start.vias, badVias);
  }
  moveMarked(start.tracks, badTracks, job.guide.tracks);
  moveMarked(start.vias, badVias, job.guide.vias);
}

int removeOffenders(const BoardJob& job, const std::vector<Violation>& violations, Wiring& wiring,
                    std::map<BoardNetId, std::string>& reasons) {
  std::vector<bool> badTracks(wiring.tracks.size());
  std::vector<bool> badVias(wiring.vias.size());
  std::vector<bool> nets(job.board.nets.size());
  for (const Violation& violation : violations) {
    const auto markNew = [&](const std::vector<int>& involved, const auto& items, std::vector<bool>& bad) {
      for (const int index : involved) {
        if (items[index].source != none) continue;
        bad[index] = nets[items[index].net] = true;
        reasons[items[index].net] = violation.message;
      }
    };
    if (!violation.error || violation.kind == "starved_thermal" || violation.kind == "isolated_copper")
      continue;
    const bool countsVias = violation.kind == "too_many_vias";
    if (!countsVias) markNew(violation.tracks, wiring.tracks, badTracks);
    markNew(violation.vias, wiring.vias, badVias);
  }
  Wiring gone;
  moveMarked(wiring.tracks, badTracks, gone.tracks);
  moveMarked(wiring.vias, badVias, gone.vias);
  const auto count = static_cast<int>(gone.tracks.size() + gone.vias.size());
  if (count > 0) trimStubs(job, nets, wiring);
  return count;
}

void weldEnds(const Rules& rules, const std::vector<bool>& nets, Wiring& wiring) {
  Obstacles obstacles(rules, wiring);
  for (int index = 0, count = static_cast<int>(wiring.tracks.size()); index < count; ++index) {
    const Track track = wiring.tracks[index];
    if (track.source != none || !nets[track.net]) continue;
    for (const auto& [end, far] : {std::pair(track.a, track.b), {track.b, track.a}}) {
      const Shape cap = geo::disc(end, track.width);
      const Point otherEnd = far;
      std::optional<Point> grazed;
      const bool joined = obstacles.any(geo::boundsOf(cap), layerBit(track.layer), [&](const Item& item) {
        const bool itself = item.kind == ItemKind::track && item.index == index;
        if (itself || item.net != track.net || !item.isCopper() || !geo::touches(item.shape, cap))
          return false;
        if (item.isWiring() && !geo::contains(item.shape, otherEnd))
          grazed = geo::closestPoints(cap, item.shape).onSecond;
        return geo::contains(item.shape, cap.core.front());
      });
      const Track weld{end, grazed.value_or(end), track.width, track.layer, track.net};
      if (joined || !grazed || !obstacles.fits(weld)) continue;
      obstacles.add(weld, static_cast<int>(wiring.tracks.size()));
      wiring.tracks.push_back(weld);
    }
  }
}

void trimStubs(const BoardJob& job, const std::vector<bool>& nets, Wiring& wiring) {
  const Rules rules(job.board);
  const int open = findConnectivity(job.board, wiring).openCount();
  for (Wiring trimmed = wiring; trimOnce(job, nets, rules, trimmed); wiring = trimmed)
    if (findConnectivity(job.board, trimmed).openCount() > open) return;
}

}  // namespace tollway::pcb
