#include "io/def/def_file.hpp"

#include <fmt/core.h>

#include "engine/base/error.hpp"
#include "engine/base/limits.hpp"
#include "engine/base/vectors.hpp"
#include "engine/base/words.hpp"
#include "io/def/netlist.hpp"
#include "io/def/wiring.hpp"

namespace tollway::io {
namespace {

/// No entry of a section takes fewer bytes. This bounds the memory reserved for a count that is overstated.
constexpr std::size_t minEntryBytes = 8;

class DefReader {
 public:
  DefReader(const Source& source, const LefLibrary& library, std::vector<std::string>& warnings)
      : def_(source, library, warnings),
        in_(def_.in),
        chip_(def_.chip),
        netlist_(def_),
        hasLibrary_(!library.layers.empty() || !library.macros.empty()) {}

  PlacedChip read() && {
    for (std::string_view keyword; !isKeyword(keyword = in_.next("'END DESIGN'"), "END");)
      if (keyword != ";" && !in_.skipFreeText(keyword)) readStatement(keyword);
    in_.require("DESIGN");
    requireDie();
    finishTracks();
    netlist_.finish();
    return std::move(chip_);
  }

 private:
  void readStatement(std::string_view keyword) {
    if (isOneOf(keyword, {"LAYER", "MACRO", "SITE", "MANUFACTURINGGRID"}) ||
        (isKeyword(keyword, "UNITS") && !in_.take("DISTANCE")))
      in_.fail("this is a LEF file: give the design's DEF as the input, and this file with --lef");
    if (isKeyword(keyword, "UNITS")) {
      if (!hasLibrary_)
        throw Error(in_.source().path.string(),
                    "a DEF file needs its technology and its cells: give each LEF file with --lef");
      in_.require("MICRONS");
      def_.setUnits(static_cast<int>(in_.integer("the units in a micron", 1, 1'000'000, ";")));
    } else if (isKeyword(keyword, "DIEAREA")) {
      readDie();
    } else if (isKeyword(keyword, "TRACKS")) {
      readTracks();
    } else if (isKeyword(keyword, "GCELLGRID")) {
      const auto [alongX, lines] = readLines(limits::gridSide + 1);
      std::vector<Dbu>& known = alongX ? chip_.gcellXs : chip_.gcellYs;
      append(known, lines);
      if (std::ssize(known) > 2 * limits::gridSide)
        in_.fail(fmt::format("the die is more than {} gcells across", limits::gridSide));
    } else if (readSection(keyword)) {
      return;
    }
    in_.skipStatement();
  }

  void requireDie() {
    def_.requireUnits();
    if (chip_.die.left == chip_.die.right) in_.fail("DIEAREA must come before this");
  }

  bool readSection(std::string_view keyword) {
    if (isKeyword(keyword, "COMPONENTS")) {
      const std::size_t count = readCount();
      netlist_.reserveComponents(std::min(count, in_.bytesLeft() / minEntryBytes));
      readEntries(keyword, count, [&] { netlist_.readComponent(); });
    } else if (isKeyword(keyword, "PINS")) {
      readEntries(
          keyword, readCount(), [&] { netlist_.readPin(); });
    } else if (isKeyword(keyword, "NETS")) {
      requireDie();
      readEntries(keyword, readCount(), [&] { netlist_.readNet(); });
    } else if (isKeyword(keyword, "SPECIALNETS")) {
      readEntries(
          keyword, readCount(), [&] { in_.name("a net's name"), readSpecialNet(def_); });
    } else if (isKeyword(keyword, "VIAS")) {
      readEntries(
          keyword, readCount(), [&] { readVia(); });
    } else if (isKeyword(keyword, "NONDEFAULTRULES")) {
      readEntries(
          keyword, readCount(), [&] { readRule(); });
    } else if (isOneOf(keyword, {"BLOCKAGES", "FILLS"})) {
      readEntries(
          keyword, readCount(), [&] { readBlockage(); });
    } else if (isOneOf(keyword, {"REGIONS", "GROUPS", "SCANCHAINS", "STYLES", "SLOTS", "PINPROPERTIES",
                                 "IOTIMINGS"})) {
      in_.skipBlock(keyword);
    } else {
      return false;
    }
    return true;
  }

