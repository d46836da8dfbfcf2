#pragma once

#include <array>
#include <string>
#include <vector>

#include "engine/board/data/board.hpp"
#include "engine/board/data/settings.hpp"

namespace tollway::pcb {

enum class NetRole : std::uint8_t { signal, supply, ground, switching, crystal };

/// As `board.roles` spells them, in the order of `NetRole`.
const std::vector<std::string>& roleNames();

/// A capacitor between two supplies, and the pins that it serves.
struct Decoupling {
  std::array<PadId, 2> pads{noPad, noPad};
  std::array<PadId, 2> pins{noPad, noPad};  ///< on the nets of `pads`; noPad if no IC is near
};

/// Numbered nets that run between the same parts.
struct Bus {
  std::string name;
  std::vector<BoardNetId> nets;  ///< in the order of their numbers
};

/// What the nets and parts are for. All but the currents, and the roles that the user states, is guessed: it
/// leans the router, and never costs a connection.
struct Intent {
  /// Knows nothing of a board with so many nets.
  explicit Intent(int nets = 0) : roles(nets), stated(nets), amperes(nets) {}

  bool guessed = false;
  std::vector<NetRole> roles;   ///< by net
  std::vector<bool> stated;     ///< by net: whether the user gave its role
  std::vector<double> amperes;  ///< by net; 0 where none is stated
  std::vector<Decoupling> capacitors;
  std::vector<Bus> buses;
  std::vector<int> crystals;        ///< parts
  std::vector<int> edgeContacts;    ///< parts with edge fingers
  std::vector<KeepOut> quietAreas;  ///< under those crystals, between those fingers, and around fiducials

  bool isRail(BoardNetId net) const {
    return net != noNet && (roles[net] == NetRole::supply || roles[net] == NetRole::ground);
  }
  bool carriesPower(BoardNetId net) const {
    return isRail(net) || (net != noNet && roles[net] == NetRole::switching);
  }
};

/// Throws `Error` for a role that does not exist.
Intent intentOf(const Board& board, const BoardSettings& settings);

/// A sentence for each kind of guess, with the nets that it names.
struct Guess {
  std::string message;
  std::vector<BoardNetId> nets;
};
std::vector<Guess> describeGuesses(const Board& board, const Intent& intent);

}  // namespace tollway::pcb
