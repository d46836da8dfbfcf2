// Where KiCad's text lies. The figures are measured from KiCad 9, in 21sts of the text's size.

#include <array>

#include "io/kicad/drawings.hpp"
#include "io/text/split.hpp"

namespace tollway::io::kicad {
namespace {

constexpr double fontUnits = 21;
/// How far each printable ASCII character, from the space on, moves the pen.
constexpr std::array<int, 95> advances{
    16, 10, 16, 21, 20, 24, 26, 10, 14, 14, 16, 26, 10, 26, 10, 22, 20, 20, 20, 20, 20, 20, 20, 20,
    20, 20, 10, 10, 26, 26, 26, 18, 27, 18, 21, 21, 21, 19, 18, 21, 22, 10, 16, 21, 17, 24, 22, 22,
    21, 22, 21, 20, 16, 22, 18, 24, 20, 18, 20, 14, 14, 14, 12, 16, 8,  19, 19, 18, 19, 18, 12, 19,
    19, 10, 10, 17, 11, 28, 19, 19, 19, 19, 13, 17, 12, 19, 16, 22, 17, 16, 17, 14, 20, 14, 15};
/// Enough for any other character, and for a tab.
constexpr int widestAdvance = 34;
constexpr int tabAdvance = 84;
constexpr double firstBaseline = 22;
constexpr double risePerPen = 0.052;
constexpr double indentPerPen = 1 / 1.52;
constexpr double linePitch = 33.81;
constexpr double firstLineHeight = 24.57;
constexpr std::string_view tallCharacters = "#$()/4[\\]^`{|}~";
constexpr std::string_view deepCharacters = "#$(),/;@Q[\\]_gjpqy{|}";
constexpr std::string_view overhangingCharacters = "\\_j";
constexpr double tallAscent = 28;
constexpr double deepDescent = 8;
/// Other characters leave at least this free on both sides.
constexpr double sideBearing = 1;
constexpr double italicSlope = 1.0 / 8;

struct TextStyle {
  double unitX = 0;
  double unitY = 0;
  double pen = 0;
  double border = 0;        // around the letters' centre lines
  double horizontal = 0.5;  // the share of a line that lies before the anchor
  double vertical = 0.5;
  bool mirrored = false;
  bool italic = false;
};

TextStyle styleOf(const Sexpr& text) {
  const Sexpr effects = text["effects"];
  const Sexpr font = effects["font"];
  TextStyle style;
  style.unitY = std::abs(geo::real(lengthIn(font["size"], 0))) / fontUnits;
  style.unitX = std::abs(geo::real(lengthIn(font["size"], 1))) / fontUnits;
  style.pen = geo::real(sizeOr(font, "thickness", 0));
  if (style.pen == 0) style.pen = style.unitX * fontUnits / (hasFlag(font, "bold") ? 5 : 8);
  style.border = style.pen / 2;
  if (text["layer"].hasWord("knockout")) style.border += std::max(style.pen / 2, style.unitY * fontUnits / 9);
  style.italic = hasFlag(font, "italic");
  if (const Sexpr* justify = effects.find("justify")) {
    style.horizontal = justify->hasWord("left") ? 0 : (justify->hasWord("right") ? 1 : 0.5);
    style.vertical = justify->hasWord("top") ? 0 : (justify->hasWord("bottom") ? 1 : 0.5);
    style.mirrored = justify->hasWord("mirror");
  }
  return style;
}

double advanceOf(std::string_view text) {
  double advance = 0;
  for (const unsigned char c : text)
    if (c >= ' ' && c <= '~')
      advance += advances[c - ' '];
    else if (c == '\t' || c >= 0xc0)  // the later bytes of a UTF-8 character add nothing
      advance += c == '\t' ? tabAdvance : widestAdvance;
  return advance;
}

geo::Box lineBox(std::string_view line, double left, double baseline, const TextStyle& style) {
  const bool foreign = std::ranges::any_of(
      line, [](unsigned char c) { return c > '~'; });
  const auto holds = [&](std::string_view set) {
    return foreign || line.find_first_of(set) != std::string_view::npos;
  };
  const double ascent = (holds(tallCharacters) ? tallAscent : fontUnits) * style.unitY;
  const double descent = (holds(deepCharacters) ? deepDescent : 0) * style.unitY;
  const double inset = (holds(overhangingCharacters) ? -sideBearing : sideBearing) * style.unitX -
                       (style.italic ? ascent * italicSlope : 0);
  const double sign = style.mirrored ? -1 : 1;
  return geo::Box::around({geo::nearest(sign * (left + inset)), geo::nearest(baseline - ascent)},
                          {geo::nearest(sign * (left + advanceOf(line) * style.unitX - inset)),
                           geo::nearest(baseline + descent)});
}

/// About the anchor, before any turn. Pours keep clear of this whole box in KiCad too.
std::vector<geo::Shape> layOut(std::string_view text, const TextStyle& style) {
  if (text.ends_with('\n')) text.remove_suffix(1);
  const std::vector<std::string> lines = splitAt(text, '\n');
  const double height = firstLineHeight + linePitch * static_cast<double>(lines.size() - 1);
  double baseline = (firstBaseline - style.vertical * height) * style.unitY - risePerPen * style.pen;
  geo::Box all;
  for (const std::string& line : lines) {
    const double left = (1 - 2 * style.horizontal) * indentPerPen * style.pen -
                        style.horizontal * advanceOf(line) * style.unitX;
    if (!line.empty()) all.include(lineBox(line, left, baseline, style));
    baseline += linePitch * style.unitY;
  }
  if (all.empty()) return {};
  return {{geo::rectangle(all).core, geo::nearest(style.border)}};
}

std::string expanded(const std::string& text, const Variables& variables) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t close = text.compare(at, 2, "${") == 0 ? text.find('}', at) : std::string::npos;
    const auto found =
        close == std::string::npos ? variables.end() : variables.find(text.substr(at + 2, close - at - 2));
    result += found == variables.end() ? text.substr(at, 1) : found->second;
    at = found == variables.end() ? at : close;
  }
  return result;
}

