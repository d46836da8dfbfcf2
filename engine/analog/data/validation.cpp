#include "engine/analog/data/validation.hpp"

#include <fmt/core.h>

#include "engine/base/validation.hpp"

namespace tollway::layout {

void validate(const Layout& layout) {
  requireLayerCount(layout.layerCount());
  if (layout.area.empty()) throw Error("the layout's area is empty");
  const auto fits = [&](const Rect& rect) {
    return isIndexIn(rect.layer, layout.layers) && !rect.box.empty();
  };
  requireOfEach(layout.layers, "layers", "needs a width above 0, and a spacing of at least 0",
                [](const Layer& layer) { return layer.width > 0 && layer.spacing >= 0; });
  requireOfEach(layout.blocks, "blocks", "is empty, or on no layer of the layout", fits);
  requireOfEach(layout.nets, "nets", "has a rectangle that is empty, or on no layer of the layout",
                [&](const Net& net) {
                  return std::ranges::all_of(net.pins, fits, &Pin::rect) &&
                         std::ranges::all_of(net.fixed, fits);
                });
  requireOfEach(layout.symmetries, "symmetries", "needs two of the layout's nets", [&](const Symmetry& pair) {
    return isIndexIn(pair.first, layout.nets) && isIndexIn(pair.second, layout.nets);
  });
}

void validate(const Layout& layout, const Wiring& wiring) {
  if (wiring.size() != layout.nets.size())
    throw Error(fmt::format("the wiring has {} nets, and the layout {}", wiring.size(), layout.nets.size()));
  const auto below = [](int layers) {
    return [layers](const Rect& rect) { return rect.layer >= 0 && rect.layer < layers; };
  };
  requireOfEach(wiring, "wiring", "has a wire or via beyond the layout's layers", [&](const NetWiring& net) {
    return std::ranges::all_of(net.wires, below(layout.layerCount())) &&
           std::ranges::all_of(net.vias, below(layout.layerCount() - 1));
  });
}

}  // namespace tollway::layout
