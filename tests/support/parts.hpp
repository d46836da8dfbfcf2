#pragma once

#include "tests/support/ruled_boards.hpp"

/// Boards with named nets and parts, in millimetres.
namespace tollway::pcb::sample {

/// It is added if the board lacks it.
inline BoardNetId netNamed(Board& board, const std::string& name) {
  if (std::ranges::count(board.nets, name, &Net::name) == 0) board.nets.push_back({name});
  return static_cast<int>(std::ranges::find(board.nets, name, &Net::name) - board.nets.begin());
}

/// A pad for each net, `step` from the one before. Returns the first.
inline PadId addPart(Board& board, const std::string& reference, const std::vector<std::string>& nets,
                     Point first = at(2, 2), Point step = at(0, 2), Point size = at(1, 1)) {
  board.parts.push_back({reference, first});
  for (int i = 0; i < std::ssize(nets); ++i) {
    const Point place = first + step * i;
    board.pads.push_back({.name = reference + "." + std::to_string(i + 1),
                          .part = static_cast<int>(board.parts.size()) - 1,
                          .net = netNamed(board, nets[i]),
                          .at = place,
                          .copper = {{1, geo::placed(geo::roundedRectangle(size, 0), 0, place)}},
                          .surface = true,
                          .size = size});
  }
  return static_cast<int>(board.pads.size() - nets.size());
}

}  // namespace tollway::pcb::sample
