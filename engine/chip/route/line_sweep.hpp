#pragma once

#include <cstdint>
#include <vector>

#include "engine/chip/data/chip.hpp"
#include "engine/model/ledger.hpp"
#include "engine/search/view.hpp"

namespace tollway {

/// The instructions that a sweep runs on. All give the same labels. Most windows are one or two vectors wide,
/// so wider ones would gain nothing.
enum class Vectors : std::uint8_t { Portable, Avx2 };
Vectors widestVectors();

using Label16 = std::int16_t;

/// Lines lie side by side in memory: a layer along y is the window, and one along x is its transpose.
struct SweepLayer {
  Label16 *labels = nullptr, *costs = nullptr;
  int lines = 0, length = 0;
  Axis axis = Axis::X;
};

/// Shortest paths in a window of the grid, with no queue. Where every edge has a price, A* visits most of its
/// window one node at a time; this relaxes whole rows of 16-bit labels at once. The window is a stack of
/// layers, which run along x and y by turns with a via between them. A pass carries the labels along every
/// line of one layer, many lines at a time, so each pass lets a path turn once more.
class LineSweep {
 public:
  /// No label or cost is higher, so the sum of two fits.
  static constexpr int highest = (1 << 14) - 1;
  /// The sides of a window are multiples of this.
  static constexpr int block = 8;

  /// How the edges of one layer are costed. All but the price is in the units of labels.
  struct TollParams {
    const ResourceState* states = nullptr;  ///< by tile; null if the layer carries no wire
    const Amount* capacities = nullptr;     ///< by tile; null if `wall` never applies
    Amount amount = 0;
    int priceShift = 0;                             ///< from the ledger's prices to labels
    int share = 256;                                ///< of the price that is paid, in 256ths
    int markup = 0;                                 ///< added to that share where the edge would be over
    int over = 0;                                   ///< paid where it would be over at all
    int excessShift = 0, maxExcess = 0, slope = 0;  ///< and min(excess >> shift, most) * slope / 256 on top
    int wall = 0;                                   ///< paid where the capacity is below `amount`
  };
  struct SweepWindow {
    int columns = 0, rows = 0;  ///< of the grid: at least `block`, and 2
    int left = 0, low = 0, width = 0, height = 0;
    int lastX = 0, lastY = 0;       ///< the window may reach past these, but no path does
    Axis lowest = Axis::X;          ///< of the first layer
    std::vector<TollParams> tolls;  ///< by layer: at least two
    int wire = 1, via = 0;
    /// Only paths that could reach the box, whose z counts layers, for less than `bound` are followed.
    SearchBox goal;
    int bound = 0;
  };

  explicit LineSweep(Vectors vectors = widestVectors()) : vectors_(vectors) {}

  /// Costs every edge, and starts each label at the least value that would be of no use.
  void open(const SweepWindow& problem);
  /// Passes up the stack and down by turns, until no label falls or `maxTrips` are made. Returns the passes.
  int run(int maxTrips);

  Axis axisOf(int layer) const { return layers_[layer].axis; }
  Label16& label(int x, int y, int layer) { return layers_[layer].labels[indexOf(x, y, layer)]; }
  /// Of the edge from the tile to the next one along the layer's axis.
  Label16& cost(int x, int y, int layer) { return layers_[layer].costs[indexOf(x, y, layer)]; }

 private:
  std::ptrdiff_t indexOf(int x, int y, int layer) const {
    const std::ptrdiff_t column = x - left_, row = y - low_, lines = layers_[layer].lines;
    return axisOf(layer) == Axis::X ? column * lines + row : row * lines + column;
  }

  struct alignas(64) CacheLine {
    std::array<Label16, 32> labels;
  };

  Vectors vectors_;
  std::vector<CacheLine> store_;
  std::vector<SweepLayer> layers_;
  int left_ = 0, low_ = 0, via_ = 0;
};

}  // namespace tollway
