#include "engine/board/grid/pad_layout.hpp"

#include <map>
#include <optional>
#include <set>

namespace tollway::pcb {
namespace {

/// Pads this nearly in line count as being in line.
constexpr Coord alignment = 2 * geo::micrometre;
/// BGAs of a wider pitch leave room for any via, wherever the lattice falls.
constexpr Coord widestBallPitch = 1'500 * geo::micrometre;

/// The commonest distance between neighbouring values, or 0.
Coord commonestSpacing(std::vector<Coord> values) {
  std::ranges::sort(values);
  std::map<Coord, int> counts;
  for (std::size_t i = 1; i < values.size(); ++i) {
    const Coord spacing = values[i] - values[i - 1];
    if (spacing > alignment) ++counts[(spacing + 50) / 100 * 100];
  }
  return counts.empty()
             ? 0
             : std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

std::optional<Bga> bgaOf(const Board& board, const std::vector<PadId>& pads) {
  std::vector<Coord> xs;
  std::vector<Coord> ys;
  for (const PadId pad : pads) {
    xs.push_back(board.pads[pad].at.x);
    ys.push_back(board.pads[pad].at.y);
  }
  Bga bga{.pitch = {commonestSpacing(xs), commonestSpacing(ys)}};
  if (std::min(bga.pitch.x, bga.pitch.y) == 0 || std::max(bga.pitch.x, bga.pitch.y) > widestBallPitch)
    return {};
  const Point origin = board.pads[pads[pads.size() / 2]].at;
  std::map<Point, PadId> padAt;
  for (const PadId pad : pads) {
    const Point offset = board.pads[pad].at - origin;
    const Point cell{geo::nearest(geo::real(offset.x) / geo::real(bga.pitch.x)),
                     geo::nearest(geo::real(offset.y) / geo::real(bga.pitch.y))};
    if (geo::distance(offset, {cell.x * bga.pitch.x, cell.y * bga.pitch.y}) <= alignment) padAt[cell] = pad;
  }
  std::set<BoardNetId> innerNets;
  for (const auto& [cell, pad] : padAt) {
    bga.pads.push_back(pad);
    bga.centres.include(board.pads[pad].at);
    if (padAt.contains(cell + Point{1, 0}) && padAt.contains(cell - Point{1, 0}) &&
        padAt.contains(cell + Point{0, 1}) && padAt.contains(cell - Point{0, 1})) {
      bga.innerPads.push_back(pad);
      innerNets.insert(board.pads[pad].net);
    }
  }
  if (innerNets.size() < 2) return {};  // such as a thermal pad drawn in pieces
  return bga;
}

}  // namespace

PadFrame frameOf(const Pad& pad, LayerId layer) {
  const Shape* shape = nullptr;
  for (const LayerShape& piece : pad.copper) {
    if (!hasLayer(piece.layers, layer)) continue;
    if (shape == nullptr || (!geo::contains(*shape, pad.at) && geo::contains(piece.shape, pad.at)))
      shape = &piece.shape;
  }
  Box box;
  for (const Point corner : shape->core) box.include(geo::rotated(corner - pad.at, -pad.degrees));
  box = box.grown(shape->radius);
  PadFrame frame{pad.at + geo::rotated(box.centre(), pad.degrees),
                 geo::rotated({box.width() / 2, 0}, pad.degrees),
                 geo::rotated({0, box.height() / 2}, pad.degrees)};
  if (geo::distance(frame.centre, pad.at) <= alignment) frame.centre = pad.at;
  if (box.width() < box.height()) std::swap(frame.along, frame.across);
  return frame;
}

std::vector<Bga> findBgas(const Board& board) {
  std::map<int, std::vector<PadId>> padsOfPart;
  for (const PadId pad : board.padIds())
    if (board.pads[pad].surface && !board.pads[pad].copper.empty())
      padsOfPart[board.pads[pad].part].push_back(pad);
  std::vector<Bga> bgas;
  for (const auto& [part, pads] : padsOfPart)
    if (std::optional<Bga> bga = bgaOf(board, pads)) bgas.push_back(std::move(*bga));
  return bgas;
}

}  // namespace tollway::pcb
