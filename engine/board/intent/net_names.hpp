#pragma once

#include <cstdint>
#include <string_view>

namespace tollway::pcb {

enum class NameHint : std::uint8_t {
  nothing,
  ground,
  supply,
  /// As "VCC_FPGA" does, and "SDA_3V3" too. The parts on the net must bear it out.
  mentionsSupply,
  switching,
};

/// What the name of a net or of a pin says of it, in any letter case and without its sheet.
NameHint hintOf(std::string_view name);

}  // namespace tollway::pcb
