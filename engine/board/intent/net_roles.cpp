#include "engine/board/intent/net_roles.hpp"

#include <bit>

#include "engine/board/intent/net_names.hpp"

namespace tollway::pcb {
namespace {

/// A filter or a crystal's load has one capacitor to ground. A net with so many is a supply.
constexpr int capacitorsOfASupply = 2;
/// A smaller zone is most likely a teardrop, which older files do not mark as one.
constexpr double smallestPour = 2.0 * geo::millimetre * geo::millimetre;

class RoleGuesser {
 public:
  RoleGuesser(const Netlist& netlist, Intent& intent)
      : netlist_(netlist), board_(netlist.board), intent_(intent), pouredArea_(board_.nets.size()) {
    for (const Net& net : board_.nets) hints_.push_back(hintOf(net.name));
    for (const Zone& zone : board_.zones)
      if (zone.net != noNet && !zone.teardrop && geo::areaOf(zone.outline) >= smallestPour)
        pouredArea_[zone.net] += geo::areaOf(zone.outline) * std::popcount(zone.layers);
  }

  void guess() {
    give(NetRole::ground, [&](BoardNetId net) {
      return hints_[net] == NameHint::ground ||
             (hints_[net] == NameHint::nothing && hasPowerPin(net, NameHint::ground));
    });
    if (std::ranges::count(intent_.roles, NetRole::ground) == 0 && !pouredArea_.empty()) {
      const double most = std::ranges::max(pouredArea_);
      give(NetRole::ground, [&](BoardNetId net) {
        return most > 0 && pouredArea_[net] == most && hints_[net] == NameHint::nothing;
      });
    }
    give(
        NetRole::switching, [&](BoardNetId net) { return hints_[net] == NameHint::switching; });
    give(
        NetRole::supply, [&](BoardNetId net) { return hints_[net] == NameHint::supply; });
    give(
        NetRole::crystal, [&](BoardNetId net) { return isCrystals(net); });
    give(
        NetRole::supply, [&](BoardNetId net) { return isSupply(net) && !isSwitched(net); });
    while (give(NetRole::supply, [&](BoardNetId net) { return goesOnFromSupply(net); })) {
    }
    give(
        NetRole::switching, [&](BoardNetId net) { return isSwitched(net) && feedsSupply(net); });
    give(NetRole::supply, [&](BoardNetId net) { return isSupply(net); });
  }

 private:
  /// To the nets that have no role yet, and pass the test. Returns whether any did.
  bool give(NetRole role, auto test) {
    bool any = false;
    for (const BoardNetId net : board_.netIds()) {
      if (intent_.stated[net] || intent_.roles[net] != NetRole::signal ||
          netlist_.padsOfNet[net].size() < 2 || !test(net))
        continue;
      intent_.roles[net] = role;
      any = true;
    }
    return any;
  }

  bool hasPowerPin(BoardNetId net, std::optional<NameHint> named = {}) const {
    return std::ranges::any_of(
        netlist_.padsOfNet[net],
        [&](PadId id) {
          const Pad& pad = board_.pads[id];
          return pad.power != PowerPin::no && (!named || hintOf(pad.pinName) == *named);
        });
  }

  /// How many parts of a kind lead from the net to one of this role.
  std::ptrdiff_t links(BoardNetId net, PartKind kind, NetRole role) const {
    return std::ranges::count_if(
        netlist_.padsOfNet[net],
        [&](PadId pad) {
          if (netlist_.kindOf(pad) != kind) return false;
          const BoardNetId far = netlist_.across(pad);
          return far != noNet && intent_.roles[far] == role;
        });
  }
  std::ptrdiff_t capacitorsOf(BoardNetId net) const {
    return links(net, PartKind::capacitor, NetRole::ground);
  }

  /// An oscillator's supply has a capacitor too, but many more pads.
  bool isCrystals(BoardNetId net) const {
    constexpr std::size_t mostPads = 5;
    return netlist_.touches(net, PartKind::crystal) && netlist_.padsOfNet[net].size() <= mostPads &&
           !hasPowerPin(net) && hints_[net] == NameHint::nothing;
  }

  bool isSupply(BoardNetId net) const {
    if (pouredArea_[net] > 0 || hasPowerPin(net)) return true;
    if (hints_[net] == NameHint::mentionsSupply)
      return capacitorsOf(net) > 0 || netlist_.touches(net, PartKind::fuseOrFerrite);
    return capacitorsOf(net) >= capacitorsOfASupply && netlist_.touches(net, PartKind::ic);
  }

  /// It has an inductor, and no capacitor to hold it steady.
  bool isSwitched(BoardNetId net) const {
    return netlist_.touches(net, PartKind::inductor) && capacitorsOf(net) == 0 &&
           (netlist_.touches(net, PartKind::ic) || netlist_.touches(net, PartKind::other));
  }
  /// A choke feeds it, as it may an antenna, and a capacitor takes its signal on.
  bool isBiased(BoardNetId net) const {
    return capacitorsOf(net) == 0 && links(net, PartKind::capacitor, NetRole::signal) > 0;
  }
  bool feedsSupply(BoardNetId net) const { return links(net, PartKind::inductor, NetRole::supply) > 0; }

  bool goesOnFromSupply(BoardNetId net) const {
    if (links(net, PartKind::fuseOrFerrite, NetRole::supply) > 0) return true;
    if (feedsSupply(net)) return !isSwitched(net) && !isBiased(net);
    // A jumper may as well strap an input.
    return links(net, PartKind::jumper, NetRole::supply) > 0 &&
           (capacitorsOf(net) > 0 || netlist_.touches(net, PartKind::connector) ||
            netlist_.touches(net, PartKind::fuseOrFerrite));
  }

  const Netlist& netlist_;
  const Board& board_;
  Intent& intent_;
  std::vector<NameHint> hints_;
  std::vector<double> pouredArea_;
};

}  // namespace

void guessRoles(const Netlist& netlist, Intent& intent) { RoleGuesser(netlist, intent).guess(); }

}  // namespace tollway::pcb
