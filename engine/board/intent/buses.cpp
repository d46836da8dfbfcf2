#include "engine/board/intent/buses.hpp"

#include <fmt/core.h>

#include <charconv>
#include <map>

namespace tollway::pcb {
namespace {

constexpr std::size_t fewestBusNets = 4;

/// Without the small parts that each net has to itself, such as pull-ups.
std::vector<int> mainPartsOf(const Netlist& netlist, BoardNetId net) {
  std::vector<int> parts;
  for (const PadId pad : netlist.padsOfNet[net])
    if (const int part = netlist.board.pads[pad].part;
        part != none && netlist.padsOfPart[part].size() >= fewestBusNets)
      parts.push_back(part);
  sortUnique(parts);
  return parts;
}

}  // namespace

std::vector<Bus> findBuses(const Netlist& netlist, const Intent& intent) {
  const Board& board = netlist.board;
  std::vector<bool> paired(board.nets.size());
  for (const Pair& pair : board.pairs) paired[pair.positive] = paired[pair.negative] = true;
  std::map<std::pair<std::string, std::vector<int>>, std::map<int, BoardNetId>> numbered;
  for (const BoardNetId net : board.netIds()) {
    std::string_view name = board.nets[net].name;
    if (name.ends_with(']')) name.remove_suffix(1);
    const std::size_t stem = name.find_last_not_of("0123456789") + 1;
    int number = 0;
    if (intent.roles[net] != NetRole::signal || paired[net] ||
        std::from_chars(name.data() + stem, name.data() + name.size(), number).ec != std::errc{})
      continue;
    if (std::vector<int> parts = mainPartsOf(netlist, net); parts.size() > 1)
      numbered[{std::string(name.substr(0, stem)), std::move(parts)}].emplace(number, net);
  }
  std::vector<Bus> buses;
  for (const auto& [key, members] : numbered) {
    if (members.size() < fewestBusNets) continue;
    Bus& bus = buses.emplace_back();
    bus.name = fmt::format("{} to {}", board.nets[members.begin()->second].name, members.rbegin()->first);
    for (const auto& [number, net] : members) bus.nets.push_back(net);
  }
  return buses;
}

}  // namespace tollway::pcb
