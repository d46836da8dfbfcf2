#pragma once

#include "engine/board/data/board.hpp"

/// Small boards for tests, in millimetres.
namespace tollway::pcb::sample {

inline Coord mm(double value) { return geo::fromMillimetres(value); }
inline Point at(double x, double y) { return {mm(x), mm(y)}; }
inline geo::Region area(double left, double top, double right, double bottom) {
  return {{geo::rectangle({at(left, top), at(right, bottom)}).core, {}}};
}

enum SampleNet : std::uint8_t { Ground, Signal, Plus, Minus };

/// 20 mm square on two layers, with 0.2 mm tracks and clearance.
inline Board bareBoard() {
  Board board;
  board.layers = {{"F.Cu"}, {"B.Cu"}};
  board.layers[1].depth = mm(1.6);
  board.classes = {
      {.name = "Default", .clearance = mm(0.2), .width = mm(0.2), .vias = {{mm(0.6), mm(0.3), 0, 1}}}};
  board.nets = {{"GND"}, {"SIG"}, {"D+"}, {"D-"}};
  board.pairs = pairsByName(board.nets);
  setOutline(board, area(0, 0, 20, 20));
  return board;
}

/// A 1 mm square surface pad.
inline Pad& addPad(Board& board, BoardNetId net, double x, double y, LayerId layer = 0) {
  return board.pads.emplace_back(
      Pad{.name = "P" + std::to_string(board.pads.size()),
          .net = net,
          .at = at(x, y),
          .copper = {{layerBit(layer), geo::placed(geo::roundedRectangle(at(1, 1), 0), 0, at(x, y))}},
          .surface = true});
}

inline Zone& addZone(Board& board, BoardNetId net, LayerMask layers,
                     geo::Region outline = area(0, 0, 20, 20)) {
  return board.zones.emplace_back(Zone{.net = net,
                                       .layers = layers,
                                       .outline = std::move(outline),
                                       .clearance = mm(0.2),
                                       .minThickness = mm(0.2),
                                       .thermalGap = mm(0.3),
                                       .spokeWidth = mm(0.3)});
}

inline Track track(BoardNetId net, Point a, Point b, LayerId layer = 0) {
  return {a, b, mm(0.2), layer, net};
}
inline Via via(BoardNetId net, Point place) { return {place, {mm(0.6), mm(0.3), 0, 1}, net}; }

}  // namespace tollway::pcb::sample
