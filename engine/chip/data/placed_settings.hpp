#pragma once

#include "engine/base/setting.hpp"

namespace tollway {

/// For chips that come as LEF and DEF. Lengths are in micrometres.
struct PlacedSettings {
  std::string signalLayers, clockLayers;
  std::vector<std::string> clockNets, criticalNets;
  std::optional<double> adjustment;
  std::map<std::string, double> layerAdjustments;
  std::vector<std::map<std::string, std::string>> regionAdjustments;
  double reserve = 1;
  std::optional<double> gcell;

  void describe(SettingList& list) {
    list.add("placed.signal_layers", signalLayers,
             "the layers for signals, as LOWEST-HIGHEST; by default from the second routing layer up");
    list.add("placed.clock_layers", clockLayers, "the layers for clock nets; by default those for signals");
    list.add("placed.clock_nets", clockNets, "patterns of the clock nets; by default those with USE CLOCK");
    list.add("placed.critical_nets", criticalNets,
             "patterns of the nets that get their shortest routes first");
    list.add("placed.adjustment", adjustment, "the share of every layer's free tracks that may not be used")
        .range(0, 1);
    list.add("placed.layer_adjustments", layerAdjustments, "the same by a layer's name, a range or a pattern")
        .range(0, 1);
    list.add("placed.region_adjustments", regionAdjustments,
             "a further share within a box: objects with region (left, bottom, right, top), adjustment, and "
             "layers if not all");
    list.add("placed.reserve", reserve,
             "scales the room that is left for pin access, vias and the detailed router's detours")
        .range(0, 2);
    list.add("placed.gcell", gcell,
             "the side of a gcell; by default the DEF's GCELLGRID, or 15 track pitches")
        .range(0.001, 1e5);
  }
};

}  // namespace tollway
