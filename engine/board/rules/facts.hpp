#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/board/rules/subjects.hpp"

/// The properties and functions of KiCad's rule language, answered slowly and by name. `Conditions` asks each
/// once and keeps the answers in tables.
namespace tollway::pcb {

enum class FactType : std::uint8_t {
  undefined,  ///< the item has no such property: neither == nor != holds
  null,
  number,
  text,
  unknown,  ///< we cannot tell
};

struct Fact {
  FactType type = FactType::undefined;
  double number = 0;
  std::string text;
  std::vector<std::string> aliases;  ///< other texts that it equals
  bool layer = false;                ///< layer names alone are compared with regard to case
};

/// A property or a call, for an item of this net.
Fact factOfNet(const Board& board, const Condition& leaf, BoardNetId net);
/// A property or a call that depends on neither net nor place, nor on the sizes of a track or via.
Fact factOfSubject(const Board& board, const Condition& leaf, const Subject& subject);

Fact factOfLayer(const Board& board, LayerId layer);
Fact factOfLayer(const Board& board, const std::string& notCopper);
/// Whether a text of a condition names the layer.
bool namesLayer(std::string_view pattern, const Fact& layer);

/// By reference, by library id, or as ${Class:NAME}.
bool selectsPart(const Board& board, std::string_view selector, int part);
/// Whether the selector names a component class whose members we do not know.
bool isUncertainSelector(const Board& board, std::string_view selector);

/// Whether fromTo() takes the pattern for this pad: "U1" or "U1-14".
bool namesPad(const Board& board, std::string_view pattern, const Pad& pad);

/// Lower case for the Latin, Greek and Cyrillic alphabets.
std::string foldedCase(std::string_view text);

}  // namespace tollway::pcb
