#pragma once

#include <string>
#include <vector>

#include "io/specctra/design.hpp"

namespace tollway::io::specctra {

struct SpecctraSession {
  /// With the design's `fix` wiring, which sessions leave out. What the design also has keeps its `source`.
  pcb::Wiring wiring;
  /// What the session changes that a router must leave alone, as sentences.
  std::vector<std::string> forbiddenChanges;
};

/// Vias that only the session defines are added to the design's. With `lenient`, the wiring of nets that the
/// design does not have is dropped. Throws `Error`.
SpecctraSession readSession(const Source& source, Design& design, bool lenient);

/// A .ses file with all of `wiring`, which holds what is kept of the design's own.
std::string sessionText(const Design& design, const pcb::Wiring& wiring);
/// The design's own text, with `wiring` in place of the wiring that it had.
std::string designText(const Source& source, const Design& design, const pcb::Wiring& wiring);

}  // namespace tollway::io::specctra
