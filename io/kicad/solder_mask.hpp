#pragma once

#include "io/kicad/names.hpp"

namespace tollway::io::kicad {

/// Reads the solder mask's settings, and works out what each drawn opening exposes.
class MaskReader {
 public:
  MaskReader(const Sexpr& root, const RuleFiles& rules, BoardFile& file);

  /// For pads and tracks with none of their own.
  geo::Coord boardMargin() const { return board_.mask.viaMargin; }
  /// For Via::exposed.
  std::optional<pcb::LayerMask> exposureOf(const Sexpr& via) const;

  /// One drawing, text or pad with no copper, which takes the net of what lies under it.
  void addOpening(const std::vector<geo::Shape>& shapes, pcb::LayerId side, int part, geo::Coord margin = 0);
  /// Call once the board has all its items and rules.
  void finish();

 private:
  void readSetup(const Sexpr& setup);
  void readProject(const Source& project);
  void assignNets();
  void fenceZones();

  pcb::Board& board_;
  bool bridgesWithinParts_ = false;
  /// What KiCad's rules for silkscreen add to the distance within which it looks for bridges.
  geo::Coord silkClearance_ = 0;
  std::vector<int> partOfDrawing_;
};

}  // namespace tollway::io::kicad
