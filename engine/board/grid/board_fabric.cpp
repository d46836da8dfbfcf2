#include "engine/board/grid/board_fabric.hpp"

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/board/grid/coupling.hpp"

namespace tollway::pcb {
namespace {

/// Where a pair's nets run apart, their tracks cost this many times as much.
constexpr int apartWeight = 2;
/// What one net is longer by has to be meandered into the other, which uncouples still more.
constexpr double skewWeight = 3;
/// Added to each strand's offset, so that rounding never narrows the gap.
constexpr double strandMargin = 2;

/// Loads are cached for stretches of about this many steps.
constexpr std::uint32_t meanStretch = 32;
constexpr std::uint32_t scatter = 0x9e3779b1;
/// With more changed stretches than these, it does not pay to look for those near them.
constexpr std::size_t fewStretches = 100;
/// A stretch's load leaves the cache after this many queries of its net that do not use it.
constexpr std::uint64_t cacheLife = 32;

/// Such a group counts as open if the grid cannot reach it. Any other is no concern of a window's.
bool hasPadWithin(const RoutingProblem& problem, const Group& group) {
  return !problem.window ||
         std::ranges::any_of(
             group.pads,
             [&](PadId id) {
               const Box bounds = problem.board().pads[id].bounds().grown(problem.rules().maxClearance());
               return problem.window->contains(bounds.low) && problem.window->contains(bounds.high);
             });
}

}  // namespace

BoardFabric::BoardFabric(const RoutingProblem& problem, const Wiring& guide)
    : grid_(problem),
      guide_(guide),
      connectivity_(findConnectivity(problem.board(), *problem.fixed)),
      scratch_(threadCount()) {
  if (problem.escapes.empty())
    addNets();
  else
    addEscapes();
  caches_ = std::vector<LoadCache>(units_.size());
  const BoardLattice& lattice = grid_.lattice();
  shadowCells_ = static_cast<int>(2 * grid_.farthestReach() / lattice.pitch()) + 3;
  facts_ = {.nets = units_.size(),
            .resources = grid_.blockages().size(),
            .unitCost = straightCost,
            .costPerLength = straightCost * geo::real(geo::millimetre) / geo::real(lattice.pitch()),
            .maxStepCost = impassable,
            .longestPath = lattice.columns() + lattice.rows(),
            .castsShadows = true};
}

void BoardFabric::addNets() {
  const RoutingProblem& problem = grid_.problem();
  const Board& board = problem.board();
  std::vector<std::vector<const Group*>> groups(board.nets.size());
  for (const Group& group : connectivity_.groups)
    if (group.needsConnecting()) groups[group.net].push_back(&group);
  std::vector<std::vector<BoardNetId>> netsOfUnit;
  for (const BoardNetId net : problem.nets) {
    const int pair = problem.rules().pairOf(net);
    if (std::ranges::count(problem.pairs, pair) == 0)
      netsOfUnit.push_back({net});
    else if (net == board.pairs[pair].positive)
      netsOfUnit.push_back({net, board.pairs[pair].negative});
  }
  units_.resize(netsOfUnit.size());
  parallelFor(units_.size(), [&](std::size_t index) {
    RoutingUnit& unit = units_[index];
    Window window;
    for (const BoardNetId net : netsOfUnit[index]) {
      MemberNet& member = unit.members.emplace_back(MemberNet{net, grid_.costModelFor(net)});
      for (const Group* group : groups[net]) {
        BoardTerminal terminal = terminalOf(grid_, *group);
        if (terminal.seeds.empty() && !hasPadWithin(problem, *group)) continue;
        if (!terminal.seeds.empty()) window.include(terminal.seeds.front().site);
        member.groups.push_back(group);
        member.terminals.push_back(std::move(terminal));
      }
    }
    unit.span = std::max(0, window.right - window.left + window.bottom - window.top);
    if (unit.members.size() == 2) couple(grid_, unit);
  });
}

/// Each escape is a unit of its own, so those of one net keep apart too.
void BoardFabric::addEscapes() {
  static const Group farSide;
  for (const PadId id : grid_.problem().escapes) {
    const Pad& pad = grid_.board().pads[id];
    const Group& group = connectivity_.groups[connectivity_.groupOfPad[id]];
    units_.emplace_back().members.push_back({pad.net,
                                             grid_.costModelFor(pad.net),
                                             {&group, &farSide},
                                             {terminalOf(grid_, group), terminalBeneath(grid_, pad)}});
  }
}

void BoardFabric::steer(const CellMap& cells, const std::vector<double>& markups,
                        std::vector<GlobalRoute> routes) {
  cells_ = cells;
  for (int cell = 0; cell < cells.count(); ++cell)
    grid_.markUp(cells.windowOf(cell), cells.layerOf(cell), markups[cell]);
  for (std::size_t net = 0; net < units_.size(); ++net) units_[net].global = std::move(routes[net]);
  recost();
}

std::optional<Corridor> BoardFabric::corridorOf(const RoutingUnit& unit) const {
  if (unit.global.corridor.empty()) return {};
  Corridor corridor{cells_, std::vector<bool>(cells_.count())};
  for (const int cell : unit.global.corridor) {
    const Window around = grid_.lattice().grown(cells_.windowOf(cell), cells_.side);
    corridor.window.include(around);
    for (int y = around.top; y <= around.bottom; y += cells_.side)
      for (int x = around.left; x <= around.right; x += cells_.side)
        corridor.holds[cells_.of(GridSite::at(x, y, cells_.layerOf(cell)))] = true;
  }
  return corridor;
}

void BoardFabric::recost() {
  parallelFor(
      units_.size(),
      [&](std::size_t index) {
        RoutingUnit& unit = units_[index];
        for (MemberNet& member : unit.members) member.costModel = grid_.costModelFor(member.net);
        if (unit.coupling) couple(grid_, unit);
      });
}

/// With a guide, pairs are routed last. They cannot follow it exactly, but the other nets leave their old way
/// free.
std::int64_t BoardFabric::priority(NetId net) const {
  return unit(net).span + (unit(net).coupling && !guide_.tracks.empty() ? 2 * BoardLattice::maxLines : 0);
}

std::vector<BoardTree> BoardFabric::treesOf(NetId net, const Route& route) const {
  std::vector<BoardTree> trees;
  std::span<const StepId> words = route.steps;
  for (const MemberNet& member : unit(net).members)
    trees.push_back(BoardTree::decode(grid_.lattice(), static_cast<int>(member.terminals.size()), words));
  return trees;
}

Route BoardFabric::routeOf(NetId net, const std::vector<BoardTree>& trees) const {
  const RoutingUnit& of = unit(net);
  Route route;
  for (const BoardTree& tree : trees) {
    tree.encode(grid_.lattice(), route.steps);
    route.open += tree.open();
  }
  route.cost = costOf(of, trees) << (of.coupling ? Coupling::precedence : 0);
  return route;
}

Cost BoardFabric::costOf(const RoutingUnit& unit, const std::vector<BoardTree>& trees) const {
  Cost cost = 0;
  for (std::size_t i = 0; i < trees.size(); ++i) {
    const MemberNet& member = unit.members[i];
    for (const BoardPath& path : trees[i].paths()) {
      if (path.side == 0 || !unit.coupling) {
        cost += pcb::costOf(grid_.blockages(), member.costModel, member.terminals, trees[i], path) *
                (unit.coupling ? apartWeight : 1);
      } else if (i == 0) {
        cost += pcb::costOf(grid_.blockages(), unit.coupling->costModel, centreOf(path));
      }
    }
  }
  if (!unit.coupling) return cost;
  const double skew = std::abs(lengthOf(unit, 0, trees[0]) - lengthOf(unit, 1, trees[1]));
  return cost + grid_.costOfLength(skewWeight * skew);
}

double BoardFabric::lengthOf(const RoutingUnit& unit, std::size_t member, const BoardTree& tree) const {
  const BoardLattice& lattice = grid_.lattice();
  const Board& board = grid_.board();
  double length = 0;
  const auto add = [&](std::span<const Point> corners) {
    for (std::size_t i = 1; i < corners.size(); ++i) length += geo::distance(corners[i - 1], corners[i]);
  };
  for (const BoardPath& path : tree.paths()) {
    if (path.side != 0 && unit.coupling) {
      const std::vector<Point> strand = strandOf(*unit.coupling, path);
      add(strand);
      add(std::array{lattice.position(path.siteAt(0)), strand.front()});
      add(std::array{lattice.position(path.siteAt(1)), strand.back()});
      continue;
    }
    forEachPiece(
        path.steps, [&](WireTypeId, GridLayer, std::span<const Point> corners) { add(corners); });
    const auto depth = [&](std::size_t i) {
      return board.layers[grid_.boardLayer(path.steps[i].site.layer)].depth;
    };
    for (std::size_t i = 1; board.limits.viaHeightInLength && i < path.steps.size(); ++i)
      length += geo::real(std::abs(depth(i) - depth(i - 1)));
    for (const int end : {0, 1}) {
      if (!tree.isTerminal(path.ends[end])) continue;
      const GridSite site = path.siteAt(end);
      length += unit.members[member].terminals[path.ends[end]].entryCost(site) * geo::real(lattice.pitch()) /
                straightCost;
    }
  }
  return length;
}

std::vector<Point> BoardFabric::strandOf(const Coupling& coupling, const BoardPath& path) const {
  const Rules& rules = grid_.rules();
  const Pair& pair = rules.board().pairs[coupling.pair];
  const LayerId layer = grid_.boardLayer(path.siteAt(0).layer);
  const double offset =
      path.side *
      (geo::real(rules.pairWidth(pair, layer) + rules.pairGap(pair, layer).preferred) / 2 + strandMargin);
  std::vector<Point> strand;
  forEachPiece(centreOf(path), [&](WireTypeId, GridLayer, std::span<const Point> centre) {
    for (std::size_t i = 0; i < centre.size(); ++i) {
      const Point in = i > 0 ? centre[i] - centre[i - 1] : centre[1] - centre[0];
      const Point out = i + 1 < centre.size() ? centre[i + 1] - centre[i] : in;
      const Point mean = geo::withLength(in, geo::millimetre) + geo::withLength(out, geo::millimetre);
      const double halfTurnCosine = geo::length(mean) / (2 * geo::millimetre);
      strand.push_back(centre[i] + geo::withLength(geo::perpendicular(mean), offset / halfTurnCosine));
    }
  });
  return strand;
}

std::string BoardFabric::netName(NetId net) const {
  std::string name;
  for (const MemberNet& member : unit(net).members)
    name += (name.empty() ? "" : " and ") + grid_.board().nets[member.net].name;
  return name;
}

std::string BoardFabric::resourceName(ResourceId resource) const {
  const BlockageMap& blockages = grid_.blockages();
  const GridSite site = blockages.siteOf(idx(resource));
  const bool via = idx(resource) >= blockages.base(blockages.trackTypes());
  return (via ? "via" : grid_.board().layers[grid_.boardLayer(site.layer)].name) + " at " +
         describe(grid_.position(site));
}

BoardFabric::Scratch& BoardFabric::scratch() const {
  std::optional<Scratch>& sets = scratch_[threadSlot()];
  const std::size_t places = grid_.blockages().size();
  if (!sets) sets = Scratch{IndexSet(places), IndexSet(places), IndexSet(places)};
  return *sets;
}

void BoardFabric::addShadow(WireTypeId wireType, GridLayer layer, std::span<const Point> corners,
                            IndexSet& load) const {
  const BlockageMap& blockages = grid_.blockages();
  const bool via = blockages.isVia(wireType);
  const auto typeCount = static_cast<WireTypeId>(grid_.wireTypes().all().size());
  std::vector<ShadowReach>& reaches = scratch().reaches;
  std::uint64_t shadowedVias = 0;
  for (const GridLayer on : grid_.lattice().layerIds()) {
    reaches.clear();
    for (WireTypeId to = 0; to < typeCount && (via || on == layer); ++to) {
      const Coord reach = grid_.reach(wireType, to, on);
      if (reach == 0 || (shadowedVias >> to & 1) != 0) continue;
      reaches.push_back({to, reach});
      // A via stands only where all its layers agree on the node's position, so any of them will do.
      if (blockages.isVia(to)) shadowedVias |= std::uint64_t{1} << to;
    }
    if (!reaches.empty()) castShadows(blockages, on, corners, reaches, load);
  }
}

BoardFabric::PathLoad BoardFabric::loadOf(const RoutingUnit& unit, const BoardPath& path) const {
  PathLoad found;
  IndexSet& load = scratch().path;
  load.clear();
  forEachUse(
      path,
      [&](std::uint32_t place) {
        found.uses.push_back(place);
        load.insert(place);
      });
  const auto cast = [&](WireTypeId wireType, GridLayer layer, std::span<const Point> corners) {
    addShadow(wireType, layer, corners, load);
  };
  if (path.side == 0 || !unit.coupling) {
    forEachPiece(path.steps, cast);
  } else {
    forEachPiece(centreOf(path), cast);
    const std::vector<Point> strand = strandOf(*unit.coupling, path);
    const WireTypeId single = grid_.wireTypes().ofNet(unit.members[0].net).track;
    const GridSite first = path.siteAt(0);
    cast(single, first.layer, std::array{grid_.position(first), strand.front()});
    cast(single, first.layer, std::array{grid_.position(path.siteAt(1)), strand.back()});
  }
  found.load = load.words();
  for (const GridStep& step : path.steps) found.window.include(step.site);
  found.window = grid_.lattice().grown(found.window, shadowCells_);
  return found;
}

std::vector<const BoardFabric::PathLoad*> BoardFabric::loadsOf(NetId net, const Route& route) const {
  LoadCache& cache = caches_[idx(net)];
  std::vector<const PathLoad*> loads;
  ++cache.asked;
  bool grown = false;
  const auto ask = [&](StepId side, std::span<const StepId> steps) {
    // The terms of a sum need not wait for each other.
    std::uint64_t key = mix(0, idx(side));
    for (std::uint64_t i = 0; i < steps.size(); ++i) key += mix(1, i << 32 | idx(steps[i]));
    const auto [entry, fresh] = cache.paths.try_emplace(key);
    if (fresh) entry->second = loadOf(unit(net), BoardTree::decodeSteps(grid_.lattice(), side, steps));
    grown = grown || fresh;
    entry->second.lastAsked = cache.asked;
    loads.push_back(&entry->second);
  };
  BoardTree::forEachEncodedPath(route.steps, [&](std::span<const StepId> words) {
    // Where a stretch ends depends on its last node alone, so a detour changes only the stretches that it
    // touches.
    const std::span<const StepId> steps = words.subspan(2);
    std::size_t first = 0;
    for (std::size_t last = 1; words.front() == BoardTree::noSide && last + 1 < steps.size(); ++last) {
      if (idx(steps[last]) * scatter > UINT32_MAX / meanStretch) continue;
      ask(words.front(), steps.subspan(first, last - first + 1));
      first = last;
    }
    ask(words.front(), steps.subspan(first));
  });
  if (grown)
    std::erase_if(cache.paths,
                  [&](const auto& entry) { return entry.second.lastAsked + cacheLife < cache.asked; });
  return loads;
}

void BoardFabric::uses(NetId net, const Route& route, std::vector<Use>& uses) const {
  IndexSet& seen = scratch().first;
  seen.clear();
  const std::scoped_lock lock(caches_[idx(net)].mutex);
  for (const PathLoad* path : loadsOf(net, route)) {
    for (const std::uint32_t place : path->uses) {
      if (!seen.contains(place)) uses.push_back({ResourceId{place}, 1});
      seen.insert(place);
    }
  }
}

void BoardFabric::addLoad(NetId net, const Route& route, IndexSet& load) const {
  const std::scoped_lock lock(caches_[idx(net)].mutex);
  for (const PathLoad* path : loadsOf(net, route))
    for (const IndexSet::BitWord word : path->load) load.insert(word);
}

void BoardFabric::shadows(NetId net, const Route& route, Shadows& shadows) const {
  Shadows gone;
  changedShadows(net, {}, route, gone, shadows);
}

/// Only the stretches near one that has changed can make a difference.
void BoardFabric::changedShadows(NetId net, const Route& from, const Route& to, Shadows& gone,
                                 Shadows& come) const {
  const std::scoped_lock lock(caches_[idx(net)].mutex);
  const std::array loads{loadsOf(net, from), loadsOf(net, to)};
  std::array sorted = loads;
  for (std::vector<const PathLoad*>& paths : sorted) std::ranges::sort(paths);
  std::vector<const PathLoad*> changed;
  std::ranges::set_symmetric_difference(sorted[0], sorted[1], std::back_inserter(changed));
  const auto setToShadows = [&](std::vector<const PathLoad*> paths, IndexSet& set) {
    std::erase_if(paths, [&](const PathLoad* path) {
      return changed.size() <= fewStretches && std::ranges::none_of(changed, [&](const PathLoad* other) {
               return other->window.meets(path->window);
             });
    });
    set.clear();
    for (const PathLoad* path : paths)
      for (const IndexSet::BitWord word : path->load) set.insert(word);
    for (const PathLoad* path : paths)
      for (const std::uint32_t place : path->uses) set.erase(place);
  };
  Scratch& sets = scratch();
  setToShadows(loads[0], sets.first);
  setToShadows(loads[1], sets.second);
  sets.first.appendBeyond(sets.second, gone);
  sets.second.appendBeyond(sets.first, come);
}

}  // namespace tollway::pcb
