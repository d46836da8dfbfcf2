#pragma once

#include <vector>

#include "engine/analog/data/layout.hpp"
#include "engine/geometry/box_index.hpp"

namespace tollway::layout {

struct NetRect {
  Rect rect;
  int net = noNet;  ///< none for a block
};

/// Finds the rectangles that meet a box on a layer. Queries may run in parallel.
class RectIndex {
 public:
  RectIndex(const Layout& layout, std::size_t expectedCount)
      : layers_(layout.layers.size(), geo::BoxIndex(layout.area, expectedCount / layout.layers.size() + 1)) {}

  void insert(const Rect& rect, int net) {
    layers_[rect.layer].insert(static_cast<int>(items_.size()), rect.box);
    items_.push_back({rect, net});
  }
  void insert(const std::vector<Rect>& rects, int net) {
    for (const Rect& rect : rects) insert(rect, net);
  }
  /// Takes out one such rectangle, if there is any.
  void erase(const Rect& rect, int net) {
    int found = -1;
    layers_[rect.layer].forEach(rect.box, [&](int id) {
      if (items_[id].net == net && items_[id].rect == rect) found = id;
    });
    if (found >= 0) layers_[rect.layer].erase(found, rect.box);
  }

  /// A layer that does not exist holds nothing.
  template <typename Visit>
  void forEach(int layer, const Box& box, Visit visit) const {
    if (layer < 0 || layer >= static_cast<int>(layers_.size())) return;
    layers_[layer].forEach(box, [&](int id) { visit(items_[id]); });
  }

  /// Visits what belongs to another net, or to none, and is less than `spacing` from the rectangle.
  template <typename Visit>
  void forEachClash(const Rect& rect, int net, Coord spacing, Visit visit) const {
    forEach(
        rect.layer, rect.box.grown(spacing),
        [&](const NetRect& other) {
          if (other.net != net && closerThan(rect.box, other.rect.box, spacing)) visit(other);
        });
  }

 private:
  std::vector<geo::BoxIndex> layers_;
  std::vector<NetRect> items_;
};

/// Blocks, pins, fixed wires, and the wires of `wiring`, which may be empty.
std::vector<NetRect> allMetal(const Layout& layout, const Wiring& wiring);
RectIndex indexOf(const Layout& layout, const std::vector<NetRect>& rects);

}  // namespace tollway::layout
