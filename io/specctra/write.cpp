#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "io/specctra/kicad_export.hpp"
#include "io/specctra/session.hpp"

namespace tollway::io::specctra {
namespace {

/// Names cannot be escaped, so the quote is one that none of them holds.
char sessionQuote(const Design& design) {
  std::string names = design.hostCad + design.hostVersion;
  for (const pcb::Net& net : design.board.nets) names += net.name;
  for (const pcb::Layer& layer : design.board.layers) names += layer.name;
  for (const std::string& name : design.board.padstackNames) names += name;
  const char usual = design.quote == '\0' ? '"' : design.quote;
  for (const char quote : {usual, '"', '\'', '$'})
    if (names.find(quote) == std::string::npos) return quote;
  return usual;
}

/// Writes wiring as a session has it, or as a design does.
class WiringWriter {
 public:
  WiringWriter(const Design& design, char quote, bool session)
      : design_(design), quote_(quote), session_(session) {}

  std::string name(const std::string& text) const {
    const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '.'; };
    return !text.empty() && std::ranges::all_of(text, plain) ? text : quote_ + text + quote_;
  }

  std::string padstack(int index) const {
    std::string text = "      (padstack " + name(design_.board.padstackNames[index]) + "\n";
    for (int layer = 0; layer < design_.board.layerCount(); ++layer) {
      for (const pcb::LayerShape& copper : design_.viaCopper[index])
        if (pcb::hasLayer(copper.layers, layer))
          text += "        (shape " + shape(copper.shape, layer) + ")\n";
    }
    return text + "        (attach off)\n      )\n";
  }

  /// One line for each wire and via, by net.
  std::map<int, std::string> lines(const pcb::Wiring& wiring) {
    for (std::size_t first = 0; first < wiring.tracks.size();) first = addPath(wiring.tracks, first);
    for (const pcb::Via& via : wiring.vias) {
      const std::string& padstack = design_.board.padstackNames.at(via.type.padstack);
      add("via " + name(padstack) + point(via.at), via.net, typeOf(via, design_.fixedVias));
    }
    for (const pcb::CopperGraphic& art : design_.board.art) {
      for (int layer = 0; layer < design_.board.layerCount(); ++layer)
        if (pcb::hasLayer(art.layers, layer)) add("wire " + shape(art.shape, layer), art.net, "protect");
    }
    return std::move(lines_);
  }

  std::string netName(pcb::BoardNetId net) const {
    if (design_.netSpellings.contains(net)) return name(design_.netSpellings.at(net));
    return name(net == pcb::noNet ? "" : design_.board.nets[net].name);
  }

 private:
  template <class Item>
  static std::string_view typeOf(const Item& item, const std::vector<bool>& fixed) {
    if (item.source == pcb::none || !item.locked) return "";
    return fixed[item.source] ? "fix" : "protect";
  }

  std::string number(geo::Coord length) const {
    if (session_) return fmt::format(" {}", design_.resolution.count(length));
    std::string text = fmt::format(" {:.8f}", geo::real(length) / design_.wiringUnits.nanometres);
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    return text;
  }
  std::string point(geo::Point at) const { return number(at.x) + number(-at.y); }

  std::string shape(const geo::Shape& outline, pcb::LayerId layer) const {
    const std::size_t corners = outline.core.size();
    std::string text = corners == 1 ? "(circle " : corners == 2 ? "(path " : "(polygon ";
    text += name(design_.board.layers[layer].name) + number(2 * outline.radius);
    for (const geo::Point corner : outline.core) text += point(corner);
    return text + ")";
  }

  /// Writes the tracks that run on from one to the next, and returns the position after them.
  std::size_t addPath(const std::vector<pcb::Track>& tracks, std::size_t first) {
    const pcb::Track& start = tracks[first];
    const std::string_view type = typeOf(start, design_.fixedTracks);
    std::string text = "wire (path " + name(design_.board.layers[start.layer].name) + number(start.width) +
                       point(start.a) + point(start.b);
    std::size_t next = first + 1;
    for (; next < tracks.size() && start.a != start.b; ++next) {
      const pcb::Track& track = tracks[next];
      const bool alike = track.net == start.net && track.layer == start.layer && track.width == start.width &&
                         typeOf(track, design_.fixedTracks) == type;
      if (!alike || track.a != tracks[next - 1].b || track.a == track.b) break;
      text += point(track.b);
    }
    add(text + ")", start.net, type);
    return next;
  }

  void add(const std::string& item, pcb::BoardNetId net, std::string_view type) {
    if (session_ && type == "fix" && hostKeepsFixedWiring(design_)) return;
    std::string& text = lines_[net];
    text += (session_ ? "        (" : "    (") + item;
    if (!session_ && net != pcb::noNet) text += " (net " + netName(net) + ")";
    if (!type.empty()) text += fmt::format(" (type {})", type);
    text += ")\n";
  }

  const Design& design_;
  char quote_;
  bool session_;
  std::map<int, std::string> lines_;
};

}  // namespace

std::string sessionText(const Design& design, const pcb::Wiring& wiring) {
  const char quote = sessionQuote(design);
  WiringWriter writer(design, quote, true);
  std::string title = design.board.name;  // it stands before the quote is declared
  std::ranges::replace(title, '"', '_');
  std::string text = fmt::format(
      "(session \"{0}\"\n  (base_design \"{0}\")\n  (routes\n    (resolution {1} {2})\n    (parser\n", title,
      design.resolution.unit, design.resolution.steps);
  if (quote != '"')
    text += fmt::format("      (string_quote {})\n      (space_in_quoted_tokens on)\n", quote);
  if (!design.hostCad.empty()) text += "      (host_cad " + writer.name(design.hostCad) + ")\n";
  if (!design.hostVersion.empty())
    text += fmt::format("      (host_version {0}{1}{0})\n", quote, design.hostVersion);
  text += "    )\n    (library_out\n";
  std::set<int> padstacks;
  for (const pcb::Via& via : wiring.vias) padstacks.insert(via.type.padstack);
  for (const int padstack : padstacks) text += writer.padstack(padstack);
  text += "    )\n    (network_out\n";
  for (const auto& [net, lines] : writer.lines(wiring))
    text += "      (net " + writer.netName(net) + "\n" + lines + "      )\n";
  return text + "    )\n  )\n)\n";
}

std::string designText(const Source& source, const Design& design, const pcb::Wiring& wiring) {
  std::string text = source.text.substr(0, design.wiringBegin) + "(wiring\n";
  WiringWriter writer(design, design.quote == '\0' ? sessionQuote(design) : design.quote, false);
  for (const auto& [net, lines] : writer.lines(wiring)) text += lines;
  for (const std::string& pour : design.pourWires) text += "    " + pour + "\n";
  return text + "  )" + source.text.substr(design.wiringEnd);
}

}  // namespace tollway::io::specctra
