#include <fmt/core.h>

#include <algorithm>

#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/chip/chip_file.hpp"
#include "io/text/name_index.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

/// No net takes fewer bytes. This bounds the memory reserved for a count that the file overstates.
constexpr std::size_t minNetBytes = 10;
/// The contests ask no route of a net with more pins than this.
constexpr std::uint32_t contestPinLimit = 1000;

class ChipReader {
 public:
  ChipReader(const Source& source, std::vector<std::string>* warnings) : in_(source), warnings_(warnings) {}

  Chip read() && {
    chip_.mostRoutedPins = contestPinLimit;
    readGrid();
    readLayers();
    readNets();
    if (ispd_) readAdjustments();
    if (in_.more()) {
      in_.fail(ispd_ ? "the file goes on after the last adjustment that its count allows"
                     : fmt::format("the file goes on after the {} nets that 'num net' announces",
                                   chip_.nets.size()));
    }
    return std::move(chip_);
  }

 private:
  /// Lines are records here. A number that is missing must not be made up from the next line.
  std::int64_t onLine(std::string_view what, std::int64_t low, std::int64_t high) {
    if (!in_.moreOnLine()) {
      if (in_.bytesLeft() == 0) in_.failExpecting(what);
      in_.fail(fmt::format("the line ends where {} should be", what));
    }
    const std::int64_t value = in_.integer(what, low, high);
    if (in_.bytesLeft() == 0 && value > 0 && value <= high / 10 && warnings_ != nullptr) [[unlikely]]
      warnings_->push_back(mayBeCutOff(in_.source(), what));
    return value;
  }
  void endLine(std::string_view after) {
    if (in_.moreOnLine()) in_.fail(fmt::format("unexpected {} after {}", inQuotes(in_.word("text")), after));
  }

  void readGrid() {
    in_.expectKeyword("grid");
    chip_.columns = static_cast<int>(onLine("the number of columns", 1, limits::gridSide));
    chip_.rows = static_cast<int>(onLine("the number of rows", 1, limits::gridSide));
    ispd_ = in_.moreOnLine();
    const std::int64_t layers = ispd_ ? in_.integer("the number of layers", 1, limits::layers) : 1;
    if (layers * chip_.columns * chip_.rows > limits::gridNodes) {
      in_.fail(
          fmt::format("the grid has more tiles, over all layers, than the limit of {}", limits::gridNodes));
    }
    endLine("the grid's size");
    chip_.layers.resize(layers);
  }

  void readPerLayer(std::string_view first, std::string_view second, Amount Chip::Layer::*field,
                    std::int64_t high) {
    in_.expectKeyword(first);
    in_.expectKeyword(second);
    for (std::size_t l = 0; l < chip_.layers.size(); ++l) {
      const std::int64_t value = onLine(fmt::format("the {} {} of layer {}", first, second, l + 1), 0, high);
      if (field != nullptr) chip_.layers[l].*field = static_cast<Amount>(value);
    }
    endLine("one number for each layer");
  }

  void readLayers() {
    readPerLayer("vertical", "capacity", &Chip::Layer::vertical, limits::capacity);
    readPerLayer("horizontal", "capacity", &Chip::Layer::horizontal, limits::capacity);
    if (!ispd_) return;
    readPerLayer("minimum", "width", &Chip::Layer::minWidth, limits::width);
    if (std::ranges::count(chip_.layers, 0, &Chip::Layer::minWidth) > 0)
      in_.fail("a minimum width must be at least 1");
    readPerLayer("minimum", "spacing", &Chip::Layer::spacing, limits::width);
    readPerLayer("via", "spacing", nullptr, limits::capacity);
    chip_.originX = in_.integer("the origin's x", -limits::coordinate, limits::coordinate);
    chip_.originY = onLine("the origin's y", -limits::coordinate, limits::coordinate);
    chip_.tileWidth = onLine("the tile width", 1, limits::coordinate);
    chip_.tileHeight = onLine("the tile height", 1, limits::coordinate);
    endLine("the tile height");
  }

