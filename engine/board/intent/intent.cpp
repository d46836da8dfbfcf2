#include "engine/board/intent/intent.hpp"

#include <fmt/core.h>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "engine/board/intent/buses.hpp"
#include "engine/board/intent/net_roles.hpp"
#include "engine/board/intent/quiet_areas.hpp"
#include "engine/geometry/box_index.hpp"

namespace tollway::pcb {
namespace {

/// A capacitor that is further than this from an IC serves the whole board.
constexpr double farthestServedPin = 10 * geo::millimetre;

NetRole roleNamed(const std::string& word) {
  const std::vector<std::string>& words = roleNames();
  const auto found = std::ranges::find(words, lowercase(word));
  if (found == words.end()) throw Error(unknownName("role", word, words));
  return static_cast<NetRole>(found - words.begin());
}

/// The longest pattern that matches a net decides.
void applyStatements(const Board& board, const BoardSettings& settings, Intent& intent) {
  std::map<std::string, double> roles;
  for (const auto& [pattern, word] : settings.roles) roles[pattern] = static_cast<int>(roleNamed(word));
  for (const BoardNetId net : board.netIds()) {
    const std::optional<double> role = longestMatch(roles, board.nets[net].name);
    if (role) intent.roles[net] = static_cast<NetRole>(static_cast<int>(*role));
    intent.stated[net] = role.has_value();
    intent.amperes[net] = longestMatch(settings.currents, board.nets[net].name).value_or(0);
  }
}

/// Of the ICs on both of its nets, the one whose further pin is nearest.
std::array<PadId, 2> servedPins(const Netlist& netlist, std::array<PadId, 2> pads,
                                const geo::BoxIndex& icPins) {
  const Board& board = netlist.board;
  const Point centre = geo::midpoint(board.pads[pads[0]].at, board.pads[pads[1]].at);
  std::map<int, std::array<std::pair<double, PadId>, 2>> nearestByPart;
  icPins.forEach(Box{centre, centre}.grown(geo::nearest(farthestServedPin)), [&](int pin) {
    for (const int side : {0, 1}) {
      if (board.pads[pin].net != board.pads[pads[side]].net) continue;
      const std::pair<double, PadId> nothing{farthestServedPin, noPad};
      auto& nearest =
          nearestByPart.try_emplace(board.pads[pin].part, std::array{nothing, nothing}).first->second;
      nearest[side] = std::min(nearest[side], {geo::distance(board.pads[pin].at, centre), pin});
    }
  });
  std::array<PadId, 2> best{noPad, noPad};
  double least = farthestServedPin;
  for (const auto& [part, nearest] : nearestByPart) {
    if (std::max(nearest[0].first, nearest[1].first) >= least) continue;
    least = std::max(nearest[0].first, nearest[1].first);
    best = {nearest[0].second, nearest[1].second};
  }
  return best;
}

std::vector<Decoupling> findDecoupling(const Netlist& netlist, const Intent& intent) {
  const Board& board = netlist.board;
  geo::BoxIndex icPins(boundsOf(board), board.pads.size());
  for (const PadId id : board.padIds()) {
    const Pad& pad = board.pads[id];
    if (intent.isRail(pad.net) && netlist.kindOf(id) == PartKind::ic) icPins.insert(id, {pad.at, pad.at});
  }
  std::vector<Decoupling> found;
  for (int part = 0; part < std::ssize(board.parts); ++part) {
    const std::vector<PadId>& pads = netlist.padsOfPart[part];
    if (netlist.kinds[part] != PartKind::capacitor || pads.size() != 2) continue;
    const BoardNetId first = board.pads[pads[0]].net;
    const BoardNetId second = board.pads[pads[1]].net;
    if (first != second && intent.isRail(first) && intent.isRail(second))
      found.push_back({{pads[0], pads[1]}, servedPins(netlist, {pads[0], pads[1]}, icPins)});
  }
  return found;
}

}  // namespace

const std::vector<std::string>& roleNames() {
  static const std::vector<std::string> names{"signal", "supply", "ground", "switching", "crystal"};
  return names;
}

Intent intentOf(const Board& board, const BoardSettings& settings) {
  Intent intent(board.netCount());
  applyStatements(board, settings, intent);
  const Netlist netlist(board);
  intent.guessed = settings.guess;
  if (settings.guess) guessRoles(netlist, intent);
  for (const BoardNetId net : board.netIds())
    if (intent.amperes[net] > 0 && intent.roles[net] == NetRole::signal && !intent.stated[net]) {
      intent.roles[net] = NetRole::supply;
      intent.stated[net] = true;
    }
  if (!settings.guess) return intent;
  intent.capacitors = findDecoupling(netlist, intent);
  intent.buses = findBuses(netlist, intent);
  findQuietAreas(netlist, intent);
  return intent;
}

std::vector<Guess> describeGuesses(const Board& board, const Intent& intent) {
  std::vector<Guess> guesses;
  const auto say = [&](std::string_view what, const std::vector<std::string>& names,
                       std::vector<BoardNetId> nets = {}) {
    if (!names.empty())
      guesses.push_back({fmt::format("Taken for {}: {}.", what, listOf(names)), std::move(nets)});
  };
  for (const auto& [role, what] : {std::pair{NetRole::ground, "ground"},
                                   {NetRole::supply, "supplies"},
                                   {NetRole::switching, "switching nodes"},
                                   {NetRole::crystal, "a crystal's nets"}}) {
    std::vector<std::string> names;
    std::vector<BoardNetId> nets;
    for (const BoardNetId net : board.netIds()) {
      if (intent.roles[net] != role || intent.stated[net]) continue;
      names.push_back(board.nets[net].name);
      nets.push_back(net);
    }
    say(what, names, nets);
  }
  const auto references = [&](const std::vector<int>& parts) {
    std::vector<std::string> names;
    names.reserve(parts.size());
    for (const int part : parts) names.push_back(board.parts[part].reference);
    return names;
  };
  std::vector<int> capacitors;
  capacitors.reserve(intent.capacitors.size());
  for (const Decoupling& capacitor : intent.capacitors)
    capacitors.push_back(board.pads[capacitor.pads[0]].part);
  say("decoupling capacitors", references(capacitors));
  say("crystals", references(intent.crystals));
  say("edge connectors", references(intent.edgeContacts));
  std::vector<std::string> buses;
  std::vector<BoardNetId> members;
  for (const Bus& bus : intent.buses) {
    buses.push_back(bus.name);
    append(members, bus.nets);
  }
  say("buses", buses, members);
  return guesses;
}

}  // namespace tollway::pcb
