#pragma once

#include <map>
#include <set>
#include <string>

#include "io/kicad/board_file.hpp"
#include "io/kicad/syntax.hpp"

namespace tollway::io::kicad {

/// Turns the file's names for layers and nets into positions in the board's lists.
class BoardNames {
 public:
  /// Fills in the board's layers, and the nets of the file's table.
  BoardNames(const Sexpr& root, BoardFile& file);

  /// The copper layers that a name such as `In1.Cu` or `*.Cu` stands for, in any letter case; 0 for any other
  /// layer.
  pcb::LayerMask copper(std::string_view name) const;
  /// The outer copper layers under the solder masks that a name stands for.
  pcb::LayerMask underMask(std::string_view name) const;
  /// From an item's (layer ...) or (layers ...). Copper that the board does not declare gets a warning.
  pcb::LayerMask copperOf(const Sexpr& item);
  pcb::LayerMask underMaskOf(const Sexpr& item) const;
  /// From an item's (net ...); none if it has none.
  pcb::BoardNetId netOf(const Sexpr& item);

 private:
  void readLayers(const Sexpr& layers);
  void readNet(const Sexpr& net);
  pcb::BoardNetId netNamed(const std::string& name);
  pcb::BoardNetId netNumbered(const Sexpr& net) const;
  bool isNamed(pcb::BoardNetId net, const std::string& name) const;
  /// True the first time for each subject, and only for the first few subjects.
  bool worthWarning(std::string subject);

  BoardFile& file_;
  std::map<std::string, pcb::LayerMask, std::less<>> copper_;
  std::map<std::string, int> netByName_;
  std::map<int, int> netByCode_;
  std::set<std::string> warnedOf_;
};

/// Whether the name is spelled as a copper layer's, whether or not the board has it.
bool looksLikeCopper(std::string_view name);

}  // namespace tollway::io::kicad
