#pragma once

#include <cstdint>
#include <vector>

#include "engine/chip/data/chip.hpp"
#include "engine/model/ledger.hpp"
#include "engine/search/view.hpp"

namespace tollway {

/// The instructions that a sweep runs on. All give the same labels.
enum class Vectors : std::uint8_t { Portable, Avx2 };
Vectors widestVectors();

/// Shortest paths in a window of the grid, with no queue. The window is a stack of sheets, which run along x
/// and y by turns with a via between them. A pass carries the labels along every line of one sheet, many
/// lines at a time, so each pass lets a path turn once more.
class LineSweep {
 public:
  using Label = std::int16_t;
  /// No label or cost is higher, so the sum of two fits.
  static constexpr int highest = (1 << 14) - 1;
  /// The sides of a window are multiples of this.
  static constexpr int block = 8;

  /// How the edges of one sheet are costed. All but the price is in the units of labels.
  struct Tariff {
    const ResourceState* states = nullptr;  ///< by tile; null if the sheet carries no wire
    const Amount* capacities = nullptr;     ///< by tile; null if `wall` never applies
    Amount amount = 0;
    int priceShift = 0;                             ///< from the ledger's prices to labels
    int share = 256;                                ///< of the price that is paid, in 256ths
    int markup = 0;                                 ///< added to that share where the edge would be over
    int over = 0;                                   ///< paid where it would be over at all
    int excessShift = 0, maxExcess = 0, slope = 0;  ///< and min(excess >> shift, most) * slope / 256 on top
    int wall = 0;                                   ///< paid where the capacity is below `amount`
  };
  struct Problem {
    int columns = 0, rows = 0;  ///< of the grid: at least `block`, and 2
    int left = 0, low = 0, width = 0, height = 0;
    int lastX = 0, lastY = 0;     ///< the window may reach past these, but no path does
    Axis lowest = Axis::X;        ///< of the first sheet
    std::vector<Tariff> tariffs;  ///< by sheet: at least two
    int wire = 1, via = 0;
    /// Only paths that could reach the box, whose z counts sheets, for less than `bound` are followed.
    SearchBox goal;
    int bound = 0;
  };

  explicit LineSweep(Vectors vectors = widestVectors()) : vectors_(vectors) {}

  /// Costs every edge, and starts each label at the least value that would be of no use.
  void open(const Problem& problem);
  /// Passes up the stack and down by turns, until no label falls or `maxTrips` are made. Returns the passes.
  int run(int maxTrips);

  Axis axisOf(int sheet) const { return sheets_[sheet].axis; }
  Label& label(int x, int y, int sheet) { return sheets_[sheet].labels[indexOf(x, y, sheet)]; }
  /// Of the edge from the tile to the next one along the sheet's axis.
  Label& cost(int x, int y, int sheet) { return sheets_[sheet].costs[indexOf(x, y, sheet)]; }

  /// Lines lie side by side in memory: a sheet along y is the window, and one along x is its transpose.
  struct Sheet {
    Label *labels = nullptr, *costs = nullptr;
    int lines = 0, length = 0;
    Axis axis = Axis::X;
  };

 private:
  std::ptrdiff_t indexOf(int x, int y, int sheet) const {
    const std::ptrdiff_t column = x - left_, row = y - low_, lines = sheets_[sheet].lines;
    return axisOf(sheet) == Axis::X ? column * lines + row : row * lines + column;
  }

  struct alignas(64) CacheLine {
    std::array<Label, 32> labels;
  };

  Vectors vectors_;
  std::vector<CacheLine> store_;
  std::vector<Sheet> sheets_;
  int left_ = 0, low_ = 0, via_ = 0;
};

}  // namespace tollway
