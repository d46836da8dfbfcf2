#pragma once

#include <vector>

#include "engine/board/data/board.hpp"

namespace tollway::pcb {

enum class PartKind : std::uint8_t {
  other,
  ic,
  connector,
  capacitor,
  inductor,
  fuseOrFerrite,
  jumper,
  crystal,
  fiducial,
  light,  ///< a resistor, a test point, a switch and the like, which draw little current
};

/// By its reference's letters, and where those are in doubt, by its footprint's name.
PartKind kindOf(const Part& part);

/// Which pads with a net belong to which parts and nets. The board must outlive it.
struct Netlist {
  explicit Netlist(const Board& design);

  const Board& board;
  std::vector<PartKind> kinds;  ///< by part
  std::vector<std::vector<PadId>> padsOfPart;
  std::vector<std::vector<PadId>> padsOfNet;

  PartKind kindOf(PadId pad) const {
    return board.pads[pad].part == none ? PartKind::other : kinds[board.pads[pad].part];
  }
  bool touches(BoardNetId net, PartKind kind) const;
  /// The net on the far side of a pad's part, if that joins just two nets; otherwise noNet.
  BoardNetId across(PadId pad) const;
};

}  // namespace tollway::pcb
