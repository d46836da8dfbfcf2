#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/specctra/reading.hpp"
#include "io/specctra/repeats.hpp"
#include "io/specctra/session.hpp"

namespace tollway::io::specctra {
namespace {

/// Routers round places to their resolution, and some round angles to whole degrees.
constexpr double placeTolerance = 2 * geo::micrometre;
constexpr double angleTolerance = 0.51;

SpecctraUnits sessionUnits(const Sexpr& section, const Design& design) {
  const Sexpr* given = section.find("resolution");
  return (given == nullptr ? design.resolution : Resolution::read(*given, design.resolution.magnification))
      .units();
}

auto identityOf(const pcb::Track& track) {
  return std::tuple(std::min(track.a, track.b), std::max(track.a, track.b), track.width, track.layer,
                    track.net);
}
auto identityOf(const pcb::Via& via) { return std::tuple(via.at, via.type.padstack, via.net); }

/// Marks the items that are the design's own, and adds its fixed ones. Returns how many protected ones are
/// gone.
template <class Item>
int mergeWithDesign(std::vector<Item>& items, const std::vector<Item>& own, const std::vector<bool>& fixed) {
  std::multimap<decltype(identityOf(Item{})), int> unmatched;
  for (const Item& item : own) unmatched.emplace(identityOf(item), item.source);
  for (Item& item : items) {
    const auto match = unmatched.lower_bound(identityOf(item));
    if (match == unmatched.end() || match->first != identityOf(item)) continue;
    item = own[match->second];
    unmatched.erase(match);
  }
  int gone = 0;
  for (const auto& [identity, source] : unmatched) {
    if (fixed[source]) items.push_back(own[source]);
    gone += static_cast<int>(!fixed[source] && own[source].locked);
  }
  return gone;
}

std::vector<std::string> movedParts(const Sexpr& placement, const Design& design) {
  std::multimap<std::string, std::size_t> parts;
  for (std::size_t part = 0; part < design.poses.size(); ++part)
    parts.emplace(design.board.parts[part].reference, part);
  const SpecctraUnits units = sessionUnits(placement, design);
  std::vector<std::string> moved;
  for (const Sexpr& component : placement.all("component")) {
    for (const Sexpr& place : component.all("place")) {
      if (place.atoms.size() == 1) continue;  // not placed
      const Pose pose = Pose::read(place);
      const auto [first, last] = parts.equal_range(place.text(0, "a part's name"));
      const auto stays = [&](const auto& entry) {
        const Pose& was = design.poses[entry.second];
        return geo::distance(units.point(place, 1), design.board.parts[entry.second].at) <= placeTolerance &&
               pose.back == was.back &&
               std::abs(std::remainder(pose.degrees - was.degrees, 360)) <= angleTolerance;
      };
      if (first != last && std::none_of(first, last, stays)) moved.push_back(first->first);
    }
  }
  return moved;
}

class SessionReader {
 public:
  SessionReader(Design& design, const Sexpr& routes) : state_(design), units_(sessionUnits(routes, design)) {
    for (const Sexpr& library : routes.all("library_out")) readPadstacks(state_, {&library, units_});
    for (const pcb::ViaType& type : design.viaTypes)
      vias_.emplace(design.board.padstackNames[type.padstack], type);
  }

  void addNet(const Sexpr& form, bool lenient, pcb::Wiring& wiring) {
    const Atom& name = form.atom(0, "a name");
    std::optional<int> net = name.text.empty() ? pcb::none : state_.nets.find(name.name());
    if (!net) net = state_.nets.find(asUtf8(name.text));
    if (!net && lenient) return;
    if (!net) form.fail(name, "the design has no net " + inQuotes(name.text));
    const Resolution& resolution = state_.design.resolution;
    for (const Sexpr& wire : form.all("wire")) {
      const SpecctraShape drawn = state_.shapeIn(wire, units_);
      if (drawn.line)
        std::ranges::copy(tracksAlong(drawn, *net, resolution), std::back_inserter(wiring.tracks));
      else if (std::ranges::count(state_.board.art, *net, &pcb::CopperGraphic::net) +
                   std::ranges::count(state_.board.zones, *net, &pcb::Zone::net) ==
               0)
        wire.fail("this wire is an area that the design does not have; only paths can be added");
    }
    for (const Sexpr& via : form.all("via"))
      std::ranges::copy(viasAt(via, units_, viaType(via), *net, resolution), std::back_inserter(wiring.vias));
  }

 private:
  pcb::ViaType viaType(const Sexpr& via) {
    const Atom& name = via.atom(0, "a padstack");
    const auto known = vias_.find(name.name());
    if (known == vias_.end()) return state_.viaNamed(via, name);
    if (const std::optional<int> index = state_.padstackNames.findExactly(name.name())) {
      // An importer takes the size from the session, so the design's cannot stand in for another.
      const geo::Coord diameter = viaTypeOf(state_.padstacks[*index], state_.board).diameter;
      if (std::abs(diameter - known->second.diameter) > geo::micrometre) {
        via.fail(name,
                 "the session gives the via " + inQuotes(name.text) + " another size than the design does");
      }
    }
    return known->second;
  }

  ReaderState state_;
  SpecctraUnits units_;
  std::map<std::string, pcb::ViaType> vias_;
};

}  // namespace

SpecctraSession readSession(const Source& source, Design& design, bool lenient) {
  if (rootKeyword(source) == "pcb") {
    throw Error(
        source.path.string(), 1,
        "this is not a Specctra session but a design. To judge its wiring, give it to `tollway check` alone");
  }
  if (rootKeyword(source) != "session")
    throw Error(source.path.string(), 1, "this is not a Specctra session, which starts with '(session'");
  const SpecctraTree file(source);
  checkRepeats(file.root, design.board.warnings);
  SpecctraSession session;
  pcb::Wiring& wiring = session.wiring;
  if (file.root.find("routes") == nullptr) file.root.fail("the session has no 'routes'");
  for (const Sexpr& routes : file.root.all("routes")) {
    SessionReader reader(design, routes);
    for (const Sexpr& network : routes.all("network_out"))
      for (const Sexpr& net : network.all("net")) reader.addNet(net, lenient, wiring);
  }
  const int gone = mergeWithDesign(wiring.tracks, design.board.wiring.tracks, design.fixedTracks) +
                   mergeWithDesign(wiring.vias, design.board.wiring.vias, design.fixedVias);
  if (gone > 0)
    session.forbiddenChanges.push_back(
        fmt::format("The session drops or moves {} protected tracks and vias.", gone));
  for (const Sexpr& placement : file.root.all("placement")) {
    const std::vector<std::string> moved = movedParts(placement, design);
    if (!moved.empty()) session.forbiddenChanges.push_back("The session moves " + listOf(moved) + ".");
  }
  return session;
}

}  // namespace tollway::io::specctra
