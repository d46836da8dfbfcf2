#include "engine/board/diagnose/reach.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

namespace tollway::pcb {
namespace {

/// Finer polygons cost time, and tell apart gaps that differ by twice this.
constexpr Coord reachError = 2 * geo::micrometre;

/// Where the centre of a track or of one type of via may lie, or a piece of the net's own pour.
struct FloodArea {
  LayerMask layers = 0;
  geo::Polygon polygon;
  Box box;
  Coord radius = 0;  ///< of the copper around the centre
  ItemKind kind = ItemKind::track;
  int group = none;  ///< of a pour
  bool reached = false;
  std::optional<geo::PolygonIndex> lazyIndex;

  const geo::PolygonIndex& index() {
    if (!lazyIndex) lazyIndex.emplace(std::span(&polygon, 1));
    return *lazyIndex;
  }
};

class Flood {
 public:
  Flood(const WiredBoard& wired, const Probe& probe, const Box& window)
      : wired_(wired), probe_(probe), window_(window) {
    frame_ = {{geo::rectangle(window).core}};
    Coord size = probe.width;
    for (const ViaType& via : probe.vias) size = std::max(size, via.diameter);
    wired.obstacles.forEach(window.grown(probe.rules->maxClearance() + size), everyLayer,
                            [&](const Item& item) { items_.push_back(&item); });
    findAreas();
    for (const Item* item : items_)
      if (item->net == probe.net && item->isCopper()) ownCopper_[wired.groupOf(*item)].push_back(item);
  }

  FloodResult run(int from, int to) {
    enterGroup(from);
    while (!groups_.contains(to) && !(groupQueue_.empty() && areaQueue_.empty()))
      if (groupQueue_.empty())
        spreadFrom(*take(areaQueue_));
      else
        spreadFromGroup(take(groupQueue_));
    reach_.arrives = groups_.contains(to);
    for (FloodArea& area : areas_) {
      if (area.kind != ItemKind::track) continue;
      reach_.freeAreas.push_back({firstLayer(area.layers), std::move(area.polygon), area.reached});
    }
    return std::move(reach_);
  }

 private:
  template <class Value>
  static Value take(std::vector<Value>& queue) {
    const Value last = queue.back();
    queue.pop_back();
    return last;
  }

  void findAreas() {
    const Rules& rules = *probe_.rules;
    const geo::Region room =
        wired_.board.outline.empty() ? frame_ : geo::intersect(wired_.board.outline, frame_);
    for (const LayerId layer : wired_.board.layerIds()) {
      if (!hasLayer(probe_.layers, layer)) continue;
      const auto keepAway = [&](const Item& item) {
        return rules.trackKeepAway(probe_.net, probe_.width, layer, item);
      };
      addAreas(clearOf(room, layerBit(layer), probe_.trackRelief, keepAway),
               {.layers = layerBit(layer), .radius = probe_.width / 2, .kind = ItemKind::track});
    }
    const geo::Region viaRoom = roomForVias(room);
    for (const ViaType& via : probe_.vias) {
      const auto keepAway = [&](const Item& item) { return rules.viaKeepAway(probe_.net, via, item); };
      addAreas(clearOf(viaRoom, via.layers(), 0, keepAway),
               {.layers = via.layers(), .radius = via.diameter / 2, .kind = ItemKind::via});
    }
    for (std::size_t index = 0; index < wired_.wiring.fills.size(); ++index) {
      const Fill& fill = wired_.wiring.fills[index];
      if (wired_.board.zones[fill.zone].net != probe_.net ||
          !geo::boundsOf(fill.polygon.outer).meets(window_))
        continue;
      count({fill.polygon});
      addAreas(geo::intersect({fill.polygon}, frame_), {.layers = layerBit(fill.layer),
                                                        .kind = ItemKind::zone,
                                                        .group = wired_.connectivity.groupOfFill[index]});
    }
  }

