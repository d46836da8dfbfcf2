#include "engine/board/grid/board_fabric.hpp"

#include "engine/base/parallel.hpp"
#include "engine/board/grid/coupling.hpp"

namespace tollway::lattice {
namespace {

/// Where a pair's nets run apart, their tracks cost this many times as much.
constexpr int apartWeight = 2;
/// What one net is longer by has to be meandered into the other, which uncouples still more.
constexpr double skewWeight = 3;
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
            .costPerLength = straightCost * geo::real(geo::millimetre) / geo::real(lattice.pitch()),
            .maxStepCost = impassable,
            .longestPath = lattice.columns() + lattice.rows(),
            .castsShadows = true};
}

void BoardFabric::recost() {
  for (Unit& unit : units_) {
    for (Member& member : unit.members) member.traveller = field_.travellerFor(member.net);
    if (unit.coupling) couple(field_, unit);
  }
}

Member BoardFabric::memberFor(int net, const std::vector<const pcb::Group*>& groups) const {
  Member member{.net = net, .traveller = field_.travellerFor(net), .groups = groups};
  for (const pcb::Group* group : groups) member.terminals.push_back(terminalOf(field_, *group));
  return member;
}

/// A pair cannot follow a guide, but finds its old way as the one that the others have left.
std::int64_t BoardFabric::priority(NetId net) const {
  return unit(net).span + (unit(net).coupling && !guide_.tracks.empty() ? 2 * Lattice::mostLines : 0);
}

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
  for (const Tree& tree : trees) {
    tree.encode(field_.lattice(), route.steps);
    route.open += tree.open();
  }
  route.cost = costOf(of, trees) << (of.coupling ? Coupling::precedence : 0);
  return route;
}

Cost BoardFabric::costOf(const Unit& unit, const std::vector<Tree>& trees) const {
  Cost cost = 0;
  for (std::size_t i = 0; i < trees.size(); ++i) {
    const Member& member = unit.members[i];
    for (const Path& path : trees[i].paths()) {
      if (path.side == 0 || !unit.coupling) {
        cost += lattice::costOf(field_.terrain(), member.traveller, member.terminals, trees[i], path) *
                (unit.coupling ? apartWeight : 1);
      } else if (i == 0) {
        cost += lattice::costOf(field_.terrain(), unit.coupling->traveller, centreOf(path));
      }
    }
  }
  if (!unit.coupling) return cost;
  const double skew = std::abs(lengthOf(unit, 0, trees[0]) - lengthOf(unit, 1, trees[1]));
  return cost + field_.costOfLength(skewWeight * skew);
}

double BoardFabric::lengthOf(const Unit& unit, std::size_t member, const Tree& tree) const {
  const Lattice& lattice = field_.lattice();
  const pcb::Board& board = field_.brief().board();
  double length = 0;
  const auto add = [&](std::span<const Point> corners) {
    for (std::size_t i = 1; i < corners.size(); ++i) length += geo::distance(corners[i - 1], corners[i]);
  };
  for (const Path& path : tree.paths()) {
    if (path.side != 0 && unit.coupling) {
      const std::vector<Point> strand = strandOf(*unit.coupling, path);
      add(strand);
      add(std::array{lattice.position(path.steps.front().site), strand.front()});
      add(std::array{lattice.position(path.steps.back().site), strand.back()});
      continue;
    }
    forEachPiece(path.steps, [&](Profile, int, std::span<const Point> corners) { add(corners); });
    const auto depth = [&](std::size_t i) {
      return board.layers[field_.boardLayer(path.steps[i].site.layer)].depth;
    };
    for (std::size_t i = 1; board.limits.viaHeightInLength && i < path.steps.size(); ++i)
      length += geo::real(std::abs(depth(i) - depth(i - 1)));
    for (const int end : {0, 1}) {
      if (!tree.isTerminal(path.ends[end])) continue;
      const Site site = (end == 0 ? path.steps.front() : path.steps.back()).site;
      length += unit.members[member].terminals[path.ends[end]].entryCost(site) * geo::real(lattice.pitch()) /
                straightCost;
    }
  }
  return length;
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
      const Point mean = geo::withLength(in, geo::millimetre) + geo::withLength(out, geo::millimetre);
      const double halfTurnCosine = geo::length(mean) / (2 * geo::millimetre);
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
