#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/analog/data/layout.hpp"

namespace tollway::io {

struct GdsLayer {
  int number = 0;
  int datatype = 0;
};

/// Where the shapes of one of the layout's layers go.
struct GdsLayers {
  GdsLayer metal;
  GdsLayer via;
  GdsLayer block;
  GdsLayer label;
};

struct GdsLayerMap {
  std::vector<GdsLayers> layers;
  std::vector<std::string> warnings;  ///< for what could not have its usual numbers
};

/// `given` is the setting layout.gds_layers. Throws `Error` if it does not fit the layout, or if it puts two
/// kinds of shape on one GDSII layer. The numbers that it leaves open avoid its own, and each other.
GdsLayerMap gdsLayerMap(const layout::Layout& design, const std::map<std::string, std::string>& given);

/// One cell with all the metal, the vias and the blocks, and each net's name on its pins.
std::string gdsBytes(const layout::Layout& design, const layout::Wiring& wiring,
                     const std::vector<GdsLayers>& map, const std::string& cellName);

}  // namespace tollway::io
