#pragma once

#include "engine/board/route/pass.hpp"

namespace tollway::pcb {

/// A board's wiring, and what it leaves open once its zones are filled.
struct RoutingState {
  Wiring wiring;
  std::vector<NeckDown> neckDowns;
  std::vector<OpenConnection> open;
};

/// What the main pass has found out about the board.
struct Survey {
  std::vector<BoardPrice> prices;
  std::vector<ChannelLoad> channels;
  std::vector<std::string> warnings;
  std::shared_ptr<GlobalRouting> global;  ///< the first
};

/// Makes the open connections of a board around wiring that stays: first in one pass over the whole board,
/// and then in windows around what that leaves wrong. The states that it hands out break no rule.
class BoardRouter {
 public:
  BoardRouter(const BoardJob& job, const Rules& rules, Monitor& monitor)
      : job_(job), board_(job.board), rules_(rules), monitor_(monitor), routable_(job.selected) {}

  /// The net is known not to fit, and would keep the others negotiating in vain.
  void leaveOut(BoardNetId net) { routable_[net] = false; }
  void takeBack(BoardNetId net) { routable_[net] = job_.selected[net]; }

  /// Filling takes seconds on this board, so once the run is stopped it is done only for the result.
  void spareFills() { slowToFill_ = true; }

  RoutingState routeAround(const RoutingState& base, const Wiring& guide);
  /// The graph that its global routing is first done on.
  Graph channelGraph(const RoutingState& base) const;
  /// Tries what is still open with all else fixed, and with pours as they are.
  void join(RoutingState& state, const Pass& pass = joiningPass());
  /// The same, and then with the neighbours ripped up.
  void mend(RoutingState& state);
  /// Routes the neighbours of these pads again, away from their spokes.
  RoutingState makeRoomFor(const RoutingState& state, const std::vector<SpokeRoom>& starved);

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
  const Survey& survey() const { return survey_; }

 private:
  /// A track or via that is too near to something else.
  struct Conflict {
    Point at;
    std::array<BoardNetId, 2> nets;
    int track = none;
    int via = none;
  };
  /// A state whose wiring may have conflicts.
  struct UnsettledState {
    RoutingState state;
    std::vector<Conflict> conflicts;
  };

  RoutingState routedAfresh(const RoutingState& base, const std::vector<BoardNetId>& nets,
                            const Wiring& guide, bool leans);
  std::vector<BoardNetId> netsToRoute(const RoutingState& base) const;
  bool reliesOnPours(BoardNetId net) const;
  bool mayRipUp(const Track& track) const;
  bool mayRipUp(const Via& via) const;
  std::vector<Conflict> conflictsIn(const Wiring& wiring) const;
  UnsettledState draftOf(Wiring wiring, std::vector<NeckDown> neckDowns, bool legal);
  std::ptrdiff_t troubleCount(const UnsettledState& draft) const;
  RoutingState withoutConflicts(UnsettledState draft);
  RoutingState mended(UnsettledState draft);
  std::optional<UnsettledState> runInWindows(const Pass& pass, const UnsettledState& draft,
                                             const std::vector<SpokeRoom>& starved = {});
  bool routeWindow(const Pass& pass, const Box& window, const UnsettledState& before,
                   const std::vector<SpokeRoom>& starved, RoutingState& state, std::vector<bool>& changed);
  double workLeft() { return lastWork_ - figures_.counters["nodes_searched"]; }

  const BoardJob& job_;
  const Board& board_;
  const Rules& rules_;
  Monitor& monitor_;
  std::vector<bool> routable_;
  Wiring held_;  // what was there before routing, and is not the board's own
  Coord spacing_ = 0;
  double lastWork_ = 0;
  bool lostToConflicts_ = false;  // whether the windows left some
  bool slowToFill_ = false;
  std::uint64_t passesRun_ = 0;
  Outcome figures_;
  Survey survey_;
};

}  // namespace tollway::pcb
