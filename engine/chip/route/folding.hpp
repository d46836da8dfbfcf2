#pragma once

#include <vector>

#include "engine/chip/route/grid.hpp"
#include "engine/model/ledger.hpp"

/// What a routing on the folded grid tells the chip's own layers.
namespace tollway {

/// For each tile's edge along x, and then for each along y.
struct FoldedEdges {
  std::vector<Amount> tracks;  ///< in use
  std::vector<std::int32_t> prices;
};

FoldedEdges foldedEdges(const Grid& folded, const Ledger& ledger);

/// Prices each layer by the share of the wires that cannot fit on it or below it, so that long runs prefer
/// the high layers and leave the low layers to short ones.
void priceLowLayers(const Grid& grid, const FoldedEdges& edges, Ledger& ledger);

/// Gives each layer the price of the folded edge that stands for it.
void unfoldPrices(const Grid& grid, const FoldedEdges& edges, Ledger& ledger);

}  // namespace tollway
