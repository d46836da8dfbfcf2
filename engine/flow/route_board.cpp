#include "engine/flow/route_board.hpp"

#include <cstdio>

#include "engine/check/board_outcome.hpp"
#include "engine/copper/connectivity.hpp"
#include "engine/copper/pairs.hpp"
#include "engine/copper/pour.hpp"
#include "engine/fabric/lattice/knobs.hpp"
#include "engine/flow/route_board_attempt.hpp"

namespace tollway {
namespace {

using lattice::Shrinking;

/// Each approach starts from the routes of the one before, and is taken only if that one left conflicts.
std::vector<Approach> approachesFor(Effort /*effort*/) {
  if (lattice::knob("ONLY", 0) > 0)
    return {{.fineness = static_cast<int>(lattice::knob("ONLY", 0)), .patience = 20}};
  return {{.fineness = 2, .patience = 20, .last = false},
          {.fineness = 4,
           .allLayers = true,
           .shrinking = Shrinking::TracksAtJams,
           .ample = false,
           .patience = 20}};
}

/// A board's wiring with its fills, and what it leaves open.
struct Standing {
  pcb::Wiring wiring;
  std::vector<pcb::Narrowing> narrowings;
  std::vector<pcb::OpenConnection> open;
};

class BoardFlow {
 public:
  BoardFlow(const BoardJob& job, Monitor& monitor)
      : job_(job), board_(job.board), rules_(board_), monitor_(monitor) {}

  Result<pcb::BoardResult> run() {
    Standing best = routeAround(job_.start, job_.guide);
    pcb::BoardResult result{.wiring = std::move(best.wiring),
                            .open = std::move(best.open),
                            .connections = connections_,
                            .narrowings = std::move(best.narrowings),
                            .warnings = job_.warnings};
    result.pairs = pcb::measurePairs(rules_, result.wiring);
    Outcome outcome = pcb::outcomeOf(board_, result);
    outcome.counters.merge(figures_.counters);
    return {std::move(result), std::move(outcome)};
  }

 private:
  std::vector<pcb::OpenConnection> openIn(const pcb::Wiring& wiring) const {
    return pcb::openConnections(board_, wiring, pcb::findConnectivity(board_, wiring));
  }

  /// The nets of these connections that are to be routed, in order.
  std::vector<int> netsOf(const std::vector<pcb::OpenConnection>& open) const {
    std::vector<int> nets;
    for (const pcb::OpenConnection& connection : open) {
      if (job_.selected[connection.net]) nets.push_back(connection.net);
    }
    std::ranges::sort(nets);
    nets.erase(std::ranges::unique(nets).begin(), nets.end());
    return nets;
  }

  /// Takes out whatever of ours the independent check rejects, fills the zones, and finds what is open.
  Standing judge(pcb::Wiring wiring, std::vector<pcb::Narrowing> narrowings) {
    monitor_.beginPhase("check");
    for (const pcb::Violation& violation : pcb::findViolations(board_, wiring)) {
      const auto condemn = [](auto& item) { item.net = item.source == pcb::kNone ? condemned : item.net; };
      if (lattice::knob("DEBUG", 0) > 0 && !violation.inherited)
        std::fprintf(stderr, " violation %s\n", violation.message.c_str());
      for (const int track : violation.tracks) condemn(wiring.tracks[track]);
      for (const int via : violation.vias) condemn(wiring.vias[via]);
    }
    std::erase_if(wiring.tracks, [](const pcb::Track& track) { return track.net == condemned; });
    std::erase_if(wiring.vias, [](const pcb::Via& via) { return via.net == condemned; });
    monitor_.beginPhase("pour");
    wiring.fills = pcb::fillZones(rules_, wiring);
    std::vector<pcb::OpenConnection> open = openIn(wiring);
    return {std::move(wiring), std::move(narrowings), std::move(open)};
  }

  Standing joined(const Standing& base, const Attempt& attempt) {
    pcb::Wiring wiring{base.wiring.tracks, base.wiring.vias, {}};
    std::vector<pcb::Narrowing> narrowings = base.narrowings;
    std::ranges::copy(attempt.wiring->tracks, std::back_inserter(wiring.tracks));
    std::ranges::copy(attempt.wiring->vias, std::back_inserter(wiring.vias));
    std::ranges::copy(attempt.narrowings, std::back_inserter(narrowings));
    return judge(std::move(wiring), std::move(narrowings));
  }

  Standing routeAround(const pcb::Wiring& fixed, const pcb::Wiring& guide) {
    Standing base{fixed, {}, openIn(fixed)};
    connections_ = static_cast<int>(base.open.size());
    const std::vector<int> nets = netsOf(base.open);
    if (nets.empty()) return judge(fixed, {});
    Lessons lessons{guide, {}, std::vector<bool>(board_.pairs.size())};
    std::optional<Standing> best;
    for (const Approach& approach : approachesFor(job_.settings.effortLevel())) {
      const Attempt attempt = attemptBoard(job_, approach, base.wiring, nets, lessons, monitor_, figures_);
      if (!attempt.wiring) continue;
      Standing standing = joined(base, attempt);
      if (!best || standing.open.size() < best->open.size()) best = std::move(standing);
      if (attempt.settled || netsOf(best->open).empty() || monitor_.stopped()) break;
    }
    return std::move(*best);
  }

  static constexpr int condemned = pcb::kNone - 1;

  const BoardJob& job_;
  const pcb::Board& board_;
  pcb::Rules rules_;
  Monitor& monitor_;
  Outcome figures_;
  int connections_ = 0;
};

}  // namespace

RoutedBoard route(const pcb::Board& board, const Settings& settings, Monitor& monitor,
                               const pcb::Wiring* earlier) {
  const BoardJob job(board, settings, earlier);
  return {BoardFlow(job, monitor).run()};
}

}  // namespace tollway
