#include "engine/board/rules/pairs.hpp"

#include "engine/base/vectors.hpp"
#include "engine/geometry/box_index.hpp"

namespace tollway::pcb {
namespace {

/// Two tracks are parallel if the gap between them changes by no more than this.
constexpr double parallelSlack = 1'000;

/// KiCad 9's rule check counts a via only if it meets a track or a pad on both outer layers.
double climbOf(const Board& board, const Via& via, const std::vector<Item>& copper,
               const geo::BoxIndex& index) {
  const Shape ring = via.shape();
  LayerMask met = 0;
  index.forEach(geo::boundsOf(ring).grown(1), [&](int i) {
    if (copper[i].net == via.net && geo::touches(copper[i].shape, ring))
      met |= copper[i].layers & via.type.layers();
  });
  return (met & board.outerLayers()) == board.outerLayers() ? geo::real(board.layers.back().depth) : 0;
}

/// How much of `track` has `other` beside it at a gap in range.
double lengthBeside(const Track& track, const Track& other, const SizeRange& gap) {
  const Point step = track.b - track.a;
  const double length = geo::length(step);
  if (track.layer != other.layer || length == 0) return 0;
  const auto across = [&](Point p) { return static_cast<double>(geo::cross(step, p - track.a)) / length; };
  const auto along = [&](Point p) {
    return std::clamp(static_cast<double>(geo::dot(step, p - track.a)) / length, 0.0, length);
  };
  const double apart = std::abs(across(other.a)) - geo::real(track.width + other.width) / 2;
  const bool beside = std::abs(across(other.a) - across(other.b)) <= parallelSlack &&
                      apart >= geo::real(gap.min) - parallelSlack &&
                      apart <= geo::real(gap.max) + parallelSlack;
  return beside ? std::abs(along(other.a) - along(other.b)) : 0;
}

}  // namespace

std::vector<double> viaHeights(const Board& board, const Wiring& wiring) {
  std::vector<double> heights(wiring.vias.size());
  if (!board.limits.viaHeightInLength || wiring.vias.empty()) return heights;
  std::vector<BoardNetId> nets;
  for (const Via& via : wiring.vias) nets.push_back(via.net);
  sortUnique(nets);
  std::vector<Item> copper = fixedItems(board);
  append(copper, itemsOf(wiring));
  std::erase_if(copper, [&](const Item& item) {
    const bool lands = item.isPad() || item.kind == ItemKind::track;
    return !lands || !std::ranges::binary_search(nets, item.net);
  });
  geo::BoxIndex index(boundsOf(board), copper.size());
  for (int i = 0; i < std::ssize(copper); ++i) index.insert(i, geo::boundsOf(copper[i].shape));
  for (std::size_t i = 0; i < heights.size(); ++i) heights[i] = climbOf(board, wiring.vias[i], copper, index);
  return heights;
}

std::vector<double> netLengths(const Board& board, const Wiring& wiring) {
  std::vector<double> lengths(board.nets.size());
  for (const Track& track : wiring.tracks)
    if (track.net != noNet) lengths[track.net] += lengthOf(track);
  const std::vector<double> heights = viaHeights(board, wiring);
  for (std::size_t i = 0; i < heights.size(); ++i)
    if (wiring.vias[i].net != noNet) lengths[wiring.vias[i].net] += heights[i];
  for (const Pad& pad : board.pads)
    if (pad.net != noNet && lengths[pad.net] > 0) lengths[pad.net] += geo::real(pad.dieLength);
  return lengths;
}

double coupledLength(const Rules& rules, const Track& track, const std::vector<Track>& others) {
  const int pair = rules.pairOf(track.net);
  if (pair == none) return 0;
  const SizeRange gap = rules.pairGap(rules.board().pairs[pair], track.layer);
  double beside = 0;
  for (const Track& other : others)
    if (other.net != track.net && rules.pairOf(other.net) == pair) beside += lengthBeside(track, other, gap);
  return std::min(beside, lengthOf(track));
}

std::vector<PairFigures> measurePairs(const Rules& rules, const Wiring& wiring) {
  const Board& board = rules.board();
  if (board.pairs.empty()) return {};
  const std::vector<double> lengths = netLengths(board, wiring);
  const std::vector<std::vector<Track>> tracks = tracksByNet(board, wiring);
  std::vector<PairFigures> figures;
  for (int index = 0; index < std::ssize(board.pairs); ++index) {
    const Pair& pair = board.pairs[index];
    if (!pair.coupled || (tracks[pair.positive].empty() && tracks[pair.negative].empty())) continue;
    double coupled = 0;
    for (const Track& track : tracks[pair.positive])
      coupled += coupledLength(rules, track, tracks[pair.negative]);
    const double flat =
        std::max(lengthOf(Wiring{tracks[pair.positive]}), lengthOf(Wiring{tracks[pair.negative]}));
    const double positive = lengths[pair.positive];
    const double negative = lengths[pair.negative];
    figures.push_back(
        {index, positive, negative, std::max(0.0, flat - coupled), std::abs(positive - negative)});
  }
  return figures;
}

}  // namespace tollway::pcb
