#include "engine/analog/route/lattice_mirror.hpp"

namespace tollway::layout {

LatticeMirror::LatticeMirror(const Layout& layout, const TrackLattice& lattice, const NetOrPair& unit,
                             const Symmetry& about, bool lowSide)
    : about_(about), lowSide_(lowSide || unit.ownImage()) {
  const Lines& lines = about.horizontal ? lattice.ys() : lattice.xs();
  const int count = static_cast<int>(lines.size());
  const auto widthOn = [&](const Layer& layer) { return std::max(unit.width, layer.width); };
  // A wire of odd width has its odd step on the high side, and its image has it on the low one.
  const bool odd = std::ranges::any_of(
      layout.layers, [&](const Layer& layer) { return widthOn(layer) % (2 * layout.grid) != 0; });
  const Coord slack = odd ? layout.grid : 0;
  for (const Coord at : lines) {
    const int first = linesWithin(lines, lines.front(), about.twiceAxis - at - slack).end - 1;
    const int last = linesWithin(lines, about.twiceAxis - at, lines.back()).begin;
    imageLines_.push_back({std::max(first, 0), std::min(last + 1, count)});
  }
  const Coord axis = lineAtAxis(about, layout.grid);
  if (const LineRange found = linesWithin(lines, axis, axis); unit.ownImage() && !found.empty())
    axisLine_ = found.begin;

  for (int z = 0; z < layout.layerCount(); ++z) {
    const Layer& layer = layout.layers[z];
    LineRange own{count, 0};
    std::vector<bool>& vias = viaLines_.emplace_back(count);
    for (int line = 0; line < count; ++line) {
      const Coord at = lines[line], image = about.twiceAxis - at;
      const bool clear =
          unit.ownImage() ? at <= axis
                          : gapToImage(wireBetween({}, {}, widthOn(layer), layout.grid), at) >= layer.spacing;
      if (clear && image - slack >= lines.front() && image <= lines.back())
        own = {std::min(own.begin, line), line + 1};
      vias[line] =
          !layout.hasProcess() || (z + 1 < layout.layerCount() && viaClearsImage(layout, unit, z, at));
    }
    wireLines_.push_back(own);
  }
}

Coord LatticeMirror::gapToImage(const Box& shape, Coord at) const {
  return lowSide_ ? about_.twiceAxis - 2 * (at + shape.high.*about_.across())
                  : 2 * (at + shape.low.*about_.across()) - about_.twiceAxis;
}

bool LatticeMirror::viaClearsImage(const Layout& layout, const NetOrPair& unit, int layer, Coord at) const {
  const ViaShapes shapes(layout, unit.width);
  if (unit.ownImage()) {
    const Box cuts = shapes.cuts(layer);
    const std::optional<ViaRule>& rule = layout.layers[layer].via;
    const bool centred = 2 * at + (cuts.low + cuts.high).*about_.across() == about_.twiceAxis;
    return centred || gapToImage(cuts, at) >= (rule ? rule->spacing : 0);
  }
  return std::ranges::all_of(std::array{layer, layer + 1}, [&](int z) {
    const Point size = shapes.room(z, {.viaGoesUp = z == layer, .minArea = true});
    const Point half{size.x / 2, size.y / 2};
    return gapToImage({-half, half}, at) >= layout.layers[z].spacing;
  });
}

}  // namespace tollway::layout
