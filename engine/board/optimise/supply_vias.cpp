#include "engine/board/optimise/supply_vias.hpp"

#include <bit>

namespace tollway::pcb {
namespace {

/// Between a drop's ring and its pad.
constexpr Coord farthestDrop = 1'500 * geo::micrometre;
constexpr Coord dropStep = 100 * geo::micrometre;
/// A via that is no further than this beyond the best free place serves as well.
constexpr double dropSlack = 400 * geo::micrometre;

/// Where a via could stand, and where its track would begin.
struct DropSite {
  Point from;
  Point at;
};

/// Nearest to the pad's middle first. A long pad also has sites along its sides.
std::vector<DropSite> dropSitesOf(const Pad& pad, Coord diameter) {
  const Shape& copper = pad.copper.front().shape;
  const Point sides = pad.sides();
  const Point spare{std::max<Coord>(0, sides.x - diameter) / 2, std::max<Coord>(0, sides.y - diameter) / 2};
  const Coord pitch = diameter + 2 * viaPadBerth;
  std::vector<DropSite> sites;
  const auto addRay = [&](Point from, int eighth) {
    const Point heading = geo::rotated({geo::millimetre, 0}, pad.degrees + 45.0 * eighth);
    const auto gapAt = [&](Coord length) {
      return geo::distance(copper, from + geo::withLength(heading, geo::real(length))) -
             geo::real(diameter) / 2;
    };
    // The gap grows no faster than the length, so what is missing can be skipped.
    constexpr Coord grain = dropStep / 4;
    const auto missingAt = [&](Coord length) { return viaPadBerth + geo::micrometre - gapAt(length); };
    Coord length = 0;
    for (double missing = missingAt(0); missing > 0; missing = missingAt(length))
      length += std::max<Coord>(1, static_cast<Coord>(missing) / grain) * grain;
    for (; gapAt(length) <= farthestDrop; length += dropStep)
      sites.push_back({from, from + geo::withLength(heading, geo::real(length))});
  };
  for (int eighth = 0; eighth < 8; ++eighth) addRay(pad.at, eighth);
  for (const int side : {-1, 1}) {
    for (Coord along = pitch; along <= std::max(spare.x, spare.y); along += pitch) {
      for (const int way : {0, 4}) {
        if (along <= spare.x) addRay(pad.at + geo::rotated({side * along, 0}, pad.degrees), 2 + way);
        if (along <= spare.y) addRay(pad.at + geo::rotated({0, side * along}, pad.degrees), way);
      }
    }
  }
  std::ranges::stable_sort(sites, {}, [&](const DropSite& site) { return geo::distance(site.at, pad.at); });
  return sites;
}

LayerMask trackLayersAt(const Obstacles& obstacles, const Via& via) {
  LayerMask layers = 0;
  obstacles.forEach({via.at, via.at}, via.type.layers(), [&](const Item& item) {
    if (item.net == via.net && item.kind == ItemKind::track && geo::contains(item.shape, via.at))
      layers |= item.layers;
  });
  return layers;
}

Coord clusterPitch(const Rules& rules, const Via& via) {
  return std::max(via.type.diameter + viaPadBerth, rules.viaPitch(via.net, via.type, via.net, via.type)) +
         dropStep / 4;
}

}  // namespace

void dropToPlane(ViaPlacer& placer, PadId id, int count) {
  const Pad& pad = placer.board().pads[id];
  const std::optional<ViaType> type = placer.typeFor(pad.net);
  const Box near = pad.bounds().grown(farthestDrop);
  const auto liesBeneath = [&](const ViaPlacer::Pour& pour) {
    return !hasLayer(pad.layers(), pour.fill->layer) && pour.area.bounds().meets(near);
  };
  if (!type || (type->layers() & pad.layers()) == 0 ||
      std::ranges::none_of(placer.poursOf(pad.net), liesBeneath))
    return;
  std::vector<double> held;  // how far the net's vias are from the pad's middle
  placer.obstacles().forEach(near, pad.layers(), [&](const Item& item) {
    if (item.net == pad.net && (item.kind == ItemKind::via || item.kind == ItemKind::throughPad))
      held.push_back(geo::distance(geo::boundsOf(item.shape).centre(), pad.at));
  });
  const LayerId layer = firstLayer(pad.layers());
  const Coord width = placer.obstacles().rules().trackWidth(pad.net, layer).preferred;
  for (const DropSite& site : dropSitesOf(pad, type->diameter)) {
    const double reach = geo::distance(site.at, pad.at) + dropSlack;
    if (std::ranges::count_if(held, [&](double distance) { return distance <= reach; }) >= count) return;
    const Via via{site.at, *type, pad.net};
    const std::array link{Track{site.from, site.at, width, layer, pad.net}};
    if (pad.covers(layer, site.from) && placer.admits(via, link) &&
        (placer.pouredLayersAt(via, false) & ~pad.layers()) != 0 && placer.place(via, link))
      held.push_back(0);
  }
}

Coord widestTrackAt(const Obstacles& obstacles, const Via& via) {
  Coord widest = 0;
  obstacles.forEach({via.at, via.at}, via.type.layers(), [&](const Item& item) {
    if (item.net == via.net && item.kind == ItemKind::track && geo::contains(item.shape, via.at))
      widest = std::max(widest, item.width);
  });
  return widest;
}

int viasInCluster(const Obstacles& obstacles, const Via& via, int wanted) {
  int count = 0;
  obstacles.forEach(
      Box{via.at, via.at}.grown(clusterPitch(obstacles.rules(), via) * geo::nearest(std::sqrt(wanted))),
      layerBit(via.type.top),
      [&](const Item& item) { count += item.net == via.net && item.kind == ItemKind::via ? 1 : 0; });
  return count;
}

void multiplyVia(ViaPlacer& placer, Via via, int count) {
  const Obstacles& obstacles = placer.obstacles();
  const Rules& rules = obstacles.rules();
  if (!placer.typeFor(via.net)) return;
  const LayerMask served = trackLayersAt(obstacles, via) | placer.pouredLayersAt(via, true);
  if (std::popcount(served) < 2) return;
  const Coord pitch = clusterPitch(rules, via);
  int missing = count - viasInCluster(obstacles, via, count);
  const Box room = Box{via.at, via.at}.grown(pitch * geo::nearest(std::sqrt(count)));
  std::vector<Point> cluster{via.at};
  for (std::size_t next = 0; next < cluster.size() && missing > 0; ++next) {
    // Places that the net's copper covers already come first.
    std::vector<std::pair<Via, std::vector<Track>>> choices;
    for (int eighth = 0; eighth < 8; ++eighth) {
      auto& [beside, links] = choices.emplace_back();
      beside = {cluster[next] + geo::rotated({pitch, 0}, 45.0 * eighth), via.type, via.net};
      const LayerMask covered = trackLayersAt(obstacles, beside) | placer.pouredLayersAt(beside, true);
      for (LayerMask rest = served & ~covered; rest != 0; rest &= rest - 1) {
        const Coord width =
            std::max(via.type.diameter, rules.trackWidth(via.net, firstLayer(rest)).preferred);
        links.push_back({cluster[next], beside.at, width, firstLayer(rest), via.net});
      }
    }
    std::ranges::stable_sort(choices, {}, [](const auto& choice) { return choice.second.size(); });
    for (const auto& [beside, links] : choices) {
      if (missing == 0 || !room.contains(beside.at) || !placer.place(beside, links)) continue;
      cluster.push_back(beside.at);
      --missing;
    }
  }
}

}  // namespace tollway::pcb
