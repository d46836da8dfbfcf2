#include "engine/board/data/board.hpp"

#include <fmt/core.h>

#include <map>

#include "engine/geometry/curve.hpp"

namespace tollway::pcb {
namespace {

/// Below KiCad's own tolerance, so that an arc that it accepts is accepted here.
constexpr Coord arcTrackError = 250;

}  // namespace

LayerMask Pad::layers() const {
  LayerMask mask = 0;
  for (const LayerShape& piece : copper) mask |= piece.layers;
  return mask;
}

Box Pad::bounds() const {
  Box box;
  for (const LayerShape& piece : copper) box.include(geo::boundsOf(piece.shape));
  return box;
}

Point Pad::sides() const {
  if (size != Point{} || copper.empty()) return size;
  Box upright;
  for (const LayerShape& piece : copper)
    upright.include(geo::boundsOf(geo::placed(piece.shape, -degrees, {})));
  return {upright.width(), upright.height()};
}

Coord Pad::breadth() const {
  const auto [x, y] = sides();
  return std::min(x, y);
}

bool Pad::covers(LayerId layer, Point p) const {
  return std::ranges::any_of(
      copper,
      [&](const LayerShape& piece) {
        return hasLayer(piece.layers, layer) && geo::contains(piece.shape, p);
      });
}

void setOutline(Board& board, geo::Region outline) {
  for (const geo::Polygon& polygon : outline)
    polygon.forEachSide([&](Point a, Point b) { board.edges.push_back(geo::stroke(a, b, 0)); });
  board.outline = std::move(outline);
}

std::string describe(Point at) {
  return fmt::format("({:.7g}, {:.7g}) mm", std::round(geo::real(at.x) / 1000) / 1000,
                     std::round(geo::real(at.y) / 1000) / 1000);
}

Box boundsOf(const Board& board) {
  Box box = geo::boundsOf(board.outline);
  for (const Pad& pad : board.pads) {
    box.include(pad.at);
    box.include(pad.bounds());
  }
  for (const Track& track : board.wiring.tracks)
    box.include(Box::around(track.a, track.b).grown(track.width / 2));
  for (const Via& via : board.wiring.vias) box.include(Box{via.at, via.at}.grown(via.type.diameter / 2));
  return box;
}

std::vector<std::vector<PadId>> padsByNet(const Board& board) {
  std::vector<std::vector<PadId>> pads(board.nets.size());
  for (const PadId i : board.padIds())
    if (board.pads[i].net != noNet && !board.pads[i].copper.empty()) pads[board.pads[i].net].push_back(i);
  return pads;
}

std::vector<std::vector<Track>> tracksByNet(const Board& board, const Wiring& wiring) {
  std::vector<std::vector<Track>> tracks(board.nets.size());
  for (const Track& track : wiring.tracks)
    if (track.net != noNet) tracks[track.net].push_back(track);
  return tracks;
}

LayerId findLayer(const Board& board, std::string_view name) {
  auto found = std::ranges::find(board.layers, name, &Layer::name);
  if (found == board.layers.end() && !name.empty())
    found = std::ranges::find(board.layers, name, &Layer::userName);
  return found == board.layers.end() ? noLayer : LayerId(static_cast<int>(found - board.layers.begin()));
}

std::vector<Pair> pairsByName(const std::vector<Net>& nets) {
  std::map<std::string_view, BoardNetId> byName;
  for (BoardNetId net = 0; net < std::ssize(nets); ++net) byName.emplace(nets[net].name, net);
  std::vector<Pair> pairs;
  for (BoardNetId net = 0; net < std::ssize(nets); ++net) {
    std::string name = nets[net].name;
    const std::size_t sign = name.find_last_not_of("0123456789_");
    if (sign == std::string::npos || (name[sign] != 'P' && name[sign] != '+')) continue;
    name[sign] = name[sign] == 'P' ? 'N' : '-';
    if (const auto partner = byName.find(name); partner != byName.end())
      pairs.push_back({name.erase(sign, 1), net, partner->second});
  }
  return pairs;
}

std::vector<Shape> shapesOf(const Track& track) {
  if (!track.arcMid) return {geo::stroke(track.a, track.b, track.width)};
  return geo::strokes(geo::flattenArc(track.a, *track.arcMid, track.b, arcTrackError), track.width);
}

double lengthOf(const Track& track) {
  return track.arcMid ? geo::arcLength(track.a, *track.arcMid, track.b) : geo::distance(track.a, track.b);
}

double lengthOf(const Wiring& wiring) {
  double total = 0;
  for (const Track& track : wiring.tracks) total += lengthOf(track);
  return total;
}

}  // namespace tollway::pcb
