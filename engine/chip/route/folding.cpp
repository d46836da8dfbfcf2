#include "engine/chip/route/folding.hpp"

namespace tollway {
namespace {

/// The price, in vias, of a layer that no wire fits on. More sends wires up that could have stayed low.
constexpr double scarcityPrice = 0.12;

/// Calls visit(folded edge, resource, layer) for each edge that may carry wire, from the lowest layer up.
template <class Visit>
void forEachLayerEdge(const Grid& grid, Visit visit) {
  for (int l = 0; l < grid.layerCount(); ++l) {
    for (const std::uint32_t axis : {0, 1}) {
      if (!(axis == 0 ? grid.layers[l].alongX : grid.layers[l].alongY)) continue;
      const std::uint32_t first = axis * grid.nodeCount() + l * grid.plane();
      for (std::uint32_t tile = 0; tile < grid.plane(); ++tile)
        visit(axis * grid.plane() + tile, ResourceId{first + tile}, grid.layers[l]);
    }
  }
}

}  // namespace

FoldedEdges foldedEdges(const Grid& folded, const Ledger& ledger) {
  FoldedEdges edges{std::vector<Amount>(2 * folded.plane()), std::vector<std::int32_t>(2 * folded.plane())};
  forEachLayerEdge(folded, [&](std::uint32_t edge, ResourceId r, const Grid::WireLayer& layer) {
    edges.tracks[edge] = ledger.load(r) / layer.use(1);
    edges.prices[edge] = static_cast<std::int32_t>(ledger.price(r));
  });
  return edges;
}

void priceLowLayers(const Grid& grid, const FoldedEdges& edges, Ledger& ledger) {
  std::vector<Amount> left = edges.tracks;
  const auto fullPrice = static_cast<Cost>(scarcityPrice * static_cast<double>(grid.viaCost));
  forEachLayerEdge(grid, [&](std::uint32_t edge, ResourceId r, const Grid::WireLayer& layer) {
    if (left[edge] > 0) left[edge] -= ledger.capacity(r) / layer.use(1);
    if (left[edge] > 0) ledger.setPrice(r, fullPrice * left[edge] / edges.tracks[edge]);
  });
}

void unfoldPrices(const Grid& grid, const FoldedEdges& edges, Ledger& ledger) {
  forEachLayerEdge(grid, [&](std::uint32_t edge, ResourceId r, const Grid::WireLayer& /*layer*/) {
    ledger.setPrice(r, edges.prices[edge]);
  });
  ledger.pruneActive();
}

}  // namespace tollway
