#pragma once

#include <string>

#include "io/specctra/session.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace tollway::io::specctra {

/// A two-layer design of two resistors, in KiCad's dialect. Each field is added to the section of its name.
struct Sample {
  std::string structure;
  std::string placement;
  std::string library;
  std::string network;
  std::string wiring;
  std::string host = "(host_cad \"KiCad's Pcbnew\") (host_version \"9.0.1\")";

  std::string text() const {
    return "(pcb sample.dsn\n (parser (string_quote \") (space_in_quoted_tokens on) " + host + R"x()
 (resolution um 10) (unit um)
 (structure (layer F.Cu (type signal)) (layer B.Cu (type signal))
  (boundary (path pcb 0 0 0 20000 0 20000 -10000 0 -10000 0 0))
  (via "Via[0-1]_800:400_um")
  (rule (width 250) (clearance 200)) )x" +
           structure + R"x()
 (placement (component R (place R1 5000 -5000 front 0) (place R2 15000 -5000 front 0)) )x" +
           placement + R"x()
 (library (image R (pin square 1 0 1000) (pin square 2 0 -1000))
  (padstack square (shape (rect F.Cu -500 -400 500 400)) (attach off))
  (padstack "Via[0-1]_800:400_um" (shape (circle F.Cu 800)) (shape (circle B.Cu 800))) )x" +
           library + R"x()
 (network (net A (pins R1-1 R2-2)) (net "B (2)" (pins R1-2 R2-1)) )x" +
           network + ")\n (wiring " + wiring + "))\n";
  }
};

inline Design designFrom(const std::string& text, const SpecctraSettings& settings = {}) {
  return readDesign(test::sourceOf(text, "x.dsn"), nullptr, settings);
}
inline pcb::Board boardFrom(const Sample& sample) { return designFrom(sample.text()).board; }

using test::replaced;

inline std::string refusalOf(const std::string& text) {
  return test::refusalOf([&] { designFrom(text); });
}

inline geo::Point micrometres(geo::Coord x, geo::Coord y) { return {x * 1000, y * 1000}; }

}  // namespace tollway::io::specctra
