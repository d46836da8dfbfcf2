#pragma once

#include "io/def/def_context.hpp"

namespace tollway::io {

/// Reads the entries of COMPONENTS, PINS and NETS, each from its name up to and with its semicolon.
class DefNetlist {
 public:
  explicit DefNetlist(DefContext& def) : def_(def), in_(def.in), chip_(def.chip) {}

  void reserveComponents(std::size_t count);
  void readComponent();
  void readPin();
  void readNet();
  /// Warns of what was passed over.
  void finish();

 private:
  /// A component or a pin of the chip, as the file has it.
  struct DefEntry {
    std::string_view name;
    std::optional<std::uint32_t> cell;  // none if it has no place
  };

  std::optional<CellTransform> readPlace(std::string_view keyword);
  void readPinShape(std::string_view keyword, std::vector<LayerRect>& shapes);
  void readConnection();
  std::optional<std::uint32_t> pinOf(std::uint32_t master, std::string_view name);
  void connect(const DefEntry& entry, std::uint32_t pin);
  void readNetOptions(PlacedChip::Net& net, PlacedChip::LaidWire& wire, bool& supply);
  void requireReachablePins(const PlacedChip::Net& net) const;
  std::size_t offsetOf(std::string_view word) const { return word.data() - in_.source().text.data(); }

  DefContext& def_;
  LefDefWords& in_;
  PlacedChip& chip_;
  NameIndex componentNames_, pinNames_, netNames_;
  std::vector<DefEntry> components_, ports_;
  std::vector<const DefEntry*> owners_;  // of the pins of the net that is being read
  std::map<std::uint32_t, std::map<std::string, std::uint32_t>> plainPins_;  // by master and plain name
  std::vector<std::string> bareSupplies_;
};

}  // namespace tollway::io
