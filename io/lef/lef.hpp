#pragma once

#include <filesystem>
#include <map>

#include "io/lef/shapes.hpp"

/// What LEF files say that bears on routing. Lengths are in micrometres. Names are not looked up here, so the
/// files may come in any order.
namespace tollway::io {

struct LefLayer {
  enum class LefLayerType : std::uint8_t { other, routing, cut };
  struct SpacingRow {
    double width = 0;              ///< it holds for metal that is wider
    std::vector<double> spacings;  ///< by `runLengths`
  };
  /// The metal's overhang on two opposite sides of a cut, and on the other two.
  struct CutEnclosure {
    bool below = true, above = true;
    double first = 0, second = 0;
    double minWidth = 0;  ///< it holds for metal that is at least this wide
  };

  /// From metal of this width and length to a wire beside it.
  double spacingFrom(double metalWidth, double length) const;

  std::string name;
  LefLayerType type = LefLayerType::other;
  std::optional<bool> horizontal;
  double width = 0, spacing = 0, area = 0;
  LefPoint pitch;                  ///< between vertical tracks, and between horizontal ones
  std::optional<LefPoint> offset;  ///< of the first of each
  std::vector<double> runLengths;
  std::vector<SpacingRow> spacingTable;
  std::vector<CutEnclosure> enclosures;
  std::string origin;  ///< "FILE:LINE"
};

struct LefGeometry {
  struct PlacedLefVia {
    std::string name;
    LefPoint at;
  };
  std::vector<LefShape> shapes;
  std::vector<PlacedLefVia> vias;
};

struct LefVia {
  std::string name;
  bool isDefault = false;
  std::vector<LefShape> shapes;
};

/// A VIARULE with GENERATE: how to fill an overlap of two metals with cuts.
struct LefViaRule {
  struct LefRuleLayer {
    std::string layer;
    LefPoint enclosure;         ///< of a metal
    std::optional<LefBox> cut;  ///< of the cut layer
    LefPoint cutPitch;
  };
  std::string name;
  std::vector<LefRuleLayer> layers;
};

/// A non-default rule, of LEF or of DEF.
struct LefWireRule {
  std::string name;
  std::map<std::string, double> widths, spacings;  ///< by layer
};

struct LefMacro {
  struct LefPin {
    std::string name;
    bool supply = false;
    LefGeometry ports;
  };
  std::string name;
  bool block = false;  ///< a macro or a pad, and no standard cell
  LefPoint origin, size;
  std::vector<LefPin> pins;
  LefGeometry obstructions;
};

/// Where a name is defined twice, the first holds.
struct LefLibrary {
  double manufacturingGrid = 0;
  std::vector<LefLayer> layers;  ///< from the bottom
  std::vector<LefVia> vias;
  std::vector<LefViaRule> viaRules;
  std::vector<LefWireRule> wireRules;
  std::vector<LefMacro> macros;
};

/// Adds the file's content to the library.
void readLef(const Source& source, LefLibrary& library);
LefLibrary readLefFiles(const std::vector<std::string>& paths);

}  // namespace tollway::io
