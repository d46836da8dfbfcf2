#pragma once

#include "io/specctra/reading.hpp"

/// What KiCad's exporter does to a board, undone where the file shows enough to be sure.
namespace tollway::io::specctra {

/// From version 6, KiCad keeps its locked tracks when it imports a session, so repeating them would double
/// them.
bool hostKeepsFixedWiring(const Design& design);

/// A rounded rectangle arrives as a polygon that is slightly too large, with its true size in its name. That
/// is enough to close the way out of a fine-pitch pad.
void restoreRoundedPad(Padstack& padstack);

/// Takes back the tenth of a micrometre that versions before 8 add to each clearance, and shrinks the
/// keep-outs of half a metre that version 7.0.2 puts around holes. Notes that every version leaves out text
/// and drawings on copper.
void undoExportErrors(Design& design);

}  // namespace tollway::io::specctra
