#pragma once

#include "engine/fabric/lattice/board_fabric.hpp"
#include "engine/fabric/lattice/tree_search.hpp"

namespace tollway::lattice {

/// One thread's search of a board.
class BoardSearcher final : public Searcher {
 public:
  explicit BoardSearcher(const BoardFabric& fabric);

  bool reroute(NetId net, const Route& current, const Request& request, Route& found) override;
  std::int64_t work() const override { return search_.expansions(); }

 private:
  /// The ends of a pair's strands, or a couple of its terminals: one of each for each member.
  struct Ends {
    std::array<int, 2> joints;
    std::array<Terminal, 2> terminals;
  };

  Journey journeyOf(std::size_t member, const std::vector<Tree>& trees);
  void barOwnVias(const Member& member, const Tree& tree, const Window& window);
  void barPartner(const Member& member, const Member& partner, const Tree& tree, const Window& window);
  bool wanted(const Path& path, Scope scope) const;
  void followGuide(const Member& member, Tree& tree, Coord reach);
  bool improve(std::vector<Tree>& trees);
  std::vector<Tree> bareTrees() const;
  Cost priceOf(NetId net, const std::vector<Tree>& trees) const;

  std::vector<Tree> routePair();
  void routeLeg(const Coupling::Leg& leg, std::vector<Tree>& trees);
  std::optional<Cost> layStrands(const Coupling::Leg& leg, std::vector<std::array<Path, 2>> strands,
                                 bool swapped, std::vector<Tree>& trees);
  std::optional<Cost> linkBoth(const Ends& from, const Ends& to, std::vector<Tree>& trees);

  const BoardFabric& fabric_;
  const Field& field_;
  TreeSearch search_;
  PlaceSet own_;
  PlaceSet barred_;

  // For the call at hand.
  const Unit* unit_ = nullptr;
  const Request* request_ = nullptr;
  std::optional<Tariff> tariff_;
};

}  // namespace tollway::lattice
