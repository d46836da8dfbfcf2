#include "engine/board/diagnose/probe.hpp"

#include <algorithm>

#include "engine/board/rules/places.hpp"

namespace tollway::pcb {
namespace {

LayerId firstLayerOf(LayerMask layers) { return layers == 0 ? LayerId{0} : firstLayer(layers); }

/// Whether it asks where an item is or how large, or what we cannot tell.
bool dependsOnPlace(const Condition& condition) {
  const std::string& name = condition.text;
  const bool measured =
      condition.op == Condition::Op::property && (name.ends_with("_x") || name.ends_with("_y") ||
                                                  name == "width" || name == "diameter" || name == "hole");
  return measured || isPlaceTest(condition) || condition.op == Condition::Op::unknown || name == "fromto" ||
         std::ranges::any_of(condition.operands, dependsOnPlace);
}

}  // namespace

int WiredBoard::groupOf(const Item& item) const {
  if (item.isPad()) return connectivity.groupOfPad[item.index];
  if (item.kind == ItemKind::track) return connectivity.groupOfTrack[item.index];
  if (item.kind == ItemKind::via) return connectivity.groupOfVia[item.index];
  return item.kind == ItemKind::art ? connectivity.groupOfGraphic[item.index] : none;
}

Box WiredBoard::boundsOfGroup(int group) const {
  const Group& members = connectivity.groups[group];
  Box box;
  for (const PadId pad : members.pads) box.include(board.pads[pad].bounds());
  for (const int track : members.tracks)
    for (const Shape& shape : shapesOf(wiring.tracks[track])) box.include(geo::boundsOf(shape));
  for (const int via : members.vias) box.include(geo::boundsOf(wiring.vias[via].shape()));
  for (const int fill : members.fills) box.include(geo::boundsOf(wiring.fills[fill].polygon.outer));
  for (const int graphic : members.graphics) box.include(geo::boundsOf(board.art[graphic].shape));
  return box;
}

Probe classProbe(const Rules& rules, BoardNetId net, const FabLimits& fab) {
  const LayerMask layers = rules.trackLayers(net) & fab.layers & rules.board().allLayers();
  return {&rules, net, rules.trackWidth(net, firstLayerOf(layers)).preferred, layers, rules.viaTypes(net)};
}

Probe narrowestProbe(const Rules& rules, BoardNetId net, const FabLimits& fab) {
  Probe probe = classProbe(rules, net, fab);
  probe.width =
      std::min(probe.width, std::max(fab.minWidth, rules.trackWidth(net, firstLayerOf(probe.layers)).min));
  for (ViaType& via : probe.vias) via = rules.smallestVia(net, via, fab);
  return probe;
}

Probe smallestLegalProbe(const Rules& stated, BoardNetId net, const FabLimits& fab) {
  const Board& board = stated.board();
  Probe probe = narrowestProbe(stated, net, {.layers = fab.layers});
  for (const LayerId layer : board.layerIds())
    probe.width = std::min(probe.width, stated.trackWidth(net, layer).min);
  if (!probe.vias.empty() && (board.limits.blindVias || board.limits.microVias)) {
    for (LayerId layer = 1; layer < board.layerCount(); ++layer) {
      probe.vias.push_back(
          {.diameter = probe.width, .top = layer - 1, .bottom = layer, .kind = ViaKind::micro});
    }
  }
  return probe;
}

bool probesAreExact(const Board& board, BoardNetId net) {
  const auto ties = [&](const Part& part) { return std::ranges::count(part.tiedNets, net) != 0; };
  const auto local = [](const CustomRule& rule) { return dependsOnPlace(rule.condition); };
  const auto castellated = [&](const Pad& pad) { return pad.castellated && pad.net == net; };
  return std::ranges::count(board.zones, net, &Zone::net) == 0 &&
         std::ranges::none_of(board.pads, castellated) && std::ranges::none_of(board.parts, ties) &&
         std::ranges::none_of(board.customRules, local);
}

LineSegment gapBetween(const Shape& first, const Shape& second) {
  const auto [from, to] = geo::closestPoints(first, second);
  return {from + geo::withLength(to - from, geo::real(first.radius)),
          to + geo::withLength(from - to, geo::real(second.radius))};
}

Shape markAlong(const LineSegment& gap) { return geo::stroke(gap[0], gap[1], 100 * geo::micrometre); }

std::string describeAbout(Coord length) {
  return describeLength(geo::real((length + geo::micrometre / 2) / geo::micrometre * geo::micrometre));
}

std::string describeAtMost(Coord length) {
  constexpr Coord step = 5 * geo::micrometre;
  return describeLength(geo::real(length - length % step));
}

}  // namespace tollway::pcb
