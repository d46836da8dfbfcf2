#include "engine/board/optimise/room.hpp"

#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord furtherAround = 3 * geo::millimetre;

bool anyMeets(const std::vector<Box>& boxes, const Box& box) {
  return std::ranges::any_of(
      boxes, [&](const Box& each) { return each.meets(box); });
}

}  // namespace

bool Caution::isFrozen(const Box& box) const { return anyMeets(frozen, box); }
bool Caution::isCareful(const Box& box) const { return anyMeets(careful, box) || isFrozen(box); }

void Caution::raiseAt(const Box& box) {
  if (isFrozen(box))
    frozen.push_back(box.grown(furtherAround));
  else
    (isCareful(box) ? frozen : careful).push_back(box);
}

TrackRoom::TrackRoom(const Obstacles& obstacles, const Track& track, Coord reach, bool keepsPassages)
    : track_(track), reach_(reach) {
  const Rules& rules = obstacles.rules();
  const Item own = itemsOf(track).front();
  const Box bounds = geo::boundsOf(own.shape);
  Coord passage = 0;
  std::vector<std::pair<BoardNetId, Coord>> spokeRooms;
  for (const Zone& zone : rules.board().zones) {
    if (!keepsPassages || zone.net == track.net || !hasLayer(zone.layers, track.layer)) continue;
    const Coord gap = std::max(zone.clearance, rules.board().classOf(zone.net).clearance);
    const Coord strip = zone.minThickness + gap + 2 * fillTolerance;
    passage = std::max(passage, strip + gap);
    if (zone.connection != ZoneConnection::solid) spokeRooms.emplace_back(zone.net, strip + zone.thermalGap);
  }
  Coord farthest = std::max(rules.maxClearance(), passage);
  for (const auto& [net, room] : spokeRooms) farthest = std::max(farthest, room);
  obstacles.forEach(bounds.grown(farthest + reach), own.layers, [&](const Item& other) {
    const Coord gap = rules.clearance(own, other);
    if (gap == unconstrained) return;
    Coord spokeRoom = 0;
    for (const auto& [net, room] : spokeRooms)
      if (other.isPad() && other.net == net) spokeRoom = std::max(spokeRoom, room);
    if (geo::closerThan(other.shape, own.shape, std::max({gap, passage, spokeRoom}) + reach))
      neighbours_.push_back({&other.shape, gap, passage, spokeRoom});
  });
}

double TrackRoom::spare(const Shape& copper, const Neighbour& neighbour) {
  const double apart = geo::distance(copper, *neighbour.shape);
  const Coord passage = apart >= geo::real(neighbour.passage) ? neighbour.passage : 0;
  return std::max(0.0, apart - geo::real(std::max({neighbour.gap, passage, neighbour.spokeRoom})));
}

double TrackRoom::around(Point a, Point b) const {
  const Shape copper = geo::stroke(a, b, track_.width);
  double least = geo::real(reach_);
  for (const Neighbour& neighbour : neighbours_) least = std::min(least, spare(copper, neighbour));
  return least;
}

std::array<double, 2> TrackRoom::toSides() const {
  const Shape copper = geo::stroke(track_.a, track_.b, track_.width);
  std::array least{geo::real(reach_), geo::real(reach_)};
  for (const Neighbour& neighbour : neighbours_) {
    const geo::ClosestPoints closest = geo::closestPoints(copper, *neighbour.shape);
    double& side = least[geo::cross(track_.b - track_.a, closest.onSecond - closest.onFirst) > 0 ? 0 : 1];
    side = std::min(side, spare(copper, neighbour));
  }
  return least;
}

}  // namespace tollway::pcb
