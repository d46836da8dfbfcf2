#pragma once

#include "engine/board/data/board.hpp"
#include "io/kicad/drawings.hpp"

/// The properties of items, under the names and with the values that KiCad's rule language gives them.
namespace tollway::io::kicad {

using Properties = decltype(pcb::ItemTraits::properties);

Properties propertiesOfPad(const Sexpr& form, const PartFrame& frame);
/// Of a line, an arc or another shape, or of a text, field, text box, table or dimension.
Properties propertiesOfGraphic(const Sexpr& form, const PartFrame& frame);
Properties propertiesOfZone(const pcb::Zone& zone);
Properties propertiesOfPart(const Sexpr& form, const pcb::PartTraits& part);

}  // namespace tollway::io::kicad
