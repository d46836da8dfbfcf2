#include "engine/board/data/settings.hpp"

namespace tollway {

void BoardSettings::describe(SettingList& list) {
  list.add("board.existing", existing,
           "unlocked tracks and vias: keep them, let them move, or remove them first")
      .oneOf({"keep", "move", "remove"});
  list.add("board.classes", classes, "patterns of the net classes to route; none means all");
  list.add("board.exclude_classes", excludeClasses, "patterns of the net classes to leave alone");
  list.add("board.parts", parts, "patterns of the parts whose nets to route; none means all");
  list.add("board.region", region, "LEFT,TOP,RIGHT,BOTTOM in mm: join only the copper in that box");
  list.add("board.fan_out", fanOut,
           "patterns of parts: give each of their pads a via, and route nothing else");
  list.add("board.directions", directions, "by layer: horizontal, vertical or any");
  list.add("board.widths", widths, "track width in mm by net pattern, in place of the class's")
      .range(0.01, 50);
  list.add("board.plane_cost", planeCost,
           "how many times as much a track costs through another net's inner plane")
      .range(1, 100);
  list.add("board.via_in_pad", viaInPad, "allow vias in surface pads");
  list.add("board.thermal_vias", thermalVias, "put an array of vias in each exposed pad");
  list.add("board.via_kinds", viaKinds,
           "blind and micro vias to allow, beyond what the board's project allows")
      .oneOf({"blind", "micro"});

  list.add(
      "board.guess", guess,
      "guess what nets and parts are for, and treat supplies, capacitors and crystals as a designer would");
  list.add("board.roles", roles,
           "by net pattern: signal, supply, ground, switching or crystal, in place of the guess");
  list.add("board.currents", currents, "amperes by net pattern, which set the width and the number of vias")
      .range(0.001, 100);
  list.add("board.temperature_rise", temperatureRise, "kelvin by which such a current may warm its tracks")
      .range(1, 100);

  list.add("board.min_width", minWidth, "never neck a track down below this many mm").range(0.01, 50);
  list.add("board.min_drill", minDrill, "never shrink a via's drill below this many mm").range(0.01, 50);
  list.add("board.min_ring", minRing, "never shrink a via's ring below this many mm").range(0.01, 50);
  list.add("board.edge_clearance", edgeClearance, "mm to keep from the edge where the board asks for less")
      .range(0, 50);
  list.add("board.hole_clearance", holeClearance, "mm to keep from a bare hole where the board asks for less")
      .range(0, 50);

  list.add("board.pairs", pairs, "route differential pairs side by side");
  list.add("board.skew", skew, "mm by which a pair's lengths may differ, where the board has no rule")
      .range(0, 1000);
  list.add("board.match", match, "by net pattern: mm by which the lengths of those nets may differ")
      .range(0, 1000);
  list.add("board.return_vias", returnVias, "put a ground via beside a signal that changes layers");
  list.add("board.stitch_pours", stitchPours, "stitch each piece of a pour where it reaches far from a via");
  list.add("board.stitch", stitch, "mm between ground's stitching vias on a grid; 0 for no grid")
      .range(0, 1000);
  list.add("board.fill", fill, "write the zones' fills");

  list.add("board.pitch", pitch, "mm between the routing grid's lines; by default it follows from the rules")
      .range(0.005, 10);
  list.add("board.tidy", tidy, "pull tracks tight after routing");
}

}  // namespace tollway
