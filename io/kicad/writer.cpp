#include <fmt/format.h>

#include <map>

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "io/kicad/board_file.hpp"

namespace tollway::io::kicad {
namespace {

using geo::Coord;
using geo::Point;

constexpr std::size_t cornersPerLine = 4;

struct TextEdit {
  TextSpan span;
  std::string text;
};

void appendDecimal(std::string& text, Coord value) {
  if (value < 0) text += '-';
  text += fmt::format_int(std::abs(value) / geo::millimetre).c_str();
  const Coord fraction = std::abs(value) % geo::millimetre;
  if (fraction == 0) return;
  const std::size_t point = text.size();
  text += fmt::format_int(geo::millimetre + fraction).c_str();
  text[point] = '.';
  text.erase(text.find_last_not_of('0') + 1);
}

std::string decimal(Coord value) {
  std::string text;
  appendDecimal(text, value);
  return text;
}

void appendPoint(std::string& text, const char* keyword, Point p) {
  text.append("(").append(keyword);
  for (const Coord value : {p.x, p.y}) appendDecimal(text += ' ', value);
  text += ')';
}

std::string pointForm(const char* keyword, Point p) {
  std::string text;
  appendPoint(text, keyword, p);
  return text;
}

std::string withQuotes(std::string_view name) {
  std::string text = "\"";
  for (const char c : name) {
    if (c == '"' || c == '\\' || c == '\n') text += '\\';
    text += c == '\n' ? 'n' : c;
  }
  return text + '"';
}

/// Writes items as the file's own version of KiCad does.
class BoardWriter {
 public:
  explicit BoardWriter(const BoardFile& file)
      : file_(file),
        text_(file.source.text),
        spread_(file.version >= version8),
        newline_(text_.find("\r\n") == std::string::npos ? "\n" : "\r\n") {
    for (const char c : checksumOf(text_)) seed_ = mix(seed_, static_cast<std::uint64_t>(c));
  }

  std::string write(const pcb::Wiring& wiring) {
    replace(file_.board.wiring.tracks, file_.trackSpans, wiring.tracks);
    replace(file_.board.wiring.vias, file_.viaSpans, wiring.vias);
    replaceFills(wiring.fills);
    std::ranges::stable_sort(edits_, {}, [](const TextEdit& edit) { return edit.span.begin; });
    std::string result = file_.source.hasUtf8Mark ? "\xef\xbb\xbf" : "";
    std::size_t copied = 0;
    for (const TextEdit& edit : edits_) {
      if (edit.span.begin > copied) result.append(text_, copied, edit.span.begin - copied);
      result += edit.text;
      copied = std::max(copied, edit.span.end);
    }
    return result.append(text_, copied);
  }

 private:
  void insert(std::size_t at, std::string text) { edits_.push_back({{at, at}, std::move(text)}); }
  /// With the blanks before it.
  void erase(TextSpan span) {
    edits_.push_back({{text_.find_last_not_of(" \t\r\n", span.begin - 1) + 1, span.end}, {}});
  }

  template <typename Item>
  void replace(const std::vector<Item>& old, const std::vector<TextSpan>& spans,
               const std::vector<Item>& wanted) {
    std::multimap<decltype(identity(old.front())), TextSpan> unclaimed;
    for (std::size_t i = 0; i < old.size(); ++i) unclaimed.emplace(identity(old[i]), spans[i]);
    for (const Item& item : wanted)
      if (const auto found = unclaimed.find(identity(item)); found != unclaimed.end())
        unclaimed.erase(found);
      else
        insert(file_.wiringPlace, formOf(item));
    for (const auto& [item, span] : unclaimed) erase(span);
  }

  std::string lineAt(int depth) const {
    return newline_ + std::string(spread_ ? depth : 2 * depth, spread_ ? '\t' : ' ');
  }

  std::string layerName(pcb::LayerId layer) const {
    const std::string& name = file_.board.layers[layer].name;
    return file_.version < version6 && name.find_first_of(" \t()\"") == std::string::npos ? name
                                                                                          : withQuotes(name);
  }

  std::string netForm(pcb::BoardNetId net) const {
    if (file_.netCodes.empty() && file_.version > versionPlainFills)
      return "(net " + withQuotes(net == pcb::noNet ? "" : file_.board.nets[net].name) + ")";
    return fmt::format("(net {})", net == pcb::noNet ? 0 : file_.netCodes[net]);
  }

