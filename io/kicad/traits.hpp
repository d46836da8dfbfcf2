#pragma once

#include "io/kicad/drawings.hpp"
#include "io/kicad/names.hpp"
#include "io/kicad/text_variables.hpp"

namespace tollway::io::kicad {

/// The form that each pad, drawing on copper and edge was read from.
struct ItemOrigins {
  struct ItemOrigin {
    const Sexpr* form = nullptr;
    int part = pcb::none;
  };

  /// Whatever the board has gained since the last call came from `form`.
  void note(const Sexpr& form, const pcb::Board& board, int part = pcb::none) {
    pads.resize(board.pads.size(), {&form, part});
    art.resize(board.art.size(), {&form, part});
    edges.resize(board.edges.size(), {&form, part});
  }

  std::vector<ItemOrigin> pads;
  std::vector<ItemOrigin> art;
  std::vector<ItemOrigin> edges;
};

/// Fills in Board::traits, once the board's items and rules have been read.
void readTraits(const Sexpr& root, const ItemOrigins& origins, const BoardNames& names,
                const TextVariables& variables, BoardFile& file);

}  // namespace tollway::io::kicad
