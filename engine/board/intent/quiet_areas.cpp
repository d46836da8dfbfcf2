#include "engine/board/intent/quiet_areas.hpp"

namespace tollway::pcb {
namespace {

constexpr std::size_t fewestFingers = 3;
constexpr Coord shortestFinger = 2 * geo::millimetre;
constexpr double leastFingerAspect = 1.8;
/// A USB plug's data contacts begin about so far behind its edge.
constexpr double farthestFromEdge = 4 * geo::millimetre;
/// The area stays this far from the pads, so that their own tracks can reach them.
constexpr Coord padBerth = 100 * geo::micrometre;

/// A socket's contacts and shell also rub beside the outer fingers.
constexpr Coord besideFingers = 2 * geo::millimetre;

/// What lies between the pads: their bounds along the first one's axes, without their copper. It reaches
/// `beside` further across that pad's length.
geo::Region between(const Board& board, const std::vector<PadId>& pads, Coord beside) {
  const Pad& first = board.pads[pads.front()];
  Box upright;
  geo::Region copper;
  for (const PadId pad : pads) {
    for (const LayerShape& piece : board.pads[pad].copper) {
      upright.include(geo::boundsOf(geo::placed(piece.shape, -first.degrees, {})));
      // The corners beside a round pad would shut it in.
      const Box own = geo::boundsOf(geo::placed(piece.shape, -first.degrees, {})).grown(padBerth);
      copper.push_back({geo::placed(geo::rectangle(own), first.degrees, {}).core, {}});
    }
  }
  const Point wider = first.sides().x < first.sides().y ? Point{beside, 0} : Point{0, beside};
  upright = {upright.low - wider, upright.high + wider};
  return geo::subtract({{geo::placed(geo::rectangle(upright), first.degrees, {}).core, {}}},
                       geo::unite(copper));
}

void addQuietArea(const Board& board, const std::vector<PadId>& pads, LayerMask layers, Coord beside,
                  Intent& intent) {
  for (const geo::Polygon& polygon : between(board, pads, beside)) {
    intent.quietAreas.push_back({.name = "of " + board.parts[board.pads[pads.front()].part].reference,
                                 .layers = layers,
                                 .shape = geo::shapeOf(polygon),
                                 .noPours = false,
                                 .soft = true});
  }
}

Coord lengthOfPad(const Pad& pad) { return std::max(pad.sides().x, pad.sides().y); }

bool isFinger(const Board& board, const Pad& pad) {
  return pad.contact && lengthOfPad(pad) >= shortestFinger &&
         geo::real(lengthOfPad(pad)) >= leastFingerAspect * geo::real(pad.breadth()) &&
         std::ranges::any_of(
             board.edges,
             [&](const Shape& edge) {
               return geo::distance(edge, pad.copper.front().shape) <= farthestFromEdge;
             });
}

/// Unlike the frame of a shield, or the two sides of a module.
bool areSideBySide(const Board& board, const std::vector<PadId>& fingers) {
  const Pad& first = board.pads[fingers.front()];
  const auto along = first.sides().x < first.sides().y ? &Point::y : &Point::x;
  return std::ranges::all_of(fingers, [&](PadId id) {
    const Pad& pad = board.pads[id];
    return 2 * std::abs(geo::rotated(pad.at - first.at, -first.degrees).*along) <
           lengthOfPad(first) + lengthOfPad(pad);
  });
}

bool isPouredUnder(const Board& board, LayerId layer, Point at) {
  return std::ranges::any_of(
      board.zones,
      [&](const Zone& zone) {
        return zone.net != noNet && hasLayer(zone.layers, layer) && geo::contains(zone.outline, at);
      });
}

/// Its own side and the layer beneath, and on from there until a pour shields the rest.
LayerMask layersUnder(const Board& board, const Pad& pad) {
  const int step = firstLayer(pad.layers()) == 0 ? 1 : -1;
  LayerMask layers = pad.layers();
  for (int layer = firstLayer(pad.layers()) + step; layer >= 0 && layer < board.layerCount(); layer += step) {
    layers |= layerBit(layer);
    if (isPouredUnder(board, layer, pad.at)) break;
  }
  return layers;
}

/// A placement machine's camera needs bare board around the dot, as wide as the dot's radius. KiCad's library
/// asks for a fifth more at most. A Specctra design does not say so.
void addFiducial(const Board& board, const Pad& pad, Intent& intent) {
  if (pad.net != noNet || !pad.surface) return;
  intent.quietAreas.push_back({.name = "of " + board.parts[pad.part].reference,
                               .layers = pad.layers(),
                               .shape = geo::disc(pad.at, lengthOfPad(pad) * 11 / 5),
                               .noPours = false,
                               .soft = true});
}

}  // namespace

void findQuietAreas(const Netlist& netlist, Intent& intent) {
  const Board& board = netlist.board;
  std::vector<std::vector<PadId>> padsOfPart(board.parts.size());  // those with no net too
  for (const PadId pad : board.padIds())
    if (board.pads[pad].part != none && !board.pads[pad].copper.empty())
      padsOfPart[board.pads[pad].part].push_back(pad);
  for (int part = 0; part < std::ssize(board.parts); ++part) {
    const std::vector<PadId>& pads = padsOfPart[part];
    const auto isCrystals = [&](PadId pad) { return intent.roles[board.pads[pad].net] == NetRole::crystal; };
    if (netlist.kinds[part] == PartKind::crystal &&
        std::ranges::any_of(netlist.padsOfPart[part], isCrystals)) {
      intent.crystals.push_back(part);
      addQuietArea(board, pads, layersUnder(board, board.pads[pads.front()]), 0, intent);
    }
    if (netlist.kinds[part] == PartKind::fiducial && pads.size() == 1)
      addFiducial(board, board.pads[pads.front()], intent);
    for (const LayerId side : {LayerId(0), LayerId(board.layerCount() - 1)}) {
      std::vector<PadId> fingers;
      std::ranges::copy_if(pads, std::back_inserter(fingers), [&](PadId pad) {
        return board.pads[pad].layers() == layerBit(side) && isFinger(board, board.pads[pad]);
      });
      if (fingers.size() < fewestFingers || !areSideBySide(board, fingers)) continue;
      addQuietArea(board, fingers, layerBit(side), besideFingers, intent);
      if (intent.edgeContacts.empty() || intent.edgeContacts.back() != part)
        intent.edgeContacts.push_back(part);
    }
  }
}

}  // namespace tollway::pcb
