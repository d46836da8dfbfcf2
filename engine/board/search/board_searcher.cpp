#include "engine/board/search/board_searcher.hpp"

#include <bit>

namespace tollway::lattice {
namespace {

/// The estimate's weight while negotiating, and while polishing.
constexpr int hastyGreed = 24;
constexpr int carefulGreed = 18;
constexpr int hastyStepsPerGreed = 16;
constexpr int carefulStepsPerGreed = 40;
/// From this depth, a net with few enough terminals is also offered a whole new tree.
constexpr int freshDepth = 2;
constexpr std::size_t mostFreshTerminals = 12;
/// How far to each side of a conflict a path is taken up, in track spacings, and how often that may double.
constexpr int shortestStretchReach = 16;
constexpr int mostDoublings = 7;
/// A first route pays this much for each node that is further from its guide than so many pitches, and stays
/// within so many track spacings of it if it can.
constexpr int strayToll = 4 * straightCost;
constexpr double narrowLane = 0.55;
constexpr double wideLane = 1.5;

}  // namespace

BoardSearcher::BoardSearcher(const BoardFabric& fabric)
    : fabric_(fabric),
      field_(fabric.field()),
      search_(field_.terrain()),
      own_(field_.terrain().size()),
      barred_(field_.terrain().size()),
      lane_(field_.terrain().size()) {}

bool BoardSearcher::reroute(NetId net, const Route& current, const Request& request, Route& found) {
  unit_ = &fabric_.unit(net);
  request_ = &request;
  tariff_.emplace(request.tolls, own_, barred_);
  if (unit_->coupling && request.tolls.weights().priced) tariff_->discount(Coupling::precedence);
  std::vector<Tree> trees = fabric_.treesOf(net, current);
  own_.clear();
  fabric_.addLoad(net, current, own_);

  const auto freshTrees = [&] {
    const bool guided = current.steps.empty() && !fabric_.guide().tracks.empty();
    if (unit_->coupling) return guided ? routePairAlongGuide() : routePair();
    std::vector<Tree> fresh = bareTrees();
    if (guided) followGuide(unit_->members[0], fresh[0]);
    search_.connect(journeyOf(0, fresh), fresh[0]);
    return fresh;
  };
  if (request.scope == Scope::Fresh) {
    trees = freshTrees();
    if (request.depth > 0) improve(trees);
    found = fabric_.routeOf(net, trees);
    return true;
  }
  bool changed = improve(trees);
  const auto troubled = [&](const Tree& tree) {
    return std::ranges::any_of(tree.paths(), [&](const Path& path) { return wanted(path, request.scope); });
  };
  const std::size_t terminals = unit_->members[0].terminals.size();
  const bool renewable =
      unit_->coupling || (request.depth >= freshDepth && terminals > 2 && terminals <= mostFreshTerminals);
  if (renewable && std::ranges::any_of(trees, troubled)) {
    std::vector<Tree> fresh = freshTrees();
    if (priceOf(fresh) < priceOf(trees)) {
      trees = std::move(fresh);
      changed = true;
    }
  }
  if (changed) found = fabric_.routeOf(net, trees);
  return changed;
}

std::vector<Tree> BoardSearcher::bareTrees() const {
  std::vector<Tree> trees;
  for (const Member& member : unit_->members) trees.emplace_back(static_cast<int>(member.terminals.size()));
  return trees;
}

/// Cost and tolls.
Cost BoardSearcher::outlayOf(const std::vector<Tree>& trees) const {
  Cost outlay = fabric_.costOf(*unit_, trees);
  for (const Tree& tree : trees) {
    for (const Path& path : tree.paths()) {
      if (path.side >= 0)
        fabric_.forEachUse(path, [&](std::uint32_t place) { outlay += tariff_->toll(place); });
    }
  }
  return outlay;
}

Cost BoardSearcher::priceOf(const std::vector<Tree>& trees) const {
  Cost price = outlayOf(trees);
  for (const Tree& tree : trees) price += tree.open() * (infiniteCost >> 20);
  return price;
}

bool BoardSearcher::wanted(const Path& path, Scope scope) const {
  bool found = scope == Scope::Whole || scope == Scope::Fresh;
  fabric_.forEachUse(path, [&](std::uint32_t place) {
    found = found || (scope == Scope::Blamed ? tariff_->blames(place) : tariff_->toll(place) > 0);
  });
  return found;
}

bool BoardSearcher::improve(std::vector<Tree>& trees) {
  bool changed = false;
  for (std::size_t member = 0; member < trees.size(); ++member) {
    if (request_->scope == Scope::Blamed) {
      // Now and then a longer stretch, or the whole path, gets the chance to go another way.
      const int doublings = std::min(std::countr_zero(request_->salt) + request_->depth, mostDoublings);
      const auto reach =
          static_cast<int>((shortestStretchReach << doublings) * field_.spacing() / field_.lattice().pitch());
      changed = search_.exchangeAtConflicts(journeyOf(member, trees), trees[member], reach + 1) || changed;
      continue;
    }
    for (Path& path : trees[member].paths()) path.pending = path.side == 0 && wanted(path, request_->scope);
    changed = search_.exchangePending(journeyOf(member, trees), trees[member]) || changed;
  }
  return changed;
}

Journey BoardSearcher::journeyOf(std::size_t member, const std::vector<Tree>& trees) {
  const Member& own = unit_->members[member];
  return {.traveller = own.traveller,
          .terminals = own.terminals,
          .tariff = *tariff_,
          .margin = static_cast<int>(request_->margin * field_.spacing() / field_.lattice().pitch()),
          .greed = request_->scope == Scope::Whole ? carefulGreed : hastyGreed,
          .prepare =
              [this, member, &own, &trees](const Window& window) {
                barred_.clear();
                barOwnVias(own, trees[member], window);
                if (trees.size() == 2) barOwnStrands(own, trees[member]);
                if (trees.size() == 2) barPartner(own, unit_->members[1 - member], trees[1 - member], window);
              },
          .stepsPerGreed = request_->scope == Scope::Whole ? carefulStepsPerGreed : hastyStepsPerGreed};
}

/// Holes must keep apart even within a net, where the ledger sees no conflict.
void BoardSearcher::barOwnVias(const Member& member, const Tree& tree, const Window& window) {
  const Outfits& outfits = field_.outfits();
  for (const Path& path : tree.paths()) {
    if (!path.window.meets(window)) continue;
    for (const Step& step : std::span(path.steps).subspan(1)) {
      if (!field_.terrain().isVia(step.profile) || !window.contains(step.site)) continue;
      const pcb::ViaType& type = outfits.size(step.profile).via;
      const std::array at{field_.lattice().position(step.site)};
      for (const ViaOption& via : member.traveller.vias) {
        const pcb::ViaType& other = outfits.size(via.profile).via;
        const Coord apart = std::max(field_.brief().rules().viaPitch(member.net, type, member.net, other),
                                     (type.drill + other.drill) / 2 + 1);
        castShadow(field_.terrain(), via.profile, via.top, at, apart, barred_);
      }
    }
  }
}

/// Nor does the ledger see one between the nets of a pair.
void BoardSearcher::barPartner(const Member& member, const Member& partner, const Tree& tree,
                               const Window& window) {
  const pcb::Rules& rules = field_.brief().rules();
  const Outfits& outfits = field_.outfits();
  const auto bar = [&](const Size& size, int layer, std::span<const Point> corners) {
    const auto cast = [&](Profile to, int on) {
      const Coord reach =
          reachBetween(rules, size, partner.net, outfits.size(to), member.net, field_.boardLayer(on));
      castShadow(field_.terrain(), to, on, corners, std::max(reach, field_.lattice().pitch() * 3 / 4),
                 barred_);
    };
    const std::uint32_t layers = size.isVia() ? field_.layersAmong(size.via.layers()) : 1U << layer;
    for (int on = 0; on < field_.lattice().layers(); ++on) {
      if ((layers >> on & 1) == 0) continue;
      for (const TrackOption& track : member.traveller.tracks) cast(track.profile, on);
    }
    for (const ViaOption& via : member.traveller.vias)
      cast(via.profile, std::clamp(layer, via.top, via.bottom));
  };
  const Window near =
      field_.lattice().grown(window, static_cast<int>(4 * field_.spacing() / field_.lattice().pitch()));
  for (const Path& path : tree.paths()) {
    if (!path.window.meets(near)) continue;
    if (path.side == 0 || !unit_->coupling) {
      fabric_.forEachPiece(path.steps, [&](Profile profile, int layer, std::span<const Point> corners) {
        bar(outfits.size(profile), layer, corners);
      });
      continue;
    }
    const int layer = path.steps.front().site.layer;
    const std::vector<Point> strand = fabric_.strandOf(*unit_->coupling, path);
    Size size = outfits.size(outfits.ofNet(partner.net).track);
    bar(size, layer, std::array{field_.lattice().position(path.steps.front().site)});
    bar(size, layer, std::array{field_.lattice().position(path.steps.back().site)});
    size.widths[field_.boardLayer(layer)] =
        rules.pairWidth(rules.board().pairs[unit_->coupling->pair], field_.boardLayer(layer));
    bar(size, layer, strand);
  }
}

/// Adds the places within `reach` of the net's wiring in the guide.
void BoardSearcher::markGuide(int net, const Traveller& traveller, Coord reach, bool sameSize,
                              PlaceSet& lane) const {
  for (const pcb::Track& track : fabric_.guide().tracks) {
    const std::uint32_t layers = track.net == net ? field_.layersAmong(pcb::layerBit(track.layer)) : 0;
    if (layers == 0) continue;
    for (const TrackOption& option : traveller.tracks) {
      const bool wider = field_.outfits().size(option.profile).widths[track.layer] > track.width;
      if (sameSize && wider && &option != &traveller.tracks.back()) continue;
      castShadow(field_.terrain(), option.profile, std::countr_zero(layers), std::array{track.a, track.b},
                 reach, lane, Grazing::Ignored);
    }
  }
  for (const pcb::Via& via : fabric_.guide().vias) {
    if (via.net != net) continue;
    for (const ViaOption& option : traveller.vias)
      castShadow(field_.terrain(), option.profile, option.top, std::array{via.at}, reach, lane);
  }
}

/// Makes what connections it can along the net's wiring in the guide.
void BoardSearcher::followGuide(const Member& member, Tree& tree) {
  barred_.clear();
  lane_.clear();
  markGuide(member.net, member.traveller, geo::nearest(wideLane * geo::real(field_.spacing())), false,
            barred_);
  markGuide(member.net, member.traveller, geo::nearest(narrowLane * geo::real(field_.lattice().pitch())),
            true, lane_);
  if (barred_.empty()) return;
  Tariff confined(request_->tolls, own_, barred_, Tariff::Bar::AllOthers);
  confined.favour(lane_, strayToll);
  search_.connect({member.traveller, member.terminals, confined, journeyOf(0, {}).margin}, tree);
}

std::vector<Tree> BoardSearcher::routePairAlongGuide() {
  lane_.clear();
  const Coord narrow = geo::nearest(narrowLane * geo::real(field_.lattice().pitch()));
  for (const Member& member : unit_->members) {
    markGuide(member.net, member.traveller, narrow, true, lane_);
    markGuide(member.net, unit_->coupling->traveller, narrow + field_.spacing() / 2, false, lane_);
  }
  if (!lane_.empty()) tariff_->favour(lane_, strayToll);
  return routePair();
}

}  // namespace tollway::lattice
