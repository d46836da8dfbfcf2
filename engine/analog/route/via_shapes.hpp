#pragma once

#include <array>

#include "engine/analog/data/layout.hpp"

namespace tollway::layout {

/// The metal at one end of a via.
struct PadKind {
  static constexpr int count = 4;

  bool viaGoesUp = false;
  bool minArea = false;  ///< large enough to stand alone on its layer

  int index() const { return (viaGoesUp ? 2 : 0) + (minArea ? 1 : 0); }
  static PadKind at(int index) { return {index >= 2, index % 2 != 0}; }
};

/// The boxes that a process asks of a net of one width at a via, about the origin.
class ViaShapes {
 public:
  /// `width` replaces a layer's where it is larger. The layout must outlive this.
  ViaShapes(const Layout& layout, Coord width) : layout_(&layout), width_(width) {}

  /// As many cuts as the wires have room for, and at least one.
  Box cuts(int lowerLayer) const;
  /// Long in the layer's direction. With no layer beyond it, just the end of a wire.
  Box pad(int layer, PadKind kind) const;
  /// The size of a box about the origin that holds the pad. Where all nets keep their spacing from such
  /// boxes, so do their cuts.
  Point room(int layer, PadKind kind) const;

 private:
  Coord widthOn(int layer) const { return std::max(width_, layout_->layers[layer].width); }

  const Layout* layout_;
  Coord width_;
};

constexpr Box movedTo(const Box& box, Point at) { return {box.low + at, box.high + at}; }

/// The layout with every width rounded up to whole steps of its grid.
Layout withWidthsOnGrid(Layout layout);

}  // namespace tollway::layout
