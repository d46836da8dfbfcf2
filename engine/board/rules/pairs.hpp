#pragma once

#include <vector>

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// For each via, the height that it climbs; 0 unless the board counts that in a net's length.
std::vector<double> viaHeights(const Board& board, const Wiring& wiring);
/// For each net, the length of its tracks, its vias and its pads' dies. 0 for a net with no wiring.
std::vector<double> netLengths(const Board& board, const Wiring& wiring);

/// How much of a track has a track of its pair's other net beside it; 0 if its net is in no pair.
double coupledLength(const Rules& rules, const Track& track, const std::vector<Track>& others);

/// The figures of each pair that has tracks, measured as KiCad's skew and uncoupled-length rules measure
/// them: two tracks are coupled where they run parallel on one layer at the pair's gap.
std::vector<PairFigures> measurePairs(const Rules& rules, const Wiring& wiring);

}  // namespace tollway::pcb
