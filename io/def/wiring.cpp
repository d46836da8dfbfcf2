#include "io/def/wiring.hpp"

#include <fmt/core.h>

namespace tollway::io {
namespace {

/// Of one statement, with the copies that its arrays make.
constexpr std::size_t mostRectsInStatement = 20'000'000;

void placeVia(DefContext& def, const DefContext::ViaMetal& via, Orientation orientation, LefPoint at,
              std::vector<LayerRect>& metal) {
  if (metal.size() > mostRectsInStatement)
    def.in.fail(fmt::format("a net has at most {} shapes", mostRectsInStatement));
  for (const LayerRect& rect : via.rects) {
    const LayerRect r = CellTransform{orientation}(rect);
    metal.push_back(def.rectOf({r.left + at.x, r.bottom + at.y, r.right + at.x, r.top + at.y}, r.layer));
  }
}

/// Takes "+ SHAPE x", "+ STYLE n" and "+ MASK n".
void skipLooks(LefDefWords& in) {
  while (in.peek() == '+') {
    const std::size_t before = in.offset();
    in.expect('+');
    if (!isOneOf(in.name("a keyword"), {"SHAPE", "STYLE", "MASK"})) return in.seek(before);
    in.name("its value");
  }
}

/// The points and vias of one path, up to NEW or the end of the option.
class PathReader {
 public:
  PathReader(DefContext& def, PlacedChip::LaidWire& wire) : def_(def), in_(def.in), wire_(wire) {}

  /// A special path has its own width, and its ends are flush.
  void read(int layer, int rule, std::optional<Dbu> specialWidth) {
    layer_ = layer, rule_ = rule, specialWidth_ = specialWidth;
    last_ = def_.point(last_, &extension_);
    while (true) {
      const char first = in_.peek();
      if (first == '(') {
        drawTo();
        continue;
      }
      if (first == '+' || first == ';') return;
      const std::string_view word = in_.peekWord("the rest of the path");
      if (isOneOf(word, {"NEW", "ROUTED", "FIXED", "COVER", "NOSHIELD"})) return;
      in_.seek(in_.offset() + word.size());
      if (isKeyword(word, "MASK"))
        in_.name("a mask's number");
      else if (isKeyword(word, "VIRTUAL"))
        last_ = def_.point(last_, &extension_);
      else if (isKeyword(word, "RECT"))
        drawPatch();
      else
        changeLayer(def_.via(word));
    }
  }

 private:
  void drawTo() {
    const LefPoint from = last_;
    const std::optional<Dbu> before = extension_;
    last_ = def_.point(last_, &extension_);
    if (layer_ < 0) return;
    const double half = 0.5 * (specialWidth_ ? *specialWidth_
                               : rule_ < 0   ? def_.chip.layers[layer_].width
                                             : def_.chip.rules[rule_].widths[layer_]);
    const auto beyond = [&](std::optional<Dbu> given) { return given ? *given : specialWidth_ ? 0 : half; };
    const bool rising = from.x < last_.x || from.y < last_.y;
    const double low = beyond(rising ? before : extension_), high = beyond(rising ? extension_ : before);
    LefBox box = LefBox::around(from, last_);
    if (from.y == last_.y)
      box = {box.left - low, box.bottom - half, box.right + high, box.top + half};
    else if (from.x == last_.x)
      box = {box.left - half, box.bottom - low, box.right + half, box.top + high};
    else
      box = box.grown(half, half);
    if (half > 0) wire_.metal.push_back(def_.rectOf(box, layer_));
  }

  void drawPatch() {
    in_.expect('(');
    const auto corner = [&] { return LefPoint{1.0 * def_.coordinate("x"), 1.0 * def_.coordinate("y")}; };
    const LefPoint first = corner(), second = corner();
    in_.expect(')');
    if (layer_ >= 0) wire_.metal.push_back(def_.rectOf(LefBox::around(first, second).moved(last_), layer_));
  }

  void changeLayer(const DefContext::ViaMetal& via) {
    const Orientation orientation = def_.takeOrientation().value_or(Orientation::N);
    StepPattern::read(in_).forEach([&](LefPoint by) {
      placeVia(def_, via, orientation, {last_.x + by.x, last_.y + by.y}, wire_.metal);
    });
    for (int layer = via.lowest; layer < via.highest && !specialWidth_; ++layer)
      wire_.vias.push_back(def_.rectOf(LefBox().moved(last_), layer));
    if (via.highest >= 0) layer_ = layer_ == via.lowest ? via.highest : via.lowest;
  }

  DefContext& def_;
  LefDefWords& in_;
  PlacedChip::LaidWire& wire_;
  int layer_ = 0, rule_ = -1;
  std::optional<Dbu> specialWidth_, extension_;
  LefPoint last_;
};

void fixMetal(DefContext& def, std::vector<LayerRect>& metal) {
  for (const LayerRect& rect : metal) def.addFixedMetal(rect);
  metal.clear();
}

void readSpecialPaths(DefContext& def) {
  PlacedChip::LaidWire wire;
  PathReader paths(def, wire);
  do {
    const int layer = def.layer();
    const Dbu width = def.extent("the wire's width");
    skipLooks(def.in);
    paths.read(layer, -1, width);
    fixMetal(def, wire.metal);
  } while (def.in.take("NEW"));
}

}  // namespace

void readRegularWiring(DefContext& def, int rule, PlacedChip::LaidWire& wire) {
  LefDefWords& in = def.in;
  PathReader paths(def, wire);
  do {
    const int layer = def.layer();
    const int own = in.take("TAPER") ? -1 : in.take("TAPERRULE") ? def.rule(in.name("a rule's name")) : rule;
    if (in.take("STYLE")) in.name("a style's number");
    paths.read(layer, own, std::nullopt);
  } while (in.take("NEW"));
}

void readPlacedVias(DefContext& def, std::vector<LayerRect>& metal) {
  const DefContext::ViaMetal& via = def.via(def.in.name("a via's name"));
  Orientation orientation = Orientation::N;
  while (def.in.peek() != '(')
    if (const std::optional<Orientation> given = def.takeOrientation())
      orientation = *given;
    else
      def.in.name("the via's place");
  for (const LefPoint at : def.points()) placeVia(def, via, orientation, at, metal);
}

void readSpecialNet(DefContext& def) {
  LefDefWords& in = def.in;
  std::vector<LayerRect> metal;
  for (def.skipOption(); !in.eat(';'); def.skipOption()) {
    in.expect('+');
    const std::string_view keyword = in.name("a keyword");
    if (isKeyword(keyword, "SHIELD")) in.name("the shielded net");
    if (isOneOf(keyword, {"ROUTED", "FIXED", "COVER", "SHIELD"})) {
      if (in.peek() != '+') readSpecialPaths(def);
    } else if (isOneOf(keyword, {"RECT", "POLYGON"})) {
      const int layer = def.layer();
      skipLooks(in);
      for (const LefBox& box : def.area()) metal.push_back(def.rectOf(box, layer));
    } else if (isKeyword(keyword, "VIA")) {
      readPlacedVias(def, metal);
    }
    fixMetal(def, metal);
  }
}

}  // namespace tollway::io
