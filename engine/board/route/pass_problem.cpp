#include "engine/board/route/pass_problem.hpp"

#include <bit>

#include "engine/board/rules/track_shape.hpp"

namespace tollway::pcb {
namespace {

/// A first pass takes layers until the wiring would cover this share of them.
constexpr double easyCover = 0.05;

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

std::vector<int> pairsToCouple(const BoardJob& job, const Wiring& fixed,
                               const std::vector<BoardNetId>& nets) {
  std::vector<int> pairs;
  const auto free = [&](BoardNetId net) {
    return std::ranges::binary_search(nets, net) && std::ranges::count(fixed.tracks, net, &Track::net) == 0;
  };
  for (int index = 0; job.settings.board.pairs && index < std::ssize(job.board.pairs); ++index) {
    const Pair& pair = job.board.pairs[index];
    if (pair.coupled && free(pair.positive) && free(pair.negative)) pairs.push_back(index);
  }
  return pairs;
}

/// The supplies that no pour feeds at most of their pads.
std::vector<BoardNetId> trunksAmong(const BoardJob& job, const Rules& rules,
                                    const std::vector<BoardNetId>& nets) {
  const Board& board = job.board;
  const std::vector<std::vector<PadId>> padsOfNet = padsByNet(board);
  const auto isPoured = [&](PadId id) {
    return std::ranges::any_of(board.zones, [&](const Zone& zone) {
      return zone.net == board.pads[id].net && geo::contains(zone.outline, board.pads[id].at);
    });
  };
  std::vector<BoardNetId> trunks;
  std::ranges::copy_if(nets, std::back_inserter(trunks), [&](BoardNetId net) {
    const int pair = rules.pairOf(net);
    return job.intent.carriesPower(net) && !job.statedWidth[net] &&
           (pair == none || !board.pairs[pair].coupled) && !trackShapeRulesOf(rules, net, 0).any() &&
           4 * std::ranges::count_if(padsOfNet[net], isPoured) < 3 * std::ssize(padsOfNet[net]);
  });
  return trunks;
}

}  // namespace

RoutingProblem problemFor(const BoardJob& job, const Pass& pass, const PassTask& task,
                          const Obstacles& obstacles) {
  const BoardSettings& settings = job.settings.board;
  const Rules& rules = obstacles.rules();
  const bool whole = !task.window && task.escapes.empty();
  return {
      .obstacles = &obstacles,
      .fixed = &task.fixed,
      .nets = task.nets,
      .pairs = whole ? pairsToCouple(job, task.fixed, task.nets) : std::vector<int>{},
      .trackLayers = whole ? layersToStartWith(job, rules, task.nets) : job.fab.layers,
      .directions = job.directions,
      .alternateDirections = whole && task.guide.tracks.empty(),
      .subdivisions = pass.subdivisions,
      .pitch = geo::fromMillimetres(settings.pitch.value_or(0)),
      .viaCost = job.viaCost,
      .planeCost = settings.planeCost,
      .fab = job.fab,
      .neckDownScope = pass.neckDownScope,
      .congestedRegions = pass.neckDownScope == NeckDownScope::AtPads ? std::vector<Box>{} : task.troubles,
      .window = task.window,
      .starved = task.starved,
      .intent = task.leans ? &job.intent : nullptr,
      .trunks = whole && task.leans ? trunksAmong(job, rules, task.nets) : std::vector<BoardNetId>{},
      .escapes = task.escapes};
}

}  // namespace tollway::pcb
