#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "engine/board/data/wiring.hpp"

namespace tollway::pcb {

/// The first alternative is the rule language's `null`: an override that is not set.
using PropertyValue = std::variant<std::monostate, double, std::string>;

/// What a custom rule can ask about an item, beyond what routing needs to know.
struct ItemTraits {
  std::map<std::string, PropertyValue, std::less<>> properties;  ///< by lower-case name, as "pad_shape"
  std::vector<std::string> layers;                               ///< those that are not copper
  std::vector<std::string> groups;                               ///< every group around it
  int part = none;

  friend bool operator==(const ItemTraits&, const ItemTraits&) = default;
};

struct PartTraits {
  int traits = none;
  std::string libraryId;
  std::string sheet;
  std::vector<std::string> componentClasses;
  std::map<std::string, std::string> fields;
  geo::Region frontCourtyard;
  geo::Region backCourtyard;
};

/// A drawing on silkscreen, mask, paste, glue or courtyard, or a part's whole courtyard. A via's hole passes
/// through those layers, so physical clearances count them.
struct Marking {
  int traits = none;
  std::string layer;
  bool front = true;
  Shape shape;
  int courtyardOf = none;
};

struct AreaOutline {
  LayerMask layers = 0;
  geo::Region region;
};

/// Empty unless the board has custom rules. Each list named `of...` runs beside one of the board's own, may
/// be shorter, and holds positions in `items` or none.
struct BoardTraits {
  std::vector<ItemTraits> items;
  std::vector<int> ofPad;
  std::vector<int> ofArt;
  std::vector<int> ofEdge;
  std::vector<int> ofZone;
  std::vector<int> ofTrack;
  std::vector<int> ofVia;
  int ofNewVia = none;
  std::vector<PartTraits> parts;
  std::vector<Marking> markings;
  std::map<std::string, AreaOutline> areasById;   ///< zones and rule areas, by lower-case UUID
  std::map<std::string, std::string> layerNames;  ///< the designer's names for layers that are not copper
  /// Component classes that the project hands out by conditions, so that any part may have them.
  std::vector<std::string> assignedClasses;
};

}  // namespace tollway::pcb