  /// Random in form, but the same for the same input, so that output repeats.
  std::string nextIdentifier() {
    const std::uint64_t high = mix(seed_, ++count_);
    const std::uint64_t low = mix(high, count_);
    return fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}", high >> 32, (high >> 16) & 0xffff,
                       high & 0xfff, 0x8000 | (low >> 50), low & 0xffff'ffff'ffff);
  }

  std::string itemForm(const std::string& head, std::vector<std::string> parts) {
    if (file_.version >= version6) {
      parts.push_back(spread_ ? "(uuid " + withQuotes(nextIdentifier()) + ")"
                              : "(tstamp " + nextIdentifier() + ")");
    }
    std::string text = lineAt(1) + "(" + head;
    for (const std::string& part : parts) text += (spread_ ? lineAt(2) : " ") + part;
    return text + (spread_ ? lineAt(1) : "") + ")";
  }

  std::string formOf(const pcb::Track& track) {
    std::vector parts{pointForm("start", track.a), pointForm("end", track.b),
                      "(width " + decimal(track.width) + ")", "(layer " + layerName(track.layer) + ")",
                      netForm(track.net)};
    if (track.arcMid) parts.insert(parts.begin() + 1, pointForm("mid", *track.arcMid));
    return itemForm(track.arcMid ? "arc" : "segment", std::move(parts));
  }

  std::string formOf(const pcb::Via& via) {
    const pcb::ViaType& type = via.type;
    std::string head = type.kind == pcb::ViaKind::micro ? "via micro" : "via";
    if (type.kind == pcb::ViaKind::blindOrBuried) {
      const bool inner = type.top > 0 && type.bottom < file_.board.layerCount() - 1;
      head = inner && file_.version >= newestVersion ? "via buried" : "via blind";
    }
    return itemForm(
        head, {pointForm("at", via.at), "(size " + decimal(type.diameter) + ")",
               "(drill " + decimal(type.drill) + ")",
               "(layers " + layerName(type.top) + " " + layerName(type.bottom) + ")", netForm(via.net)});
  }

  std::string fillForm(const pcb::Fill& fill, const geo::Polygon& polygon) const {
    std::string text = lineAt(2) + "(filled_polygon";
    if (file_.version >= version6) {
      text += lineAt(3) + "(layer " + layerName(fill.layer) + ")";
      if (fill.isolated) text += lineAt(3) + (file_.version >= newestVersion ? "(island yes)" : "(island)");
    }
    text += lineAt(3) + "(pts";
    const geo::Ring ring = geo::fractured(polygon);
    for (std::size_t i = 0; i < ring.size(); ++i)
      appendPoint(text += i % cornersPerLine == 0 ? lineAt(4) : " ", "xy", ring[i]);
    return std::move(text) + lineAt(3) + ")" + lineAt(2) + ")";
  }

  std::string formOf(const pcb::Fill& fill) const {
    if (!file_.zonePlaces[fill.zone].stroked) return fillForm(fill, fill.polygon);
    const Coord pen = file_.board.zones[fill.zone].minThickness;
    std::string text;
    for (const geo::Polygon& polygon :
         geo::offset({fill.polygon}, -pen / 2, geo::Corners::round, geo::micrometre / 4))
      text += fillForm(fill, polygon);
    return text;
  }

  void replaceFills(const std::vector<pcb::Fill>& fills) {
    std::vector<std::string> forms(fills.size());
    parallelFor(fills.size(), [&](std::size_t i) { forms[i] = formOf(fills[i]); });
    std::vector<std::string> byZone(file_.zonePlaces.size());
    for (std::size_t i = 0; i < fills.size(); ++i) byZone[fills[i].zone] += forms[i];
    for (std::size_t zone = 0; zone < byZone.size(); ++zone)
      replaceFills(file_.zonePlaces[zone], std::move(byZone[zone]));
  }

  void replaceFills(const ZonePlace& place, std::string text) {
    for (const TextSpan span : place.oldFills) erase(span);
    if (text.empty()) return;
    if (place.filledFlag) insert(*place.filledFlag, " yes");
    if (place.plainFlag) insert(*place.plainFlag, " (filled_areas_thickness no)");
    insert(place.end, std::move(text));
  }

  const BoardFile& file_;
  const std::string& text_;
  bool spread_;  // one value a line, indented with tabs
  std::string newline_;
  std::uint64_t seed_ = 0;
  std::uint64_t count_ = 0;
  std::vector<TextEdit> edits_;
};

}  // namespace

std::string boardText(const BoardFile& file, const pcb::Wiring& wiring) {
  return BoardWriter(file).write(wiring);
}

}  // namespace tollway::io::kicad
