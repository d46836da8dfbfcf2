#pragma once

#include <map>
#include <string>

#include "io/kicad/board_file.hpp"
#include "io/kicad/sexpr.hpp"

namespace tollway::io::kicad {

/// Turns the file's names for layers and nets into positions in the board's lists.
class Names {
 public:
  /// Fills in the board's layers, and the nets of the file's table.
  Names(const Form& root, BoardFile& file);

  /// The copper layers that a name such as `In1.Cu` or `*.Cu` stands for; 0 for any other layer.
  pcb::LayerMask copper(std::string_view name) const;
  /// The outer copper layers under the solder masks that a name stands for.
  pcb::LayerMask underMask(std::string_view name) const;
  /// From an item's (layer ...) or (layers ...).
  pcb::LayerMask copperOf(const Form& item) const;
  pcb::LayerMask underMaskOf(const Form& item) const;
  /// From an item's (net ...); kNone if it has none.
  int netOf(const Form& item);

 private:
  void readLayers(const Form& layers);
  int netNamed(const std::string& name);

  BoardFile& file_;
  std::map<std::string, pcb::LayerMask, std::less<>> copper_;
  std::map<std::string, int> netByName_;
  std::map<int, int> netByCode_;
};

}  // namespace tollway::io::kicad
