// The nets of the `network` section, and the `wiring` that they already have.
#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "engine/base/words.hpp"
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

bool isOnUnplacedPart(const ReaderState& state, std::string_view pin) {
  for (std::size_t at = pin.find('-'); at != std::string_view::npos; at = pin.find('-', at + 1))
    if (state.unplacedParts.find(std::string(pin.substr(0, at)))) return true;
  return false;
}

/// Real exports name pins that they lack, and put a pin in two nets. Neither stops the rest from being
/// routed. Returns the pads that are now the net's.
std::vector<int> connectPins(ReaderState& state, const Sexpr& list, pcb::BoardNetId net) {
  std::vector<int> pads;
  for (const Atom& reference : list.atoms) {
    const std::optional<int> pin = findPin(state, reference);
    if (!pin) {
      if (!isOnUnplacedPart(state, reference.text))
        state.omit(list, "a connection to a pin that no part has", reference.name());
      continue;
    }
    for (const int index : state.padsOfPin[*pin]) {
      pcb::BoardNetId& padNet = state.board.pads[index].net;
      if (padNet == pcb::noNet) padNet = net;
      if (padNet == net)
        pads.push_back(index);
      else
        state.omit(list, "the second net of a pin", reference.name());
    }
  }
  return pads;
}

/// Pads that the router must not join count as joined already, as those of a jumper do.
void leaveUnrouted(pcb::Board& board, const std::vector<int>& joined, const std::vector<int>& padsOfNet) {
  if (joined.empty()) return;
  std::set<int> merged;
  for (const int pad : joined) {
    int& jumper = board.pads[pad].jumper;
    if (jumper == pcb::none) jumper = pad;
    merged.insert(jumper);
  }
  for (const int pad : padsOfNet)
    if (merged.contains(board.pads[pad].jumper)) board.pads[pad].jumper = *merged.begin();
}

/// Returns whether the design forbids routing some of the net.
bool addNet(ReaderState& state, const Sexpr& form) {
  const int net = state.netNamed(form.text(0, "a name"));
  if (net == pcb::noNet) return false;
  const std::string type = form.option("type");
  if (type == "fix" || type == "protect") state.lockedNets[net] = true;
  std::set<int> pads;
  std::vector<std::vector<int>> fixedGroups;
  const Sexpr* topology = nullptr;
  for (const Sexpr& list : form.lists) {
    if (list.keyword != "pins" && list.keyword != "order" && list.keyword != "fromto") continue;
    std::vector<int> listed = connectPins(state, list, net);
    pads.insert(listed.begin(), listed.end());
    if (list.keyword == "pins") continue;
    if (list.option("type") == "fix")
      fixedGroups.push_back(std::move(listed));
    else if (list.option("type") != "soft")
      topology = &list;
    state.skipOthers(list, {"type", "net"});
  }
  const std::vector<int> all(pads.begin(), pads.end());
  if (type == "fix") fixedGroups = {all};
  for (const std::vector<int>& group : fixedGroups) leaveUnrouted(state.board, group, all);
  // Two pins can be joined in only one order.
  if (topology != nullptr && all.size() > 2 && type != "fix")
    state.skip(*topology, inQuotes(topology->keyword) + " in 'net'");
  state.skipOthers(form, {"pins", "order", "fromto", "type", "rule", "circuit", "unassigned", "supply"});
  return !fixedGroups.empty();
}

void addPair(ReaderState& state, const Sexpr& pair) {
  for (const Sexpr& form : pair.all("nets")) {
    const std::optional<int> positive = state.nets.find(form.text(0, "two nets"));
    const std::optional<int> negative = state.nets.find(form.text(1, "two nets"));
    if (!positive || !negative || positive == negative) {
      state.omit(form, "a 'pair' that does not name two nets");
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
  if (const Sexpr* net = form.find("net"); net != nullptr && !net->atoms.empty())
    facts.net = state.netReferredTo(net->atoms[0]);
  const std::string type = form.option("type");
  facts.fixed = type == "fix";
  facts.locked = facts.fixed || type == "protect" || (facts.net != pcb::noNet && state.lockedNets[facts.net]);
  state.skipOthers(form, {"net", "type", "clearance_class", "supply", "contact", "connect", "wireplow"});
  return facts;
}

/// Altium exports a pour as an area that other nets may plough through.
bool mayBePloughed(const Sexpr& wire) {
  const auto allows = [](const Sexpr& form) { return form.option("wireplow") == "on"; };
  return allows(wire) || std::ranges::any_of(wire.lists, allows);
}

void addWire(ReaderState& state, const Sexpr& form, const SpecctraUnits& units) {
  const WiringFacts facts = factsOf(state, form);
  const SpecctraShape drawn = state.shapeIn(form, units);
  if (!drawn.line && mayBePloughed(form)) {
    addPlane(state, facts.net, drawn.layers, state.areaIn(form, units));
    state.design.pourWires.push_back(form.tree->source().text.substr(form.begin, form.end - form.begin));
    return;
  }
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
  std::vector<std::string> fixed;
  for (const Section& network : networks)
    for (const Sexpr& net : network.form->all("net"))
      if (addNet(state, net)) fixed.push_back(net.text());
  if (!fixed.empty())
    state.board.warnings.push_back("connections of type 'fix' are not routed, and count as made: " +
                                   listOf(fixed));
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
