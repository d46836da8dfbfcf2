#pragma once

#include "engine/analog/data/layout.hpp"
#include "io/lef/lef.hpp"

namespace tollway::io {

/// A technology LEF's rules in a layout's units. Each function throws `Error` with the bare cause where the
/// LEF lacks what is asked for, or has a figure that those units cannot hold.
class Technology {
 public:
  /// The library must outlive this.
  Technology(const LefLibrary& library, double nanometresPerUnit)
      : library_(library), unitsPerMicron_(1000 / nanometresPerUnit) {}

  geo::Coord grid() const;
  /// Without its via.
  layout::Layer layer(const std::string& name) const;
  /// The two must be neighbours.
  layout::ViaRule via(const std::string& lower, const std::string& upper) const;

 private:
  const LefLayer& routingLayer(const std::string& name) const;
  geo::Coord atLeast(double microns) const;
  geo::Coord exactly(double microns, std::string_view what) const;
  layout::ViaEnclosure enclosureOf(LefPoint overhangs) const;
  /// By the first via rule that uses the cut layer, or else its first via, a default one before any other.
  std::optional<layout::ViaRule> drawnVia(const LefLayer& lower, const LefLayer& cut,
                                          const LefLayer& upper) const;

  const LefLibrary& library_;
  double unitsPerMicron_;
};

}  // namespace tollway::io
