#pragma once

#include <optional>
#include <string>

#include "engine/base/setting.hpp"

namespace tollway {

/// The rules that a Specctra design has no way to state, in millimetres.
struct SpecctraSettings {
  std::string rules;
  std::optional<double> minWidth;
  std::optional<double> edgeClearance;
  double holeToHole = 0.25;
  bool planes = true;
  /// KiCad's defaults, which few designers loosen: a plane that connects under them does so in the real fill.
  double pourClearance = 0.508;
  double pourMinWidth = 0.254;
  double thermalGap = 0.508;
  double spokeWidth = 0.508;

  void describe(SettingList& list) {
    list.add("specctra.rules", rules, "A Freerouting .rules file, whose rules replace the design's").path();
    list.add("specctra.min_width", minWidth,
             "The narrowest that a track may become, in mm; by default 0.2, or the design's narrowest width "
             "if less, or down to 0.1 where fine-pitch pads need it")
        .range(0, 100);
    list.add("specctra.edge_clearance", edgeClearance,
             "From copper to the boundary, in mm; by default the design's clearance")
        .range(0, 100);
    list.add("specctra.hole_to_hole", holeToHole, "Between drilled holes, in mm").range(0, 100);
    list.add("specctra.planes", planes,
             "Count on planes to join their nets; false joins every pad with tracks");
    list.add("specctra.pour_clearance", pourClearance, "From a plane to other nets, in mm").range(0, 100);
    list.add("specctra.pour_min_width", pourMinWidth, "The thinnest part of a plane that is filled, in mm")
        .range(0.01, 100);
    list.add("specctra.thermal_gap", thermalGap, "Around a pad in its own plane, in mm").range(0, 100);
    list.add("specctra.spoke_width", spokeWidth, "Of the spokes that cross that gap, in mm").range(0.01, 100);
  }
};

}  // namespace tollway
