#pragma once

#include <algorithm>

#include "engine/base/random.hpp"
#include "engine/chip/data/chip.hpp"

namespace tollway::test {

inline Tile tileAt(int x, int y, int layer = 0) {
  return {static_cast<std::int16_t>(x), static_cast<std::int16_t>(y), static_cast<std::int16_t>(layer)};
}

/// With one layer, both directions hold `tracks` wires. With more, layers alternate from horizontal, and
/// each holds `tracks` wires of width 1 and spacing 1.
inline Chip emptyChip(int columns, int rows, int layers, int tracks) {
  Chip chip{.columns = columns, .rows = rows};
  for (int l = 0; l < layers; ++l) {
    const Amount room = 2 * tracks;
    chip.layers.push_back(layers == 1 ? Chip::Layer{tracks, tracks}
                                      : Chip::Layer{l % 2 == 0 ? room : 0, l % 2 == 1 ? room : 0, 1, 1});
  }
  return chip;
}

inline void addNet(Chip& chip, const std::vector<Tile>& pins, Amount width = 1) {
  chip.addNet("n" + std::to_string(chip.nets.size()), pins, width);
}

/// Nets of two to six pins, each within `reach` of a random centre.
inline Chip randomChip(Random& random, int side, int layers, int tracks, int nets, int reach = 4) {
  Chip chip = emptyChip(side, side, layers, tracks);
  for (int n = 0; n < nets; ++n) {
    const int x = random.between(0, side - 1), y = random.between(0, side - 1);
    const auto near = [&](int centre) {
      return random.between(std::max(0, centre - reach), std::min(side - 1, centre + reach));
    };
    std::vector<Tile> pins(random.below(3) == 0 ? random.between(3, 6) : 2);
    for (Tile& pin : pins) {
      const int column = near(x);
      pin = tileAt(column, near(y));
    }
    addNet(chip, pins);
  }
  return chip;
}

}  // namespace tollway::test
