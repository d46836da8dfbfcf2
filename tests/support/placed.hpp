#pragma once

#include <fmt/core.h>

#include "io/def/def_file.hpp"
#include "tests/support/files.hpp"

namespace tollway::test {

/// Five metals at a pitch of 200 units, the odd ones horizontal. An inverter is 800 x 2000.
inline std::string exampleLef() { return readFile(projectFile("configs/chips/cells.lef")); }

/// A die of 10 x 10 gcells, each 3000 units and 15 tracks wide. The sections start on line 7.
inline std::string defWith(const std::string& sections) {
  return "VERSION 5.8 ;\nDESIGN test ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( 30000 30000 ) ;\n"
         "TRACKS X 100 DO 150 STEP 200 LAYER m2 m4 ;\nTRACKS Y 100 DO 150 STEP 200 LAYER m1 m3 m5 ;\n" +
         sections + "END DESIGN\n";
}

/// Nets n0, n1 and so on, each from an inverter in the first column of gcells to one in the last. They start
/// in the fifth row, and stack up. `firstNet` ends the entry of n0.
inline std::string netsAcross(int count, const std::string& firstNet = "") {
  std::string cells, nets;
  for (int n = 0; n < count; ++n) {
    cells += fmt::format("- a{0} INV + PLACED ( {1} {3} ) N ;\n- b{0} INV + PLACED ( {2} {3} ) N ;\n", n,
                         200 + n % 3 * 800, 27200 + n % 3 * 800, 12400 + n / 3 % 5 * 3000);
    nets += fmt::format("- n{0} ( a{0} Y ) ( b{0} A ) {1} ;\n", n, n == 0 ? firstNet : "");
  }
  return fmt::format("COMPONENTS {} ;\n{}END COMPONENTS\nNETS {} ;\n{}END NETS\n", 2 * count, cells, count,
                     nets);
}

inline PlacedChip placedChipOf(const std::string& def, const std::string& lef = exampleLef()) {
  io::LefLibrary library;
  io::readLef(io::decodeSource("in.lef", lef), library);
  std::vector<std::string> warnings;
  return io::readDef(io::decodeSource("in.def", def), library, warnings);
}

}  // namespace tollway::test
