#pragma once

#include <vector>

#include "engine/board/rules/obstacles.hpp"

namespace tollway::pcb {

/// New straight tracks of one net that run end to end on a layer, with nothing joined to them on the way.
struct Chain {
  std::vector<int> places;    ///< in the wiring
  std::vector<Track> tracks;  ///< turned so that each starts where the one before ends

  void reverse();
};

/// `obstacles` must hold `wiring`, with each track under its position. With `throughPadRims`, a corner
/// inside a pad ends no chain, unless it is at the place where the pad's tracks meet.
std::vector<Chain> chainsOf(const Obstacles& obstacles, const Wiring& wiring, BoardNetId net,
                            bool throughPadRims = false);

/// The same for all the nets that are marked.
std::vector<Chain> chainsOf(const Obstacles& obstacles, const Wiring& wiring, const std::vector<bool>& nets,
                            bool throughPadRims = false);

/// Replaces a chain by as many tracks or more. No other track changes its position in the list.
void redrawChain(Obstacles& obstacles, Wiring& wiring, const Chain& chain, const std::vector<Track>& tracks);

/// Replaces the tracks at `places` by `tracks`, in the wiring and the obstacles. Other tracks may change
/// position in the list.
void replaceTracks(Obstacles& obstacles, Wiring& wiring, std::vector<int> places,
                   const std::vector<Track>& tracks);

}  // namespace tollway::pcb
