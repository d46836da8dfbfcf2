#include "io/document/board_document.hpp"

#include "engine/base/words.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/check/supplies.hpp"
#include "engine/board/intent/intent.hpp"
#include "engine/board/rules/rules.hpp"
#include "io/report/scene_board.hpp"

namespace tollway::io {
namespace {

constexpr double regionLineWidth = 0.25;

/// What a run would have told of wiring that was read from a file.
pcb::BoardResult surveyed(const pcb::Board& board, const pcb::Intent& intent, const pcb::Wiring& wiring) {
  pcb::BoardVerdict verdict = pcb::checkBoard(board, wiring);
  pcb::BoardResult result{.wiring = wiring, .open = std::move(verdict.open)};
  result.wiring.fills = std::move(verdict.fills);
  result.supplies = pcb::measureSupplies(pcb::Rules(board), intent, result.wiring);
  return result;
}

}  // namespace

report::Scene BoardDocument::draw(const Outcome& outcome) const {
  const pcb::Intent intent = pcb::intentOf(board(), boardSettings_);
  report::Scene scene =
      wiringFrom_ == WiringOrigin::router
          ? report::sceneOf(board(), result_, outcome.findings)
          : report::sceneOf(board(), surveyed(board(), intent, result_.wiring), outcome.findings);
  for (const pcb::BoardNetId net : board().netIds()) {
    scene.nets[net].purpose = pcb::roleNames()[static_cast<std::size_t>(intent.roles[net])];
    scene.nets[net].purposeStated = intent.stated[net];
  }
  if (const std::vector<double> sides = numbersIn(boardSettings_.region); sides.size() == 4)
    scene.addOutline(report::scenePoint(sides[0], sides[1]), report::scenePoint(sides[2], sides[3]),
                     regionLineWidth);
  return scene;
}

}  // namespace tollway::io