  std::size_t readCount() {
    def_.requireUnits();
    const std::int64_t count = in_.integer("the number of entries", 0, limits::nets, ";");
    in_.expect(';');
    return static_cast<std::size_t>(count);
  }

  template <class Read>
  void readEntries(std::string_view section, std::size_t count, Read read) {
    const std::size_t start = in_.offset();
    std::size_t listed = 0;
    for (; in_.eat('-'); ++listed) read();
    const std::string ending = "'-', or " + inQuotes("END " + std::string(section));
    if (!in_.take("END") || !sameIgnoringCase(in_.peekWord(ending), section)) in_.failExpecting(ending);
    in_.next(ending);
    if (listed != count)
      def_.warn(start, fmt::format("{} announces {} entries and lists {}; the list is used", section, count,
                                   listed));
  }

  /// What a polygon leaves out of its box is blocked on every layer.
  void readDie() {
    def_.requireUnits();
    const std::vector<LefPoint> corners = def_.points();
    if (corners.size() > mostPolygonCorners)
      in_.fail(fmt::format("a polygon has at most {} corners", mostPolygonCorners));
    const auto [left, right] = std::ranges::minmax(corners, {}, &LefPoint::x);
    const auto [bottom, top] = std::ranges::minmax(corners, {}, &LefPoint::y);
    if (left.x == right.x || bottom.y == top.y) in_.fail("the die has no area");
    chip_.die = def_.rectOf({left.x, bottom.y, right.x, top.y}, 0);
    if (corners.size() == 2) return;
    for (const LefBox& box :
         boxesInside({corners, {{left.x, bottom.y}, {right.x, bottom.y}, {right.x, top.y}, {left.x, top.y}}}))
      for (int layer = 0; layer < std::ssize(chip_.layers); ++layer)
        def_.addFixedMetal(def_.rectOf(box, layer), 0);
  }

  /// "X start DO count STEP step". Returns whether they are x coordinates, and those.
  std::pair<bool, std::vector<Dbu>> readLines(std::int64_t most) {
    const bool alongX = in_.take("X");
    if (!alongX && !in_.take("Y")) in_.failExpecting("X or Y");
    const std::int64_t start = def_.coordinate("the first coordinate");
    in_.require("DO");
    const std::int64_t count = in_.integer("the number of lines", 0, most);
    in_.require("STEP");
    const std::int64_t step = def_.extent("the step");
    linesRead_ += count;
    if (linesRead_ > 10 * mostTracksOnLayer)
      in_.fail(fmt::format("a design has at most {} tracks", 10 * mostTracksOnLayer));
    std::vector<Dbu> lines;
    for (std::int64_t i = 0; i < count && start + i * step <= PlacedChip::maxCoordinate; ++i)
      lines.push_back(static_cast<Dbu>(start + i * step));
    return {alongX, std::move(lines)};
  }

  void readTracks() {
    def_.requireUnits();
    const auto [alongX, lines] = readLines(mostTracksOnLayer);
    if (in_.take("MASK")) in_.name("a mask's number"), in_.take("SAMEMASK");
    std::vector<int> layers;
    const bool listed = in_.take("LAYER");
    while (listed && in_.peek() != ';') layers.push_back(def_.layer());
    for (int l = 0; l < std::ssize(chip_.layers); ++l) {
      PlacedChip::Layer& layer = chip_.layers[l];
      if (layer.horizontal == alongX || (listed && std::ranges::count(layers, l) == 0)) continue;
      append(layer.tracks, lines);
      if (std::ssize(layer.tracks) > mostTracksOnLayer)
        in_.fail(fmt::format("a layer has at most {} tracks", mostTracksOnLayer));
    }
  }

