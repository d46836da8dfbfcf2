#include "engine/board/grid/routing_grid.hpp"

#include <bit>

#include "engine/base/error.hpp"
#include "engine/base/parallel.hpp"
#include "engine/board/grid/rails.hpp"
#include "engine/board/grid/tree.hpp"

namespace tollway::lattice {
namespace {

/// Each place takes about 15 bytes. A board that would need more gets a coarser lattice.
constexpr double mostPlaces = 24e6;
/// A zone is a plane if it covers this share of the board.
constexpr double planeShare = 0.25;
/// Room around the parts of a board that has no outline.
constexpr Coord openMargin = 5 * geo::millimetre;

Box areaOf(const pcb::Board& board) {
  return board.outline.empty() ? pcb::boundsOf(board).grown(openMargin) : geo::boundsOf(board.outline);
}

/// The layers that may carry tracks, and those where a net to route has a pour or a surface pad.
std::vector<int> layersFor(const Brief& brief) {
  const pcb::Board& board = brief.board();
  pcb::LayerMask used = brief.trackLayers;
  const auto wanted = [&](int net) { return std::ranges::binary_search(brief.nets, net); };
  for (const pcb::Zone& zone : board.zones) used |= wanted(zone.net) ? zone.layers : 0;
  for (const pcb::Pad& pad : board.pads) used |= pad.surface && wanted(pad.net) ? pad.layers() : 0;
  std::vector<int> layers;
  for (int layer = 0; layer < board.layerCount(); ++layer) {
    if (pcb::hasLayer(used, layer) || (used == 0 && layer == 0)) layers.push_back(layer);
  }
  return layers;
}

Lattice latticeFor(const Brief& brief, const Outfits& outfits, int layers, Coord spacing) {
  if (brief.board().netCount() >= nobody - 1) throw Error("a board may have at most 65533 nets");
  const Box area = areaOf(brief.board());
  const auto vias = static_cast<int>(outfits.sizes().size()) - outfits.trackProfiles();
  const double maps = outfits.trackProfiles() * layers + vias;
  const double finest =
      std::max(std::sqrt(geo::real(area.width()) * geo::real(area.height()) * maps / mostPlaces),
               geo::real(std::max(area.width(), area.height())) / Lattice::mostLines);
  const Coord wanted = brief.pitch > 0 ? brief.pitch : (spacing + brief.fineness - 1) / brief.fineness;
  return {area, std::max(wanted, static_cast<Coord>(finest) + 1), layers};
}

/// A net tie's own copper lies between its pads, which keep strangers away from it already.
bool isNetTie(const pcb::Board& board, const pcb::Item& item) {
  return item.kind == pcb::ItemKind::art && board.art[item.index].part != pcb::none &&
         !board.parts[board.art[item.index].part].tiedNets.empty();
}

}  // namespace

bool isPlane(const pcb::Board& board, const pcb::Zone& zone, int layer) {
  if (layer == 0 || layer == board.layerCount() - 1 || !pcb::hasLayer(zone.layers, layer)) return false;
  const Box area = areaOf(board);
  const double whole =
      board.outline.empty() ? geo::real(area.width()) * geo::real(area.height()) : geo::areaOf(board.outline);
  return geo::areaOf(zone.outline) >= planeShare * whole;
}

Field::Field(const Brief& brief)
    : brief_(brief),
      grids_(findBallGrids(brief.board())),
      outfits_(brief, grids_),
      boardLayers_(layersFor(brief)),
      spacing_(outfits_.reach(outfits_.size(outfits_.commonest()), outfits_.size(outfits_.commonest()),
                              boardLayers_[0])),
      lattice_(latticeFor(brief, outfits_, static_cast<int>(boardLayers_.size()), spacing_)),
      terrain_(lattice_, outfits_.trackProfiles(),
               static_cast<int>(outfits_.sizes().size()) - outfits_.trackProfiles()) {
  layRails(lattice_, boardLayers_, brief, outfits_, grids_);
  findPours();
  measureReaches();
  for (const Box& box : outfits_.tightPlaces()) terrain_.markTight(box, Terrain::ForTracks);
  for (const BallGrid& grid : grids_)
    terrain_.markTight(grid.centres.grown(-lattice_.pitch() / 2), Terrain::ForVias);
  if (brief.shrinking == Shrinking::AllAtJams) {
    for (const Box& box : brief.jams) terrain_.markTight(box, Terrain::ForVias);
  }
  const std::size_t layers = boardLayers_.size();
  parallelFor(outfits_.sizes().size() * layers, [&](std::size_t job) {
    const auto profile = static_cast<Profile>(job / layers);
    if (!terrain_.isVia(profile)) {
      drawTracks(profile, static_cast<int>(job % layers));
    } else if (job % layers == 0) {
      drawVias(profile);
    }
  });
}

std::uint32_t Field::layersAmong(pcb::LayerMask layers) const {
  std::uint32_t among = 0;
  for (int layer = 0; layer < lattice_.layers(); ++layer)
    among |= pcb::hasLayer(layers, boardLayers_[layer]) ? 1U << layer : 0;
  return among;
}

void Field::findPours() {
  const pcb::Board& board = brief_.board();
  for (int layer = 0; layer < lattice_.layers(); ++layer) pours_.push_back({.layer = layer});
  for (int index = 0; index < std::ssize(board.zones); ++index) {
    const pcb::Zone& zone = board.zones[index];
    for (int layer = 0; layer < lattice_.layers(); ++layer) {
      if (zone.net == pcb::none || zone.teardrop || !pcb::hasLayer(zone.layers, boardLayers_[layer]))
        continue;
      auto pour =
          std::ranges::find_if(pours_, [&](const Pour& p) { return p.layer == layer && p.net == zone.net; });
      if (pour == pours_.end() && pours_.size() > UINT8_MAX) continue;
      if (pour == pours_.end()) pour = pours_.insert(pour, {.layer = layer, .net = zone.net});
      pour->plane = pour->plane || isPlane(board, zone, boardLayers_[layer]);
      pour->zones.push_back(index);
    }
  }
}

void Field::measureReaches() {
  // Two diagonal steps cross at this distance from their nodes, which must not go unseen.
  const Coord least = lattice_.pitch() * 3 / 4;
  const auto spans = [](const Size& size, int layer) {
    return !size.isVia() || pcb::hasLayer(size.via.layers(), layer);
  };
  for (const int layer : boardLayers_) {
    for (const Size& from : outfits_.sizes()) {
      for (const Size& to : outfits_.sizes()) {
        reach_.push_back(
            spans(from, layer) && spans(to, layer) ? std::max(least, outfits_.reach(from, to, layer)) : 0);
      }
    }
  }
}

geo::Region Field::openArea() const {
  const pcb::Board& board = brief_.board();
  return board.outline.empty() ? geo::Region{{geo::rectangle(areaOf(board)).core, {}}} : board.outline;
}

template <typename KeepAway>
void Field::drawItems(Profile profile, int layer, pcb::LayerMask layers, KeepAway keepAway) {
  const Size& size = outfits_.size(profile);
  for (const pcb::Item& item : brief_.obstacles->items()) {
    if ((item.layers & layers) == 0 || isNetTie(brief_.board(), item)) continue;
    const Coord own = item.net == pcb::none ? pcb::unconstrained : keepAway(item.net, item);
    if (own != pcb::unconstrained) terrain_.reserve(profile, layer, item.shape, own, nobody);
    const Coord foreign = keepAway(outfits_.strangerTo(size, item.net), item);
    if (foreign > own) {
      const bool shared = item.net != pcb::none && !size.forPair;
      terrain_.reserve(profile, layer, item.shape, foreign, shared ? ownerFor(item.net) : nobody);
    }
  }
}

void Field::drawTracks(Profile profile, int layer) {
  const pcb::Board& board = brief_.board();
  const int boardLayer = boardLayers_[layer];
  const Size& size = outfits_.size(profile);
  const geo::Region area = openArea();
  terrain_.open(profile, layer, area, layer);
  std::vector<std::pair<int, int>> zones;  // with their pours
  for (int pour = 0; pour < std::ssize(pours_); ++pour) {
    if (pours_[pour].layer != layer) continue;
    for (const int zone : pours_[pour].zones) zones.emplace_back(zone, pour);
  }
  std::ranges::stable_sort(zones, {}, [&](const auto& entry) { return board.zones[entry.first].priority; });
  for (const auto& [zone, pour] : zones) terrain_.markPour(profile, layer, board.zones[zone].outline, pour);
  drawItems(profile, layer, pcb::layerBit(boardLayer), [&](int net, const pcb::Item& item) {
    return brief_.rules().trackKeepAway(net, size.widths[boardLayer], boardLayer, item);
  });
  if (size.forPair) {  // a pair is drawn beside its centre line, which must keep to the eight headings
    lattice_.forEachIn(geo::boundsOf(area), layer, [&](Site site) {
      if (lattice_.nudged(site)) terrain_.close(profile, site);
    });
  }
}

void Field::drawVias(Profile profile) {
  const pcb::ViaType& type = outfits_.size(profile).via;
  const std::uint32_t layers = layersAmong(type.layers());
  if (std::popcount(layers) < 2) return;
  const int top = std::countr_zero(layers);
  const geo::Region area = openArea();
  terrain_.open(profile, top, area, 0);
  drawItems(profile, top, type.layers(),
            [&](int net, const pcb::Item& item) { return brief_.rules().viaKeepAway(net, type, item); });
  for (int layer = top + 1; layer < static_cast<int>(std::bit_width(layers)); ++layer) {
    lattice_.forEachIn(geo::boundsOf(area), layer, [&](Site site) {
      const Site above = Site::at(site.x, site.y, top);
      if ((lattice_.nudged(site) || lattice_.nudged(above)) &&
          lattice_.position(site) != lattice_.position(above)) {
        terrain_.close(profile, site);
      }
    });
  }
}

}  // namespace tollway::lattice
