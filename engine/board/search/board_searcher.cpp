#include "engine/board/search/board_searcher.hpp"

#include <bit>

namespace tollway::pcb {
namespace {

/// The A* weight, over `plainWeight`, while negotiating and while polishing.
constexpr int negotiationWeight = 24;
constexpr int polishWeight = 18;
constexpr int negotiationStepsPerWeight = 16;
constexpr int polishStepsPerWeight = 40;
/// Until negotiation stalls, one search in so many may leave a conflict by way of a plane.
constexpr std::uint64_t planeTurn = 6;
/// A pair can only move as a whole, which is much work, so in every other round the other net has to.
constexpr std::uint64_t pairTurn = 2;
/// A pair that is not yet whole pays for a skew that it may lose, so it may pass its old price by that over
/// this.
constexpr int pairSlackShare = 8;
/// A path is no detour if it is longer than the straight way by less than that over this.
constexpr int detourShare = 5;
/// From this depth, a net with few enough terminals is also offered a whole new tree.
constexpr int freshDepth = 2;
constexpr std::size_t maxFreshTerminals = 4;
/// How far to each side of a conflict a path is ripped up, in track spacings, and how often that may double.
constexpr int shortestStretchReach = 16;
constexpr int maxDoublings = 3;
/// Until negotiation stalls, a net of a bus leaves its corridor for no more track spacings than these.
constexpr int longestBusDetour = 40;
/// A first route pays this much for each node that is further from its guide than so many pitches, and stays
/// within so many track spacings of it if it can.
constexpr int offGuideToll = 4 * straightCost;
constexpr double narrowBand = 0.55;
constexpr double wideBand = 1.5;

}  // namespace

std::unique_ptr<Searcher> SearchedBoard::searcher() const {
  std::optional<BoardTreeSearch>& search = searches_[threadSlot()];
  if (!search) search.emplace(grid().blockages());
  return std::make_unique<BoardSearcher>(*this, *search);
}

BoardSearcher::BoardSearcher(const BoardFabric& fabric, BoardTreeSearch& search)
    : fabric_(fabric),
      grid_(fabric.grid()),
      search_(search),
      earlierWork_(search.expansions()),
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
    const std::optional<Corridor> corridor =
        current.steps.empty() ? fabric_.corridorOf(*unit_) : std::nullopt;
    SearchContext context = contextOf(0, fresh);
    context.corridor = corridor ? &*corridor : nullptr;
    search_.connect(context, fresh[0]);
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
  const bool pairsTurn = request.scope != Scope::Blamed || request.sweep % pairTurn == 0;
  const bool mayRestart =
      unit_->coupling ? pairsTurn
                      : request.depth >= freshDepth && terminals > 2 && terminals <= maxFreshTerminals;
  if (mayRestart && std::ranges::any_of(trees, needsRipUp)) {
    const Cost price = priceOf(trees);
    std::vector<BoardTree> fresh =
        unit_->coupling && current.open == 0 ? routePair(price + price / pairSlackShare) : freshTrees();
    if (!fresh.empty() && priceOf(fresh) < price) {
      trees = std::move(fresh);
      changed = true;
    }
  }
  if (changed && unit_->global.inBus && (request.scope == Scope::Whole || request.depth == 0)) {
    const int slack = request.scope == Scope::Whole ? 0 : grid_.cellsIn(longestBusDetour);
    changed = stepsOffCorridor(trees) <= stepsOffCorridor(fabric_.treesOf(net, current)) + slack;
  }
  if (changed) found = fabric_.routeOf(net, trees);
  return changed;
}

std::ptrdiff_t BoardSearcher::stepsOffCorridor(const std::vector<BoardTree>& trees) const {
  const std::optional<Corridor> corridor = fabric_.corridorOf(*unit_);
  if (!corridor) return 0;
  std::ptrdiff_t count = 0;
  for (const BoardPath& path : trees.front().paths()) {
    count += std::ranges::count_if(
        path.steps, [&](const GridStep& step) { return !corridor->holds[corridor->cells.of(step.site)]; });
  }
  return count;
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

/// Small detours are not worth a search, as they are pulled tight afterwards.
bool BoardSearcher::mayGain(const BoardPath& path) const {
  const auto isVia = [&](const GridStep& step) { return grid_.blockages().isVia(step.wireType); };
  const GridSite from = path.siteAt(0);
  const GridSite to = path.siteAt(1);
  const int direct = std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
  return std::ranges::any_of(std::span(path.steps).subspan(1), isVia) ||
         unit_->members[0].terminals.size() > 2 ||
         std::ssize(path.steps) > direct + direct / detourShare + grid_.cellsIn(2);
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
      path.pending = path.side == 0 && wanted(path, request_->scope) &&
                     (request_->scope != Scope::Whole || mayGain(path));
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
      .stepsPerWeight = request_->scope == Scope::Whole ? polishStepsPerWeight : negotiationStepsPerWeight,
      .crossesPlanes =
          request_->scope == Scope::Blamed && (request_->depth > 0 || request_->salt % planeTurn == 1)};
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
  const BoardLattice& lattice = grid_.lattice();
  const Window near = lattice.grown(window, grid_.cellsIn(4));
  const Box nearBox{lattice.unnudged(GridSite::at(near.left, near.top, 0)),
                    lattice.unnudged(GridSite::at(near.right, near.bottom, 0))};
  std::vector<ShadowReach> reaches;
  const auto bar = [&](const WireType& wire, GridLayer layer, std::span<const Point> corners) {
    const auto isFar = [&](std::size_t i) { return !nearBox.meets(Box::around(corners[i], corners[i + 1])); };
    while (corners.size() > 2 && isFar(0)) corners = corners.subspan(1);
    while (corners.size() > 2 && isFar(corners.size() - 2)) corners = corners.first(corners.size() - 1);
    if (!nearBox.meets(geo::boundsOf(corners))) return;
    const GridLayerMask layers = wire.isVia() ? grid_.layersAmong(wire.via.layers()) : 1U << layer;
    for (const GridLayer on : lattice.layerIds()) {
      reaches.clear();
      const auto add = [&](WireTypeId to) {
        const Coord reach =
            reachBetween(rules, wire, partner.net, wireTypes.at(to), member.net, grid_.boardLayer(on));
        reaches.push_back({to, std::max(reach, lattice.pitch() * 3 / 4)});
      };
      for (const TrackOption& track : member.costModel.tracks)
        if ((layers >> on & 1) != 0) add(track.wireType);
      for (const ViaOption& via : member.costModel.vias)
        if (on == std::clamp(layer, via.top, via.bottom)) add(via.wireType);
      if (!reaches.empty()) castShadows(grid_.blockages(), on, corners, reaches, barred_);
    }
  };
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
