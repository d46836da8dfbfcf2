#include "engine/board/search/board_searcher.hpp"

#include <bit>

namespace tollway::pcb {
namespace {

/// The A* weight, over `plainWeight`, while negotiating and while polishing.
constexpr int negotiationWeight = 24;
constexpr int polishWeight = 18;
constexpr int negotiationStepsPerWeight = 16;
constexpr int polishStepsPerWeight = 40;
/// From this depth, a net with few enough terminals is also offered a whole new tree.
constexpr int freshDepth = 2;
constexpr std::size_t maxFreshTerminals = 12;
/// How far to each side of a conflict a path is ripped up, in track spacings, and how often that may double.
constexpr int shortestStretchReach = 16;
constexpr int maxDoublings = 7;
/// A first route pays this much for each node that is further from its guide than so many pitches, and stays
/// within so many track spacings of it if it can.
constexpr int offGuideToll = 4 * straightCost;
constexpr double narrowBand = 0.55;
constexpr double wideBand = 1.5;

}  // namespace

BoardSearcher::BoardSearcher(const BoardFabric& fabric)
    : fabric_(fabric),
      grid_(fabric.grid()),
      search_(grid_.blockages()),
      own_(grid_.blockages().size()),
      barred_(grid_.blockages().size()),
      guideBand_(grid_.blockages().size()) {}

bool BoardSearcher::reroute(NetId net, const Route& current, const Request& request, Route& found) {
  unit_ = &fabric_.unit(net);
  request_ = &request;
  congestion_.emplace(request.tolls, own_, barred_);
  if (unit_->coupling && request.tolls.weights().priced) congestion_->discount(Coupling::precedence);
  std::vector<BoardTree> trees = fabric_.treesOf(net, current);
  own_.clear();
  fabric_.addLoad(net, current, own_);

  const auto freshTrees = [&] {
    const bool guided = current.steps.empty() && !fabric_.guide().tracks.empty();
    if (unit_->coupling) return guided ? routePairAlongGuide() : routePair();
    std::vector<BoardTree> fresh = bareTrees();
    if (guided) followGuide(unit_->members[0], fresh[0]);
    search_.connect(contextOf(0, fresh), fresh[0]);
    return fresh;
  };
  if (request.scope == Scope::Fresh) {
    trees = freshTrees();
    if (request.depth > 0) improve(trees);
    found = fabric_.routeOf(net, trees);
    return true;
  }
  bool changed = improve(trees);
  const auto needsRipUp = [&](const BoardTree& tree) {
    return std::ranges::any_of(tree.paths(),
                               [&](const BoardPath& path) { return wanted(path, request.scope); });
  };
  const std::size_t terminals = unit_->members[0].terminals.size();
  const bool mayRestart =
      unit_->coupling || (request.depth >= freshDepth && terminals > 2 && terminals <= maxFreshTerminals);
  if (mayRestart && std::ranges::any_of(trees, needsRipUp)) {
    std::vector<BoardTree> fresh = freshTrees();
    if (priceOf(fresh) < priceOf(trees)) {
      trees = std::move(fresh);
      changed = true;
    }
  }
  if (changed) found = fabric_.routeOf(net, trees);
  return changed;
}

std::vector<BoardTree> BoardSearcher::bareTrees() const {
  std::vector<BoardTree> trees;
  for (const MemberNet& member : unit_->members)
    trees.emplace_back(static_cast<int>(member.terminals.size()));
  return trees;
}

/// The cost with the congestion cost added.
Cost BoardSearcher::costWithTolls(const std::vector<BoardTree>& trees) const {
  Cost total = fabric_.costOf(*unit_, trees);
  for (const BoardTree& tree : trees) {
    for (const BoardPath& path : tree.paths())
      if (path.side >= 0)
        fabric_.forEachUse(
            path, [&](std::uint32_t place) { total += congestion_->toll(place); });
  }
  return total;
}

Cost BoardSearcher::priceOf(const std::vector<BoardTree>& trees) const {
  Cost price = costWithTolls(trees);
  for (const BoardTree& tree : trees) price += tree.open() * (infiniteCost >> 20);
  return price;
}

bool BoardSearcher::wanted(const BoardPath& path, Scope scope) const {
  bool found = scope == Scope::Whole || scope == Scope::Fresh;
  fabric_.forEachUse(path, [&](std::uint32_t place) {
    found = found || (scope == Scope::Blamed ? congestion_->blames(place) : congestion_->toll(place) > 0);
  });
  return found;
}

bool BoardSearcher::improve(std::vector<BoardTree>& trees) {
  bool changed = false;
  for (std::size_t member = 0; member < trees.size(); ++member) {
    if (request_->scope == Scope::Blamed) {
      // Now and then a longer stretch, or the whole path, gets the chance to go another way.
      const int doublings = std::min(std::countr_zero(request_->salt) + request_->depth, maxDoublings);
      const auto reach = grid_.cellsIn(shortestStretchReach << doublings);
      changed = search_.exchangeAtConflicts(contextOf(member, trees), trees[member], reach + 1) || changed;
      continue;
    }
    for (BoardPath& path : trees[member].paths())
      path.pending = path.side == 0 && wanted(path, request_->scope);
    changed = search_.exchangePending(contextOf(member, trees), trees[member]) || changed;
  }
  return changed;
}

SearchContext BoardSearcher::contextOf(std::size_t member, const std::vector<BoardTree>& trees) {
  const MemberNet& own = unit_->members[member];
  return {
      .costModel = own.costModel,
      .terminals = own.terminals,
      .congestion = *congestion_,
      .margin = grid_.cellsIn(request_->margin),
      .astarWeight = request_->scope == Scope::Whole ? polishWeight : negotiationWeight,
      .prepare =
          [this, member, &own, &trees](const Window& window) {
            barred_.clear();
            barOwnVias(own, trees[member], window);
            if (own.costModel.branchesAtTerminals) barOwnTracks(own, trees[member], window);
            if (trees.size() == 2) barOwnStrands(own, trees[member]);
            if (trees.size() == 2) barPartner(own, unit_->members[1 - member], trees[1 - member], window);
          },
      .stepsPerWeight = request_->scope == Scope::Whole ? polishStepsPerWeight : negotiationStepsPerWeight};
}

/// Holes must keep apart even within a net, where the ledger sees no conflict.
void BoardSearcher::barOwnVias(const MemberNet& member, const BoardTree& tree, const Window& window) {
  const WireTypes& wireTypes = grid_.wireTypes();
  for (const BoardPath& path : tree.paths()) {
    if (!path.window.meets(window)) continue;
    for (const GridStep& step : std::span(path.steps).subspan(1)) {
      if (!grid_.blockages().isVia(step.wireType) || !window.contains(step.site)) continue;
      const ViaType& type = wireTypes.at(step.wireType).via;
      const std::array at{grid_.position(step.site)};
      for (const ViaOption& via : member.costModel.vias) {
        const ViaType& other = wireTypes.at(via.wireType).via;
        const Coord apart = std::max(grid_.rules().viaPitch(member.net, type, member.net, other),
                                     (type.drill + other.drill) / 2 + 1);
        castShadow(grid_.blockages(), via.wireType, via.top, at, apart, barred_);
      }
    }
  }
}

/// Tracks of one net that cross or run together meet at an angle too. They may meet only in a pad, or end to
/// end.
void BoardSearcher::barOwnTracks(const MemberNet& member, const BoardTree& tree, const Window& window) {
  const Coord pitch = grid_.lattice().pitch();
  for (const BoardPath& path : tree.paths()) {
    if (path.side != 0 || !path.window.meets(window)) continue;
    const auto isInside = [&](int end, GridSite site) {
      return tree.isTerminal(path.ends[end]) ? member.terminals[path.ends[end]].window.contains(site)
                                             : site == path.siteAt(end);
    };
    for (std::size_t i = 1; i + 1 < path.steps.size(); ++i) {
      const GridSite site = path.steps[i].site;
      if (isInside(0, site) || isInside(1, site)) continue;
      // Beside a diagonal step a path could cross without sharing a node. The ends stay open.
      const bool nearEnd = isInside(0, path.steps[i - 1].site) || isInside(1, path.steps[i + 1].site);
      for (const TrackOption& track : member.costModel.tracks) {
        castShadow(grid_.blockages(), track.wireType, site.layer, std::array{grid_.position(site)},
                   nearEnd ? pitch / 4 : pitch + pitch / 8, barred_);
      }
    }
  }
}

/// Keeps a net clear of its pair's other net. The ledger sees both as one, so it finds no conflict between
/// them.
void BoardSearcher::barPartner(const MemberNet& member, const MemberNet& partner, const BoardTree& tree,
                               const Window& window) {
  const Rules& rules = grid_.rules();
  const WireTypes& wireTypes = grid_.wireTypes();
  const auto bar = [&](const WireType& wire, GridLayer layer, std::span<const Point> corners) {
    const auto cast = [&](WireTypeId to, GridLayer on) {
      const Coord reach =
          reachBetween(rules, wire, partner.net, wireTypes.at(to), member.net, grid_.boardLayer(on));
      castShadow(grid_.blockages(), to, on, corners, std::max(reach, grid_.lattice().pitch() * 3 / 4),
                 barred_);
    };
    const GridLayerMask layers = wire.isVia() ? grid_.layersAmong(wire.via.layers()) : 1U << layer;
    for (const GridLayer on : grid_.lattice().layerIds()) {
      if ((layers >> on & 1) == 0) continue;
      for (const TrackOption& track : member.costModel.tracks) cast(track.wireType, on);
    }
    for (const ViaOption& via : member.costModel.vias)
      cast(via.wireType, std::clamp(layer, via.top, via.bottom));
  };
  const Window near = grid_.lattice().grown(window, grid_.cellsIn(4));
  for (const BoardPath& path : tree.paths()) {
    if (!path.window.meets(near)) continue;
    if (path.side == 0 || !unit_->coupling) {
      fabric_.forEachPiece(path.steps,
                           [&](WireTypeId wireType, GridLayer layer, std::span<const Point> corners) {
                             bar(wireTypes.at(wireType), layer, corners);
                           });
      continue;
    }
    const GridLayer layer = path.siteAt(0).layer;
    const std::vector<Point> strand = fabric_.strandOf(*unit_->coupling, path);
    WireType wire = wireTypes.at(wireTypes.ofNet(partner.net).track);
    bar(wire, layer, std::array{grid_.position(path.siteAt(0))});
    bar(wire, layer, std::array{grid_.position(path.siteAt(1))});
    wire.widths[grid_.boardLayer(layer)] =
        rules.pairWidth(rules.board().pairs[unit_->coupling->pair], grid_.boardLayer(layer));
    bar(wire, layer, strand);
  }
}

/// Adds the places within `reach` of the net's wiring in the guide.
void BoardSearcher::markGuide(BoardNetId net, const BoardCostModel& costModel, Coord reach, bool sameSize,
                              IndexSet& guideBand) const {
  for (const Track& track : fabric_.guide().tracks) {
    const GridLayerMask layers = track.net == net ? grid_.layersAmong(layerBit(track.layer)) : 0;
    if (layers == 0) continue;
    for (const TrackOption& option : costModel.tracks) {
      const bool wider = grid_.wireTypes().at(option.wireType).widths[track.layer] > track.width;
      if (sameSize && wider && &option != &costModel.tracks.back()) continue;
      castShadow(grid_.blockages(), option.wireType, std::countr_zero(layers), std::array{track.a, track.b},
                 reach, guideBand, Grazing::Ignored);
    }
  }
  for (const Via& via : fabric_.guide().vias) {
    if (via.net != net) continue;
    for (const ViaOption& option : costModel.vias)
      castShadow(grid_.blockages(), option.wireType, option.top, std::array{via.at}, reach, guideBand);
  }
}

/// Makes what connections it can along the net's wiring in the guide.
void BoardSearcher::followGuide(const MemberNet& member, BoardTree& tree) {
  barred_.clear();
  guideBand_.clear();
  markGuide(member.net, member.costModel, geo::nearest(wideBand * geo::real(grid_.spacing())), false,
            barred_);
  markGuide(member.net, member.costModel, geo::nearest(narrowBand * geo::real(grid_.lattice().pitch())), true,
            guideBand_);
  if (barred_.empty()) return;
  CongestionCost confined(request_->tolls, own_, barred_, CongestionCost::BarMode::AllOthers);
  confined.preferGuide(guideBand_, offGuideToll);
  search_.connect({member.costModel, member.terminals, confined, contextOf(0, {}).margin}, tree);
}

std::vector<BoardTree> BoardSearcher::routePairAlongGuide() {
  guideBand_.clear();
  const Coord narrow = geo::nearest(narrowBand * geo::real(grid_.lattice().pitch()));
  for (const MemberNet& member : unit_->members) {
    markGuide(member.net, member.costModel, narrow, true, guideBand_);
    markGuide(member.net, unit_->coupling->costModel, narrow + grid_.spacing() / 2, false, guideBand_);
  }
  if (!guideBand_.empty()) congestion_->preferGuide(guideBand_, offGuideToll);
  return routePair();
}

}  // namespace tollway::pcb
