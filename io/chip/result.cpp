#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "io/chip/chip_file.hpp"
#include "io/text/name_index.hpp"
#include "io/text/output_file.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

/// Nothing if the point is off the grid.
std::optional<Tile> readResultPoint(Tokenizer& in, const Chip& chip) {
  constexpr std::int64_t far = INT64_MAX / 4;
  in.expect('(');
  const std::int64_t x = in.integer("x", -far, far, ",") - chip.originX;
  in.expect(',');
  const std::int64_t y = in.integer("y", -far, far, ",") - chip.originY;
  in.expect(',');
  const std::int64_t layer = in.integer("a layer", -far, far, ")");
  in.expect(')');
  if (x < 0 || y < 0 || x / chip.tileWidth >= chip.columns || y / chip.tileHeight >= chip.rows || layer < 1 ||
      layer > std::ssize(chip.layers))
    return std::nullopt;
  return Tile{static_cast<std::int16_t>(x / chip.tileWidth), static_cast<std::int16_t>(y / chip.tileHeight),
              static_cast<std::int16_t>(layer - 1)};
}

/// Returns how many are listed, with those that `lenient` drops.
std::int64_t readSegments(Tokenizer& in, const Chip& chip, bool lenient, std::vector<ChipSegment>& segments) {
  std::int64_t listed = 0;
  for (; !in.eat('!'); ++listed) {
    if (in.peek() != '(') in.failExpecting("a segment, or the '!' that ends the net");
    const std::optional<Tile> a = readResultPoint(in, chip);
    in.expect('-');
    const std::optional<Tile> b = readResultPoint(in, chip);
    const int moved = a && b ? int{a->x != b->x} + int{a->y != b->y} + int{a->layer != b->layer} : -1;
    if (a && b && moved == 1) {
      segments.push_back({std::min(*a, *b), std::max(*a, *b)});
    } else if (!lenient) {
      in.fail(moved < 0    ? "the segment leaves the grid"
              : moved == 0 ? "the segment stays within one tile"
                           : "the segment is diagonal");
    }
  }
  return listed;
}

/// The text of each coordinate along one axis, with the punctuation round it, ready to be copied.
class Numerals {
 public:
  static constexpr std::size_t width = 23;

  Numerals(int count, std::int64_t first, std::int64_t stride, std::string_view before,
           std::string_view after)
      : entries_(count) {
    for (int i = 0; i < count; ++i) {
      const std::string text = std::string(before) + std::to_string(first + i * stride) + std::string(after);
      entries_[i].size = static_cast<std::uint8_t>(text.copy(entries_[i].text.data(), width));
    }
  }
  /// May write up to `width` bytes.
  char* put(char* out, int i) const {
    std::memcpy(out, entries_[i].text.data(), width);
    return out + entries_[i].size;
  }

 private:
  struct Numeral {
    std::array<char, width> text{};
    std::uint8_t size = 0;
  };
  std::vector<Numeral> entries_;
};

class ResultFormatter {
 public:
  ResultFormatter(const Chip& chip, const ChipWiring& wiring)
      : chip_(chip),
        wiring_(wiring),
        xs_(chip.columns, chip.originX + chip.tileWidth / 2, chip.tileWidth, "(", ","),
        ys_(chip.rows, chip.originY + chip.tileHeight / 2, chip.tileHeight, "", ","),
        layers_(static_cast<int>(chip.layers.size()), 1, 1, "", ")") {}

  /// The text of the nets [begin, end). It lives in `buffer`.
  std::string_view format(std::size_t begin, std::size_t end, std::string& buffer) const {
    constexpr std::size_t maxLineBytes = 6 * Numerals::width;
    std::size_t used = 0;
    for (std::size_t n = begin; n < end; ++n) {
      const Chip::Net& net = chip_.nets[n];
      const std::size_t maxSize = used + net.name.size() + (wiring_.of(n).size() + 1) * maxLineBytes;
      if (buffer.size() < maxSize) buffer.resize(2 * maxSize);
      char* const limit = buffer.data() + buffer.size();
      char* out = std::ranges::copy(net.name, buffer.data() + used).out;
      *out++ = ' ';
      out = std::to_chars(out, limit, net.id).ptr;
      *out++ = ' ';
      out = std::to_chars(out, limit, wiring_.of(n).size()).ptr;
      *out++ = '\n';
      for (const ChipSegment& segment : wiring_.of(n))
        out = put(put(out, segment.from, '-'), segment.to, '\n');
      *out++ = '!';
      *out++ = '\n';
      used = out - buffer.data();
    }
    return {buffer.data(), used};
  }

