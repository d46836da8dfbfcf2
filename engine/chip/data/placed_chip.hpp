#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace tollway {

/// A length in a placed chip's database units.
using Dbu = std::int32_t;

/// A rectangle on a routing layer. Layers count from 0 at the bottom.
struct LayerRect {
  Dbu left = 0, bottom = 0, right = 0, top = 0;
  int layer = 0;

  auto operator<=>(const LayerRect&) const = default;
};

/// DEF's eight: the turns, anticlockwise, and then their mirror images about the y axis.
enum class Orientation : std::uint8_t { N, W, S, E, FN, FW, FS, FE };

/// A turn about the origin, and then a move.
struct CellTransform {
  Orientation orientation = Orientation::N;
  Dbu x = 0, y = 0;

  LayerRect operator()(LayerRect rect) const {
    const auto code = static_cast<unsigned>(orientation);
    if ((code & 1) != 0) rect = {-rect.top, rect.left, -rect.bottom, rect.right, rect.layer};
    if ((code & 2) != 0) rect = {-rect.right, -rect.top, -rect.left, -rect.bottom, rect.layer};
    if ((code & 4) != 0) rect = {-rect.right, rect.bottom, -rect.left, rect.top, rect.layer};
    return {rect.left + x, rect.bottom + y, rect.right + x, rect.top + y, rect.layer};
  }
};

/// Cells, pins and fixed metal on tracks: what LEF and DEF say that bears on routing.
struct PlacedChip {
  /// No coordinate, of a shape or a placement, is further from 0.
  static constexpr Dbu maxCoordinate = 500'000'000;

  struct Layer {
    std::string name;
    bool horizontal = true;
    Dbu width = 1, spacing = 0;
    Dbu pitch = 1;
    Dbu shortestWire = 0;     ///< what the minimum area asks of a wire of `width`
    std::vector<Dbu> tracks;  ///< those along the layer's direction, in rising order
  };
  /// Metal that other nets keep `spacing` from.
  struct FixedMetal {
    LayerRect rect;
    Dbu spacing = 0;
  };
  struct MasterPin {
    std::string name;
    std::vector<LayerRect> shapes;  ///< of all its ports: reaching one is enough
    bool supply = false;
  };
  /// A library cell. Each pin of the chip itself is a master too, with one pin and no name.
  struct Master {
    std::string name;
    LayerRect outline;
    bool block = false;  ///< a macro or a pad, and no standard cell
    std::vector<MasterPin> pins;
    std::vector<FixedMetal> obstructions;
  };
  struct Cell {
    std::uint32_t master = 0;
    CellTransform transform;
  };
  struct CellPin {
    std::uint32_t cell = 0, pin = 0;
  };
  /// A non-default rule. Both lists go by layer.
  struct WireRule {
    std::string name;
    std::vector<Dbu> widths, spacings;
  };
  /// The wires that a net has already. Each via is a point on the lower of its two layers.
  struct LaidWire {
    std::uint32_t net = 0;
    std::vector<LayerRect> metal, vias;
  };
  struct Net {
    std::string name;  ///< as DEF writes it, with its backslashes
    std::uint32_t firstPin = 0, pinCount = 0;
    int rule = -1;
    bool clock = false;
  };

  int unitsPerMicron = 1000;
  LayerRect die;
  std::vector<Layer> layers;
  std::vector<Dbu> gcellXs, gcellYs;  ///< the lines between gcells, in any order; none if we are to choose
  std::vector<Master> masters;
  std::vector<Cell> cells;
  std::vector<FixedMetal> fixedMetal;  ///< power wiring, blockages and fill, and all of `laidWires`
  std::vector<WireRule> rules;
  std::vector<Net> nets;
  std::vector<CellPin> pins;
  std::vector<LaidWire> laidWires;

  /// Throws `Error` for a design that no reader would have returned.
  void validate() const;

  std::span<const CellPin> pinsOf(const Net& net) const { return {pins.data() + net.firstPin, net.pinCount}; }
  template <class Visit>
  void forEachShape(CellPin pin, Visit visit) const {
    const Cell& cell = cells[pin.cell];
    for (const LayerRect& shape : masters[cell.master].pins[pin.pin].shapes) visit(cell.transform(shape));
  }
  double microns(double length) const { return length / unitsPerMicron; }
};

/// A name without the backslashes that DEF puts before its special characters.
std::string plainName(std::string_view name);

/// The regions in which a detailed router should keep each net, in the chip's order of nets.
struct RouteGuides {
  std::vector<LayerRect> rects;
  std::vector<std::size_t> starts{0};  ///< one for each net, and one more

  std::size_t netCount() const { return starts.size() - 1; }
  std::span<const LayerRect> of(std::size_t net) const {
    return {rects.data() + starts[net], starts[net + 1] - starts[net]};
  }
  void addNet(std::span<const LayerRect> guides) {
    rects.insert(rects.end(), guides.begin(), guides.end());
    starts.push_back(rects.size());
  }
  /// Throws `Error` unless there is a list for each net, on the chip's layers.
  void validate(const PlacedChip& chip) const;
  bool operator==(const RouteGuides&) const = default;
};

}  // namespace tollway
