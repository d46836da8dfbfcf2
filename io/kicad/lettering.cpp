#include "io/kicad/lettering.hpp"

#include "io/kicad/dimensions.hpp"

namespace tollway::io::kicad {
namespace {

using geo::Coord;
using geo::Point;
using geo::Shape;

/// Between a barcode and its caption, and at least around a barcode that is knocked out.
constexpr Coord barcodeGap = geo::millimetre;

Shape placedIn(const PartFrame& frame, Shape shape) {
  return geo::placed(std::move(shape), frame.degrees, frame.origin);
}

bool isKnockedOut(const Sexpr& form) {
  return hasFlag(form, "knockout") || (form.find("layer") != nullptr && form["layer"].hasWord("knockout"));
}

/// The outlines that KiCad saves for a font other than its own, if they are of this text.
std::vector<Shape> savedLetters(const Sexpr& form, const std::string& text) {
  const Sexpr* cache = form.find("render_cache");
  const auto visible = [](std::string words) {  // a box's text is saved with its line breaks
    std::erase_if(words, [](char c) { return c == ' ' || c == '\n'; });
    return words;
  };
  if (cache == nullptr || visible(cache->text()) != visible(text)) return {};
  std::vector<Shape> letters;
  for (const Sexpr& letter : cache->all("polygon")) {
    if (letter.lists.empty()) continue;
    if (geo::Ring ring = readCorners(letter.lists.front()); !ring.empty())
      letters.push_back({std::move(ring), 0});
  }
  return letters;
}

void addText(const Sexpr& form, const std::string& written, const TextStyle& style, const PartFrame& anchor,
             const LetteringScope& scope, Lettering& lettering) {
  for (const std::string& text : scope.variables.shown(written, form, scope.footprint)) {
    std::vector<Shape> letters = savedLetters(form, text);
    if (letters.empty())
      for (Shape& letter : layOutText(text, style)) letters.push_back(placedIn(anchor, std::move(letter)));
    geo::Box bounds;
    for (const Shape& letter : letters)
      bounds.include(geo::boundsOf(geo::placed(geo::placed(letter, 0, -anchor.origin), -anchor.degrees, {})));
    if (bounds.empty()) continue;
    if (isKnockedOut(form)) {
      lettering.shapes.push_back(
          placedIn(anchor, geo::rectangle(bounds.grown(std::max(style.pen() / 2, style.size.y / 9)))));
    } else {
      append(lettering.shapes, std::move(letters));
      lettering.hulls.push_back(placedIn(anchor, geo::rectangle(bounds)));
    }
  }
}

void addPlainText(const Sexpr& form, const LetteringScope& scope, Lettering& lettering) {
  const Sexpr* effects = form.find("effects");
  if (effects == nullptr || hasFlag(*effects, "hide") || hasFlag(form, "hide")) return;
  const bool inPart = form.keyword != "gr_text";
  const std::size_t first = inPart ? 1 : 0;
  const std::size_t position =
      first + (form.atoms.size() > first + 1 && form.text(first) == "locked" ? 1 : 0);
  PartFrame anchor = frameOf(form);
  anchor.origin = scope.frame.toBoard(anchor.origin);
  if (inPart && !hasFlag(form, "unlocked") && !form["at"].hasWord("unlocked")) {  // kept upright
    while (anchor.degrees < -90) anchor.degrees += 180;
    while (anchor.degrees >= 90) anchor.degrees -= 180;
  }
  std::string written = form.text(position);
  if (inPart && written == "%R") written = "${REFERENCE}";  // up to KiCad 5
  if (inPart && written == "%V") written = "${VALUE}";
  addText(form, written, textStyleOf(form), anchor, scope, lettering);
}

/// Negative where no line is drawn.
Coord strokeWidthOf(const Sexpr* form) {
  const Sexpr* stroke = form != nullptr ? form->find("stroke") : nullptr;
  return stroke != nullptr && stroke->find("width") != nullptr ? lengthIn((*stroke)["width"]) : -1;
}

/// Adds the text of a box or a cell, which may run out of it, and returns its corners.
geo::Ring addBoxedText(const Sexpr& form, const LetteringScope& scope, Lettering& lettering) {
  geo::Ring corners =
      form.find("pts") != nullptr
          ? readCorners(form["pts"])
          : geo::rectangle(geo::Box::around(pointIn(form["start"]), pointIn(form["end"]))).core;
  if (corners.empty()) form.fail("has no corners");
  const double degrees = scope.frame.degrees - numberOr(form, "angle", 0);
  geo::Box box;
  for (Point& corner : corners) {
    corner = scope.frame.toBoard(corner);
    box.include(geo::rotated(corner, -degrees));
  }
  const Coord border = std::max<Coord>(strokeWidthOf(&form), 0);
  if (std::fmod(degrees, 90) == 0) box = box.grown(border / 2);
  TextStyle style = textStyleOf(form);
  const auto margin = [&](std::size_t side) {  // left, top, right, bottom
    return form.find("margins") != nullptr ? lengthIn(form["margins"], side)
                                           : border / 2 + style.size.y * 3 / 4;
  };
  const std::size_t across = std::fmod(degrees, 180) == 0 ? 0 : 1;
  style.column = geo::real(std::max<Coord>(1, box.width() - margin(across) - margin(across + 2)));
  const auto along = [](double share, Coord low, Coord high, Coord lowMargin, Coord highMargin) {
    return share == 0 ? low + lowMargin : share == 1 ? high - highMargin : (low + high) / 2;
  };
  const Point anchor{along(style.mirrored ? 1 - style.horizontal : style.horizontal, box.low.x, box.high.x,
                           margin(0), margin(2)),
                     along(style.vertical, box.low.y, box.high.y, margin(1), margin(3))};
  const std::size_t position = form.atoms.size() > 1 && form.text() == "locked" ? 1 : 0;
  addText(form, form.text(position), style, {geo::rotated(anchor, degrees), degrees}, scope, lettering);
  return corners;
}

/// KiCad's check counts the border even where it is not shown.
void addTextBox(const Sexpr& form, const LetteringScope& scope, Lettering& lettering) {
  geo::Ring corners = addBoxedText(form, scope, lettering);
  const Coord border = strokeWidthOf(&form);
  (isKnockedOut(form) ? lettering.shapes : lettering.hulls)
      .push_back({corners, std::max<Coord>(border, 0) / 2});
  corners.push_back(corners.front());
  if (border >= 0) append(lettering.shapes, geo::strokes(corners, border));
}

void addTable(const Sexpr& form, const LetteringScope& scope, Lettering& lettering) {
  Coord line = 0;
  if (const Sexpr* border = form.find("border");
      border != nullptr && (hasFlag(*border, "external") || hasFlag(*border, "header")))
    line = std::max(line, strokeWidthOf(border));
  if (const Sexpr* inner = form.find("separators");
      inner != nullptr && (hasFlag(*inner, "rows") || hasFlag(*inner, "cols")))
    line = std::max(line, strokeWidthOf(inner));
  for (const Sexpr& cell : form["cells"].all("table_cell")) {
    geo::Ring corners = addBoxedText(cell, scope, lettering);
    lettering.shapes.push_back({std::move(corners), line / 2});
  }
}

void addDimension(const Sexpr& form, const LetteringScope& scope, Lettering& lettering) {
  append(lettering.shapes, dimensionLines(form));
  if (const Sexpr* label = form.find("gr_text"))
    addPlainText(*label, {scope.variables, scope.footprint}, lettering);
}

void addTarget(const Sexpr& form, Lettering& lettering) {
  const bool slanted = form.hasWord("x");
  const Point centre = pointIn(form["at"]);
  const Coord size = sizeIn(form["size"]);
  const Coord width = sizeOr(form, "width", 0);
  const Point arm = geo::rotated({slanted ? size * 2 / 3 : size / 2, 0}, slanted ? 45 : 0);
  for (const Point half : {arm, geo::perpendicular(arm)})
    lettering.shapes.push_back(geo::stroke(centre - half, centre + half, width));
  lettering.shapes.push_back(geo::disc(centre, (slanted ? size : size * 2 / 3) + width));
}

/// One rectangle, with room for a caption on either side.
void addBarcode(const Sexpr& form, const LetteringScope& scope, Lettering& lettering) {
  Point half{sizeIn(form["size"], 0) / 2, sizeIn(form["size"], 1) / 2};
  if (!hasFlag(form, "hide")) {
    const Coord height = sizeOr(form, "text_height", geo::millimetre);
    half.y += barcodeGap + 2 * height;
    for (const std::string& text : scope.variables.shown(textOr(form, "text", ""), form, scope.footprint))
      half.x = std::max(half.x, nominalBoxOf(text, {.size = {height, height}}).high.x);
  }
  if (isKnockedOut(form)) {
    const Point stated = form.find("margins") != nullptr ? pointIn(form["margins"]) : Point{};
    const Coord least = std::max(barcodeGap, std::min(half.x, half.y) / 5);
    half = half + Point{std::max(stated.x, least), std::max(stated.y, least)};
  }
  const PartFrame own = frameOf(form);
  lettering.shapes.push_back(
      geo::placed(geo::rectangle({-half, half}), own.degrees, scope.frame.toBoard(own.origin)));
}

}  // namespace

TextStyle textStyleOf(const Sexpr& text) {
  const Sexpr& effects = text["effects"];
  const Sexpr& font = effects["font"];
  TextStyle style{.size = {std::abs(lengthIn(font["size"], 1)), std::abs(lengthIn(font["size"], 0))},
                  .thickness = sizeOr(font, "thickness", 0),
                  .lineSpacing = std::clamp(numberOr(font, "line_spacing", 1), -100.0, 100.0),
                  .bold = hasFlag(font, "bold"),
                  .italic = hasFlag(font, "italic"),
                  .otherFont = textOr(font, "face", "KiCad Font") != "KiCad Font"};
  if (const Sexpr* justify = effects.find("justify")) {
    style.horizontal = justify->hasWord("left") ? 0 : (justify->hasWord("right") ? 1 : 0.5);
    style.vertical = justify->hasWord("top") ? 0 : (justify->hasWord("bottom") ? 1 : 0.5);
    style.mirrored = justify->hasWord("mirror");
  }
  return style;
}

Lettering readLettering(const Sexpr& form, const LetteringScope& scope) {
  const std::string_view kind = form.keyword;
  Lettering lettering;
  if (kind == "gr_text" || kind == "fp_text" || kind == "property") addPlainText(form, scope, lettering);
  if (kind == "gr_text_box" || kind == "fp_text_box") addTextBox(form, scope, lettering);
  if (kind == "table") addTable(form, scope, lettering);
  if (kind == "dimension") addDimension(form, scope, lettering);
  if (kind == "target") addTarget(form, lettering);
  if (kind == "barcode") addBarcode(form, scope, lettering);
  return lettering;
}

}  // namespace tollway::io::kicad
