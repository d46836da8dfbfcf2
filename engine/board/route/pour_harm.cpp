#include "engine/board/route/pour_harm.hpp"

#include <set>

#include "engine/board/optimise/thermals.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/pour.hpp"
#include "engine/board/rules/starved_pads.hpp"

namespace tollway::pcb {
namespace {

std::vector<std::vector<const Group*>> groupsByNet(const Board& board, const Connectivity& connectivity) {
  std::vector<std::vector<const Group*>> groups(board.nets.size());
  for (const Group& group : connectivity.groups)
    if (group.needsConnecting()) groups[group.net].push_back(&group);
  return groups;
}

Box boundsOfGroup(const Board& board, const Wiring& wiring, const Group& group) {
  Box box;
  for (const PadId pad : group.pads) box.include(board.pads[pad].bounds());
  for (const int track : group.tracks)
    box.include(Box::around(wiring.tracks[track].a, wiring.tracks[track].b));
  for (const int via : group.vias) box.include(wiring.vias[via].at);
  for (const int fill : group.fills) box.include(geo::boundsOf(wiring.fills[fill].polygon.outer));
  return box;
}

/// How far beyond a piece of pour the copper may lie that bounds it.
Coord pourReach(const Board& board) {
  Coord reach = 0;
  for (const Zone& zone : board.zones)
    reach = std::max(reach, std::max(zone.clearance, board.classOf(zone.net).clearance) + zone.minThickness);
  return reach;
}

std::vector<Shape> copperBeyond(const Wiring& after, const Wiring& before) {
  std::set<std::tuple<Point, Point, Coord>> held;
  for (const Track& t : before.tracks) held.emplace(std::min(t.a, t.b), std::max(t.a, t.b), t.width);
  std::vector<Shape> changed;
  for (const Track& t : after.tracks)
    if (!held.contains({std::min(t.a, t.b), std::max(t.a, t.b), t.width}))
      changed.push_back(geo::stroke(t.a, t.b, t.width));
  for (const Via& via : std::span(after.vias).subspan(before.vias.size())) changed.push_back(via.shape());
  return changed;
}

}  // namespace

PourHarm::PourHarm(const Rules& rules, const Wiring& before) : rules_(rules), before_(before) {
  countGroupsBefore(before);
}

void PourHarm::compareWithFinalFills() {
  countGroupsBefore({before_.tracks, before_.vias, fillZones(rules_, before_)});
}

void PourHarm::countGroupsBefore(const Wiring& filled) {
  const Connectivity connectivity = findConnectivity(rules_.board(), filled);
  groupsBefore_.clear();
  for (const auto& groups : groupsByNet(rules_.board(), connectivity))
    groupsBefore_.push_back(static_cast<int>(groups.size()));
}

PourHarm::Places PourHarm::in(Wiring& after, const std::vector<bool>& mayChange, LayerMask layers) const {
  const Board& board = rules_.board();
  const std::vector<Shape> changed = copperBeyond(after, before_);
  const Coord reach = pourReach(board);
  Places places;
  const auto blame = [&](const Box& box) {
    const Shape area = geo::rectangle(box.grown(reach));
    const bool near =
        std::ranges::any_of(changed, [&](const Shape& shape) { return geo::touches(shape, area); });
    if (near) places.boxes.push_back(box.grown(reach));
    return near;
  };
  Obstacles obstacles(rules_, after);
  const bool starves = !after.fills.empty() && !changed.empty() &&
                       feedStarvedPads(obstacles, after, mayChange, {.layers = layers}).starved > 0;
  const Connectivity connectivity = findConnectivity(board, after);
  std::vector<std::vector<const Group*>> groups = groupsByNet(board, connectivity);
  for (const BoardNetId net : board.netIds()) {
    if (std::ssize(groups[net]) <= std::max(groupsBefore_[net], 1)) continue;
    groups[net].erase(
        std::ranges::max_element(groups[net], {}, [](const Group* g) { return g->pads.size(); }));
    for (const Group* group : groups[net])
      places.cut = blame(boundsOfGroup(board, after, *group)) || places.cut;
  }
  if (!starves) return places;
  for (const StarvedPad& starved : ThermalSurvey(obstacles, after).starved()) {
    Box box = board.pads[starved.pad].bounds().grown(
        reliefOf(rules_, starved.zone, starved.pad, starved.layer).gap);
    if (starved.deadEnd != none) box.include(geo::boundsOf(after.fills[starved.deadEnd].polygon.outer));
    blame(box);
  }
  return places;
}

}  // namespace tollway::pcb
