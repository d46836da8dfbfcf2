#include "io/def/guide_file.hpp"

#include <charconv>
#include <unordered_map>

#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "io/text/name_index.hpp"
#include "io/text/name_table.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

/// Routers differ in whether they write a name's backslashes.
class GuidedNets {
 public:
  explicit GuidedNets(const PlacedChip& chip) : chip_(chip) {
    exact_.reserve(chip.nets.size());
    for (const PlacedChip::Net& net : chip.nets) exact_.add(net.name);
  }

  std::optional<std::uint32_t> find(std::string_view name) {
    if (const std::optional<std::uint32_t> net = exact_.find(name)) return net;
    if (plain_.empty())
      for (std::uint32_t n = 0; n < chip_.nets.size(); ++n) plain_.emplace(plainName(chip_.nets[n].name), n);
    const auto found = plain_.find(plainName(name));
    return found == plain_.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  const PlacedChip& chip_;
  NameIndex exact_;
  std::unordered_map<std::string, std::uint32_t> plain_;
};

void readGuideRects(Tokenizer& in, const NameTable& layers, bool lenient, std::vector<LayerRect>& rects) {
  const auto coordinate = [&](std::string_view what) {
    return static_cast<Dbu>(in.integer(what, -PlacedChip::maxCoordinate, PlacedChip::maxCoordinate));
  };
  for (in.expect('('); !in.eat(')');) {
    LayerRect rect{coordinate("a guide's left side, or the ')' that ends the net"),
                   coordinate("a guide's bottom"), coordinate("a guide's right side"),
                   coordinate("a guide's top")};
    if (!in.moreOnLine()) in.fail("the line ends where the guide's layer should be");
    const std::string name(in.word("the guide's layer"));
    if (rect.left >= rect.right || rect.bottom >= rect.top)
      in.fail("a guide is left, bottom, right and top, with left < right and bottom < top");
    const std::optional<int> layer = layers.find(name);
    if (!layer && lenient) continue;
    if (!layer) in.fail(unknownName("routing layer", name, layers.names()));
    rect.layer = *layer;
    rects.push_back(rect);
  }
}

void appendGuides(const PlacedChip& chip, const RouteGuides& guides, std::size_t net, std::string& text) {
  if (guides.of(net).empty()) return;
  text.append(chip.nets[net].name).append("\n(\n");
  for (const LayerRect& rect : guides.of(net)) {
    std::array<char, 48> line;
    char* out = line.data();
    for (const Dbu at : {rect.left, rect.bottom, rect.right, rect.top}) {
      out = std::to_chars(out, line.data() + line.size() - 1, at).ptr;
      *out++ = ' ';
    }
    text.append(line.data(), out).append(chip.layers[rect.layer].name).push_back('\n');
  }
  text.append(")\n");
}

}  // namespace

RouteGuides readGuides(const Source& source, const PlacedChip& chip, bool lenient) {
  GuidedNets nets(chip);
  const NameTable layers(chip.layers);
  std::vector<LayerRect> rects;
  std::vector<std::optional<std::pair<std::size_t, std::size_t>>> ranges(chip.nets.size());
  for (Tokenizer in(source); in.more();) {
    const std::string_view name = in.word("a net's name");
    const std::optional<std::uint32_t> net = nets.find(name);
    if (!net && !lenient) in.fail("the design has no net " + inQuotes(name));
    if (net && ranges[*net]) in.fail("the net " + inQuotes(name) + " is listed twice");
    const std::size_t first = rects.size();
    readGuideRects(in, layers, lenient, rects);
    if (net) ranges[*net].emplace(first, rects.size() - first);
  }
  RouteGuides guides;
  guides.rects.reserve(rects.size());
  for (const auto& range : ranges)
    guides.addNet(range ? std::span(rects).subspan(range->first, range->second) : std::span<LayerRect>());
  return guides;
}

void writeGuides(OutputFile& file, const PlacedChip& chip, const RouteGuides& guides) {
  constexpr std::size_t netsInPiece = 512;
  std::array<std::string, 16> pieces;
  for (std::size_t first = 0; first < guides.netCount(); first += netsInPiece * pieces.size()) {
    parallelFor(pieces.size(), [&](std::size_t p) {
      pieces[p].clear();
      for (std::size_t n = first + p * netsInPiece;
           n < std::min(guides.netCount(), first + (p + 1) * netsInPiece); ++n)
        appendGuides(chip, guides, n, pieces[p]);
    });
    for (const std::string& piece : pieces) file.write(piece);
  }
}

}  // namespace tollway::io
