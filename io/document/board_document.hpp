#pragma once

#include "engine/api/run.hpp"
#include "engine/board/check/outcome.hpp"
#include "io/document/document.hpp"
#include "io/report/scene_board.hpp"

namespace tollway::io {

/// What the documents of boards have in common.
class BoardDocument : public Document {
 public:
  bool isBoard() const override { return true; }

  Outcome check(const Settings& /*settings*/) const override {
    pcb::Wiring wiring = result_.wiring;
    if (wiringFrom_ ==
        WiringOrigin::input) {  // with no solution to judge, the input's own wiring is judged as new
      for (pcb::Track& track : wiring.tracks) track.source = pcb::none;
      for (pcb::Via& via : wiring.vias) via.source = pcb::none;
    }
    return pcb::outcomeOf(board(), wiring, pcb::checkBoard(board(), wiring));
  }

  report::Scene draw(const Outcome& /*outcome*/) const override {
    if (wiringFrom_ == WiringOrigin::router) return report::sceneOf(board(), result_);
    pcb::BoardVerdict verdict = pcb::checkBoard(board(), result_.wiring);
    pcb::BoardResult checked{.wiring = result_.wiring, .open = std::move(verdict.open)};
    checked.wiring.fills = std::move(verdict.fills);
    return report::sceneOf(board(), checked);
  }

 protected:
  enum class WiringOrigin : std::uint8_t { input, solution, router };

  virtual const pcb::Board& board() const = 0;

  void setSolution(pcb::Wiring wiring) {
    result_ = {std::move(wiring)};
    wiringFrom_ = WiringOrigin::solution;
  }
  Outcome routeOn(const pcb::Board& board, const Settings& settings, Monitor& monitor) {
    Result<pcb::BoardResult> routed =
        tollway::route(board, settings, monitor, settings.keep ? &result_.wiring : nullptr);
    result_ = std::move(routed.wiring);
    wiringFrom_ = WiringOrigin::router;
    return std::move(routed.outcome);
  }

  pcb::BoardResult result_;
  WiringOrigin wiringFrom_ = WiringOrigin::input;
};

}  // namespace tollway::io
