// The nets of the `network` section, and the `wiring` that they already have.
#include <algorithm>
#include <bit>
#include <utility>

#include "io/specctra/reading.hpp"

namespace tollway::io::specctra {
namespace {

/// Both halves of `part-pin` may hold hyphens, so each hyphen is tried against the parts that exist.
std::optional<int> findPin(const ReaderState& state, const Atom& reference) {
  const std::string_view text = reference.text;
  for (std::size_t at = text.find('-'); at != std::string_view::npos; at = text.find('-', at + 1)) {
    if (reference.hyphen >= 0 && std::cmp_not_equal(at, reference.hyphen)) continue;
    if (const auto pin = state.pinNames.find(ReaderState::pinKey(text.substr(0, at), text.substr(at + 1))))
      return pin;
  }
  return std::nullopt;
}

/// Real exports name pins that they lack, and put a pin in two nets. Neither stops the rest from being
/// routed.
void connectPins(ReaderState& state, const Sexpr& list, pcb::BoardNetId net) {
  for (const Atom& reference : list.atoms) {
    const std::optional<int> pin = findPin(state, reference);
    if (!pin) {
      state.skip(list, "a connection to a pin that no part has", reference.name());
      continue;
    }
    for (const int index : state.padsOfPin[*pin]) {
      pcb::BoardNetId& padNet = state.board.pads[index].net;
      if (padNet == pcb::noNet) padNet = net;
      if (padNet != net) state.skip(list, "the second net of a pin", reference.name());
    }
  }
}

void addNet(ReaderState& state, const Sexpr& form) {
  const int net = state.netNamed(form.text(0, "a name"));
  if (net == pcb::noNet) return;
  for (const Sexpr& list : form.lists)
    if (list.keyword == "pins" || list.keyword == "order" || list.keyword == "fromto")
      connectPins(state, list, net);
  const std::string type = form.option("type");
  if (type == "fix" || type == "protect") state.lockedNets[net] = true;
  state.skipOthers(form, {"pins", "type", "rule", "circuit", "unassigned", "supply"});
}

void addPair(ReaderState& state, const Sexpr& pair) {
  for (const Sexpr& form : pair.all("nets")) {
    const std::optional<int> positive = state.nets.find(form.text(0, "two nets"));
    const std::optional<int> negative = state.nets.find(form.text(1, "two nets"));
    if (!positive || !negative || positive == negative) {
      state.skip(form, "a 'pair' that does not name two nets");
      continue;
    }
    const std::vector<pcb::Net>& nets = state.board.nets;
    state.board.pairs.push_back({nets[*positive].name + "/" + nets[*negative].name, *positive, *negative});
    state.skipOthers(form, {"gap"});
  }
  state.skipOthers(pair, {"nets"});
}

/// What a wire or a via says of itself.
struct WiringFacts {
  int net = pcb::noNet;
  bool fixed = false;
  bool locked = false;
};

WiringFacts factsOf(ReaderState& state, const Sexpr& form) {
  WiringFacts facts;
  if (const Sexpr* net = form.find("net"); net != nullptr && !net->atoms.empty()) {
    const std::optional<int> known = state.nets.find(net->atoms[0].name());
    facts.net = known ? pcb::BoardNetId(*known) : state.netNamed(net->atoms[0].name());
  }
  const std::string type = form.option("type");
  facts.fixed = type == "fix";
  facts.locked = facts.fixed || type == "protect" || (facts.net != pcb::noNet && state.lockedNets[facts.net]);
  state.skipOthers(form, {"net", "type", "clearance_class", "supply", "contact", "connect"});
  return facts;
}

void addWire(ReaderState& state, const Sexpr& form, const SpecctraUnits& units) {
  const WiringFacts facts = factsOf(state, form);
  const SpecctraShape drawn = state.shapeIn(form, units);
  if (!drawn.line) {
    for (const geo::Polygon& polygon : state.areaIn(form, units))
      state.board.art.push_back({.layers = drawn.layers, .shape = geo::shapeOf(polygon), .net = facts.net});
    return;
  }
  std::vector<pcb::Track>& tracks = state.board.wiring.tracks;
  for (pcb::Track& track : tracksAlong(drawn, facts.net, state.design.resolution)) {
    track.locked = facts.locked;
    track.source = static_cast<int>(tracks.size());
    tracks.push_back(track);
    state.design.fixedTracks.push_back(facts.fixed);
  }
}

void addVias(ReaderState& state, const Sexpr& form, const SpecctraUnits& units) {
  const WiringFacts facts = factsOf(state, form);
  const pcb::ViaType type = state.viaNamed(form, form.atom(0, "a padstack"));
  std::vector<pcb::Via>& vias = state.board.wiring.vias;
  for (pcb::Via& via : viasAt(form, units, type, facts.net, state.design.resolution)) {
    via.locked = facts.locked;
    via.source = static_cast<int>(vias.size());
    vias.push_back(via);
    state.design.fixedVias.push_back(facts.fixed);
  }
}

}  // namespace

void readNets(ReaderState& state, Sections networks) {
  for (const Section& network : networks)
    for (const Sexpr& net : network.form->all("net")) addNet(state, net);
  for (const Section& network : networks) {
    for (const Sexpr& pair : network.form->all("pair")) addPair(state, pair);
    state.skipOthers(*network.form, {"net", "pair", "class", "class_class", "via", "via_rule"});
  }
}

std::vector<pcb::Track> tracksAlong(const SpecctraShape& line, pcb::BoardNetId net,
                                    const Resolution& resolution) {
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

std::vector<pcb::Via> viasAt(const Sexpr& via, const SpecctraUnits& units, const pcb::ViaType& type,
                             pcb::BoardNetId net, const Resolution& resolution) {
  std::vector<pcb::Via> vias;
  for (std::size_t index = 1; index == 1 || index < via.atoms.size(); index += 2) {
    const geo::Point at = units.point(via, index);
    vias.push_back({{resolution.snapped(at.x), resolution.snapped(at.y)}, type, net});
  }
  return vias;
}

void readWiring(ReaderState& state, Sections wirings) {
  for (const auto& [wiring, units] : wirings) {
    for (const Sexpr& form : wiring->lists) {
      if (form.keyword == "wire") addWire(state, form, units);
      if (form.keyword == "via") addVias(state, form, units);
    }
    state.skipOthers(*wiring, {"wire", "via"});
  }
}

}  // namespace tollway::io::specctra
