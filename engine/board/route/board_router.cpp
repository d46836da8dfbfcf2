#include "engine/board/route/board_router.hpp"

#include <set>

#include "engine/base/error.hpp"
#include "engine/base/vectors.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/optimise/corners.hpp"
#include "engine/board/optimise/pruning.hpp"
#include "engine/board/route/fan_out.hpp"
#include "engine/board/route/mending.hpp"
#include "engine/board/route/pass_problem.hpp"
#include "engine/board/route/windows.hpp"
#include "engine/board/rules/connectivity.hpp"
#include "engine/board/rules/pour.hpp"

namespace tollway::pcb {
namespace {

/// Below the first and above the second of these, the work allowed is in proportion to the connections.
constexpr double smallConnections = 200;
constexpr double largeConnections = 1400;
/// One negotiation may spend this share of the work that is left.
constexpr double passShare = 0.5;
constexpr double windowShare = 0.15;
/// The whole board is not routed afresh with less than this share of the work left.
constexpr double leastWorkToRestart = 0.3;
/// A pass runs again at once, up to so many times in all, while it ends one trouble in so many.
constexpr int runsInARow = 3;
constexpr int gainShare = 5;
/// Marks a track or via for removal.
constexpr BoardNetId removedNet = none - 1;

std::size_t eraseMarked(Wiring& wiring) {
  const auto marked = [](const auto& item) { return item.net == removedNet; };
  return std::erase_if(wiring.tracks, marked) + std::erase_if(wiring.vias, marked);
}

Box boxOf(const OpenConnection& open) { return Box::around(open.ends[0], open.ends[1]); }

}  // namespace

std::vector<BoardNetId> BoardRouter::netsOf(const std::vector<OpenConnection>& open) const {
  std::vector<BoardNetId> nets;
  for (const OpenConnection& connection : open)
    if (routable_[connection.net]) nets.push_back(connection.net);
  sortUnique(nets);
  return nets;
}

RoutingState BoardRouter::withFills(Wiring wiring, std::vector<NeckDown> neckDowns) const {
  wiring.fills = draftFills(rules_, wiring);
  std::vector<OpenConnection> open = openConnections(board_, wiring);
  return {std::move(wiring), std::move(neckDowns), std::move(open)};
}

/// A locked net may rely on its pours, which count for nothing while a board is routed. It gets new wiring
/// only if the final fills leave it open.
bool BoardRouter::reliesOnPours(BoardNetId net) const {
  return job_.kept[net] && !job_.movable[net] && std::ranges::count(board_.zones, net, &Zone::net) > 0;
}

bool BoardRouter::mayRipUp(const Track& track) const {
  return track.source == none && (!job_.kept[track.net] || std::ranges::count(held_.tracks, track) == 0);
}
bool BoardRouter::mayRipUp(const Via& via) const {
  return via.source == none && (!job_.kept[via.net] || std::ranges::count(held_.vias, via) == 0);
}

bool BoardRouter::dropViolations(Wiring& wiring) {
  const auto mark = [](auto& item) { item.net = item.source == none ? removedNet : item.net; };
  for (const Violation& violation : findViolations(board_, wiring)) {
    for (const int track : violation.tracks) mark(wiring.tracks[track]);
    for (const int via : violation.vias) mark(wiring.vias[via]);
  }
  const std::size_t removed = eraseMarked(wiring);
  figures_.counters["removed_by_check"] += static_cast<double>(removed);
  return removed > 0;
}

std::ptrdiff_t BoardRouter::unroutedCount(const RoutingState& state) const {
  return std::ranges::count_if(
      state.open, [&](const OpenConnection& open) { return routable_[open.net]; });
}

/// Without the tracks and vias that these name, the wiring has no conflict.
std::vector<BoardRouter::Conflict> BoardRouter::conflictsIn(const Wiring& wiring) const {
  Obstacles obstacles(rules_, wiring.filtered([&](const auto& item) { return !mayRipUp(item); }));
  std::vector<Conflict> conflicts;
  const auto admit = [&](const auto& items, int Conflict::*position) {
    for (int i = 0; i < std::ssize(items); ++i) {
      if (!mayRipUp(items[i])) continue;
      const std::size_t before = conflicts.size();
      for (const Item& item : itemsOf(items[i])) {
        const Item* other = obstacles.blocker(item);
        if (other == nullptr) continue;
        conflicts.push_back({geo::closestPoints(item.shape, other->shape).onFirst, {item.net, other->net}});
        conflicts.back().*position = i;
      }
      if (conflicts.size() == before) obstacles.add(items[i], i);
    }
  };
  admit(wiring.vias, &Conflict::via);
  admit(wiring.tracks, &Conflict::track);
  return conflicts;
}

BoardRouter::UnsettledState BoardRouter::draftOf(Wiring wiring, std::vector<NeckDown> neckDowns, bool legal) {
  fitCorners(rules_, wiring);
  std::vector<Conflict> conflicts = legal ? std::vector<Conflict>{} : conflictsIn(wiring);
  return {withFills(std::move(wiring), std::move(neckDowns)), std::move(conflicts)};
}

/// About the connections that would be open without the conflicts.
std::ptrdiff_t BoardRouter::troubleCount(const UnsettledState& draft) const {
  std::set<std::pair<BoardNetId, BoardNetId>> clashes;
  for (const Conflict& conflict : draft.conflicts)
    clashes.insert(std::minmax(conflict.nets[0], conflict.nets[1]));
  return unroutedCount(draft.state) + std::ssize(clashes);
}

RoutingState BoardRouter::withoutConflicts(UnsettledState draft) {
  monitor_.beginPhase("check");
  Wiring& wiring = draft.state.wiring;
  std::vector<bool> cut(board_.nets.size());
  for (const Conflict& conflict : draft.conflicts) {
    (conflict.track != none ? wiring.tracks[conflict.track].net : wiring.vias[conflict.via].net) = removedNet;
    cut[conflict.nets[0]] = true;
  }
  const bool hadConflicts = eraseMarked(wiring) > 0;
  if (!dropViolations(wiring) && !hadConflicts) return std::move(draft.state);
  wiring.fills.clear();
  trimStubs(job_, cut, wiring);
  weldEnds(rules_, cut, wiring);
  if (monitor_.stopped()) return std::move(draft.state);  // finishing will tell what is open
  return withFills(std::move(wiring), std::move(draft.state.neckDowns));
}

std::vector<BoardNetId> BoardRouter::netsToRoute(const RoutingState& base) const {
  std::vector<BoardNetId> nets = netsOf(base.open);
  if (base.wiring.fills.empty()) std::erase_if(nets, [&](BoardNetId net) { return reliesOnPours(net); });
  return nets;
}

Graph BoardRouter::channelGraph(const RoutingState& base) const {
  const std::vector<BoardNetId> nets = netsToRoute(base);
  if (nets.empty()) throw Error("the board has no open connection to route, and so no channel graph");
  Wiring wiring = base.wiring;
  fanOut(job_, nets, wiring);
  return channelGraphOf(job_, mainPass(board_.layerCount()), {wiring, nets});
}

RoutingState BoardRouter::routeAround(const RoutingState& base, const Wiring& guide) {
  const std::vector<BoardNetId> nets = netsToRoute(base);
  const auto connections = static_cast<double>(unroutedCount(base));
  const double work = effortParamsFor(job_.settings.effort).work *
                      std::max(std::min(connections / smallConnections, 1.0), connections / largeConnections);
  lastWork_ = figures_.counters["nodes_searched"] + work;
  held_ = base.wiring.filtered([](const auto& item) { return item.source == none; });
  if (nets.empty() || monitor_.stopped()) return base;
  spacing_ = medianSpacing(rules_, nets);

  RoutingState best = routedAfresh(base, nets, guide, true);
  // Windows cannot undo a wall that runs right across the board, but other first routes may not build it.
  // A guess must cost no connection, so every other start does without them.
  for (int start = 1; start < effortParamsFor(job_.settings.effort).starts; ++start) {
    if (!lostToConflicts_ || unroutedCount(best) == 0 || workLeft() < work * leastWorkToRestart ||
        monitor_.stopped())
      break;
    RoutingState next = routedAfresh(base, nets, guide, start % 2 == 0);
    if (unroutedCount(next) < unroutedCount(best)) best = std::move(next);
  }
  return best;
}

RoutingState BoardRouter::routedAfresh(const RoutingState& base, const std::vector<BoardNetId>& nets,
                                       const Wiring& guide, bool leans) {
  lostToConflicts_ = false;
  monitor_.beginPhase("fan_out");
  Wiring wiring = base.wiring;
  fanOut(job_, nets, wiring);
  PassTask task{wiring, nets, guide, passShare * workLeft(), passesRun_++};
  task.leans = leans;
  task.leads = !survey_.global;
  task.slowToFill = slowToFill_;
  std::optional<BoardPassResult> result =
      runPass(job_, mainPass(board_.layerCount()), task, monitor_, figures_);
  if (!result) return base;
  survey_ = {std::move(result->prices), std::move(result->channels), std::move(result->warnings),
             task.leads ? result->global : survey_.global};

  monitor_.beginPhase("check");
  append(wiring.tracks, std::move(result->wiring.tracks));
  append(wiring.vias, std::move(result->wiring.vias));
  append(result->neckDowns, base.neckDowns);
  // Filling is expensive, and the nets of a complete pass are known to be connected.
  if (monitor_.stopped()) {
    fitCorners(rules_, wiring);
    std::vector<Conflict> conflicts = conflictsIn(wiring);
    return withoutConflicts({{std::move(wiring), std::move(result->neckDowns), {}}, std::move(conflicts)});
  }
  if (result->conflicts == 0 && result->open == 0 && base.wiring.fills.empty()) {
    fitCorners(rules_, wiring);
    if (!dropViolations(wiring)) {
      wiring.fills = std::move(result->wiring.fills);
      return {std::move(wiring), std::move(result->neckDowns), {}};
    }
  }
  return mended(draftOf(std::move(wiring), std::move(result->neckDowns), result->conflicts == 0));
}

void BoardRouter::mend(RoutingState& state) { state = mended({std::move(state), {}}); }

/// A pass may trade an open connection for conflicts that a later one resolves, so the best draft is kept
/// apart.
RoutingState BoardRouter::mended(UnsettledState draft) {
  UnsettledState best = draft;
  const auto going = [&] { return troubleCount(best) > 0 && workLeft() > 0 && !monitor_.stopped(); };
  int lastGain = -1;
  for (int lap = 0; lap - lastGain <= effortParamsFor(job_.settings.effort).idleLaps; ++lap) {
    for (const Pass& pass : windowPasses(lap)) {
      for (int run = 0; run < runsInARow && going(); ++run) {
        std::optional<UnsettledState> next = runInWindows(pass, draft);
        if (!next) break;
        const bool gained = (troubleCount(draft) - troubleCount(*next)) * gainShare >= troubleCount(draft);
        draft = std::move(*next);
        if (troubleCount(draft) < troubleCount(best)) {
          best = draft;
          lastGain = lap;
        }
        if (!gained) break;
      }
    }
  }
  const bool hadConflicts = !best.conflicts.empty();
  lostToConflicts_ = hadConflicts;
  RoutingState state = withoutConflicts(std::move(best));
  if (hadConflicts) join(state);
  return state;
}

/// A new track may cut another pour, so it gets more goes even if it gains nothing at first.
void BoardRouter::join(RoutingState& state, const Pass& pass) {
  UnsettledState draft{state, {}};
  for (int run = 0; run < runsInARow && unroutedCount(state) > 0 && !monitor_.stopped(); ++run) {
    std::optional<UnsettledState> next = runInWindows(pass, draft);
    if (!next) return;
    draft = {withoutConflicts(std::move(*next)), {}};
    if (unroutedCount(draft.state) < unroutedCount(state)) state = draft.state;
  }
}

RoutingState BoardRouter::makeRoomFor(const RoutingState& state, const std::vector<SpokeRoom>& starved) {
  Pass pass = spokePass();
  std::optional<UnsettledState> next = runInWindows(pass, {state, {}}, starved);
  if (!next) {  // what lies there may have needed a finer grid, or neck-downs
    pass.subdivisions = joiningPass().subdivisions;
    pass.neckDownScope = joiningPass().neckDownScope;
    next = runInWindows(pass, {state, {}}, starved);
  }
  return next ? mended(std::move(*next)) : state;
}

/// Gives nothing if no window has changed.
std::optional<BoardRouter::UnsettledState> BoardRouter::runInWindows(const Pass& pass,
                                                                     const UnsettledState& draft,
                                                                     const std::vector<SpokeRoom>& starved) {
  monitor_.beginPhase(pass.name);
  const std::vector<BoardNetId> openNets = netsOf(draft.state.open);
  if (spacing_ == 0 && !openNets.empty()) spacing_ = medianSpacing(rules_, openNets);
  std::vector<Box> troubles;
  for (const SpokeRoom& room : starved) troubles.push_back(board_.pads[room.pad].bounds().grown(room.reach));
  for (const OpenConnection& open : draft.state.open)
    if (routable_[open.net] && starved.empty()) troubles.push_back(boxOf(open));
  for (const Conflict& conflict : draft.conflicts)
    if (pass.ripUp != RipUp::Nothing) troubles.push_back({conflict.at, conflict.at});
  const std::vector<Box> windows = windowsAround(troubles, pass.reach * spacing_);
  if (windows.empty()) return {};

  RoutingState state = draft.state;
  if (pass.ripUp != RipUp::Nothing)
    state.wiring.fills = fillsOutside(rules_, state.wiring, windows);
  else if (state.wiring.fills.empty())
    state.wiring.fills = draftFills(rules_, state.wiring);
  std::vector<bool> changed(board_.nets.size());
  std::vector<Box> redone;
  for (const Box& window : windows) {
    // What is known of a window's troubles is out of date once another has changed its copper.
    if (monitor_.stopped() ||
        std::ranges::any_of(redone, [&](const Box& other) { return other.meets(window); }))
      continue;
    if (routeWindow(pass, window, draft, starved, state, changed)) redone.push_back(window);
  }
  if (redone.empty()) return {};
  state.wiring.fills.clear();
  trimStubs(job_, changed, state.wiring);
  weldEnds(rules_, changed, state.wiring);
  fitCorners(rules_, state.wiring);
  state.wiring.fills = draftFills(rules_, state.wiring);
  const auto movable = [&](const auto& item) {
    return item.net != noNet && changed[item.net] && mayRipUp(item);
  };
  dropLooseCopper(board_, state.wiring, movable, movable);
  std::vector<Conflict> conflicts = conflictsIn(state.wiring);
  if (conflicts.empty()) dropTracksInFills(board_, state.wiring, movable);
  state.open = openConnections(board_, state.wiring);
  return UnsettledState{std::move(state), std::move(conflicts)};
}

/// Returns whether it took the window's new wiring. `changed` is by net.
bool BoardRouter::routeWindow(const Pass& pass, const Box& window, const UnsettledState& before,
                              const std::vector<SpokeRoom>& starved, RoutingState& state,
                              std::vector<bool>& changed) {
  std::vector<Box> troubles;
  std::vector<BoardNetId> nets;
  std::vector<BoardNetId> clashing;
  const auto note = [&](Point at) { troubles.push_back(Box{at, at}.grown(pass.reach * spacing_)); };
  for (const SpokeRoom& room : starved) note(board_.pads[room.pad].at);
  std::int64_t open = 0;
  for (const OpenConnection& connection : before.state.open) {
    if (!routable_[connection.net] || !window.meets(boxOf(connection))) continue;
    ++open;
    nets.push_back(connection.net);
    std::ranges::for_each(connection.ends, note);
  }
  for (const Conflict& conflict : before.conflicts) {
    if (pass.ripUp == RipUp::Nothing || !window.contains(conflict.at)) continue;
    clashing.insert(clashing.end(), conflict.nets.begin(), conflict.nets.end());
    note(conflict.at);
  }
  sortUnique(clashing);

  const auto mayMove = [&](const auto& item) {
    if (pass.ripUp == RipUp::Nothing || !mayRipUp(item)) return false;
    return pass.ripUp == RipUp::All || !job_.settings.board.pairs || rules_.pairOf(item.net) == none;
  };
  WindowCut cut = cutOut(state.wiring, window, mayMove, mayMove);
  for (const Track& track : cut.ripped.tracks) nets.push_back(track.net);
  for (const Via& via : cut.ripped.vias) nets.push_back(via.net);
  for (const Pad& pad : board_.pads) {
    const bool poured = pad.net != noNet && routable_[pad.net] && pad.bounds().meets(window) &&
                        std::ranges::count(board_.zones, pad.net, &Zone::net) > 0;
    if (poured && pass.ripUp != RipUp::Nothing) nets.push_back(pad.net);
  }
  sortUnique(nets);
  if (nets.empty()) return false;
  cut.staying.fills = state.wiring.fills;

  // With nothing else to gain, it must make a connection.
  const std::int64_t mostOpen = clashing.empty() && starved.empty() ? open - 1 : open;
  std::optional<BoardPassResult> result =
      runPass(job_, pass,
              {cut.staying, nets, cut.ripped, windowShare * workLeft(), passesRun_++,
               window.grown(2 * spacing_), troubles, starved, mostOpen},
              monitor_, figures_);
  if (!result || result->open > mostOpen ||
      result->conflicts > std::ssize(clashing) + 2 * (open - result->open) ||
      (pass.ripUp == RipUp::Nothing && result->conflicts > 0 && result->open + result->conflicts > open))
    return false;
  state.wiring = std::move(cut.staying);
  append(state.wiring.tracks, std::move(result->wiring.tracks));
  append(state.wiring.vias, std::move(result->wiring.vias));
  std::erase_if(state.neckDowns, [&](const NeckDown& old) {
    return window.contains(old.at) && std::ranges::count(cut.ripped.tracks, old.net, &Track::net) > 0;
  });
  append(state.neckDowns, std::move(result->neckDowns));
  for (const BoardNetId net : nets) changed[net] = true;
  return true;
}

}  // namespace tollway::pcb
