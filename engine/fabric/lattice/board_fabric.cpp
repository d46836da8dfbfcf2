#include "engine/fabric/lattice/board_fabric.hpp"

#include "engine/base/parallel.hpp"
#include "engine/fabric/lattice/board_searcher.hpp"
#include "engine/fabric/lattice/coupling.hpp"

namespace tollway::lattice {
namespace {

/// Where a pair's nets run apart, their tracks cost this many times as much.
constexpr Cost apartWeight = 2;
/// Added to each strand's offset, so that rounding never narrows the gap.
constexpr double strandMargin = 2;

}  // namespace

BoardFabric::BoardFabric(const Brief& brief, const pcb::Wiring& guide)
    : field_(brief),
      guide_(guide),
      connectivity_(pcb::findConnectivity(brief.board(), *brief.fixed)),
      scratch_(threadCount()) {
  const pcb::Board& board = brief.board();
  std::vector<std::vector<const pcb::Group*>> groups(board.nets.size());
  for (const pcb::Group& group : connectivity_.groups) {
    if (group.needsConnecting()) groups[group.net].push_back(&group);
  }
  std::vector<std::vector<int>> netsOfUnit;
  for (const int net : brief.nets) {
    const int pair = brief.rules().pairOf(net);
    if (std::ranges::count(brief.pairs, pair) == 0) {
      netsOfUnit.push_back({net});
    } else if (net == board.pairs[pair].positive) {
      netsOfUnit.push_back({net, board.pairs[pair].negative});
    }
  }
  units_.resize(netsOfUnit.size());
  memos_ = std::vector<Memo>(units_.size());
  parallelFor(units_.size(), [&](std::size_t index) {
    Unit& unit = units_[index];
    Window window;
    for (const int net : netsOfUnit[index]) {
      for (const Terminal& terminal : unit.members.emplace_back(memberFor(net, groups[net])).terminals) {
        if (!terminal.seeds.empty()) window.include(terminal.seeds.front().site);
      }
    }
    unit.span = std::max(0, window.right - window.left + window.bottom - window.top);
    if (unit.members.size() == 2) couple(field_, unit);
  });
  const Lattice& lattice = field_.lattice();
  facts_ = {.nets = units_.size(),
            .resources = field_.terrain().size(),
            .unitCost = straightCost,
            .costPerLength = straightCost * geo::real(geo::kMillimetre) / geo::real(lattice.pitch()),
            .dearestStep = impassable,
            .longestPath = lattice.columns() + lattice.rows(),
            .castsShadows = true};
}

Member BoardFabric::memberFor(int net, const std::vector<const pcb::Group*>& groups) const {
  Member member{.net = net, .traveller = field_.travellerFor(net), .groups = groups};
  for (const pcb::Group* group : groups) member.terminals.push_back(terminalOf(field_, *group));
  return member;
}

std::unique_ptr<Searcher> BoardFabric::searcher() const { return std::make_unique<BoardSearcher>(*this); }

std::vector<Tree> BoardFabric::treesOf(NetId net, const Route& route) const {
  std::vector<Tree> trees;
  std::span<const StepId> words = route.steps;
  for (const Member& member : unit(net).members) {
    trees.push_back(Tree::decode(field_.lattice(), static_cast<int>(member.terminals.size()), words));
  }
  return trees;
}

Route BoardFabric::routeOf(NetId net, const std::vector<Tree>& trees) const {
  const Unit& of = unit(net);
  Route route;
  for (std::size_t i = 0; i < trees.size(); ++i) {
    const Member& member = of.members[i];
    trees[i].encode(field_.lattice(), route.steps);
    route.open += trees[i].open();
    for (const Path& path : trees[i].paths()) {
      if (path.side != 0 && of.coupling) {
        route.cost += costOf(field_.terrain(), of.coupling->traveller, centreOf(path));
      } else {
        route.cost += costOf(field_.terrain(), member.traveller, member.terminals, trees[i], path) *
                      (of.coupling ? apartWeight : 1);
      }
    }
  }
  return route;
}

PlaceSet& BoardFabric::scratch() const {
  std::optional<PlaceSet>& set = scratch_[threadSlot()];
  if (!set) set.emplace(field_.terrain().size());
  set->truncate();
  return *set;
}

void BoardFabric::addUses(const std::vector<Tree>& trees, PlaceSet& load) const {
  for (const Tree& tree : trees) {
    for (const Path& path : tree.paths()) forEachUse(path, [&](std::uint32_t place) { load.insert(place); });
  }
}

void BoardFabric::uses(NetId net, const Route& route, std::vector<Use>& uses) const {
  PlaceSet& load = scratch();
  addUses(treesOf(net, route), load);
  for (const std::uint32_t place : load.members()) uses.push_back({ResourceId{place}, 1});
}

void BoardFabric::shadows(NetId net, const Route& route, std::vector<ResourceId>& shadows) const {
  PlaceSet& load = scratch();
  addUses(treesOf(net, route), load);
  const std::size_t used = load.members().size();
  load.truncate();
  addLoad(net, route, load);
  for (const std::uint32_t place : std::span(load.members()).subspan(used))
    shadows.push_back(ResourceId{place});
}

void BoardFabric::addShadow(Profile profile, int layer, std::span<const Point> corners,
                            PlaceSet& load) const {
  const Terrain& terrain = field_.terrain();
  const bool via = terrain.isVia(profile);
  const auto profiles = static_cast<Profile>(field_.outfits().sizes().size());
  for (Profile to = 0; to < profiles; ++to) {
    for (int on = via ? 0 : layer; on <= (via ? field_.lattice().layers() - 1 : layer); ++on) {
      const Coord reach = field_.reach(profile, to, on);
      if (reach == 0) continue;
      // A via stands only where all its layers agree on the node's position, so any of them will do.
      castShadow(terrain, to, on, corners, reach, load);
      if (terrain.isVia(to)) break;
    }
  }
}

void BoardFabric::addLoad(NetId net, const Route& route, PlaceSet& load) const {
  Memo& memo = memos_[idx(net)];
  const std::scoped_lock lock(memo.mutex);
  auto& [recent, older] = memo.entries;
  if (recent.steps != route.steps) std::swap(recent, older);
  if (recent.steps == route.steps) {
    for (const std::uint32_t place : recent.load) load.insert(place);
    return;
  }
  castLoad(unit(net), treesOf(net, route), load);
  recent = {route.steps, load.members()};
}

void BoardFabric::castLoad(const Unit& unit, const std::vector<Tree>& trees, PlaceSet& load) const {
  const auto cast = [&](Profile profile, int layer, std::span<const Point> corners) {
    addShadow(profile, layer, corners, load);
  };
  addUses(trees, load);
  for (const Tree& tree : trees) {
    for (const Path& path : tree.paths()) {
      if (path.side == 0 || !unit.coupling) {
        forEachPiece(path.steps, cast);
        continue;
      }
      forEachPiece(centreOf(path), cast);
      const std::vector<Point> strand = strandOf(*unit.coupling, path);
      const Profile single = field_.outfits().ofNet(unit.members[0].net).track;
      const Site first = path.steps.front().site;
      cast(single, first.layer, std::array{field_.lattice().position(first), strand.front()});
      cast(single, first.layer, std::array{field_.lattice().position(path.steps.back().site), strand.back()});
    }
  }
}

std::vector<Point> BoardFabric::strandOf(const Coupling& coupling, const Path& path) const {
  const pcb::Rules& rules = field_.brief().rules();
  const pcb::Pair& pair = rules.board().pairs[coupling.pair];
  const int layer = field_.boardLayer(path.steps.front().site.layer);
  const double offset =
      path.side *
      (geo::real(rules.pairWidth(pair, layer) + rules.pairGap(pair, layer).preferred) / 2 + strandMargin);
  std::vector<Point> strand;
  forEachPiece(centreOf(path), [&](Profile, int, std::span<const Point> centre) {
    for (std::size_t i = 0; i < centre.size(); ++i) {
      const Point in = i > 0 ? centre[i] - centre[i - 1] : centre[1] - centre[0];
      const Point out = i + 1 < centre.size() ? centre[i + 1] - centre[i] : in;
      const Point mean = geo::withLength(in, geo::kMillimetre) + geo::withLength(out, geo::kMillimetre);
      const double halfTurnCosine = geo::length(mean) / (2 * geo::kMillimetre);
      strand.push_back(centre[i] + geo::withLength(geo::perpendicular(mean), offset / halfTurnCosine));
    }
  });
  return strand;
}

std::string BoardFabric::netName(NetId net) const {
  std::string name;
  for (const Member& member : unit(net).members) {
    name += (name.empty() ? "" : " and ") + field_.brief().board().nets[member.net].name;
  }
  return name;
}

std::string BoardFabric::resourceName(ResourceId resource) const {
  const Terrain& terrain = field_.terrain();
  const Site site = terrain.siteOf(idx(resource));
  const bool via = idx(resource) >= terrain.base(terrain.trackProfiles());
  return (via ? "via" : field_.brief().board().layers[field_.boardLayer(site.layer)].name) + " at " +
         pcb::describe(field_.lattice().position(site));
}

}  // namespace tollway::lattice
