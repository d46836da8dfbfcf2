// The nets of the `network` section, and the `wiring` that they already have.
#include <algorithm>
#include <bit>

#include "io/specctra/reading.hpp"

namespace tollway::io::specctra {
namespace {

/// Both halves of `part-pin` may hold hyphens, so each hyphen is tried against the parts that exist.
std::optional<int> findPin(const Reading& reading, const Word& reference) {
  if (reference.second) return reading.pinNames.find(Reading::pinKey(reference.text, *reference.second));
  const std::string_view text = reference.text;
  for (std::size_t at = text.find('-'); at != std::string_view::npos; at = text.find('-', at + 1)) {
    if (const auto pin = reading.pinNames.find(Reading::pinKey(text.substr(0, at), text.substr(at + 1))))
      return pin;
  }
  return std::nullopt;
}

/// Real exports name pins that they lack, and put a pin in two nets. Neither stops the rest from being
/// routed.
void connectPins(Reading& reading, const Form& list, int net) {
  for (const Word& reference : list.words) {
    const std::optional<int> pin = findPin(reading, reference);
    if (!pin) {
      reading.skip(list, "a connection to a pin that no part has", reference.name());
      continue;
    }
    for (const int index : reading.padsOfPin[*pin]) {
      pcb::BoardNetId& padNet = reading.board.pads[index].net;
      if (padNet == pcb::none) padNet = net;
      if (padNet != net) reading.skip(list, "the second net of a pin", reference.name());
    }
  }
}

void addNet(Reading& reading, const Form& form) {
  const int net = reading.netNamed(form.word(0, "a name").name());
  if (net == pcb::none) return;
  for (const Form& list : form.forms) {
    if (list.keyword == "pins" || list.keyword == "order" || list.keyword == "fromto")
      connectPins(reading, list, net);
  }
  const std::string type = form.option("type");
  if (type == "fix" || type == "protect") reading.lockedNets[net] = true;
  reading.skipOthers(form, {"pins", "type", "rule", "circuit", "unassigned", "supply"});
}

void addPair(Reading& reading, const Form& pair) {
  for (const Form& form : pair.all("nets")) {
    const std::optional<int> positive = reading.nets.find(form.word(0, "two nets").name());
    const std::optional<int> negative = reading.nets.find(form.word(1, "two nets").name());
    if (!positive || !negative || positive == negative) {
      reading.skip(form, "a 'pair' that does not name two nets");
      continue;
    }
    const std::vector<pcb::Net>& nets = reading.board.nets;
    reading.board.pairs.push_back({nets[*positive].name + "/" + nets[*negative].name, *positive, *negative});
    reading.skipOthers(form, {"gap"});
  }
  reading.skipOthers(pair, {"nets"});
}

/// What a wire or a via says of itself.
struct WiringFacts {
  int net = pcb::none;
  bool fixed = false;
  bool locked = false;
};

WiringFacts factsOf(Reading& reading, const Form& form) {
  WiringFacts facts;
  if (const Form* net = form.find("net"); net != nullptr && !net->words.empty()) {
    const std::optional<int> known = reading.nets.find(net->words[0].name());
    facts.net = known ? *known : reading.netNamed(net->words[0].name());
  }
  const std::string type = form.option("type");
  facts.fixed = type == "fix";
  facts.locked =
      facts.fixed || type == "protect" || (facts.net != pcb::none && reading.lockedNets[facts.net]);
  reading.skipOthers(form, {"net", "type", "clearance_class", "supply", "contact", "connect"});
  return facts;
}

void addWire(Reading& reading, const Form& form, const Units& units) {
  const WiringFacts facts = factsOf(reading, form);
  const Figure figure = reading.figureIn(form, units);
  if (!figure.line) {
    for (const geo::Polygon& polygon : reading.areaIn(form, units)) {
      reading.board.art.push_back(
          {.layers = figure.layers, .shape = geo::shapeOf(polygon), .net = facts.net});
    }
    return;
  }
  std::vector<pcb::Track>& tracks = reading.board.wiring.tracks;
  for (pcb::Track& track : tracksAlong(figure, facts.net, reading.design.resolution)) {
    track.locked = facts.locked;
    track.source = static_cast<int>(tracks.size());
    tracks.push_back(track);
    reading.design.fixedTracks.push_back(facts.fixed);
  }
}

void addVias(Reading& reading, const Form& form, const Units& units) {
  const WiringFacts facts = factsOf(reading, form);
  const pcb::ViaType type = reading.viaNamed(form, form.word(0, "a padstack"));
  std::vector<pcb::Via>& vias = reading.board.wiring.vias;
  for (pcb::Via& via : viasAt(form, units, type, facts.net, reading.design.resolution)) {
    via.locked = facts.locked;
    via.source = static_cast<int>(vias.size());
    vias.push_back(via);
    reading.design.fixedVias.push_back(facts.fixed);
  }
}

}  // namespace

void readNets(Reading& reading, Sections networks) {
  for (const Section& network : networks) {
    for (const Form& net : network.form->all("net")) addNet(reading, net);
  }
  for (const Section& network : networks) {
    for (const Form& pair : network.form->all("pair")) addPair(reading, pair);
    reading.skipOthers(*network.form, {"net", "pair", "class", "class_class", "via", "via_rule"});
  }
}

std::vector<pcb::Track> tracksAlong(const Figure& line, int net, const Resolution& resolution) {
  const auto corner = [&](std::size_t index) {
    const geo::Point point = line.points[std::min(index, line.points.size() - 1)];
    return geo::Point{resolution.snapped(point.x), resolution.snapped(point.y)};
  };
  std::vector<pcb::Track> tracks;
  for (pcb::LayerMask layers = line.layers; layers != 0; layers &= layers - 1) {
    for (std::size_t index = 0; index == 0 || index + 1 < line.points.size(); ++index) {
      tracks.push_back(
          {corner(index), corner(index + 1), resolution.snapped(line.width), std::countr_zero(layers), net});
    }
  }
  return tracks;
}

std::vector<pcb::Via> viasAt(const Form& via, const Units& units, const pcb::ViaType& type, int net,
                             const Resolution& resolution) {
  std::vector<pcb::Via> vias;
  for (std::size_t index = 1; index == 1 || index < via.words.size(); index += 2) {
    const geo::Point at = units.point(via, index);
    vias.push_back({{resolution.snapped(at.x), resolution.snapped(at.y)}, type, net});
  }
  return vias;
}

void readWiring(Reading& reading, Sections wirings) {
  for (const auto& [wiring, units] : wirings) {
    for (const Form& form : wiring->forms) {
      if (form.keyword == "wire") addWire(reading, form, units);
      if (form.keyword == "via") addVias(reading, form, units);
    }
    reading.skipOthers(*wiring, {"wire", "via"});
  }
}

}  // namespace tollway::io::specctra
