// Lengths that are not coordinates are in 21sts of the text's size, as measured in KiCad 9.

#include "io/kicad/text_layout.hpp"

#include <algorithm>
#include <bit>
#include <span>

#include "io/kicad/letter_sizes.hpp"
#include "io/text/split.hpp"

namespace tollway::io::kicad {
namespace {

constexpr double fontUnits = 21;
/// A line's origin lies this far above its baseline.
constexpr double baselineDrop = 1;
constexpr double risePerPen = 0.052;
constexpr double indentPerPen = 1 / 1.52;
constexpr double linePitch = 33.809;
constexpr double firstLineHeight = 24.57;
constexpr double italicSlope = 1.0 / 8;
constexpr double scriptScale = 0.8;
constexpr double subscriptDrop = 2.52;
constexpr double superscriptRise = 5.88;
constexpr double overbarHeight = 25.83;
constexpr double overbarInset = 2.1;
constexpr double letterGap = 4.2;
/// Enough for any character that was not measured, and for a tab.
constexpr LetterSize anyLetter{0, 34, -1, 35, -28, 8, {}};
constexpr LetterSize anyTab{0, 100, 0, 100, -21, 0, {}};

struct Letter {
  const LetterSize* size = nullptr;
  bool subscript = false;
  bool superscript = false;
  bool overbar = false;

  double scale() const { return subscript || superscript ? scriptScale : 1; }
  double advance() const { return size->advance * scale(); }
  bool isSpace() const { return size->character == ' '; }
  bool breaksLine() const { return isSpace() && !subscript && !superscript && !overbar; }
};
using LetterLine = std::vector<Letter>;

/// Takes one UTF-8 character off the text.
const LetterSize* takeLetter(std::string_view& text) {
  const auto first = static_cast<unsigned char>(text.front());
  const int ones = std::countl_one(first);
  char32_t character = first & (0x7fU >> ones);
  text.remove_prefix(1);
  for (int i = 1; i < ones && !text.empty(); ++i, text.remove_prefix(1))
    character = character << 6 | (static_cast<unsigned char>(text.front()) & 0x3fU);
  const auto* found = std::ranges::lower_bound(letterSizes, character, {}, &LetterSize::character);
  if (found != letterSizes.end() && found->character == character) return found;
  return character == '\t' ? &anyTab : &anyLetter;
}

/// ~{...} has a bar over it, and _{...} and ^{...} are lowered and raised.
LetterLine lettersOf(std::string_view text) {
  LetterLine line;
  std::vector<Letter> styles(1);
  auto closings = static_cast<std::size_t>(std::ranges::count(text, '}'));
  while (!text.empty()) {
    Letter letter = styles.back();
    const bool marks =
        std::string_view("~_^").find(text[0]) != std::string_view::npos && text.substr(1).starts_with('{');
    closings -= text[0] == '}' ? 1 : 0;
    if (marks && closings >= styles.size()) {
      (text[0] == '~' ? letter.overbar : text[0] == '_' ? letter.subscript : letter.superscript) = true;
      styles.push_back(letter);
      text.remove_prefix(2);
    } else if (text[0] == '}' && styles.size() > 1) {
      styles.pop_back();
      text.remove_prefix(1);
    } else {
      letter.size = takeLetter(text);
      line.push_back(letter);
    }
  }
  return line;
}

double advanceOf(std::span<const Letter> letters) {
  double advance = 0;
  for (const Letter& letter : letters) advance += letter.advance();
  return advance;
}

/// A word that is too long for a line of its own runs over.
void wrap(const LetterLine& paragraph, double width, std::vector<LetterLine>& lines) {
  lines.emplace_back();
  double used = 0;
  for (auto spaces = paragraph.begin(); spaces != paragraph.end();) {
    const auto word = std::ranges::find_if_not(spaces, paragraph.end(), &Letter::breaksLine);
    const auto end = std::ranges::find_if(word, paragraph.end(), &Letter::breaksLine);
    if (word == end) return;
    if (spaces != word && used + advanceOf({spaces, end}) > width) {
      lines.emplace_back();
      used = 0;
      spaces = word;
    }
    used += advanceOf({spaces, end});
    lines.back().insert(lines.back().end(), spaces, end);
    spaces = end;
  }
}

std::vector<LetterLine> linesOf(std::string_view text, const TextStyle& style) {
  if (text.ends_with('\n')) text.remove_suffix(1);
  std::vector<LetterLine> lines;
  for (const std::string& paragraph : splitAt(text, '\n')) {
    if (style.column == 0 || style.size.x == 0) {
      lines.push_back(lettersOf(paragraph));
    } else {
      wrap(lettersOf(paragraph),
           (style.column - geo::real(style.thickness)) * fontUnits / geo::real(style.size.x), lines);
    }
  }
  return lines;
}

/// Draws one line, from its origin on.
class LineSetter {
 public:
  LineSetter(const TextStyle& style, double x, double y, std::vector<geo::Shape>& shapes)
      : style_(style),
        unitX_(geo::real(style.size.x) / fontUnits),
        unitY_(geo::real(style.size.y) / fontUnits),
        x_(x),
        y_(y),
        shapes_(shapes) {}

