#pragma once

#include "engine/board/optimise/room.hpp"

namespace tollway::pcb {

/// Adds vias, and short tracks to them, to a wiring with drafts of its fills. `obstacles` must hold the
/// wiring, and is kept in step.
class ViaPlacer {
 public:
  struct Pour {
    const Fill* fill;
    geo::PolygonIndex area;
  };

  /// Tracks go only on `layers`.
  ViaPlacer(Obstacles& obstacles, Wiring& wiring, const Caution& caution, LayerMask layers = everyLayer);

  const Obstacles& obstacles() const { return obstacles_; }
  const Board& board() const { return obstacles_.rules().board(); }
  const Wiring& wiring() const { return wiring_; }
  const std::vector<Pour>& poursOf(BoardNetId net) const { return pours_[net]; }

  /// Nothing if the net has no via, or a rule counts its vias.
  std::optional<ViaType> typeFor(BoardNetId net) const;
  /// The layers on which the via lies in its net's pours. With `live`, only in those that reach a pad.
  LayerMask pouredLayersAt(const Via& via, bool live) const;
  /// To the middle of the net's nearest via or plated hole, but at most `reach`.
  double distanceToHole(BoardNetId net, Point from, double reach) const;

  /// Whether they all fit with `margin` to spare, and the via stays clear of its own net's copper pads and
  /// vias. This is quicker to tell than whether it lies in a pour.
  bool admits(const Via& via, std::span<const Track> tracks = {}, Coord margin = 0) const;
  /// Adds them all, if it admits them.
  bool place(const Via& via, std::span<const Track> tracks = {}, Coord margin = 0);

 private:
  Obstacles& obstacles_;
  Wiring& wiring_;
  const Caution& caution_;
  LayerMask layers_;
  std::vector<std::vector<Pour>> pours_;
};

}  // namespace tollway::pcb
