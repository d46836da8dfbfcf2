#include "engine/board/route/pass_problem.hpp"

#include <bit>

namespace tollway::pcb {
namespace {

/// What a via is worth by default, in the commonest class's track spacings.
constexpr double viaSpacings = 100;
/// A first pass takes layers until the wiring would cover this share of them.
constexpr double easyCover = 0.05;

Coord medianSpacing(const Rules& rules, const std::vector<BoardNetId>& nets) {
  std::vector<Coord> spacings;
  for (const BoardNetId net : nets) spacings.push_back(spacingOf(rules, net));
  std::ranges::sort(spacings);
  return spacings[spacings.size() / 2];
}

/// A search costs as much on a layer that it does not need, and some boards declare far more than they use.
LayerMask layersToStartWith(const BoardJob& job, const Rules& rules, const std::vector<BoardNetId>& nets) {
  const Board& board = job.board;
  const std::vector<std::vector<PadId>> padsOfNet = padsByNet(board);
  double covered = 0;
  for (const BoardNetId net : nets) {
    Box box;
    for (const PadId pad : padsOfNet[net]) box.include(board.pads[pad].at);
    if (box.empty()) continue;
    const double detours = std::max(1.0, 0.5 * std::sqrt(static_cast<double>(padsOfNet[net].size())));
    covered += geo::real(box.width() + box.height()) * detours * geo::real(spacingOf(rules, net));
  }
  const Box bounds = boundsOf(board);
  const double wanted =
      covered / (easyCover * geo::real(bounds.width() + 1) * geo::real(bounds.height() + 1));
  LayerMask taken = job.fab.layers & (layerBit(0) | layerBit(board.layerCount() - 1));
  for (const Zone& zone : board.zones) taken |= job.fab.layers & zone.layers;
  for (LayerId layer = 0; layer < board.layerCount() && std::popcount(taken) < std::max(wanted, 4.0); ++layer)
    taken |= job.fab.layers & layerBit(layer);
  return taken;
}

std::vector<int> pairsToCouple(const BoardJob& job, const Wiring& fixed, const std::vector<BoardNetId>& nets,
                               const PassFeedback& feedback) {
  std::vector<int> pairs;
  const auto free = [&](BoardNetId net) {
    return std::ranges::binary_search(nets, net) && std::ranges::count(fixed.tracks, net, &Track::net) == 0;
  };
  for (int index = 0; job.settings.board.pairs && index < std::ssize(job.board.pairs); ++index) {
    const Pair& pair = job.board.pairs[index];
    if (!feedback.apart[index] && free(pair.positive) && free(pair.negative)) pairs.push_back(index);
  }
  return pairs;
}

}  // namespace

Coord spacingOf(const Rules& rules, BoardNetId net) {
  return rules.trackWidth(net, 0, 0).preferred + rules.trackClearance(net, net, 0, 0, 0);
}

RoutingProblem problemFor(const BoardJob& job, const PassParams& params, const Obstacles& obstacles,
                          const Wiring& fixed, const std::vector<BoardNetId>& nets,
                          const PassFeedback& feedback) {
  const BoardSettings& settings = job.settings.board;
  const Rules& rules = obstacles.rules();
  return {.obstacles = &obstacles,
          .fixed = &fixed,
          .nets = nets,
          .pairs = pairsToCouple(job, fixed, nets, feedback),
          .trackLayers = params.allLayers ? job.fab.layers : layersToStartWith(job, rules, nets),
          .directions = job.directions,
          .alternateDirections = params.alternateDirections,
          .subdivisions = params.subdivisions,
          .pitch = geo::fromMillimetres(settings.pitch.value_or(0)),
          .viaCost = job.settings.viaCost ? geo::fromMillimetres(*job.settings.viaCost)
                                          : geo::nearest(viaSpacings * geo::real(medianSpacing(rules, nets))),
          .planeCost = settings.planeCost,
          .fab = job.fab,
          .neckDownScope = params.neckDownScope,
          .congestedRegions = feedback.congestedRegions,
          .unreachedNets = feedback.unreachedNets};
}

}  // namespace tollway::pcb