  void set(const LetterLine& line) {
    if (style_.otherFont ||
        std::ranges::any_of(line, [](const Letter& letter) { return letter.size->character == 0; })) {
      LetterSize whole = anyLetter;
      whole.right += static_cast<int>(advanceOf(line)) - whole.advance;
      if (!line.empty()) add({&whole}, 0);
      return;
    }
    double at = 0;
    double barStart = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (!line[i].isSpace()) add(line[i], at);
      at += line[i].advance();
      if (!line[i].overbar) {
        barStart = at;
      } else if (i + 1 == line.size() || !line[i + 1].overbar) {
        shapes_.push_back(geo::stroke(place(barStart + overbarInset, -overbarHeight),
                                      place(at - overbarInset, -overbarHeight), style_.pen()));
      }
    }
  }

 private:
  geo::Point place(double x, double y, double lean = 0) const {
    return {geo::nearest((style_.mirrored ? -1 : 1) * (x_ + x * unitX_ + lean * unitY_)),
            geo::nearest(y_ + y * unitY_)};
  }

  void add(const Letter& letter, double at) {
    const auto& [character, advance, left, right, top, bottom, cut] = *letter.size;
    const double shift = letter.subscript ? subscriptDrop : letter.superscript ? -superscriptRise : 0;
    geo::Ring ring;
    for (const auto& [x, y] : {std::pair{left, top + cut[0]},
                               {left + cut[0], top},
                               {right - cut[1], top},
                               {right, top + cut[1]},
                               {right, bottom - cut[2]},
                               {right - cut[2], bottom},
                               {left + cut[3], bottom},
                               {left, bottom - cut[3]}}) {
      const double down = (y + baselineDrop) * letter.scale();
      const geo::Point corner =
          place(at + x * letter.scale(), down + shift, style_.italic ? -down * italicSlope : 0);
      if (std::ranges::count(ring, corner) == 0) ring.push_back(corner);
    }
    shapes_.push_back({std::move(ring), style_.pen() / 2});
  }

  const TextStyle& style_;
  double unitX_;
  double unitY_;
  double x_;
  double y_;
  std::vector<geo::Shape>& shapes_;
};

}  // namespace

geo::Coord TextStyle::pen() const {
  return std::min(thickness > 1 ? thickness : size.x / (bold ? 5 : 8), std::min(size.x, size.y) / 4);
}

std::vector<geo::Shape> layOutText(std::string_view text, const TextStyle& style) {
  const std::vector<LetterLine> lines = linesOf(text, style);
  const double unitY = geo::real(style.size.y) / fontUnits;
  const double pitch = linePitch * style.lineSpacing * unitY;
  const double height = firstLineHeight * unitY + pitch * (static_cast<double>(lines.size()) - 1);
  double y = geo::real(style.size.y) - style.vertical * height - risePerPen * geo::real(style.thickness);
  std::vector<geo::Shape> shapes;
  for (const LetterLine& line : lines) {
    const double x = (1 - 2 * style.horizontal) * indentPerPen * geo::real(style.thickness) -
                     style.horizontal * advanceOf(line) * geo::real(style.size.x) / fontUnits;
    LineSetter(style, x, y, shapes).set(line);
    y += pitch;
  }
  return shapes;
}

geo::Box nominalBoxOf(std::string_view text, const TextStyle& style) {
  const std::vector<LetterLine> lines = linesOf(text, style);
  double longest = 0;
  for (const LetterLine& line : lines) longest = std::max(longest, advanceOf(line) - letterGap);
  const double padding = 3 * geo::real(style.pen());
  const double width = longest * geo::real(style.size.x) / fontUnits + padding;
  const double height = ((geo::real(style.size.y) + padding) * firstLineHeight +
                         geo::real(style.size.y) * linePitch * (static_cast<double>(lines.size()) - 1)) /
                        fontUnits;
  const double before = style.mirrored ? 1 - style.horizontal : style.horizontal;
  const geo::Point low{geo::nearest(-before * width), geo::nearest(-style.vertical * height)};
  return {low, low + geo::Point{geo::nearest(width), geo::nearest(height)}};
}

}  // namespace tollway::io::kicad
