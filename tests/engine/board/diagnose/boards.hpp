#pragma once

#include <numeric>
#include <string>
#include <vector>

#include "engine/board/diagnose/explain.hpp"
#include "engine/board/rules/connectivity.hpp"

namespace tollway::pcb::corridor_test {

inline Coord mm(double length) { return geo::nearest(length * 1e6); }
inline Point at(double x, double y) { return {mm(x), mm(y)}; }

/// Tracks of 0.25 mm that may not narrow, 0.2 mm from each other and from the edge, and vias of 0.8 mm.
inline Board boardWithin(const geo::Ring& outline, int layers) {
  Board board;
  for (int layer = 0; layer < layers; ++layer)
    board.layers.push_back({.name = "L" + std::to_string(layer + 1)});
  board.classes.push_back({.name = "default", .clearance = mm(0.2), .width = mm(0.25)});
  if (layers > 1) board.classes[0].vias.push_back({mm(0.8), mm(0.4), 0, layers - 1});
  board.limits = {
      .trackWidth = mm(0.25), .edgeClearance = mm(0.2), .viaDiameter = mm(0.8), .viaDrill = mm(0.4)};
  setOutline(board, geo::enclosedBy({outline}));
  return board;
}

inline Board plainBoard(int layers) {
  return boardWithin({at(0, 0), at(50, 0), at(50, 30), at(0, 30)}, layers);
}

/// Two rooms, joined from x = 20 to 30 by a neck of this width.
inline Board dumbbell(double neck, int layers) {
  const double top = 15 - neck / 2;
  const double bottom = 15 + neck / 2;
  return boardWithin({at(0, 0), at(20, 0), at(20, top), at(30, top), at(30, 0), at(50, 0), at(50, 30),
                      at(30, 30), at(30, bottom), at(20, bottom), at(20, 30), at(0, 30)},
                     layers);
}

inline void addPad(Board& board, const std::string& name, int net, const Shape& shape, LayerMask layers = 1) {
  board.pads.push_back({.name = name,
                        .net = net,
                        .at = geo::boundsOf(shape).centre(),
                        .copper = {{layers, shape}},
                        .surface = (layers & (layers - 1)) == 0});
}

/// A net of two round pads.
inline void addNet(Board& board, Point from, Point to, LayerMask layers = 1) {
  const std::string number = std::to_string(board.netCount() + 1);
  addPad(board, "U1." + number, board.netCount(), geo::disc(from, mm(0.6)), layers);
  addPad(board, "U2." + number, board.netCount(), geo::disc(to, mm(0.6)), layers);
  board.nets.push_back({.name = "N" + number});
}

inline void addBus(Board& board, int nets) {
  for (int net = 0; net < nets; ++net) addNet(board, at(5, 2 + 1.5 * net), at(45, 2 + 1.5 * net));
}

inline std::vector<Obstruction> obstructionsOf(const Rules& rules, const FabLimits& fab = {}) {
  std::vector<BoardNetId> nets(rules.board().nets.size());
  std::iota(nets.begin(), nets.end(), 0);
  return findObstructions(rules, rules.board().wiring, fab, nets);
}

/// What is said of the connections that `routed` leaves open.
inline std::vector<OpenConnection> explained(const Board& board, const Wiring& routed = {},
                                             const FabLimits& fab = {}) {
  const Rules rules(board, {.avoidViasInPads = true});
  std::vector<OpenConnection> open = openConnections(board, routed);
  explain(open, rules, board.wiring, routed, fab, obstructionsOf(rules, fab), Monitor());
  return open;
}

}  // namespace tollway::pcb::corridor_test
