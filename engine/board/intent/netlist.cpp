#include "engine/board/intent/netlist.hpp"

#include <cctype>

#include "engine/base/words.hpp"

namespace tollway::pcb {

PartKind kindOf(const Part& part) {
  const std::string reference = lowercase(part.reference);
  const std::string letters(reference.begin(), std::ranges::find_if(reference, [](unsigned char c) {
                              return std::isalpha(c) == 0;
                            }));
  const std::string footprint = lowercase(part.footprint);
  const auto among = [&](std::initializer_list<std::string_view> prefixes) {
    return std::ranges::count(prefixes, letters) > 0;
  };
  if (among({"y", "xt", "xtal", "qz"}) ||
      (among({"x", "q", "cr"}) && matchesAny({"*crystal*", "*xtal*", "*resonator*", "*hc?49*"}, footprint)))
    return PartKind::crystal;
  if (letters.starts_with("fid") || matchesPattern("*fiducial*", footprint)) return PartKind::fiducial;
  if (among({"c", "cp"})) return PartKind::capacitor;
  if (among({"u", "ic", "a", "mod", "vr", "reg"})) return PartKind::ic;
  if (among({"j", "p", "cn", "con", "conn", "x", "usb", "bt", "bat", "batt"})) return PartKind::connector;
  if (among({"f", "fb", "fl", "fu", "ptc"}) ||
      (letters == "l" && matchesAny({"*ferrite*", "*bead*"}, footprint)))
    return PartKind::fuseOrFerrite;
  if (letters == "l") return PartKind::inductor;
  if (among({"jp", "sj", "sb", "nt"})) return PartKind::jumper;
  if (among({"r", "rn", "ra", "rv", "tp", "led", "sw", "s", "h", "mh"})) return PartKind::light;
  return PartKind::other;
}

Netlist::Netlist(const Board& design)
    : board(design), padsOfPart(design.parts.size()), padsOfNet(padsByNet(design)) {
  kinds.reserve(board.parts.size());
  for (const Part& part : board.parts) kinds.push_back(pcb::kindOf(part));
  for (const PadId pad : board.padIds())
    if (board.pads[pad].part != none && board.pads[pad].net != noNet && !board.pads[pad].copper.empty())
      padsOfPart[board.pads[pad].part].push_back(pad);
}

bool Netlist::touches(BoardNetId net, PartKind kind) const {
  return std::ranges::any_of(
      padsOfNet[net], [&](PadId pad) { return kindOf(pad) == kind; });
}

BoardNetId Netlist::across(PadId pad) const {
  const Pad& near = board.pads[pad];
  if (near.part == none) return noNet;
  BoardNetId far = noNet;
  for (const PadId other : padsOfPart[near.part]) {
    const BoardNetId net = board.pads[other].net;
    if (net == near.net || net == far) continue;
    if (far != noNet) return noNet;
    far = net;
  }
  return far;
}

}  // namespace tollway::pcb
