#include "engine/chip/check/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "engine/base/parallel.hpp"
#include "engine/base/partition.hpp"
#include "engine/base/tally.hpp"
#include "engine/base/vectors.hpp"

namespace tollway {
namespace {

/// Whether a net's segments and pins form one piece. Segments join wherever they share a tile and a layer.
class Connection {
 public:
  explicit Connection(const Chip& chip) : chip_(chip) {}

  bool whole(std::span<const ChipSegment> segments, std::span<const Tile> pins) {
    pieces_.assign(segments.begin(), segments.end());
    for (const Tile pin : pins) pieces_.push_back({pin, pin});
    return pieces_.size() <= fewPieces ? wholeByPairs() : wholeByTiles();
  }

 private:
  /// Up to here, trying every pair is quicker than sorting the tiles.
  static constexpr std::size_t fewPieces = 256;

  /// A piece's ends, with x, y and layer side by side, so that one subtraction compares all three.
  struct PackedEnds {
    std::uint64_t from, to;
  };
  static constexpr std::uint64_t signs = 0x8000'8000'8000;

  static std::uint64_t pack(Tile t) {
    return static_cast<std::uint64_t>(t.x) | static_cast<std::uint64_t>(t.y) << 16 |
           static_cast<std::uint64_t>(t.layer) << 32;
  }

  /// Floods from the first piece. Sets of pieces are bits.
  bool wholeByPairs() {
    const std::size_t count = pieces_.size(), words = (count + 63) / 64;
    std::array<std::uint64_t, fewPieces / 64> left{}, reached{count > 0 ? 1U : 0U};
    for (std::size_t i = 0; i < count; ++i) packed_[i] = {pack(pieces_[i].from), pack(pieces_[i].to) | signs};
    for (std::size_t w = 0; w < words; ++w)
      left[w] = UINT64_MAX >> (64 - std::min<std::size_t>(64, count - 64 * w));
    left[0] &= ~reached[0];
    for (std::size_t at = 0; at < words;) {
      if (reached[at] == 0) {
        ++at;
        continue;
      }
      const PackedEnds a = packed_[64 * at + std::countr_zero(reached[at])];
      reached[at] &= reached[at] - 1;
      for (std::size_t w = 0; w < words; ++w) {
        std::uint64_t touched = 0;
        for (std::uint64_t rest = left[w]; rest != 0; rest &= rest - 1) {
          const int bit = std::countr_zero(rest);
          const PackedEnds b = packed_[64 * w + bit];
          touched |= std::uint64_t{((a.to - b.from) & (b.to - a.from) & signs) == signs} << bit;
        }
        left[w] &= ~touched;
        reached[w] |= touched;
      }
      at = 0;
    }
    return left == decltype(left){};
  }

  bool wholeByTiles() {
    tiles_.clear();
    for (std::uint32_t i = 0; i < pieces_.size(); ++i) {
      const std::uint32_t first = chip_.nodeOf(pieces_[i].from), last = chip_.nodeOf(pieces_[i].to);
      const std::uint32_t stride = std::max(1U, (last - first) / std::max(1, pieces_[i].length()));
      for (std::uint32_t node = first; node <= last; node += stride) tiles_.emplace_back(node, i);
    }
    std::ranges::sort(tiles_);
    Partition joined(pieces_.size());
    std::size_t parts = pieces_.size();
    for (std::size_t i = 1; i < tiles_.size(); ++i)
      if (tiles_[i].first == tiles_[i - 1].first && joined.unite(tiles_[i].second, tiles_[i - 1].second))
        --parts;
    return parts == 1;
  }