  void readNets() {
    in_.expectKeyword("num");
    in_.expectKeyword("net");
    const std::int64_t count = onLine("the number of nets", 0, limits::nets);
    endLine("the number of nets");
    const std::size_t likely = std::min<std::size_t>(count, in_.bytesLeft() / minNetBytes);
    chip_.nets.reserve(likely);
    NameIndex names;
    names.reserve(likely);
    for (std::int64_t n = 0; n < count; ++n) {
      if (!in_.more())
        in_.failExpecting(fmt::format("net {} of the {} that 'num net' announces", n + 1, count));
      const std::string_view name = in_.word("a net's name");
      if (!in_.moreOnLine() && in_.bytesLeft() > 0) {
        in_.fail(fmt::format("found {} where net {} of the {} that 'num net' announces should be",
                             inQuotes(name), n + 1, count));
      }
      if (!names.add(name)) in_.fail("the net name " + inQuotes(name) + " is used twice");
      readNet(name);
    }
  }

  void readNet(std::string_view name) {
    Chip::Net& net = chip_.nets.emplace_back(Chip::Net{.name = std::string(name)});
    net.id = onLine("the net's id", 0, INT64_MAX / 2);
    net.pinCount = static_cast<std::uint32_t>(
        onLine("the net's pin count (or does the net before have more pins than its count?)", 0,
               limits::pinsPerNet));
    if (ispd_)
      net.width = static_cast<Amount>(onLine(
          "the net's width (or does the net before have more pins than its count?)", 0, limits::width));
    endLine("the net's header");
    net.firstPin = static_cast<std::uint32_t>(chip_.pins.size());
    const std::int64_t right = chip_.originX + chip_.columns * chip_.tileWidth - 1;
    const std::int64_t top = chip_.originY + chip_.rows * chip_.tileHeight - 1;
    for (std::uint32_t p = 0; p < net.pinCount; ++p) {
      if (const char first = in_.peek(); (first < '0' || first > '9') && first != '-' && first != '+') {
        in_.failExpecting(
            fmt::format("pin {} of the {} that net {} announces", p + 1, net.pinCount, inQuotes(name)));
      }
      const std::int64_t x = in_.integer("the pin's x", chip_.originX, right);
      const std::int64_t y = onLine("the pin's y", chip_.originY, top);
      const std::int64_t layer = ispd_ ? onLine("the pin's layer", 1, std::ssize(chip_.layers)) : 1;
      endLine("a pin");
      chip_.pins.push_back({static_cast<std::int16_t>((x - chip_.originX) / chip_.tileWidth),
                            static_cast<std::int16_t>((y - chip_.originY) / chip_.tileHeight),
                            static_cast<std::int16_t>(layer - 1)});
    }
  }

  Tile readAdjustedTile() {
    const auto x = static_cast<std::int16_t>(onLine("a tile's column", 0, chip_.columns - 1));
    const auto y = static_cast<std::int16_t>(onLine("a tile's row", 0, chip_.rows - 1));
    return {x, y, static_cast<std::int16_t>(onLine("a tile's layer", 1, std::ssize(chip_.layers)) - 1)};
  }

  /// The count must be there even when it is 0: without it, a file cut off here would lose its blockages.
  void readAdjustments() {
    const std::int64_t count = in_.integer(
        fmt::format(
            "the number of capacity adjustments (0 for none), after the {} nets that 'num net' announces",
            chip_.nets.size()),
        0, INT32_MAX);
    endLine("the number of adjustments (does the last net have more pins than its count?)");
    for (std::int64_t a = 0; a < count; ++a) {
      if (!in_.more()) in_.failExpecting(fmt::format("adjustment {} of {}", a + 1, count));
      const Tile from = readAdjustedTile(), to = readAdjustedTile();
      if (from.layer != to.layer || std::abs(from.x - to.x) + std::abs(from.y - to.y) != 1)
        in_.fail("an adjustment must name two neighbouring tiles of one layer");
      const auto capacity = static_cast<Amount>(onLine("the new capacity", 0, limits::capacity));
      endLine("the adjustment");
      chip_.adjustments.push_back({std::min(from, to), from.x != to.x ? Axis::X : Axis::Y, capacity});
    }
  }

  Tokenizer in_;
  std::vector<std::string>* warnings_;
  Chip chip_;
  bool ispd_ = false;
};

}  // namespace

Chip readChip(const Source& source, std::vector<std::string>* warnings) {
  return ChipReader(source, warnings).read();
}

}  // namespace tollway::io
