#include "engine/board/grid/pad_layout.hpp"

#include <map>
#include <numbers>
#include <optional>
#include <set>

namespace tollway::pcb {
namespace {

/// Pads this nearly in line count as being in line.
constexpr Coord alignment = 2 * geo::micrometre;
/// BGAs of a wider pitch leave room for any via, wherever the lattice falls.
constexpr Coord widestBallPitch = 1'500 * geo::micrometre;

constexpr std::size_t fewestBalls = 5;
/// An exposed pad is at least this wide and this large, and so many times as large as its part's usual pin.
constexpr double narrowestExposedPad = 0.9 * geo::millimetre;
constexpr double smallestExposedPad = 2.0 * geo::millimetre * geo::millimetre;
constexpr double exposedPadOverPin = 3;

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
  if (pads.size() < fewestBalls) return {};
  // A pad's own angle need not be its part's, but a ball's nearest neighbour is in its row or column.
  const Point middle = board.pads[pads[pads.size() / 2]].at;
  const auto apart = [&](PadId pad) {
    return board.pads[pad].at == middle ? 1e18 : geo::distance(board.pads[pad].at, middle);
  };
  const Point toNeighbour = board.pads[std::ranges::min(pads, {}, apart)].at - middle;
  const double turn = std::atan2(geo::real(toNeighbour.y), geo::real(toNeighbour.x)) * 180 / std::numbers::pi;
  const double degrees = std::remainder(std::round(turn * 100) / 100, 90);
  const auto upright = [&](PadId pad) { return geo::rotated(board.pads[pad].at - middle, -degrees); };
  std::vector<Coord> xs;
  std::vector<Coord> ys;
  for (const PadId pad : pads) {
    xs.push_back(upright(pad).x);
    ys.push_back(upright(pad).y);
  }
  const Point pitch{commonestSpacing(xs), commonestSpacing(ys)};
  if (std::min(pitch.x, pitch.y) == 0 || std::max(pitch.x, pitch.y) > widestBallPitch) return {};
  std::map<Point, PadId> padAt;
  Box cells;
  for (const PadId pad : pads) {
    const Point offset = upright(pad);
    const Point cell{geo::nearest(geo::real(offset.x) / geo::real(pitch.x)),
                     geo::nearest(geo::real(offset.y) / geo::real(pitch.y))};
    if (geo::distance(offset, {cell.x * pitch.x, cell.y * pitch.y}) > alignment) continue;
    padAt[cell] = pad;
    cells.include(cell);
  }
  Bga bga{.origin = middle + geo::rotated({cells.low.x * pitch.x, cells.low.y * pitch.y}, degrees),
          .across = geo::rotated({pitch.x, 0}, degrees),
          .down = geo::rotated({0, pitch.y}, degrees),
          .columns = static_cast<int>(cells.width()) + 1,
          .rows = static_cast<int>(cells.height()) + 1};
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

std::map<int, std::vector<PadId>> surfacePadsByPart(const Board& board) {
  std::map<int, std::vector<PadId>> padsOfPart;
  for (const PadId pad : board.padIds())
    if (board.pads[pad].surface && !board.pads[pad].copper.empty())
      padsOfPart[board.pads[pad].part].push_back(pad);
  return padsOfPart;
}

/// Whether the part has small pins beyond two opposite sides of the pad.
bool liesBetweenPins(const Board& board, const Pad& pad, const PadFrame& frame,
                     const std::vector<PadId>& pins) {
  return std::ranges::any_of(
      std::array{frame.along, frame.across},
      [&](Point half) {
        std::array<int, 2> beyond{};
        for (const PadId id : pins) {
          const Pad& pin = board.pads[id];
          const geo::Wide out = geo::dot(pin.at - frame.centre, half);
          if (pin.layers() != pad.layers() || (out < 0 ? -out : out) <= geo::dot(half, half)) continue;
          const PadFrame own = frameOf(pin, firstLayer(pin.layers()));
          if (exposedPadOverPin * own.length() * own.breadth() <= frame.length() * frame.breadth())
            ++beyond[out < 0 ? 0 : 1];
        }
        return std::min(beyond[0], beyond[1]) >= 3;
      });
}

}  // namespace

Point Bga::at(double column, double row) const {
  return origin + Point{geo::nearest(column * geo::real(across.x) + row * geo::real(down.x)),
                        geo::nearest(column * geo::real(across.y) + row * geo::real(down.y))};
}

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
  std::vector<Bga> bgas;
  for (const auto& [part, pads] : surfacePadsByPart(board))
    if (std::optional<Bga> bga = bgaOf(board, pads)) bgas.push_back(std::move(*bga));
  return bgas;
}

std::vector<PadId> findExposedPads(const Board& board) {
  std::vector<PadId> exposed;
  for (const auto& [part, pads] : surfacePadsByPart(board)) {
    for (const PadId id : pads) {
      const Pad& pad = board.pads[id];
      if (part == none || pad.net == noNet || pad.viaForbidden) continue;
      const PadFrame frame = frameOf(pad, firstLayer(pad.layers()));
      if (frame.breadth() < narrowestExposedPad && !pad.heatsink) continue;
      // Some footprints draw it in pieces.
      const auto pieces = static_cast<double>(
          std::ranges::count_if(pads, [&](PadId other) { return board.pads[other].name == pad.name; }));
      const bool large = pieces * frame.length() * frame.breadth() >= smallestExposedPad;
      if (pad.heatsink || (large && liesBetweenPins(board, pad, frame, pads))) exposed.push_back(id);
    }
  }
  return exposed;
}

}  // namespace tollway::pcb
