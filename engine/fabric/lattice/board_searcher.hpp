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

  /// What a leg of a pair costs, and by how much its first net is the dearer.
  struct Balance {
    Cost cost = 0;
    Cost lead = 0;

    Cost score() const;
  };
  /// The trees with one more leg.
  struct Trial {
    std::vector<Tree> trees;
    Balance balance;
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
  void tryCentre(const Coupling::Leg& leg, std::span<const Step> centre, const std::vector<Tree>& trees,
                 std::optional<Trial>& best);
  bool isEven(const std::optional<Trial>& trial) const;
  void barOwnStrands(const Member& member, const Tree& tree);
  std::optional<Balance> layStrands(const Coupling::Leg& leg, std::vector<std::array<Path, 2>> strands,
                                    bool swapped, std::vector<Tree>& trees);
  std::optional<Balance> linkBoth(const Ends& from, const Ends& to, std::vector<Tree>& trees);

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
