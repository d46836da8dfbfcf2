#pragma once

#include <functional>

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// Boxes around the troubles, `reach` wider, with those that mostly overlap made one.
std::vector<Box> windowsAround(std::span<const Box> troubles, Coord reach);

struct WindowCut {
  Wiring staying;
  Wiring ripped;
};

/// Cuts the tracks at the window's border, and rips up what lies inside and may move.
WindowCut cutOut(const Wiring& wiring, const Box& window,
                 const std::function<bool(const Track&)>& trackMayMove,
                 const std::function<bool(const Via&)>& viaMayMove);

/// Drafts of the fills with the windows cut out, since new wiring there may cut up any pour.
std::vector<Fill> fillsOutside(const Rules& rules, const Wiring& wiring, std::span<const Box> windows);

}  // namespace tollway::pcb
