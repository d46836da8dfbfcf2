#include "io/kicad/pad_groups.hpp"

#include <map>
#include <span>

#include "engine/base/words.hpp"

namespace tollway::io::kicad {
namespace {

/// Up to here, a footprint's keywords make it a tie of all its pads.
constexpr int lastVersionOfTaggedTies = 20220815;

/// Commas divide the numbers, and a backslash escapes.
std::vector<std::string> padNumbersIn(std::string_view group) {
  std::vector<std::string> numbers(1);
  for (std::size_t at = 0; at < group.size(); ++at)
    if (group[at] == ',')
      numbers.emplace_back();
    else if (group[at] != '\\' || ++at < group.size())
      numbers.back() += group[at];
  for (std::string& number : numbers) {
    number.erase(number.find_last_not_of(' ') + 1);
    number.erase(0, number.find_first_not_of(' '));
  }
  return numbers;
}

std::map<std::string, std::size_t> tieGroupsOf(const Sexpr& footprint, const PartItems& items, int version) {
  std::map<std::string, std::size_t> groupOf;
  if (const Sexpr* groups = footprint.find("net_tie_pad_groups")) {
    for (std::size_t group = 0; group < groups->atoms.size(); ++group)
      for (const std::string& number : padNumbersIn(groups->atoms[group].text)) groupOf[number] = group;
  } else if (version <= lastVersionOfTaggedTies && textOr(footprint, "tags", "").starts_with("net tie")) {
    for (const std::string& number : items.padNumbers) groupOf[number] = 0;
  }
  groupOf.erase("");
  return groupOf;
}

bool touchesPad(const pcb::CopperGraphic& graphic, const pcb::Pad& pad) {
  return std::ranges::any_of(
      pad.copper, [&](const pcb::LayerShape& piece) { return geo::touches(piece.shape, graphic.shape); });
}

}  // namespace

void readNetTies(const Sexpr& footprint, const PartItems& items, BoardFile& file) {
  const std::map<std::string, std::size_t> groupOf = tieGroupsOf(footprint, items, file.version);
  if (groupOf.empty()) return;
  pcb::Board& board = file.board;
  std::map<std::size_t, std::vector<pcb::Pad*>> groups;
  for (std::size_t i = 0; i < items.padNumbers.size(); ++i)
    if (const auto group = groupOf.find(items.padNumbers[i]); group != groupOf.end())
      groups[group->second].push_back(&board.pads[items.firstPad + i]);
  for (auto art = board.art.rbegin(); art != board.art.rend() && art->part + 1 == std::ssize(board.parts);
       ++art)
    art->tiedNets.emplace();
  for (const auto& [group, pads] : groups) {
    std::vector<pcb::BoardNetId> nets;
    for (const pcb::Pad* pad : pads)
      if (pad->net != pcb::noNet) nets.push_back(pad->net);
    for (pcb::Pad* pad : pads) pad->tiedNets = nets;
    append(board.parts.back().tiedNets, nets);
    // KiCad lets the nets touch a drawing that touches any pad of the group but the last.
    const std::span leading(pads.begin(), pads.size() - 1);
    for (const auto& [first, end] : items.drawings) {
      const std::span pieces = std::span(board.art).subspan(first, end - first);
      const bool joins = std::ranges::any_of(pieces, [&](const pcb::CopperGraphic& piece) {
        return std::ranges::any_of(leading, [&](const pcb::Pad* pad) { return touchesPad(piece, *pad); });
      });
      for (pcb::CopperGraphic& piece : pieces)
        if (joins && piece.tiedNets) append(*piece.tiedNets, nets);
    }
  }
}

void readJumpers(const Sexpr& footprint, const PartItems& items, pcb::Board& board) {
  const std::span pads = std::span(board.pads).subspan(items.firstPad);
  // A jumper is numbered after one of its pads. Two that share a pad become one.
  const auto join = [&](const auto& isMember) {
    int jumper = pcb::none;
    for (std::size_t i = 0; i < pads.size(); ++i) {
      if (items.padNumbers[i].empty() || !isMember(items.padNumbers[i])) continue;
      if (pads[i].jumper == pcb::none) pads[i].jumper = static_cast<int>(items.firstPad + i);
      const int old = pads[i].jumper;
      if (jumper == pcb::none) jumper = old;
      for (pcb::Pad& pad : pads) pad.jumper = pad.jumper == old ? jumper : pad.jumper;
    }
  };
  if (hasFlag(footprint, "duplicate_pad_numbers_are_jumpers")) {
    for (const std::string& shared : items.padNumbers)
      if (std::ranges::count(items.padNumbers, shared) > 1)
        join([&](const std::string& number) { return number == shared; });
  }
  const Sexpr* groups = footprint.find("jumper_pad_groups");
  if (groups == nullptr) return;
  for (const Sexpr& group : groups->lists) {  // ("1" "2"), whose first number may be read as a keyword
    join([&](const std::string& number) {
      return sameIgnoringCase(number, group.keyword) ||
             std::ranges::count(group.atoms, number, &Atom::text) > 0;
    });
  }
}

}  // namespace tollway::io::kicad
