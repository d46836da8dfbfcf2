#pragma once

#include <cstdint>
#include <vector>

namespace tollway {

struct SwitchboxWiring;

/// Places count from 0 at the top left, and layers from 1.
struct BoxPoint {
  int x = 0, y = 0, layer = 1;
  auto operator<=>(const BoxPoint&) const = default;
};

/// A grid with pins on its boundary nodes.
struct Switchbox {
  enum class Model : std::uint8_t {
    KnockKnee,     ///< nets share no edge
    Manhattan,     ///< and where two meet, one runs straight across and the other straight down
    NodeDisjoint,  ///< nets share no node of a stack of grids
  };

  struct SidePin {
    std::uint32_t net = 0;  ///< a position in `netNumbers()`
    BoxPoint at;
    bool sideways = false;  ///< on the left or right
  };

  /// Columns x rows x layers.
  static constexpr std::int64_t maxNodes = 4'000'000;

  Model model = Model::KnockKnee;
  int columns = 1;
  int rows = 0;  ///< 0 in a channel, whose wiring decides
  int layers = 1;
  double viaCost = 1;
  /// Net numbers, left to right and top to bottom. 0 is no pin, and an empty side has none.
  std::vector<int> top, bottom, left, right;

  bool isChannel() const { return rows == 0; }
  /// Those that occur, rising.
  std::vector<int> netNumbers() const;
  /// Pins are on layer 1. Where two nets hold one corner of a stack, the sideways pin is on layer 2.
  std::vector<SidePin> pins(int height) const;

  /// Throw `Error` for a box or wiring that no reader would have returned.
  void validate() const;
  void validate(const SwitchboxWiring& wiring) const;
};

struct SwitchboxWiring {
  /// Its ends differ in at most one of x, y and layer.
  struct Segment {
    BoxPoint from, to;

    bool operator==(const Segment&) const = default;
  };

  int rows = 0;
  std::vector<std::vector<Segment>> routes;  ///< in the order of `Switchbox::netNumbers()`

  bool operator==(const SwitchboxWiring&) const = default;
};

/// Calls visit(a, b) for each unit step of the segment, with a before b.
template <class Visit>
void forEachUnitStep(const SwitchboxWiring::Segment& segment, Visit visit) {
  const BoxPoint last = segment.from < segment.to ? segment.to : segment.from;
  for (BoxPoint at = segment.from < segment.to ? segment.from : segment.to; at != last;) {
    const BoxPoint before = at;
    ++(at.x < last.x ? at.x : at.y < last.y ? at.y : at.layer);
    visit(before, at);
  }
}

}  // namespace tollway
