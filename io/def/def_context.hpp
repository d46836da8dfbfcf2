#pragma once

#include <set>

#include "engine/chip/data/placed_chip.hpp"
#include "io/lef/lef.hpp"
#include "io/text/name_index.hpp"

namespace tollway::io {

inline constexpr std::int64_t mostTracksOnLayer = 5'000'000;

/// What the readers of a DEF file's sections share: its words, the chip so far, and the libraries in its
/// units.
class DefContext {
 public:
  /// A via's metal about its origin.
  struct ViaMetal {
    std::vector<LayerRect> rects;
    int lowest = INT32_MAX, highest = -1;
  };

  DefContext(const Source& source, const LefLibrary& library, std::vector<std::string>& warnings);

  /// Takes in the libraries' layers, vias and rules. It comes before anything that has a length.
  void setUnits(int unitsPerMicron);
  void requireUnits();

  Dbu coordinate(std::string_view what, std::string_view stops = ");") {
    return static_cast<Dbu>(in.integer(what, -PlacedChip::maxCoordinate, PlacedChip::maxCoordinate, stops));
  }
  Dbu extent(std::string_view what) {
    return static_cast<Dbu>(in.integer(what, 0, PlacedChip::maxCoordinate, ");"));
  }
  /// "( x y )", where a star repeats the figure of `last`. A third figure goes to `extension`.
  LefPoint point(LefPoint last = {}, std::optional<Dbu>* extension = nullptr);
  /// The boxes of the points that follow: two corners, or a polygon.
  std::vector<LefBox> area();
  std::vector<LefPoint> points();
  std::optional<Orientation> takeOrientation();
  /// Reads a layer's name. It gives -1 for one that is no routing layer.
  int layer();
  const ViaMetal& via(std::string_view name);
  int rule(std::string_view name);
  /// Up to the next + or ; of a statement.
  void skipOption();

  /// Throws for a box that is out of range.
  LayerRect rectOf(const LefBox& box, int layer, double scale = 1) const;
  void defineVia(std::string_view name, const std::vector<LefShape>& shapes, double scale);
  void defineRule(const LefWireRule& given, double scale);
  /// Without `spacing`, it has what its layer asks of metal of its size.
  void addFixedMetal(const LayerRect& rect, std::optional<Dbu> spacing = std::nullopt);
  /// The master for a macro's name. It is made when it is first asked for.
  std::optional<std::uint32_t> master(std::string_view name);
  void warn(std::size_t offset, const std::string& cause) {
    warnings_.push_back(in.source().warning(offset, cause));
  }
  /// Gives each layer tracks at its pitch, for a file that has none.
  void layDefaultTracks();

  LefDefWords in;
  PlacedChip chip;

 private:
  int layerNamed(std::string_view name);
  template <class Visit>
  void forEachRect(const LefGeometry& geometry, LefPoint origin, Visit visit);

  const LefLibrary& library_;
  std::vector<std::string>& warnings_;
  std::vector<const LefLayer*> routingLayers_;
  NameIndex layerNames_, macroNames_;
  std::vector<int> layerNumbers_;                      // by position in `layerNames_`
  std::vector<const LefMacro*> macros_;                // by position in `macroNames_`
  std::vector<std::optional<std::uint32_t>> masters_;  // likewise
  std::map<std::string, ViaMetal, std::less<>> vias_;
  std::map<std::string, int, std::less<>> rules_;
  std::set<std::string, std::less<>> unknownLayers_;
  std::size_t masterShapes_ = 0;
};

}  // namespace tollway::io
