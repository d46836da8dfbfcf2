#pragma once

#include "engine/board/route/pass.hpp"

namespace tollway {

/// A board's wiring, and what it leaves open once its zones are filled.
struct Standing {
  pcb::Wiring wiring;
  std::vector<pcb::NeckDown> narrowings;
  std::vector<pcb::OpenConnection> open;
  std::vector<pcb::BoardPrice> prices = {};
};

/// Makes the open connections of a board around wiring that stays: one attempt after another, each checked
/// and repaired, until one succeeds or the work allowed is spent.
class BoardRouter {
 public:
  BoardRouter(const BoardJob& job, const pcb::Rules& rules, Monitor& monitor)
      : job_(job), board_(job.board), rules_(rules), monitor_(monitor), routable_(job.selected) {}

  /// The net is known not to fit, and would keep the others negotiating in vain.
  void leaveOut(int net) { routable_[net] = false; }
  /// Some net is proved not to fit, so starting afresh is not worth the work.
  void expectFailure() { hopeless_ = true; }

  Standing routeAround(const Standing& base, const pcb::Wiring& guide);
  /// Tries what is still open with all else fixed, and with pours as they are.
  void repair(Standing& best, lattice::Shrinking shrinking);

  /// Takes out whatever of ours the independent check rejects. Returns whether there was any.
  bool dropViolations(pcb::Wiring& wiring) const;
  /// The wiring without its violations, and with drafts of its fills.
  Standing judged(pcb::Wiring wiring, std::vector<pcb::NeckDown> narrowings) const;
  std::vector<pcb::OpenConnection> openIn(const pcb::Wiring& wiring) const;
  bool routes(int net) const { return routable_[net]; }
  /// The nets of these connections that are to be routed, in order.
  std::vector<int> netsOf(const std::vector<pcb::OpenConnection>& open) const;
  /// How many open connections belong to those nets.
  std::ptrdiff_t shortfallOf(const Standing& standing) const;

  const Outcome& figures() const { return figures_; }

 private:
  bool reliesOnPours(int net) const;
  Standing filled(pcb::Wiring wiring, std::vector<pcb::NeckDown> narrowings) const;
  Standing joined(const Standing& base, const pcb::Wiring& added, const Attempt& attempt);
  bool repairOnce(Standing& best, lattice::Shrinking shrinking);

  const BoardJob& job_;
  const pcb::Board& board_;
  const pcb::Rules& rules_;
  Monitor& monitor_;
  std::vector<bool> routable_;
  bool hopeless_ = false;
  Outcome figures_;
};

}  // namespace tollway
