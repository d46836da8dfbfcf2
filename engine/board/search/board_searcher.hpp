#pragma once

#include "engine/base/random.hpp"
#include "engine/board/grid/board_fabric.hpp"
#include "engine/board/search/tree_search.hpp"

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

  /// The trees with one more leg.
  struct Trial {
    std::vector<Tree> trees;
    Cost price = infiniteCost;
  };

  Journey journeyOf(std::size_t member, const std::vector<Tree>& trees);
  void barOwnVias(const Member& member, const Tree& tree, const Window& window);
  void barPartner(const Member& member, const Member& partner, const Tree& tree, const Window& window);
  bool wanted(const Path& path, Scope scope) const;
  void markGuide(int net, const Traveller& traveller, Coord reach, bool sameSize, PlaceSet& lane) const;
  void followGuide(const Member& member, Tree& tree);
  bool improve(std::vector<Tree>& trees);
  std::vector<Tree> bareTrees() const;
  Cost priceOf(const std::vector<Tree>& trees) const;

  std::vector<Tree> routePair();
  std::vector<Tree> routePairAlongGuide();
  void routeLeg(const Coupling::Leg& leg, std::size_t leastRoom, Random& random, std::vector<Tree>& trees);
  std::vector<Step> centreBetween(const Coupling::Gate& from, const Coupling::Gate& to,
                                  const std::vector<Tree>& trees);
  void tryCentre(const Coupling::Leg& leg, std::span<const Step> centre, std::size_t firstRoom,
                 const std::vector<Tree>& trees, Trial& best);
  void barEarlierLegs(const std::vector<Tree>& trees);
  void barOwnStrands(const Member& member, const Tree& tree);
  bool layStrands(const Coupling::Leg& leg, std::vector<std::array<Path, 2>> strands, bool swapped,
                  Cost bound, std::vector<Tree>& trees);
  bool linkBoth(const Ends& from, const Ends& to, Cost bound, std::vector<Tree>& trees);
  Cost outlayOf(const std::vector<Tree>& trees) const;

  const BoardFabric& fabric_;
  const Field& field_;
  TreeSearch search_;
  PlaceSet own_;
  PlaceSet barred_;
  PlaceSet lane_;

  // For the call at hand.
  const Unit* unit_ = nullptr;
  const Request* request_ = nullptr;
  std::optional<Tariff> tariff_;
};

/// The board's fabric, searched by `BoardSearcher`.
class SearchedBoard final : public BoardFabric {
 public:
  using BoardFabric::BoardFabric;
  std::unique_ptr<Searcher> searcher() const override { return std::make_unique<BoardSearcher>(*this); }
};

}  // namespace tollway::lattice
