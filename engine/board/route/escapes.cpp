#include "engine/board/route/escapes.hpp"

#include "engine/base/words.hpp"
#include "engine/board/optimise/corners.hpp"
#include "engine/board/route/fan_out.hpp"
#include "engine/board/route/mending.hpp"
#include "engine/board/route/pass.hpp"
#include "engine/board/rules/connectivity.hpp"

namespace tollway::pcb {
namespace {

/// One for each group of copper.
std::vector<PadId> padsWithoutEscape(const BoardJob& job, const Wiring& wiring) {
  const Board& board = job.board;
  const std::vector<std::vector<PadId>> padsOfNet = padsByNet(board);
  const auto isAsked = [&](PadId pad) {
    return board.pads[pad].part != none &&
           matchesAny(job.settings.board.fanOut, board.parts[board.pads[pad].part].reference);
  };
  std::vector<PadId> pads;
  for (const Group& group : findConnectivity(board, wiring).groups) {
    const auto asked = std::ranges::find_if(group.pads, isAsked);
    if (asked != group.pads.end() && job.selected[group.net] && group.needsConnecting() &&
        group.vias.empty() && group.pads.size() < padsOfNet[group.net].size() &&
        std::ranges::all_of(group.pads, [&](PadId pad) { return board.pads[pad].surface; }))
      pads.push_back(*asked);
  }
  return pads;
}

std::vector<BoardNetId> netsOfPads(const Board& board, const std::vector<PadId>& pads) {
  std::vector<BoardNetId> nets;
  nets.reserve(pads.size());
  for (const PadId pad : pads) nets.push_back(board.pads[pad].net);
  sortUnique(nets);
  return nets;
}

}  // namespace

BoardResult fanOutParts(const BoardJob& job, Monitor& monitor, Outcome& figures) {
  BoardResult result{.wiring = job.start, .warnings = job.warnings};
  Wiring& wiring = result.wiring;
  std::vector<PadId> pads = padsWithoutEscape(job, wiring);
  result.connections = static_cast<int>(pads.size());
  addThermalVias(job, pads, wiring);
  // What the main pass leaves gets a finer grid, and neck-downs.
  for (const Pass& pass : {mainPass(job.board.layerCount()), joiningPass()}) {
    pads = padsWithoutEscape(job, wiring);
    if (pads.empty() || job.board.layerCount() < 2) break;
    PassTask task{wiring, netsOfPads(job.board, pads), {}, effortParamsFor(job.settings.effort).work};
    task.escapes = pads;
    for (const PadId pad : pads) task.troubles.push_back(job.board.pads[pad].bounds().grown(geo::millimetre));
    std::optional<BoardPassResult> made = runPass(job, pass, task, monitor, figures);
    if (!made) break;
    append(wiring.tracks, std::move(made->wiring.tracks));
    append(wiring.vias, std::move(made->wiring.vias));
    append(result.narrowings, std::move(made->neckDowns));
  }
  fitCorners(Rules(job.board), wiring);
  std::map<BoardNetId, std::string> brokenRules;
  figures.counters["removed_by_check"] +=
      removeOffenders(job, checkBoard(job.board, wiring).violations, wiring, brokenRules);
  for (const PadId id : padsWithoutEscape(job, wiring)) {
    const Pad& pad = job.board.pads[id];
    result.open.push_back({pad.net,
                           {id, id},
                           {pad.at, pad.at},
                           brokenRules.contains(pad.net) ? "Its escape broke a rule: " + brokenRules[pad.net]
                                                         : "No room was found for a via near it."});
  }
  return result;
}

}  // namespace tollway::pcb
