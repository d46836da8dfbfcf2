#pragma once

#include <string>

#include "engine/analog/data/rect_index.hpp"
#include "engine/api/run.hpp"
#include "engine/base/random.hpp"
#include "io/layout/layout_json.hpp"
#include "tests/support/files.hpp"

namespace tollway::layout {

/// Tracks lie 20 apart, at 10, 30 and so on. Wires are 10 wide.
inline Layout emptyLayout(int columns, int rows, int layers) {
  Layout layout{.area = {{0, 0}, {20 * columns, 20 * rows}}};
  for (int z = 0; z < layers; ++z) layout.layers.push_back({"M" + std::to_string(z + 1), 10, 10});
  return layout;
}

inline Point trackPoint(int column, int row) { return {10 + 20 * column, 10 + 20 * row}; }
inline Rect padAt(int column, int row, int layer = 0) {
  return {layer, wireBetween(trackPoint(column, row), trackPoint(column, row), 10)};
}
inline Rect barAt(int column, int row, int toColumn, int toRow, int layer = 0) {
  return {layer, wireBetween(trackPoint(column, row), trackPoint(toColumn, toRow), 10)};
}

inline Net& addNet(Layout& layout, const std::string& name, const std::vector<Rect>& pins) {
  Net& net = layout.nets.emplace_back(Net{name});
  for (const Rect& pin : pins) net.pins.push_back({name + std::to_string(net.pins.size()), pin});
  return net;
}

inline Layout exampleLayout(const std::string& name) {
  return io::readLayout(io::loadSource(test::projectFile("configs/layouts/" + name + ".json")));
}

inline LayoutResult routed(const Layout& layout, const Settings& settings = {}) {
  Monitor monitor;
  return route(layout, settings, monitor);
}

inline LayoutResult kept(const Layout& layout, const Wiring& earlier, Settings settings = {}) {
  Monitor monitor;
  settings.keep = true;
  return route(layout, settings, monitor, &earlier);
}

/// Nothing lines up with anything: layers differ, widths are odd, and pins are anywhere. The first two nets
/// are a mirrored pair.
inline Layout untidyLayout(std::uint64_t seed, int nets) {
  Random random(seed);
  const int side = 140 * static_cast<int>(std::sqrt(nets) + 1);
  Layout layout{.area = {{0, 0}, {side, side}}};
  for (int z = 0; z < 3; ++z) {
    layout.layers.push_back({"M" + std::to_string(z + 1), random.between(7, 12), random.between(6, 12),
                             z % 2 == 0 ? Direction::horizontal : Direction::vertical});
  }
  const Symmetry pair{0, 1, side + random.between(0, 9)};
  std::vector<Rect> taken;
  const auto freeRect = [&](int longest, bool paired) {
    for (;;) {
      const Point low{random.between(20, (paired ? side / 2 : side) - longest - 20),
                      random.between(20, side - longest - 20)};
      const Rect rect{random.between(0, 1),
                      {low, low + Point{random.between(12, longest), random.between(12, longest)}}};
      const auto clear = [&](const Rect& made) {
        return std::ranges::none_of(taken,
                                    [&](const Rect& other) { return closerThan(made.box, other.box, 24); });
      };
      if (!clear(rect) || (paired && !clear(pair.imageOf(rect)))) continue;
      if (paired) taken.push_back(pair.imageOf(rect));
      return taken.emplace_back(rect);
    }
  };
  const std::vector<Rect> left{freeRect(30, true), freeRect(30, true)};
  addNet(layout, "p", left);
  addNet(layout, "n", {pair.imageOf(left[0]), pair.imageOf(left[1])});
  layout.symmetries.push_back(pair);
  layout.blocks = {freeRect(90, false), freeRect(90, false)};
  while (layout.netCount() < nets) {
    std::vector<Rect> pins(random.between(2, 4));
    for (Rect& pin : pins) pin = freeRect(30, false);
    addNet(layout, "net" + std::to_string(layout.netCount()), pins).width = random.below(4) == 0 ? 19 : 0;
  }
  return layout;
}

}  // namespace tollway::layout