  /// A via is only a way between tracks. Where it may stand and they may not, it must not carry the flood
  /// across.
  geo::Region roomForVias(const geo::Region& room) const {
    const auto barsOnlyTracks = [&](const Item* item) {
      return item->kind == ItemKind::keepOut && wired_.board.keepOuts[item->index].noTracks &&
             !wired_.board.keepOuts[item->index].noVias;
    };
    if (std::ranges::none_of(items_, barsOnlyTracks)) return room;
    geo::Region forTracks;
    for (const FloodArea& area : areas_) forTracks.push_back(area.polygon);
    return geo::unite(forTracks);
  }

  template <class KeepAway>
  geo::Region clearOf(const geo::Region& room, LayerMask layers, Coord relief, KeepAway keepAway) {
    geo::Region forbidden;
    for (const Item* item : items_) {
      const Coord distance = (item->layers & layers) == 0 ? unconstrained : keepAway(*item);
      if (distance == unconstrained || !geo::boundsOf(item->shape).grown(distance).meets(window_)) continue;
      const Coord margin = std::max<Coord>(0, distance - relief - reachError - proofTolerance);
      if (margin == 0 && item->shape.radius == 0 && item->shape.core.size() < 3) continue;
      append(forbidden, geo::covering(item->shape, margin, reachError));
    }
    count(room);
    count(forbidden);
    return geo::subtract(room, forbidden);
  }

  void count(const geo::Region& region) {
    for (const geo::Polygon& polygon : region) polygon.forEachSide([&](Point, Point) { ++reach_.work; });
  }

  void addAreas(geo::Region region, const FloodArea& like) {
    for (geo::Polygon& polygon : region) {
      FloodArea& area = areas_.emplace_back(like);
      area.box = geo::boundsOf(polygon.outer);
      area.polygon = std::move(polygon);
    }
  }

  void enterGroup(int group) {
    if (group == none || !groups_.insert(group).second) return;
    reach_.leaves = reach_.leaves || !window_.contains(wired_.boundsOfGroup(group).grown(probe_.width));
    groupQueue_.push_back(group);
  }

  void enter(FloodArea& area) {
    area.reached = true;
    reach_.leaves = reach_.leaves || !window_.contains(area.box.grown(area.radius + 1));
    reach_.viaFits = reach_.viaFits || area.kind == ItemKind::via;
    areaQueue_.push_back(&area);
    enterGroup(area.group);
  }

  /// Copper need only touch copper: a track does not have to end at a pad's centre.
  bool joins(FloodArea& area, int group) {
    if (area.kind == ItemKind::zone) return area.group == group;
    const Coord within = area.radius + proofTolerance;
    return std::ranges::any_of(ownCopper_[group], [&](const Item* item) {
      return (item->layers & area.layers) != 0 && geo::boundsOf(item->shape).grown(within).meets(area.box) &&
             (area.index().contains(item->shape.core[0]) || area.index().nearBoundary(item->shape, within));
    });
  }

  void spreadFromGroup(int group) {
    for (FloodArea& area : areas_)
      if (!area.reached && joins(area, group)) enter(area);
  }

  void spreadFrom(FloodArea& area) {
    for (FloodArea& other : areas_)
      if (!other.reached && other.kind != area.kind && (other.layers & area.layers) != 0 &&
          other.box.meets(area.box) && other.index().touches(area.index()))
        enter(other);
    for (const auto& [group, items] : ownCopper_)
      if (!groups_.contains(group) && joins(area, group)) enterGroup(group);
  }

  const WiredBoard& wired_;
  const Probe& probe_;
  Box window_;
  geo::Region frame_;
  std::vector<const Item*> items_;
  std::map<int, std::vector<const Item*>> ownCopper_;
  std::vector<FloodArea> areas_;
  std::set<int> groups_;
  std::vector<int> groupQueue_;
  std::vector<FloodArea*> areaQueue_;
  FloodResult reach_;
};

}  // namespace

FloodResult reachWithin(const WiredBoard& wired, const Probe& probe, int from, int to, const Box& window) {
  return Flood(wired, probe, window).run(from, to);
}

}  // namespace tollway::pcb
