#include "engine/fabric/lattice/board_searcher.hpp"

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
constexpr int shortestStretchReach = 48;
constexpr int mostDoublings = 6;
/// How far a first route may stray from its guide: at first in pitches, and failing that in track spacings.
constexpr double narrowLane = 0.75;
constexpr double wideLane = 1.5;

}  // namespace

BoardSearcher::BoardSearcher(const BoardFabric& fabric)
    : fabric_(fabric),
      field_(fabric.field()),
      search_(field_.terrain()),
      own_(field_.terrain().size()),
      barred_(field_.terrain().size()) {}

bool BoardSearcher::reroute(NetId net, const Route& current, const Request& request, Route& found) {
  unit_ = &fabric_.unit(net);
  request_ = &request;
  tariff_.emplace(request.tolls, own_, barred_);
  std::vector<Tree> trees = fabric_.treesOf(net, current);
  own_.truncate();
  fabric_.addLoad(net, current, own_);

  const auto freshTrees = [&] {
    if (unit_->coupling) return routePair();
    std::vector<Tree> fresh = bareTrees();
    for (const double reach :
         {narrowLane * geo::real(field_.lattice().pitch()), wideLane * geo::real(field_.spacing())}) {
      if (current.steps.empty() && fresh[0].open() > 0)
        followGuide(unit_->members[0], fresh[0], geo::nearest(reach));
    }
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
    if (priceOf(net, fresh) < priceOf(net, trees)) {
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

Cost BoardSearcher::priceOf(NetId net, const std::vector<Tree>& trees) const {
  const Route route = fabric_.routeOf(net, trees);
  Cost price = route.cost + route.open * (infiniteCost >> 20);
  for (const Tree& tree : trees) {
    for (const Path& path : tree.paths()) {
      if (path.side >= 0)
        fabric_.forEachUse(path, [&](std::uint32_t place) { price += tariff_->toll(place); });
    }
  }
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
                barred_.truncate();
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

/// Makes what connections it can in a lane along the net's wiring in the guide.
void BoardSearcher::followGuide(const Member& member, Tree& tree, Coord reach) {
  barred_.truncate();
  for (const pcb::Track& track : fabric_.guide().tracks) {
    const std::uint32_t layers = track.net == member.net ? field_.layersAmong(pcb::layerBit(track.layer)) : 0;
    if (layers == 0) continue;
    for (const TrackOption& option : member.traveller.tracks) {
      castShadow(field_.terrain(), option.profile, std::countr_zero(layers), std::array{track.a, track.b},
                 reach, barred_);
    }
  }
  for (const pcb::Via& via : fabric_.guide().vias) {
    if (via.net != member.net) continue;
    for (const ViaOption& option : member.traveller.vias) {
      castShadow(field_.terrain(), option.profile, option.top, std::array{via.at}, reach, barred_);
    }
  }
  if (barred_.members().empty()) return;
  const Tariff confined(request_->tolls, own_, barred_, Tariff::Bar::AllOthers);
  const Journey free = journeyOf(0, {});
  search_.connect({member.traveller, member.terminals, confined, free.margin, free.greed}, tree);
}

}  // namespace tollway::lattice
