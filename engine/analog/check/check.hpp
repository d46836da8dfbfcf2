#pragma once

#include <string>
#include <vector>

#include "engine/analog/data/costs.hpp"
#include "engine/base/outcome.hpp"

namespace tollway::layout {

enum class FaultKind : std::uint8_t { open, spacing, shape, symmetry, notch };

struct Fault {
  FaultKind kind = FaultKind::open;
  int net = 0;
  int other = noNet;        ///< the net that it is too close to, or should mirror
  bool otherMoves = false;  ///< it clashes with that net's wiring, not with its pins or fixed wires
  std::string message;
  std::vector<Point> places;
};

/// Every broken rule and missing connection, from the rectangles alone.
std::vector<Fault> findFaults(const Layout& layout, const Wiring& wiring);

struct Figures {
  Coord length = 0;
  std::int64_t vias = 0;
  std::int64_t corners = 0;    ///< where a horizontal and a vertical wire meet outside a pin
  std::int64_t crossings = 0;  ///< pairs of wires of different nets, one right above the other
  Coord overBlocks = 0;        ///< length above or below blocks
  double cost = 0;
};

Figures measure(const Layout& layout, const Wiring& wiring, const std::vector<CostRule>& costs);

/// The figures, with the faults as findings. Nets that `wanted` leaves out may be open.
Outcome outcomeOf(const Layout& layout, const Figures& figures, const std::vector<Fault>& faults,
                  const std::vector<bool>& wanted);

}  // namespace tollway::layout