  const Chip& chip_;
  std::vector<ChipSegment> pieces_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> tiles_;
  std::array<PackedEnds, fewPieces> packed_{};
};

/// Calls visit(net, resource, amount) for each tile edge crossed, and for each via if they are limited.
template <class Visit>
void forEachCrossing(const Chip& chip, const ChipWiring& wiring, bool withVias, Visit visit) {
  const std::array<std::uint32_t, 3> strides{1, static_cast<std::uint32_t>(chip.columns), 0};
  for (std::size_t n = 0; n < wiring.netCount(); ++n) {
    for (const ChipSegment& segment : wiring.of(n)) {
      const Axis axis = segment.axis();
      if (axis == Axis::Z && !withVias) continue;
      const Amount amount = axis == Axis::Z ? 1 : chip.use(chip.nets[n], segment.from.layer);
      std::uint32_t edge =
          chip.edgeOf(axis == Axis::Z ? Tile{segment.from.x, segment.from.y, 0} : segment.from, axis);
      for (int i = segment.length(); i > 0; --i, edge += strides[static_cast<int>(axis)])
        visit(n, edge, amount);
    }
  }
}

void checkLoads(const Chip& chip, const ChipWiring& wiring, const ChipRules& rules, Outcome& outcome) {
  const std::vector<Amount> capacities = chip.capacities();
  const bool withVias = rules.viaLimit.has_value();
  std::vector<std::int64_t> loads(capacities.size() + (withVias ? chip.columns * chip.rows : 0));
  forEachCrossing(
      chip, wiring, withVias,
      [&](std::size_t /*net*/, std::uint32_t r, Amount amount) { loads[r] += amount; });
  tallyOverflow(
      loads,
      [&](std::uint32_t r) { return r < capacities.size() ? capacities[r] : rules.viaLimit.value_or(0); },
      [&](std::uint32_t r) { return chip.edgeName(r); }, outcome);
  if (outcome.hotSpots.empty()) return;
  std::vector<bool> hot(loads.size());
  for (const HotSpot& spot : outcome.hotSpots) hot[spot.id] = true;
  forEachCrossing(chip, wiring, withVias, [&](std::size_t net, std::uint32_t r, Amount /*amount*/) {
    if (hot[r]) blameNet(r, chip.nets[net].name, outcome);
  });
}

std::string describeRegion(const Chip& chip, std::span<const std::uint32_t> edges) {
  if (edges.empty()) return "a cut of no edges";
  Tile low{INT16_MAX, INT16_MAX}, high;
  for (const std::uint32_t edge : edges) {
    const Tile t = chip.tileOf(edge % chip.nodeCount());
    const bool alongX = edge < chip.nodeCount();
    low = {std::min(low.x, t.x), std::min(low.y, t.y)};
    high = {std::max<std::int16_t>(high.x, t.x + alongX), std::max<std::int16_t>(high.y, t.y + !alongX)};
  }
  return fmt::format("the cut of {} tile edge{} between ({},{}) and ({},{})", edges.size(),
                     edges.size() > 1 ? "s" : "", low.x, low.y, high.x, high.y);
}

}  // namespace

Partition tilesApartFrom(const Chip& chip, std::span<const std::uint32_t> sortedEdges) {
  const std::uint32_t columns = chip.columns, plane = columns * chip.rows;
  Partition tiles(plane);
  for (std::uint32_t t = 0; t < plane; ++t) {
    if (t % columns + 1 < columns && !std::ranges::binary_search(sortedEdges, t)) tiles.unite(t, t + 1);
    if (t + columns < plane && !std::ranges::binary_search(sortedEdges, chip.nodeCount() + t))
      tiles.unite(t, t + columns);
  }
  return tiles;
}

std::vector<Amount> edgeLoads(const Chip& chip, const ChipWiring& wiring) {
  std::vector<Amount> loads(std::size_t{2} * chip.nodeCount());
  forEachCrossing(chip, wiring, false,
                  [&](std::size_t /*net*/, std::uint32_t edge, Amount amount) { loads[edge] += amount; });
  return loads;
}

std::map<std::uint32_t, std::vector<std::size_t>> netsOnEdges(const Chip& chip, const ChipWiring& wiring,
                                                              const std::vector<bool>& edges) {
  std::map<std::uint32_t, std::vector<std::size_t>> nets;
  forEachCrossing(chip, wiring, false, [&](std::size_t net, std::uint32_t edge, Amount /*amount*/) {
    if (edges[edge]) nets[edge].push_back(net);
  });
  return nets;
}

Outcome checkChip(const Chip& chip, const ChipWiring& wiring, const ChipRules& rules) {
  Outcome outcome{.nets = static_cast<std::int64_t>(chip.nets.size())};
  std::vector<char> open(chip.nets.size());
  // The first task adds up the loads, while the others follow the nets.
  constexpr std::size_t netsInTask = 1024;
  parallelFor(rules.connections ? 2 + open.size() / netsInTask : 1, [&](std::size_t task) {
    if (task == 0) return checkLoads(chip, wiring, rules, outcome);
    Connection connection(chip);
    for (std::size_t n = (task - 1) * netsInTask; n < std::min(open.size(), task * netsInTask); ++n) {
      const Chip::Net& net = chip.nets[n];
      const bool judged = rules.wanted[n] || (!wiring.of(n).empty() && chip.inOneColumn(net));
      open[n] = judged && !connection.whole(wiring.of(n), chip.pinsOf(net)) ? 1 : 0;
    }
  });
  for (std::size_t n = 0; n < open.size(); ++n)
    if (open[n] != 0) reportOpenNet(chip.nets[n].name, outcome);

  std::int64_t wire = 0;
  for (const ChipSegment& segment : wiring.segments)
    (segment.axis() == Axis::Z ? outcome.vias : wire) += segment.length();
  outcome.wirelength = static_cast<double>(wire);
  outcome.cost = outcome.wirelength + rules.viaCost * static_cast<double>(outcome.vias);
  settleStatus(outcome);
  return outcome;
}

std::optional<Cut> checkChipCut(const Chip& chip, std::span<const std::uint32_t> edges,
                                const ChipRules& rules) {
  Cut cut{.ids = {edges.begin(), edges.end()}};
  sortUnique(cut.ids);

  // Capacity is counted twice: as a length, and in whole wires of the least width. Either may fall short.
  const std::vector<Amount> capacities = chip.capacities();
  std::int64_t wires = 0;
  std::vector<int> layers;
  for (int layer = 0; layer < static_cast<int>(chip.layers.size()); ++layer) {
    const std::int64_t before = cut.capacity;
    for (const std::uint32_t edge : cut.ids) {
      const Amount capacity = capacities[edge + layer * chip.columns * chip.rows];
      cut.capacity += capacity;
      wires += capacity / chip.use({.width = 0}, layer);
    }
    if (cut.capacity > before) layers.push_back(layer);
  }
  if (layers.empty()) layers.push_back(0);

  Partition tiles = tilesApartFrom(chip, cut.ids);
  for (std::size_t n = 0; n < chip.nets.size(); ++n) {
    const Chip::Net& net = chip.nets[n];
    const auto side = [&](Tile pin) { return tiles.find(chip.nodeOf({pin.x, pin.y, 0})); };
    const auto pins = chip.pinsOf(net);
    if (!rules.wanted[n] || std::ranges::all_of(pins, [&](Tile pin) { return side(pin) == side(pins[0]); }))
      continue;
    cut.nets.push_back(net.name);
    cut.demand +=
        chip.use(net, std::ranges::min(layers, {}, [&](int layer) { return chip.use(net, layer); }));
  }

  cut.description = describeRegion(chip, cut.ids);
  if (cut.demand <= cut.capacity) {
    cut.description += ", counted in whole wires,";
    cut.capacity = wires;
    cut.demand = static_cast<std::int64_t>(cut.nets.size());
  }
  if (cut.demand <= cut.capacity) return std::nullopt;
  for (const std::uint32_t edge : cut.ids) {
    const std::string name = chip.edgeName(edge);
    cut.resources.push_back(name.substr(0, name.find(" on layer")));
  }
  return cut;
}

}  // namespace tollway
