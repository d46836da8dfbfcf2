// Safe values for the rules that a Specctra design has no way to state.
#include <fmt/core.h>

#include <algorithm>

#include "io/specctra/reading.hpp"

namespace tollway::io::specctra {
namespace {

/// KiCad's default minimum until version 7. Thinner would get out of more pads, and fail more boards' checks.
constexpr geo::Coord defaultMinimumWidth = 200 * geo::micrometre;

/// Pads that leave less room than this more likely have a clearance of their own, which the export dropped.
constexpr geo::Coord finestAssumedWidth = 100 * geo::micrometre;
constexpr geo::Coord widthStep = 10 * geo::micrometre;

/// The board house must allow any width that the design already uses.
geo::Coord narrowestKnownWidth(const pcb::Board& board) {
  geo::Coord width = defaultMinimumWidth;
  for (const pcb::NetClass& rules : board.classes) width = std::min(width, rules.width);
  for (const pcb::Track& track : board.wiring.tracks)
    if (track.width > 0) width = std::min(width, track.width);
  return width;
}

/// The clearance that a class asks between a track and this pad.
geo::Coord trackToPad(const pcb::NetClass& rules, const pcb::Pad& pad) {
  const pcb::ItemKind track = pcb::ItemKind::track;
  const pcb::ItemKind kind = pad.surface ? pcb::ItemKind::surfacePad : pcb::ItemKind::throughPad;
  for (const pcb::TypedClearance& typed : rules.typedClearances)
    if (!typed.sameNet && std::minmax(typed.first, typed.second) == std::minmax(track, kind))
      return typed.clearance;
  return rules.clearance;
}

/// The surface pads that need a track, from left to right. A net with a plane may need none.
std::vector<const pcb::Pad*> padsToLeave(const pcb::Board& board) {
  std::vector<std::vector<pcb::PadId>> padsOfNet = pcb::padsByNet(board);
  for (const pcb::Zone& zone : board.zones) padsOfNet[zone.net].clear();
  std::vector<const pcb::Pad*> pads;
  for (const std::vector<pcb::PadId>& ofNet : padsOfNet)
    for (const pcb::PadId pad : ofNet)
      if (ofNet.size() > 1 && board.pads[pad].surface) pads.push_back(&board.pads[pad]);
  std::ranges::stable_sort(pads, {}, [](const pcb::Pad* pad) { return pad->at.x; });
  return pads;
}

/// A designer who chose a fine-pitch part has a board house that can connect it. So `width` is lowered until
/// a track on the middle of each pad keeps its clearance from the pads beside it.
geo::Coord widthThatLeavesPads(const pcb::Board& board, geo::Coord width) {
  const std::vector<const pcb::Pad*> pads = padsToLeave(board);
  geo::Coord narrowest = width;
  for (const pcb::Pad& other : board.pads) {
    if (other.copper.empty()) continue;
    geo::Coord reach = 0;
    for (const pcb::NetClass& rules : board.classes) reach = std::max(reach, trackToPad(rules, other));
    const geo::Box near = other.bounds().grown(reach + width / 2);
    const auto first =
        std::ranges::lower_bound(pads, near.low.x, {}, [](const pcb::Pad* pad) { return pad->at.x; });
    for (auto at = first; at != pads.end() && (*at)->at.x <= near.high.x; ++at) {
      const pcb::Pad& pad = **at;
      if (pad.net == other.net || pad.at.y < near.low.y || pad.at.y > near.high.y) continue;
      const geo::Coord clearance =
          std::max(trackToPad(board.classOf(pad.net), other), trackToPad(board.classOf(other.net), other));
      for (const auto& [layers, shape] : other.copper) {
        const geo::Coord room = 2 * (geo::nearest(geo::distance(shape, pad.at)) - clearance);
        if ((layers & pad.layers()) != 0 && room >= finestAssumedWidth && room < width)
          narrowest = std::min(narrowest, room / widthStep * widthStep);
      }
    }
  }
  return narrowest;
}

bool concernsEdge(const pcb::TypedClearance& typed) {
  return typed.first == pcb::ItemKind::edge || typed.second == pcb::ItemKind::edge;
}

/// The board has one edge clearance, so the largest that the design types stands for them all.
geo::Coord takeEdgeClearance(pcb::Board& board) {
  std::optional<geo::Coord> typed;
  for (pcb::NetClass& rules : board.classes) {
    for (const pcb::TypedClearance& clearance : rules.typedClearances)
      if (concernsEdge(clearance)) typed = std::max(typed.value_or(0), clearance.clearance);
    std::erase_if(rules.typedClearances, concernsEdge);
  }
  return typed.value_or(board.classes[0].clearance);
}

/// A via on a through-hole pad might cut into a hole that we are not told of.
void keepViasOffThroughPads(pcb::NetClass& rules) {
  const pcb::TypedClearance apart{pcb::ItemKind::via, pcb::ItemKind::throughPad, 0, true};
  const auto stated = [&](const pcb::TypedClearance& typed) {
    return typed.sameNet && std::minmax(typed.first, typed.second) == std::minmax(apart.first, apart.second);
  };
  if (std::ranges::none_of(rules.typedClearances, stated)) rules.typedClearances.push_back(apart);
}

/// Where planes overlap, the smaller is taken to be an island in the larger.
void assumePours(pcb::Board& board, const SpecctraSettings& settings) {
  std::ranges::stable_sort(board.zones, std::greater(),
                           [](const pcb::Zone& zone) { return geo::areaOf(zone.outline); });
  int priority = 0;
  for (pcb::Zone& zone : board.zones) {
    zone.priority = priority++;
    zone.clearance = geo::fromMillimetres(settings.pourClearance);
    zone.minThickness = geo::fromMillimetres(settings.pourMinWidth);
    zone.thermalGap = geo::fromMillimetres(settings.thermalGap);
    zone.spokeWidth = geo::fromMillimetres(settings.spokeWidth);
  }
}

}  // namespace

void assumeMissingRules(Design& design, const SpecctraSettings& settings) {
  pcb::Board& board = design.board;
  pcb::BoardLimits& limits = board.limits;
  limits.assumed = !settings.minWidth;
  limits.edgeClearance = takeEdgeClearance(board);
  if (settings.edgeClearance) limits.edgeClearance = geo::fromMillimetres(*settings.edgeClearance);
  limits.holeToHole = geo::fromMillimetres(settings.holeToHole);
  for (pcb::NetClass& rules : board.classes) keepViasOffThroughPads(rules);
  if (!settings.planes) board.zones.clear();
  assumePours(board, settings);
  limits.trackWidth = settings.minWidth ? geo::fromMillimetres(*settings.minWidth)
                                        : widthThatLeavesPads(board, narrowestKnownWidth(board));

  std::vector<std::string> assumed;
  if (!settings.minWidth) {
    assumed.push_back(fmt::format("tracks may narrow to {:.4g} mm (specctra.min_width)",
                                  geo::millimetres(limits.trackWidth)));
  }
  if (!settings.edgeClearance) {
    assumed.push_back(fmt::format("copper keeps {:.4g} mm from the edge (specctra.edge_clearance)",
                                  geo::millimetres(limits.edgeClearance)));
  }
  if (!board.zones.empty()) {
    assumed.push_back(fmt::format("planes are filled {:.4g} mm clear of other nets (specctra.pour_clearance)",
                                  settings.pourClearance));
  }
  for (const std::string& part : assumed) {
    design.assumptions +=
        (design.assumptions.empty() ? "a Specctra design does not state every rule; assuming that "
                                    : ", and ") +
        part;
  }
}

}  // namespace tollway::io::specctra