 private:
  char* put(char* out, Tile tile, char after) const {
    out = layers_.put(ys_.put(xs_.put(out, tile.x), tile.y), tile.layer);
    *out = after;
    return out + 1;
  }

  const Chip& chip_;
  const ChipWiring& wiring_;
  Numerals xs_, ys_, layers_;
};

}  // namespace

ChipWiring readChipResult(const Source& source, const Chip& chip, bool lenient,
                          std::vector<std::string>* warnings) {
  NameIndex names;
  names.reserve(chip.nets.size());
  for (const Chip::Net& net : chip.nets) names.add(net.name);

  Tokenizer in(source);
  if (in.peek() == '{' && !names.find(Tokenizer(source).word("text")))
    in.fail("this is JSON, where a chip's result in the ISPD format is needed");
  std::vector<ChipSegment> segments;
  std::vector<std::optional<std::pair<std::size_t, std::size_t>>> ranges(chip.nets.size());
  std::size_t miscounted = 0;
  while (in.more()) {
    const std::string_view name = in.word("a net's name");
    const std::optional<std::uint32_t> net = names.find(name);
    if (!net && !lenient) in.fail("the problem has no net " + inQuotes(name));
    if (net && ranges[*net]) in.fail("the net " + inQuotes(name) + " is listed twice");
    in.integer("the net's id", 0, INT64_MAX / 2);
    const bool counted = in.moreOnLine() && in.peek() != '!';
    const std::int64_t count = counted ? in.integer("the net's segment count", 0, INT64_MAX / 2) : 0;
    const std::size_t first = segments.size(), header = in.offset();
    const std::int64_t listed = readSegments(in, chip, lenient, segments);
    // The format makes the count optional, and judges go by the list.
    if (counted && count != listed && warnings != nullptr && miscounted++ == 0) {
      warnings->push_back(source.warning(
          header, fmt::format("the net {} announces {} segments and lists {}; the list is used",
                              inQuotes(name), count, listed)));
    }
    if (net) ranges[*net].emplace(first, segments.size() - first);
  }
  if (miscounted > 1) warnings->back() += fmt::format(" ({} nets are miscounted)", miscounted);

  ChipWiring wiring;
  for (const auto& range : ranges)
    wiring.addNet(range ? std::span(segments).subspan(range->first, range->second)
                        : std::span<ChipSegment>());
  return wiring;
}

void writeChipResult(OutputFile& file, const Chip& chip, const ChipWiring& wiring) {
  constexpr std::size_t netsInPiece = 512, piecesAtOnce = 8;
  const ResultFormatter formatter(chip, wiring);
  // One task writes the pieces of the round before, while the others format the next.
  std::array<std::array<std::string, piecesAtOnce>, 2> buffers;
  std::array<std::array<std::string_view, piecesAtOnce>, 2> texts;
  const std::size_t nets = chip.nets.size(), netsAtOnce = netsInPiece * piecesAtOnce;
  for (std::size_t round = 0; round * netsAtOnce < nets + netsAtOnce; ++round) {
    parallelFor(
        piecesAtOnce + 1,
        [&](std::size_t task) {
          if (task == 0) {
            for (const std::string_view text : texts[(round + 1) % 2]) file.write(text);
            return;
          }
          const std::size_t begin = std::min(nets, round * netsAtOnce + (task - 1) * netsInPiece);
          texts[round % 2][task - 1] =
              formatter.format(begin, std::min(nets, begin + netsInPiece), buffers[round % 2][task - 1]);
        });
  }
}

}  // namespace tollway::io
