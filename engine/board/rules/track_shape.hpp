#pragma once

#include "engine/board/rules/rules.hpp"

namespace tollway::pcb {

/// What the custom rules ask of the corners and segments of a net's tracks, wherever they lie.
struct TrackShapeRules {
  double minAngle = 0;  ///< degrees between two tracks that meet; 180 is straight on
  double maxAngle = 360;
  Coord minLength = 0;
  Coord maxLength = geo::maxCoord;

  bool any() const { return minAngle > 0 || maxAngle < 180 || minLength > 0; }
};

TrackShapeRules trackShapeRulesOf(const Rules& rules, BoardNetId net, LayerId layer);

/// The most vias that a rule allows the net, if any does.
std::optional<Coord> maxViasOf(const Rules& rules, BoardNetId net);

}  // namespace tollway::pcb
