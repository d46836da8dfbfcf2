#include "engine/board/optimise/stitching.hpp"

#include <bit>
#include <map>

#include "engine/base/words.hpp"

namespace tollway::pcb {
namespace {

constexpr Coord stitchMargin = geo::micrometre;
/// A ground via further than this from a pair's via does little for it.
constexpr Coord returnReach = 2 * geo::millimetre;
/// Between the rings of places that are tried around a pair's via.
constexpr Coord returnStep = 100 * geo::micrometre;
constexpr int returnBearings = 16;

/// Places vias of one net where its pours can take them.
class Stitcher {
 public:
  Stitcher(Obstacles& obstacles, const Wiring& wiring, BoardNetId net)
      : obstacles_(obstacles), firstIndex_(static_cast<int>(wiring.vias.size())), net_(net) {
    const std::vector<ViaType> types = obstacles.rules().viaTypes(net);
    if (types.empty()) return;
    type_ = types.front();
    for (const Fill& fill : wiring.fills) {
      if (obstacles.rules().board().zones[fill.zone].net != net || !hasLayer(type_.layers(), fill.layer))
        continue;
      pours_.push_back({&fill, geo::PolygonIndex(std::span(&fill.polygon, 1))});
      bounds_.include(pours_.back().area.bounds());
    }
  }

  const Box& bounds() const { return bounds_; }
  Coord diameter() const { return type_.diameter; }
  std::vector<Via> vias() const { return vias_; }

  bool hasViaWithin(Point at, Coord reach) const {
    return obstacles_.any(
        Box{at, at}.grown(reach), everyLayer,
        [&](const Item& item) {
          return item.net == net_ && (item.kind == ItemKind::via || item.kind == ItemKind::throughPad) &&
                 geo::distance(item.shape, at) <= geo::real(reach);
        });
  }

  bool place(Point at) {
    LayerMask joined = 0;
    bool live = false;
    for (const IndexedFill& pour : pours_) {
      if (!pour.area.contains(at)) continue;
      joined |= layerBit(pour.fill->layer);
      live = live || !pour.fill->isolated;
    }
    const Via via{at, type_, net_};
    if (!live || std::popcount(joined) < 2 || !obstacles_.fits(via, stitchMargin) || touchesPad(via))
      return false;
    obstacles_.add(via, firstIndex_ + static_cast<int>(vias_.size()));
    vias_.push_back(via);
    return true;
  }

 private:
  struct IndexedFill {
    const Fill* fill;
    geo::PolygonIndex area;
  };

  bool touchesPad(const Via& via) const {
    const Shape ring = via.shape();
    return obstacles_.any(geo::boundsOf(ring), everyLayer,
                          [&](const Item& item) { return item.isPad() && geo::touches(item.shape, ring); });
  }

  Obstacles& obstacles_;
  int firstIndex_;
  BoardNetId net_;
  ViaType type_;
  std::vector<IndexedFill> pours_;
  Box bounds_;
  std::vector<Via> vias_;
};

void placeReturnVia(Stitcher& stitcher, Point near) {
  for (Coord radius = stitcher.diameter(); radius <= returnReach; radius += returnStep) {
    for (int bearing = 0; bearing < returnBearings; ++bearing)
      if (stitcher.place(near + geo::rotated({radius, 0}, 360.0 * bearing / returnBearings))) return;
  }
}

}  // namespace

BoardNetId groundNet(const Board& board) {
  std::map<BoardNetId, std::pair<bool, double>> claims;
  for (const Zone& zone : board.zones) {
    if (zone.net == noNet) continue;
    claims[zone.net].first =
        matchesAny({"*gnd*", "*ground*", "*vss*", "0v"}, lowercase(board.nets[zone.net].name));
    claims[zone.net].second += geo::areaOf(zone.outline) * std::popcount(zone.layers);
  }
  const auto best = std::ranges::max_element(claims, {}, [](const auto& claim) { return claim.second; });
  return best == claims.end() ? noNet : best->first;
}

std::vector<Via> stitchingVias(Obstacles& obstacles, const Wiring& wiring, BoardNetId net, Coord pitch) {
  Stitcher stitcher(obstacles, wiring, net);
  const Box& bounds = stitcher.bounds();
  if (bounds.empty()) return {};
  pitch = std::max(pitch, 2 * stitcher.diameter());
  const auto first = [&](Coord low, Coord extent) {
    return low + (extent % pitch + (extent < pitch ? 0 : pitch)) / 2;
  };
  for (Coord y = first(bounds.low.y, bounds.height()); y < bounds.high.y; y += pitch) {
    for (Coord x = first(bounds.low.x, bounds.width()); x < bounds.high.x; x += pitch)
      if (!stitcher.hasViaWithin({x, y}, pitch / 2)) stitcher.place({x, y});
  }
  return stitcher.vias();
}

std::vector<Via> returnVias(Obstacles& obstacles, const Wiring& wiring, BoardNetId ground) {
  Stitcher stitcher(obstacles, wiring, ground);
  if (stitcher.bounds().empty()) return {};
  for (const Via& via : wiring.vias)
    if (via.source == none && obstacles.rules().pairOf(via.net) != none &&
        !stitcher.hasViaWithin(via.at, returnReach))
      placeReturnVia(stitcher, via.at);
  return stitcher.vias();
}

}  // namespace tollway::pcb
