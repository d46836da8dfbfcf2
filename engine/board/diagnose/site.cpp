#include "engine/board/diagnose/site.hpp"

#include <algorithm>
#include <bit>

namespace tollway::pcb {
namespace {

int firstLayerOf(LayerMask layers) { return layers == 0 ? 0 : std::countr_zero(layers); }

bool dependsOnPlace(const Condition& condition) {
  return condition.test == Condition::Test::intersectsArea ||
         condition.test == Condition::Test::enclosedByArea ||
         std::ranges::any_of(condition.operands, dependsOnPlace);
}

}  // namespace

int Site::groupOf(const Item& item) const {
  if (item.isPad()) return connectivity.groupOfPad[item.index];
  if (item.kind == ItemKind::track) return connectivity.groupOfTrack[item.index];
  if (item.kind == ItemKind::via) return connectivity.groupOfVia[item.index];
  if (item.kind != ItemKind::art) return none;
  const std::vector<Group>& groups = connectivity.groups;
  for (const Group& group : std::ranges::equal_range(groups, item.net, {}, &Group::net)) {
    if (std::ranges::count(group.art, item.index) != 0) return static_cast<int>(&group - groups.data());
  }
  return none;
}

Box Site::boundsOfGroup(int group) const {
  const Group& members = connectivity.groups[group];
  Box box;
  for (const int pad : members.pads) {
    for (const LayerShape& copper : board.pads[pad].copper) box.include(geo::boundsOf(copper.shape));
  }
  for (const int track : members.tracks) {
    for (const Shape& shape : shapesOf(wiring.tracks[track])) box.include(geo::boundsOf(shape));
  }
  for (const int via : members.vias)
    box.include(geo::boundsOf(geo::disc(wiring.vias[via].at, wiring.vias[via].type.diameter)));
  for (const int fill : members.fills) box.include(geo::boundsOf(wiring.fills[fill].polygon.outer));
  for (const int art : members.art) box.include(geo::boundsOf(board.art[art].shape));
  return box;
}

Probe classProbe(const Rules& rules, int net, const Means& means) {
  const LayerMask layers = rules.trackLayers(net) & means.layers & rules.board().allLayers();
  return {&rules, net, rules.trackWidth(net, firstLayerOf(layers)).preferred, layers, rules.viaTypes(net)};
}

Probe narrowestProbe(const Rules& rules, int net, const Means& means) {
  Probe probe = classProbe(rules, net, means);
  probe.width =
      std::min(probe.width, std::max(means.minWidth, rules.trackWidth(net, firstLayerOf(probe.layers)).min));
  for (ViaType& via : probe.vias) via = rules.smallestVia(net, via, means.minDrill, means.minRing);
  return probe;
}

Probe smallestLegalProbe(const Rules& stated, int net, const Means& means) {
  const Board& board = stated.board();
  Probe probe = narrowestProbe(stated, net, {.layers = means.layers});
  for (int layer = 0; layer < board.layerCount(); ++layer) {
    probe.width = std::min(probe.width, stated.trackWidth(net, layer).min);
  }
  if (!probe.vias.empty() && (board.limits.blindVias || board.limits.microVias)) {
    for (int layer = 1; layer < board.layerCount(); ++layer) {
      probe.vias.push_back(
          {.diameter = probe.width, .top = layer - 1, .bottom = layer, .kind = ViaKind::micro});
    }
  }
  return probe;
}

bool probesAreExact(const Board& board, int net) {
  const auto ties = [&](const Part& part) { return std::ranges::count(part.tiedNets, net) != 0; };
  const auto local = [](const CustomRule& rule) { return dependsOnPlace(rule.condition); };
  return std::ranges::count(board.zones, net, &Zone::net) == 0 && std::ranges::none_of(board.parts, ties) &&
         std::ranges::none_of(board.customRules, local);
}

Segment gapBetween(const Shape& first, const Shape& second) {
  const auto [from, to] = geo::closestApproach(first, second);
  return {from + geo::withLength(to - from, geo::real(first.radius)),
          to + geo::withLength(from - to, geo::real(second.radius))};
}

Shape markAlong(const Segment& gap) { return geo::stroke(gap[0], gap[1], 100 * geo::micrometre); }

std::string alternatives(const std::vector<std::string>& choices) {
  std::string text;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    text += (i == 0 ? "" : i + 1 < choices.size() ? ", " : " or ") + choices[i];
  }
  return text;
}

std::string describeAbout(Coord length) {
  return describeLength(geo::real((length + geo::micrometre / 2) / geo::micrometre * geo::micrometre));
}

std::string describeAtMost(Coord length) {
  constexpr Coord step = 5 * geo::micrometre;
  return describeLength(geo::real(length - length % step));
}

}  // namespace tollway::pcb