void includePoints(const Sexpr& form, geo::Box& box) {
  for (const Sexpr& inner : form.lists)
    if (inner.keyword == "xy" || inner.keyword == "start" || inner.keyword == "end")
      box.include(pointIn(inner));
    else if (inner.keyword != "render_cache")
      includePoints(inner, box);
}

std::vector<geo::Shape> boxAround(const Sexpr& form, const PartFrame& frame, geo::Coord margin = 0) {
  geo::Box box;
  includePoints(form, box);
  if (box.empty()) return {};
  return {geo::placed(geo::rectangle(box.grown(margin)), frame.degrees, frame.origin)};
}

std::vector<geo::Shape> plainTextBoxes(const Sexpr& form, const PartFrame& frame,
                                       const Variables& variables) {
  const Sexpr* effects = form.find("effects");
  if (!effects || hasFlag(*effects, "hide") || hasFlag(form, "hide")) return {};
  std::vector<geo::Shape> boxes;
  if (const Sexpr* cache = form.find("render_cache")) {  // the outlines of a font's letters
    for (const Sexpr& letter : cache->all("polygon"))
      if (const geo::Ring ring = readCorners(letter["pts"]); !ring.empty()) boxes.push_back({ring, 0});
    if (!boxes.empty() && !form["layer"].hasWord("knockout")) return boxes;
    boxes.clear();
  }
  const bool inPart = form.keyword != "gr_text";
  const std::size_t position = (inPart ? 1 : 0) + (form.atoms.size() > 1 && form.text() == "locked" ? 1 : 0);
  const PartFrame own = frameOf(form);
  double degrees = own.degrees;
  if (inPart && !hasFlag(form, "unlocked") && !form["at"].hasWord("unlocked")) {  // kept upright
    while (degrees < -90) degrees += 180;
    while (degrees >= 90) degrees -= 180;
  }
  for (const geo::Shape& box : layOut(expanded(form.text(position), variables), styleOf(form)))
    boxes.push_back(geo::placed(box, degrees, frame.toBoard(own.origin)));
  return boxes;
}

}  // namespace

std::vector<geo::Shape> textBoxes(const Sexpr& form, const PartFrame& frame, const Variables& variables) {
  if (form.keyword == "gr_text" || form.keyword == "fp_text" || form.keyword == "property")
    return plainTextBoxes(form, frame, variables);
  if (form.keyword == "gr_text_box" || form.keyword == "fp_text_box" || form.keyword == "table")
    return boxAround(form, frame);
  if (form.keyword != "dimension") return {};
  const Sexpr* height = form.find("height");
  std::vector<geo::Shape> boxes =
      boxAround(form, {}, geo::millimetre + (height ? std::abs(lengthIn(*height)) : 0));
  if (const Sexpr* label = form.find("gr_text"))
    std::ranges::copy(plainTextBoxes(*label, {}, variables), std::back_inserter(boxes));
  return boxes;
}

}  // namespace tollway::io::kicad
