#include "engine/flow/route_board_attempt.hpp"

#include <bit>

#include "engine/base/parallel.hpp"
#include "engine/fabric/lattice/pruning.hpp"
#include "engine/fabric/lattice/sketching.hpp"
#include "engine/fabric/lattice/tidy.hpp"
#include "engine/flow/solve.hpp"
#include "engine/solve/users.hpp"

namespace tollway {
namespace {

using geo::Coord;

/// What a via is worth by default, in the commonest class's track spacings.
constexpr double viaSpacings = 70;
/// A first attempt takes layers until the wiring would cover this share of them.
constexpr double easyCover = 0.05;
/// How far a jam reaches around a conflict, in track spacings.
constexpr Coord jamReach = 8;
/// More overflow than this is not worth an exact look.
constexpr std::int64_t mostFalseOverflow = 8;

Coord spacingOf(const pcb::Rules& rules, int net) {
  return rules.trackWidth(net, 0).preferred + rules.trackClearance(net, net, 0);
}

Coord medianSpacing(const pcb::Rules& rules, const std::vector<int>& nets) {
  std::vector<Coord> spacings;
  for (const int net : nets) spacings.push_back(spacingOf(rules, net));
  std::ranges::sort(spacings);
  return spacings[spacings.size() / 2];
}

/// A search costs as much on a layer that it does not need, and some boards declare far more than they use.
pcb::LayerMask layersToStartWith(const BoardJob& job, const pcb::Rules& rules, const std::vector<int>& nets) {
  const pcb::Board& board = job.board;
  const std::vector<std::vector<int>> padsOfNet = pcb::padsByNet(board);
  double covered = 0;
  for (const int net : nets) {
    geo::Box box;
    for (const int pad : padsOfNet[net]) box.include(board.pads[pad].at);
    if (box.empty()) continue;
    const double detours = std::max(1.0, 0.5 * std::sqrt(static_cast<double>(padsOfNet[net].size())));
    covered += geo::real(box.width() + box.height()) * detours * geo::real(spacingOf(rules, net));
  }
  const geo::Box bounds = pcb::boundsOf(board);
  const double wanted =
      covered / (easyCover * geo::real(bounds.width() + 1) * geo::real(bounds.height() + 1));
  pcb::LayerMask taken = job.layers & (pcb::layerBit(0) | pcb::layerBit(board.layerCount() - 1));
  for (const pcb::Zone& zone : board.zones) taken |= job.layers & zone.layers;
  for (int layer = 0; layer < board.layerCount() && std::popcount(taken) < std::max(wanted, 4.0); ++layer) {
    taken |= job.layers & pcb::layerBit(layer);
  }
  return taken;
}

std::vector<int> pairsToCouple(const BoardJob& job, const pcb::Wiring& fixed, const std::vector<int>& nets,
                               const Lessons& lessons) {
  std::vector<int> pairs;
  const auto free = [&](int net) {
    return std::ranges::binary_search(nets, net) &&
           std::ranges::count(fixed.tracks, net, &pcb::Track::net) == 0;
  };
  for (int index = 0; job.settings.board.pairs && index < std::ssize(job.board.pairs); ++index) {
    const pcb::Pair& pair = job.board.pairs[index];
    if (!lessons.apart[index] && free(pair.positive) && free(pair.negative)) pairs.push_back(index);
  }
  return pairs;
}

lattice::Brief briefFor(const BoardJob& job, const Approach& approach, const pcb::Obstacles& obstacles,
                        const pcb::Wiring& fixed, const std::vector<int>& nets, const Lessons& lessons) {
  const BoardSettings& settings = job.settings.board;
  const pcb::Rules& rules = obstacles.rules();
  return {.obstacles = &obstacles,
          .fixed = &fixed,
          .nets = nets,
          .pairs = pairsToCouple(job, fixed, nets, lessons),
          .trackLayers = approach.allLayers ? job.layers : layersToStartWith(job, rules, nets),
          .directions = job.directions,
          .orderly = approach.orderly,
          .fineness = approach.fineness,
          .pitch = fromMillimetres(settings.pitch.value_or(0)),
          .viaCost = job.settings.viaCost ? fromMillimetres(*job.settings.viaCost)
                                          : geo::nearest(viaSpacings * geo::real(medianSpacing(rules, nets))),
          .planeCost = settings.planeCost,
          .minWidth = fromMillimetres(settings.minWidth),
          .minDrill = fromMillimetres(settings.minDrill),
          .minRing = fromMillimetres(settings.minRing),
          .shrinking = approach.shrinking,
          .jams = lessons.jams,
          .walledIn = lessons.walledIn};
}

/// On a lattice a crossing slides along a track as fast as prices rise under it, so the penalty has to do
/// most of the work: it starts low, and grows until no crossing is cheaper than two vias and a detour.
Plan boardPlan(const Settings& settings, const Approach& approach, std::size_t nets, bool guided) {
  // Nets of one board meet often, so a larger batch mostly finds routes that are stale by their turn.
  const SearchParams search{.margin = 32, .batch = std::clamp(static_cast<int>(nets / 16), 8, 32)};
  // Routes that follow a guide have been negotiated already, and a low penalty would undo that.
  const double crowding = guided ? 40 : 5;
  Plan plan;
  plan.phases = {"initial", "minimax", "polish"};
  plan.initial = {.search = search, .crowding = guided ? crowding : 3, .mustFinish = guided};
  plan.price.search = plan.minimax.search = plan.polish.search = search;
  plan.price.firstCrowding = crowding;
  plan.price.lastCrowding = 150;
  plan.price.firstStep = crowding / 3;
  plan.price.lastStep = 50;
  plan.price.fall = 0.1;
  plan.minimax.levelsFirst = false;
  plan.minimax.escapeLimit = 0;
  plan.minimax.sample = 0;
  plan.minimax.patience = approach.patience;
  plan.minimax.crowding = crowding;
  plan.minimax.step = crowding / 3;
  plan.minimax.growth = 1.4;
  plan.minimax.mostCrowding = 600;
  plan.minimax.work = 0;  // set once the routes are there to be counted
  plan.polish.search.margin = 48 / approach.fineness;
  plan.polish.search.depth = 2;
  plan.polish.passes = approach.polishPasses;
  applySettings(settings, plan);
  return plan;
}

void noteConflicts(const lattice::BoardFabric& fabric, const Routing& routing, Lessons& lessons) {
  const lattice::Field& field = fabric.field();
  std::vector<Use> uses;
  for (const NetId net : allNets(routing)) {
    uses.clear();
    fabric.uses(net, routing.route(net), uses);
    for (const Use& use : uses) {
      if (routing.ledger().overflow(use.resource) == 0) continue;
      const geo::Point at = field.lattice().position(field.terrain().siteOf(idx(use.resource)));
      lessons.jams.push_back(geo::Box{at, at}.grown(jamReach * field.spacing()));
      if (const auto& coupling = fabric.unit(net).coupling) lessons.apart[coupling->pair] = true;
    }
  }
}

/// Notes the pads that are not joined to most of their net.
void noteWalledIn(const lattice::BoardFabric& fabric, const Routing& routing, Lessons& lessons) {
  const pcb::Board& board = fabric.field().brief().board();
  for (const NetId net : allNets(routing)) {
    if (routing.route(net).open == 0) continue;
    const lattice::Unit& unit = fabric.unit(net);
    if (unit.coupling) lessons.apart[unit.coupling->pair] = true;
    const std::vector<lattice::Tree> trees = fabric.treesOf(net, routing.route(net));
    for (std::size_t index = 0; index < trees.size(); ++index) {
      const lattice::Member& member = unit.members[index];
      std::vector<int> component = trees[index].components();
      component.resize(member.groups.size());
      lessons.walledIn.push_back(member.net);
      for (std::size_t terminal = 0; terminal < component.size(); ++terminal) {
        if (2 * std::ranges::count(component, component[terminal]) > std::ssize(component)) continue;
        for (const int pad : member.groups[terminal]->pads) {
          const geo::Box box = geo::boundsOf(board.pads[pad].copper.front().shape);
          lessons.jams.push_back(box.grown(jamReach * spacingOf(fabric.field().brief().rules(), member.net)));
        }
      }
    }
  }
}

std::vector<lattice::Sketch> sketchesOf(const lattice::BoardFabric& fabric, const Routing& routing) {
  std::vector<std::vector<lattice::Sketch>> byUnit(routing.netCount());
  parallelFor(byUnit.size(), [&](std::size_t index) {
    const NetId net{static_cast<std::uint32_t>(index)};
    byUnit[index] = lattice::sketchesOf(fabric, net, routing.route(net));
  });
  std::vector<lattice::Sketch> sketches;
  for (std::vector<lattice::Sketch>& some : byUnit) std::ranges::move(some, std::back_inserter(sketches));
  return sketches;
}

/// Shadows err on the safe side, so a little overflow may be no violation at all.
bool isLegal(const lattice::BoardFabric& fabric, const Routing& routing, const pcb::Obstacles& fixed) {
  const std::int64_t overflow = routing.ledger().totalOverflow();
  if (overflow == 0 || overflow > mostFalseOverflow) return overflow == 0;
  pcb::Obstacles obstacles = fixed;
  std::vector<lattice::Sketch> sketches = sketchesOf(fabric, routing);
  for (const lattice::Sketch& sketch : sketches) lattice::addTo(obstacles, sketch);
  return lattice::dropMisfits(sketches, obstacles) == 0;
}

void listNarrowings(const pcb::Rules& rules, const lattice::Sketch& sketch,
                    std::vector<pcb::Narrowing>& narrowings) {
  const std::vector<pcb::Pad>& pads = rules.board().pads;
  const auto add = [&](geo::Point at, bool via, Coord wanted, Coord used) {
    const auto distance = [&](const pcb::Pad& pad) {
      return std::pair(pad.net != sketch.net, geo::distance(pad.at, at));
    };
    const auto pad = static_cast<int>(std::ranges::min_element(pads, {}, distance) - pads.begin());
    narrowings.push_back({sketch.net, pads.empty() ? pcb::kNone : pad, at, via, wanted, used});
  };
  for (const lattice::Trace& trace : sketch.traces) {
    if (trace.width < trace.wanted) add(trace.corners.front(), false, trace.wanted, trace.width);
  }
  const std::vector<pcb::ViaType> allowed = rules.viaTypes(sketch.net);
  for (const lattice::Knot& knot : sketch.knots) {
    for (const pcb::ViaType& type : knot.vias) {
      if (std::ranges::count(allowed, type) == 0) add(knot.at, true, allowed.front().diameter, type.diameter);
    }
  }
}

/// Redraws the sketches, and keeps of them what is legal and needed. Returns false if anything else was lost.
bool drawUp(const BoardJob& job, const lattice::Field& field, pcb::Obstacles& obstacles,
            std::vector<lattice::Sketch> sketches, Monitor& monitor, Attempt& attempt) {
  const pcb::Rules& rules = obstacles.rules();
  for (const lattice::Sketch& sketch : sketches) lattice::addTo(obstacles, sketch);
  if (job.settings.board.tidy) lattice::tidy(sketches, obstacles, field.spacing(), monitor);
  bool whole = lattice::dropMisfits(sketches, obstacles) == 0;
  monitor.beginPhase("pour");
  // Routes that were sought between fills have nothing to leave to them.
  if (field.brief().fixed->fills.empty()) lattice::leaveToPours(sketches, rules, *field.brief().fixed);
  pcb::Wiring& wiring = attempt.wiring.emplace();
  for (lattice::Sketch& sketch : sketches) {
    const pcb::LayerMask allowed = job.layers & rules.trackLayers(sketch.net);
    const auto forbidden = [&](const lattice::Trace& trace) { return !pcb::hasLayer(allowed, trace.layer); };
    whole = std::erase_if(sketch.traces, forbidden) == 0 && whole;
    sketch.addTo(wiring);
    listNarrowings(rules, sketch, attempt.narrowings);
  }
  return whole;
}

/// Gives nothing if it finds pads walled in, the first time that it does.
std::optional<Attempt> attemptOnce(const BoardJob& job, const Approach& approach, const pcb::Wiring& fixed,
                                   const std::vector<int>& nets, Lessons& lessons, Monitor& monitor,
                                   Outcome& figures) {
  monitor.beginPhase("lattice");
  const pcb::Rules rules(job.board, job.caution(approach.ample));
  pcb::Obstacles obstacles(rules, fixed);
  const lattice::Brief brief = briefFor(job, approach, obstacles, fixed, nets, lessons);
  const lattice::BoardFabric fabric(brief, lessons.guide);
  Routing routing(fabric);
  Plan plan = boardPlan(job.settings, approach, nets.size(), !lessons.guide.tracks.empty());
  plan.seed += static_cast<std::uint64_t>(figures.counters["attempts"]);
  const auto run = [&](std::vector<std::string> phases) {
    Plan part = plan;
    part.phases = std::move(phases);
    runPhases(routing, part, job.settings, monitor, figures);
  };
  run({"initial"});
  // No negotiation reaches a pad that is walled in, but necks may.
  if (routing.open() > 0 && lessons.walledIn.empty() && !monitor.stopped()) {
    noteWalledIn(fabric, routing, lessons);
    return {};
  }
  double steps = 1;
  for (const Route& route : routing.routes()) steps += static_cast<double>(route.steps.size());
  if (plan.minimax.work == 0) plan.minimax.work = approach.work / steps;
  // Polishing comes apart from the rest, since it is wasted on routes that the next approach will change.
  const bool polishes = plan.phases.back() == "polish";
  run({plan.phases.begin(), plan.phases.end() - (polishes ? 1 : 0)});
  const bool legal = isLegal(fabric, routing, obstacles);
  if (polishes && (legal || approach.last)) run({"polish"});
  figures.counters["attempts"] += 1;

  monitor.beginPhase("tidy");
  // The coarsest lattice may miss a way that a finer one has.
  Attempt attempt{.agreed = legal && (routing.open() == 0 || approach.fineness > 1)};
  std::vector<lattice::Sketch> sketches = sketchesOf(fabric, routing);
  if (!attempt.agreed) {
    noteConflicts(fabric, routing, lessons);
    lessons.guide = {};
    for (const lattice::Sketch& sketch : sketches) sketch.addTo(lessons.guide);
    if (!approach.last && !monitor.stopped()) return attempt;
  }
  const bool whole = drawUp(job, fabric.field(), obstacles, std::move(sketches), monitor, attempt);
  attempt.settled = whole && legal && routing.open() == 0 && !monitor.stopped();
  return attempt;
}

}  // namespace

Attempt attemptBoard(const BoardJob& job, const Approach& approach, const pcb::Wiring& fixed,
                     const std::vector<int>& nets, Lessons& lessons, Monitor& monitor, Outcome& figures) {
  while (true) {
    if (std::optional<Attempt> attempt = attemptOnce(job, approach, fixed, nets, lessons, monitor, figures))
      return std::move(*attempt);
  }
}

}  // namespace tollway
