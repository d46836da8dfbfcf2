#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/base/cost.hpp"

namespace tollway {

/// A tile (a gcell) on a layer, all counted from 0.
struct Tile {
  std::int16_t x = 0, y = 0, layer = 0;

  auto operator<=>(const Tile&) const = default;
};

enum class Axis : std::uint8_t { X, Y, Z };

struct ChipWiring;

/// A global routing problem: a grid of tiles, with a capacity on the edge between each two neighbours.
struct Chip {
  struct Layer {
    Amount horizontal = 0;  ///< capacity of an edge along x
    Amount vertical = 0;
    Amount minWidth = 1;
    Amount spacing = 0;
    std::string name;  ///< empty if it is known by its number
  };
  struct Net {
    std::string name;
    std::int64_t id = 0;
    Amount width = 1;
    std::uint32_t firstPin = 0, pinCount = 0;
    std::uint32_t barredLayers = 0;  ///< a bit for each layer on which it may lay no wire
    bool critical = false;           ///< takes a shortest route, and leaves it only if nothing else helps

    bool mayUse(int layer) const { return (barredLayers >> layer & 1) == 0; }
  };
  /// Replaces the capacity of the edge from `from` to the next tile along `axis`. The last one wins.
  struct Adjustment {
    Tile from;
    Axis axis = Axis::X;
    Amount capacity = 0;
  };

  int columns = 0, rows = 0;
  std::vector<Layer> layers;
  std::int64_t originX = 0, originY = 0, tileWidth = 1, tileHeight = 1;
  std::vector<Net> nets;
  std::vector<Tile> pins;
  /// Empty, or the capacity of each X and Y edge by `edgeOf`, in place of the layers' figures.
  std::vector<Amount> edgeCapacities;
  std::vector<Adjustment> adjustments;
  /// Nets with more pins need no route. The contest formats have such a rule.
  std::uint32_t mostRoutedPins = UINT32_MAX;

  /// Throw `Error` for a chip or wiring that no reader would have returned.
  void validate() const;
  void validate(const ChipWiring& wiring) const;
  bool holds(Tile t) const {
    return t.x >= 0 && t.x < columns && t.y >= 0 && t.y < rows && t.layer >= 0 &&
           t.layer < std::ssize(layers);
  }

  void addNet(std::string name, std::span<const Tile> netPins, Amount width = 1);
  std::span<const Tile> pinsOf(const Net& net) const { return {pins.data() + net.firstPin, net.pinCount}; }
  bool inOneColumn(const Net& net) const;
  /// False for nets within one x, y tile, and for those past `mostRoutedPins`.
  bool needsRoute(const Net& net) const { return net.pinCount <= mostRoutedPins && !inOneColumn(net); }
  /// What the net takes from an edge of the layer.
  Amount use(const Net& net, int layer) const {
    return (net.width > layers[layer].minWidth ? net.width : layers[layer].minWidth) + layers[layer].spacing;
  }

  std::uint32_t nodeCount() const { return static_cast<std::uint32_t>(layers.size()) * rows * columns; }
  std::uint32_t nodeOf(Tile t) const {
    return (static_cast<std::uint32_t>(t.layer) * rows + t.y) * columns + t.x;
  }
  Tile tileOf(std::uint32_t node) const;
  /// Numbers the edge from a tile to the next one along an axis. The grid fabric's steps and resources
  /// carry the same numbers; along Z, the resource is the via allowance of the tile on layer 0.
  std::uint32_t edgeOf(Tile from, Axis axis) const {
    return static_cast<std::uint32_t>(axis) * nodeCount() + nodeOf(from);
  }
  /// Its name, or else its number from 1.
  std::string layerName(int layer) const;
  std::string edgeName(std::uint32_t edge) const;
  /// The capacity of every X and Y edge, by `edgeOf`. Those that would leave the grid have none.
  std::vector<Amount> capacities() const;
};

/// A straight run along one axis, from the lower end to the higher.
struct ChipSegment {
  Tile from, to;

  Axis axis() const { return from.x != to.x ? Axis::X : from.y != to.y ? Axis::Y : Axis::Z; }
  int length() const { return to.x - from.x + to.y - from.y + to.layer - from.layer; }
  auto operator<=>(const ChipSegment&) const = default;
};

/// The segments of every net, in the chip's order of nets.
struct ChipWiring {
  std::vector<ChipSegment> segments;
  std::vector<std::uint32_t> starts{0};  ///< one for each net, and one more

  std::size_t netCount() const { return starts.size() - 1; }
  std::span<const ChipSegment> of(std::size_t net) const {
    return {segments.data() + starts[net], starts[net + 1] - starts[net]};
  }
  void addNet(std::span<const ChipSegment> route) {
    segments.insert(segments.end(), route.begin(), route.end());
    starts.push_back(static_cast<std::uint32_t>(segments.size()));
  }
  bool operator==(const ChipWiring&) const = default;
};

}  // namespace tollway
