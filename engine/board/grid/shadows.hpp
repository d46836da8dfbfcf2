#pragma once

#include "engine/board/grid/blockage_map.hpp"

namespace tollway::pcb {

enum class Grazing : std::uint8_t { Counts, Ignored };

/// Adds a route's shadow: the places of `wireType` that lie less than `reach` from a line of corners (or from
/// one point). For a track it also adds the nearer end of any step that would pass a corner too closely, so
/// two routes that break a clearance always find each other's shadow on their own nodes.
void castShadow(const BlockageMap& blockages, WireTypeId wireType, GridLayer layer,
                std::span<const Point> line, Coord reach, IndexSet& shadow,
                Grazing grazing = Grazing::Counts);

struct ShadowReach {
  WireTypeId wireType = 0;
  Coord reach = 0;
};
/// The same for several wire types, in little more time than for one.
void castShadows(const BlockageMap& blockages, GridLayer layer, std::span<const Point> line,
                 std::span<const ShadowReach> reaches, IndexSet& shadow, Grazing grazing = Grazing::Counts);

}  // namespace tollway::pcb
