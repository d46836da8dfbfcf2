#pragma once

#include "engine/certificate/certificate.hpp"
#include "engine/chip/placed/lowering.hpp"

/// All of these throw `Error` for a design or settings that make no sense.
namespace tollway {

/// With `earlier`, changes those guides as little as possible.
PlacedResult routePlaced(const PlacedChip& design, const PlacedRunSettings& settings, Monitor& monitor,
                         const RouteGuides* earlier);
/// Judges any router's guides. The result's `wiring` is empty.
PlacedResult checkGuides(const PlacedChip& design, const RouteGuides& guides,
                         const PlacedRunSettings& settings);
/// Adds what the certificate proves of the gcell problem to `outcome`, or else a fault.
void confirmOnGcells(const Certificate& certificate, const PlacedChip& design,
                     const PlacedRunSettings& settings, Outcome& outcome);

}  // namespace tollway
