#pragma once

#include "engine/api/run.hpp"
#include "io/certificate/certificate_file.hpp"
#include "io/document/document.hpp"

namespace tollway::io {

/// What the documents of boards have in common.
class BoardDocument : public Document {
 public:
  explicit BoardDocument(const Settings& settings) : boardSettings_(settings.board) {}

  bool isBoard() const override { return true; }

  AnyDesign design() const override { return &board(); }
  AnyWiring wiring() const override { return result_.wiring; }
  void setWiring(AnyWiring wiring) override { setSolution(std::get<pcb::Wiring>(std::move(wiring))); }

  Outcome check(const Settings& settings) const override {
    pcb::Wiring wiring = result_.wiring;
    if (wiringFrom_ ==
        WiringOrigin::input) {  // with no solution to judge, the input's own wiring is judged as new
      for (pcb::Track& track : wiring.tracks) track.source = pcb::none;
      for (pcb::Via& via : wiring.vias) via.source = pcb::none;
    }
    return tollway::check(board(), wiring, settings);
  }
  void checkCertificate(const Source& certificate, const Settings& settings,
                        Outcome& outcome) const override {
    confirm(readCertificate(certificate), boardToRoute(settings), settings, outcome);
  }
  Graph channelGraph(const Settings& settings, std::vector<std::string>& /*warnings*/) const override {
    return tollway::channelGraph(boardToRoute(settings), settings);
  }

  report::Scene draw(const Outcome& outcome) const override;

 protected:
  enum class WiringOrigin : std::uint8_t { input, solution, router };

  virtual const pcb::Board& board() const = 0;
  virtual pcb::Board boardToRoute(const Settings& /*settings*/) const { return board(); }

  void setSolution(pcb::Wiring wiring) {
    result_ = {std::move(wiring)};
    wiringFrom_ = WiringOrigin::solution;
  }
  Outcome routeOn(const pcb::Board& board, const Settings& settings, Monitor& monitor) {
    Result<pcb::BoardResult> routed =
        tollway::route(board, settings, monitor, settings.keep ? &result_.wiring : nullptr);
    result_ = std::move(routed.wiring);
    wiringFrom_ = WiringOrigin::router;
    boardSettings_ = settings.board;
    return std::move(routed.outcome);
  }

  pcb::BoardResult result_;
  WiringOrigin wiringFrom_ = WiringOrigin::input;

 private:
  BoardSettings boardSettings_;  // of the last run; they give the roles and the region
};

}  // namespace tollway::io
