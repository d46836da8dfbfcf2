#pragma once

#include <array>
#include <map>

#include "engine/board/data/board.hpp"

namespace tollway::io::kicad {

enum ClassField : std::uint8_t {
  Clearance,
  Width,
  ViaDiameter,
  ViaDrill,
  MicroDiameter,
  MicroDrill,
  PairWidth,
  PairGap,
  FieldCount
};

struct FieldSpelling {
  const char* inProject;
  const char* inBoard;
  geo::Coord byDefault;
};

inline constexpr std::array<FieldSpelling, FieldCount> classFields{{
    {"clearance", "clearance", 200 * geo::micrometre},
    {"track_width", "trace_width", 200 * geo::micrometre},
    {"via_diameter", "via_dia", 600 * geo::micrometre},
    {"via_drill", "via_drill", 300 * geo::micrometre},
    {"microvia_diameter", "uvia_dia", 300 * geo::micrometre},
    {"microvia_drill", "uvia_drill", 100 * geo::micrometre},
    {"diff_pair_width", "diff_pair_width", 200 * geo::micrometre},
    {"diff_pair_gap", "diff_pair_gap", 250 * geo::micrometre},
}};

/// The default class's. A smaller number comes first.
inline constexpr double lowestClassPriority = std::numeric_limits<int>::max();

/// A class as the file gives it: from KiCad 9 on, what it leaves out comes from the net's other classes.
struct StatedClass {
  std::string name;
  std::array<std::optional<geo::Coord>, FieldCount> fields;
  double priority = 0;
  bool drawnInSchematic = false;  ///< it gives the widths of wires and buses too
  bool complete = false;          ///< it is of a format whose classes leave nothing out
  std::string tuningProfile;
};

struct TunedLayer {
  pcb::LayerId layer = 0;
  geo::Coord width = 0;
  geo::Coord pairGap = 0;
};

/// KiCad 10's sizes for an impedance.
struct TuningProfile {
  bool forPairs = false;
  std::vector<TunedLayer> layers;
};

struct StatedClasses {
  /// Returns false if a class of that name was stated with other sizes.
  bool add(const StatedClass& netClass) {
    const auto [entry, isNew] = positions.emplace(netClass.name, classes.size());
    if (isNew) classes.push_back(netClass);
    return classes[entry->second].fields == netClass.fields;
  }

  std::vector<StatedClass> classes;
  std::map<std::string, std::size_t> positions;
  std::multimap<std::string, std::string> byNet;
  std::vector<std::pair<std::string, std::string>> byPattern;
  std::map<std::string, TuningProfile> profiles;
};

/// Makes the board's classes, gives each net its own, and adds a custom rule for each size of a tuning
/// profile.
void assignClasses(StatedClasses stated, pcb::Board& board);

}  // namespace tollway::io::kicad
