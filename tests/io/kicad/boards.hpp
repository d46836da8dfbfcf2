#pragma once

#include <string>

#include "io/kicad/board_file.hpp"
#include "tests/support/files.hpp"

namespace tollway::io::kicad {

inline geo::Point mm(double x, double y) { return {geo::nearest(x * 1e6), geo::nearest(y * 1e6)}; }

/// A four-layer board of KiCad 9 around `items`, with nets 1 (GND) and 2 (SIG).
inline std::string boardWith(const std::string& items) {
  return "(kicad_pcb (version 20241229)\n"
         "(layers (0 \"F.Cu\" signal) (4 \"In1.Cu\" power \"Plane\") (6 \"In2.Cu\" signal) (2 \"B.Cu\" "
         "signal)"
         " (25 \"Edge.Cuts\" user))\n(net 0 \"\") (net 1 \"GND\") (net 2 \"SIG\")\n" +
         items + "\n)\n";
}

inline BoardFile parsed(const std::string& text, const std::string& project = "{}",
                        const std::string& rules = "") {
  return readBoard(test::sourceOf(text, "b.kicad_pcb"),
                   {test::sourceOf(project, "b.kicad_pro"), test::sourceOf(rules, "b.kicad_dru")});
}

}  // namespace tollway::io::kicad
