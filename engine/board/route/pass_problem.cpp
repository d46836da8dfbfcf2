#include "engine/board/route/pass_problem.hpp"

#include <bit>

namespace tollway {
namespace {

using geo::Coord;

/// What a via is worth by default, in the commonest class's track spacings.
constexpr double viaSpacings = 100;
/// A first attempt takes layers until the wiring would cover this share of them.
constexpr double easyCover = 0.05;

Coord medianSpacing(const pcb::Rules& rules, const std::vector<int>& nets) {
  std::vector<Coord> spacings;
  for (const int net : nets) spacings.push_back(spacingOf(rules, net));
  std::ranges::sort(spacings);
  return spacings[spacings.size() / 2];
}

/// A search costs as much on a layer that it does not need, and some boards declare far more than they use.
pcb::LayerMask layersToStartWith(const BoardJob& job, const pcb::Rules& rules, const std::vector<int>& nets) {
  const pcb::Board& board = job.board;
  const std::vector<std::vector<pcb::PadId>> padsOfNet = pcb::padsByNet(board);
  double covered = 0;
  for (const int net : nets) {
    geo::Box box;
    for (const int pad : padsOfNet[net]) box.include(board.pads[pad].at);
    if (box.empty()) continue;
    const double detours = std::max(1.0, 0.5 * std::sqrt(static_cast<double>(padsOfNet[net].size())));
    covered += geo::real(box.width() + box.height()) * detours * geo::real(spacingOf(rules, net));
  }
  const geo::Box bounds = pcb::boundsOf(board);
  const double wanted =
      covered / (easyCover * geo::real(bounds.width() + 1) * geo::real(bounds.height() + 1));
  pcb::LayerMask taken = job.layers & (pcb::layerBit(0) | pcb::layerBit(board.layerCount() - 1));
  for (const pcb::Zone& zone : board.zones) taken |= job.layers & zone.layers;
  for (int layer = 0; layer < board.layerCount() && std::popcount(taken) < std::max(wanted, 4.0); ++layer) {
    taken |= job.layers & pcb::layerBit(layer);
  }
  return taken;
}

std::vector<int> pairsToCouple(const BoardJob& job, const pcb::Wiring& fixed, const std::vector<int>& nets,
                               const Lessons& lessons) {
  std::vector<int> pairs;
  const auto free = [&](int net) {
    return std::ranges::binary_search(nets, net) &&
           std::ranges::count(fixed.tracks, net, &pcb::Track::net) == 0;
  };
  for (int index = 0; job.settings.board.pairs && index < std::ssize(job.board.pairs); ++index) {
    const pcb::Pair& pair = job.board.pairs[index];
    if (!lessons.apart[index] && free(pair.positive) && free(pair.negative)) pairs.push_back(index);
  }
  return pairs;
}

}  // namespace

Coord spacingOf(const pcb::Rules& rules, int net) {
  return rules.trackWidth(net, 0).preferred + rules.trackClearance(net, net, 0);
}

lattice::Brief briefFor(const BoardJob& job, const Approach& approach, const pcb::Obstacles& obstacles,
                        const pcb::Wiring& fixed, const std::vector<int>& nets, const Lessons& lessons) {
  const BoardSettings& settings = job.settings.board;
  const pcb::Rules& rules = obstacles.rules();
  return {.obstacles = &obstacles,
          .fixed = &fixed,
          .nets = nets,
          .pairs = pairsToCouple(job, fixed, nets, lessons),
          .trackLayers = approach.allLayers ? job.layers : layersToStartWith(job, rules, nets),
          .directions = job.directions,
          .orderly = approach.orderly,
          .fineness = approach.fineness,
          .pitch = geo::fromMillimetres(settings.pitch.value_or(0)),
          .viaCost = job.settings.viaCost ? geo::fromMillimetres(*job.settings.viaCost)
                                          : geo::nearest(viaSpacings * geo::real(medianSpacing(rules, nets))),
          .planeCost = settings.planeCost,
          .minWidth = geo::fromMillimetres(settings.minWidth),
          .minDrill = geo::fromMillimetres(settings.minDrill),
          .minRing = geo::fromMillimetres(settings.minRing),
          .shrinking = approach.shrinking,
          .jams = lessons.jams,
          .walledIn = lessons.walledIn};
}

}  // namespace tollway
