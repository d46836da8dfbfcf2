#pragma once

#include "engine/board/optimise/via_placer.hpp"

namespace tollway::pcb {

/// Gives a surface pad vias close by, into its net's pour on another layer, until it has `count` of them.
void dropToPlane(ViaPlacer& placer, PadId pad, int count);

/// The net's vias within the room that a cluster of `wanted` may take around this one, which counts too.
int viasInCluster(const Obstacles& obstacles, const Via& via, int wanted);

/// Adds vias beside one, joined to it on each layer that it serves, until there are `count` or no more fit.
void multiplyVia(ViaPlacer& placer, Via via, int count);

/// The widest track that ends at the via.
Coord widestTrackAt(const Obstacles& obstacles, const Via& via);

}  // namespace tollway::pcb
