#pragma once

#include "engine/board/route/pass.hpp"

namespace tollway::pcb {

/// A board's wiring, and what it leaves open once its zones are filled.
struct RoutingState {
  Wiring wiring;
  std::vector<NeckDown> neckDowns;
  std::vector<OpenConnection> open;
  std::vector<BoardPrice> prices = {};
};

/// Makes the open connections of a board around wiring that stays: one pass after another, each checked
/// and repaired, until one succeeds or the work allowed is spent.
class BoardRouter {
 public:
  BoardRouter(const BoardJob& job, const Rules& rules, Monitor& monitor)
      : job_(job), board_(job.board), rules_(rules), monitor_(monitor), routable_(job.selected) {}

  /// The net is known not to fit, and would keep the others negotiating in vain.
  void leaveOut(BoardNetId net) { routable_[net] = false; }
  void takeBack(BoardNetId net) { routable_[net] = job_.selected[net]; }
  /// Some net is proved not to fit, so starting afresh is not worth the work.
  void expectFailure() { provedUnroutable_ = true; }

  RoutingState routeAround(const RoutingState& base, const Wiring& guide);
  /// Tries what is still open with all else fixed, and with pours as they are.
  void repair(RoutingState& best, NeckDownScope neckDownScope);

  /// Takes out the new tracks and vias that the board check rejects. Returns whether there was any.
  bool dropViolations(Wiring& wiring);
  /// The wiring with drafts of its fills, and what they leave open.
  RoutingState withFills(Wiring wiring, std::vector<NeckDown> neckDowns) const;

  bool routes(BoardNetId net) const { return routable_[net]; }
  /// The nets of these connections that are to be routed, in order.
  std::vector<BoardNetId> netsOf(const std::vector<OpenConnection>& open) const;
  /// How many open connections belong to those nets.
  std::ptrdiff_t unroutedCount(const RoutingState& state) const;

  const Outcome& figures() const { return figures_; }

 private:
  bool reliesOnPours(BoardNetId net) const;
  RoutingState merged(const RoutingState& base, const Wiring& added, const BoardPassResult& result);
  bool repairOnce(RoutingState& best, NeckDownScope neckDownScope);

  const BoardJob& job_;
  const Board& board_;
  const Rules& rules_;
  Monitor& monitor_;
  std::vector<bool> routable_;
  bool provedUnroutable_ = false;
  Outcome figures_;
};

}  // namespace tollway::pcb
