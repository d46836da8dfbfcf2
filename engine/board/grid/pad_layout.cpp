#include "engine/board/grid/pad_layout.hpp"

#include <map>
#include <optional>
#include <set>

namespace tollway::lattice {
namespace {

using geo::Coord;
using geo::Point;

/// Pads this nearly in line count as being in line.
constexpr Coord alignment = 2 * geo::micrometre;
/// Wider grids leave room for any via, wherever the lattice falls.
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

std::optional<BallGrid> ballGridOf(const pcb::Board& board, const std::vector<int>& pads) {
  std::vector<Coord> xs;
  std::vector<Coord> ys;
  for (const int pad : pads) {
    xs.push_back(board.pads[pad].at.x);
    ys.push_back(board.pads[pad].at.y);
  }
  BallGrid grid{.pitch = {commonestSpacing(xs), commonestSpacing(ys)}};
  if (std::min(grid.pitch.x, grid.pitch.y) == 0 || std::max(grid.pitch.x, grid.pitch.y) > widestBallPitch)
    return {};
  const Point origin = board.pads[pads[pads.size() / 2]].at;
  std::map<Point, int> padAt;
  for (const int pad : pads) {
    const Point offset = board.pads[pad].at - origin;
    const Point cell{geo::nearest(geo::real(offset.x) / geo::real(grid.pitch.x)),
                     geo::nearest(geo::real(offset.y) / geo::real(grid.pitch.y))};
    if (geo::distance(offset, {cell.x * grid.pitch.x, cell.y * grid.pitch.y}) <= alignment) padAt[cell] = pad;
  }
  std::set<int> innerNets;
  for (const auto& [cell, pad] : padAt) {
    grid.pads.push_back(pad);
    grid.centres.include(board.pads[pad].at);
    if (padAt.contains(cell + Point{1, 0}) && padAt.contains(cell - Point{1, 0}) &&
        padAt.contains(cell + Point{0, 1}) && padAt.contains(cell - Point{0, 1})) {
      grid.innerPads.push_back(pad);
      innerNets.insert(board.pads[pad].net);
    }
  }
  if (innerNets.size() < 2) return {};  // such as a thermal pad drawn in pieces
  return grid;
}

}  // namespace

PadFrame frameOf(const pcb::Pad& pad, int layer) {
  const geo::Shape* shape = nullptr;
  for (const pcb::LayerShape& piece : pad.copper) {
    if (!pcb::hasLayer(piece.layers, layer)) continue;
    if (shape == nullptr || (!geo::contains(*shape, pad.at) && geo::contains(piece.shape, pad.at)))
      shape = &piece.shape;
  }
  geo::Box box;
  for (const Point corner : shape->core) box.include(geo::rotated(corner - pad.at, -pad.degrees));
  box = box.grown(shape->radius);
  PadFrame frame{pad.at + geo::rotated(box.centre(), pad.degrees),
                 geo::rotated({box.width() / 2, 0}, pad.degrees),
                 geo::rotated({0, box.height() / 2}, pad.degrees)};
  if (geo::distance(frame.centre, pad.at) <= alignment) frame.centre = pad.at;
  if (box.width() < box.height()) std::swap(frame.along, frame.across);
  return frame;
}

std::vector<BallGrid> findBallGrids(const pcb::Board& board) {
  std::map<int, std::vector<int>> padsOfPart;
  for (int pad = 0; pad < std::ssize(board.pads); ++pad) {
    if (board.pads[pad].surface && !board.pads[pad].copper.empty())
      padsOfPart[board.pads[pad].part].push_back(pad);
  }
  std::vector<BallGrid> grids;
  for (const auto& [part, pads] : padsOfPart) {
    if (std::optional<BallGrid> grid = ballGridOf(board, pads)) grids.push_back(std::move(*grid));
  }
  return grids;
}

}  // namespace tollway::lattice