  void finishTracks() {
    if (std::ranges::all_of(chip_.layers,
                            [](const PlacedChip::Layer& layer) { return layer.tracks.empty(); })) {
      def_.warn(in_.offset(), "the file has no TRACKS, so they are laid at each layer's PITCH");
      def_.layDefaultTracks();
    }
    for (PlacedChip::Layer& layer : chip_.layers) {
      sortUnique(layer.tracks);
      // Of tracks that are too close to carry wire side by side, only some count.
      std::vector<Dbu> usable, steps;
      for (const Dbu track : layer.tracks) {
        if (!usable.empty() && track - usable.back() < std::min(layer.pitch, layer.width + layer.spacing))
          continue;
        if (!usable.empty()) steps.push_back(track - usable.back());
        usable.push_back(track);
      }
      layer.tracks = std::move(usable);
      std::ranges::sort(steps);
      if (!steps.empty()) layer.pitch = steps[steps.size() / 2];
    }
  }

  void readVia() {
    const std::string_view name = in_.name("a via's name");
    GeneratedVia generated;
    std::vector<LefShape> shapes;
    for (def_.skipOption(); !in_.eat(';'); def_.skipOption()) {
      in_.expect('+');
      const std::string_view keyword = in_.name("a keyword");
      if (generated.read(keyword, in_) || !isOneOf(keyword, {"RECT", "POLYGON"})) continue;
      const std::string layer(in_.name("a layer's name"));
      while (in_.peek() != '(') in_.name("the via's shape");
      for (const LefBox& box : def_.area()) shapes.push_back({layer, box});
    }
    def_.defineVia(name, shapes.empty() ? generated.metal() : shapes, 1);
  }

  void readRule() {
    LefWireRule rule{std::string(in_.name("a rule's name"))};
    for (def_.skipOption(); !in_.eat(';'); def_.skipOption()) {
      in_.expect('+');
      if (!in_.take("LAYER")) continue;
      const std::string layer(in_.peekWord("a layer's name"));
      def_.layer();
      while (in_.peek() != '+' && in_.peek() != ';') {
        const std::string_view figure = in_.name("a keyword");
        const Dbu value = def_.extent("a length");
        if (isKeyword(figure, "WIDTH")) rule.widths[layer] = value;
        if (isKeyword(figure, "SPACING")) rule.spacings[layer] = value;
      }
    }
    def_.defineRule(rule, 1);
  }

  /// An entry of BLOCKAGES or of FILLS.
  void readBlockage() {
    std::vector<LayerRect> metal;
    std::optional<Dbu> spacing;
    if (in_.take("VIA")) {
      readPlacedVias(def_, metal);
    } else if (in_.take("LAYER")) {
      const int layer = def_.layer();
      if (layer >= 0) spacing = chip_.layers[layer].spacing;
      while (in_.peek() != ';') {
        const std::string_view keyword = in_.next("the ';' that ends a statement");
        // These keep out only slots and fill.
        if (isOneOf(keyword, {"SLOTS", "FILLS"})) return in_.skipStatement();
        if (isKeyword(keyword, "COMPONENT")) in_.name("a component's name");
        if (isKeyword(keyword, "SPACING")) spacing = def_.extent("the spacing");
        if (!isOneOf(keyword, {"RECT", "POLYGON"})) continue;
        for (const LefBox& box : def_.area()) def_.addFixedMetal(def_.rectOf(box, layer), spacing);
      }
    }
    for (const LayerRect& rect : metal) def_.addFixedMetal(rect);
    in_.skipStatement();
  }

  DefContext def_;
  LefDefWords& in_;
  PlacedChip& chip_;
  DefNetlist netlist_;
  bool hasLibrary_;
  std::int64_t linesRead_ = 0;
};

}  // namespace

bool looksLikeDef(const Source& source) {
  Tokenizer in(source, '#');
  return in.more() && isOneOf(in.word("text"), {"VERSION", "NAMESCASESENSITIVE", "DIVIDERCHAR", "BUSBITCHARS",
                                                "DESIGN", "MACRO"});
}

PlacedChip readDef(const Source& source, const LefLibrary& library, std::vector<std::string>& warnings) {
  return DefReader(source, library, warnings).read();
}

}  // namespace tollway::io
