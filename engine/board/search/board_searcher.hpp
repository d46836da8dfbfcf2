#pragma once

#include "engine/base/parallel.hpp"
#include "engine/base/random.hpp"
#include "engine/board/grid/board_fabric.hpp"
#include "engine/board/search/tree_search.hpp"

namespace tollway::pcb {

/// One thread's search of a board.
class BoardSearcher final : public Searcher {
 public:
  BoardSearcher(const BoardFabric& fabric, BoardTreeSearch& search);

  bool reroute(NetId net, const Route& current, const Request& request, Route& found) override;
  std::int64_t work() const override { return search_.expansions() - earlierWork_; }

 private:
  /// The ends of a pair's strands, or a couple of its terminals: one of each for each member.
  struct PairEnds {
    std::array<int, 2> joints;
    std::array<BoardTerminal, 2> terminals;
  };

  /// The trees with one more leg.
  struct PairTrial {
    std::vector<BoardTree> trees;
    Cost price = infiniteCost;
    bool hadStrands = false;  ///< some centre line had room for them
  };

  SearchContext contextOf(std::size_t member, const std::vector<BoardTree>& trees);
  void barOwnTracks(const MemberNet& member, const BoardTree& tree, const Window& window);
  void barOwnVias(const MemberNet& member, const BoardTree& tree, const Window& window);
  void barPartner(const MemberNet& member, const MemberNet& partner, const BoardTree& tree,
                  const Window& window);
  bool wanted(const BoardPath& path, Scope scope) const;
  bool mayGain(const BoardPath& path) const;
  void markGuide(BoardNetId net, const BoardCostModel& costModel, Coord reach, bool sameSize,
                 IndexSet& guideBand) const;
  void followGuide(const MemberNet& member, BoardTree& tree);
  bool improve(std::vector<BoardTree>& trees);
  std::ptrdiff_t stepsOffCorridor(const std::vector<BoardTree>& trees) const;
  std::vector<BoardTree> bareTrees() const;
  Cost priceOf(const std::vector<BoardTree>& trees) const;

  /// It may give nothing where it finds nothing for less than `bound`.
  std::vector<BoardTree> routePair(Cost bound = infiniteCost);
  std::vector<BoardTree> routePairAlongGuide();
  bool routeLeg(const Coupling::Leg& leg, std::size_t minRoom, Cost bound, Random& random,
                std::vector<BoardTree>& trees);
  std::vector<GridStep> centreBetween(const Coupling::PairLaunch& from, const Coupling::PairLaunch& to,
                                      const std::vector<BoardTree>& trees);
  void tryCentre(const Coupling::Leg& leg, std::span<const GridStep> centre, std::size_t firstRoom,
                 const std::vector<BoardTree>& trees, PairTrial& best);
  void barEarlierLegs(const std::vector<BoardTree>& trees);
  void barOwnStrands(const MemberNet& member, const BoardTree& tree);
  bool layStrands(const Coupling::Leg& leg, std::vector<std::array<BoardPath, 2>> strands, bool swapped,
                  Cost bound, std::vector<BoardTree>& trees);
  bool linkBoth(const PairEnds& from, const PairEnds& to, Cost bound, std::vector<BoardTree>& trees);
  Cost costWithTolls(const std::vector<BoardTree>& trees) const;

  const BoardFabric& fabric_;
  const RoutingGrid& grid_;
  BoardTreeSearch& search_;
  std::int64_t earlierWork_;
  IndexSet own_;
  IndexSet barred_;
  IndexSet guideBand_;

  // For the call at hand.
  const RoutingUnit* unit_ = nullptr;
  const Request* request_ = nullptr;
  std::optional<CongestionCost> congestion_;
};

/// The board's fabric, searched by `BoardSearcher`.
class SearchedBoard final : public BoardFabric {
 public:
  using BoardFabric::BoardFabric;
  std::unique_ptr<Searcher> searcher() const override;

 private:
  /// By thread. They outlive each phase's searchers, as their labels are slow to allocate.
  mutable std::vector<std::optional<BoardTreeSearch>> searches_{static_cast<std::size_t>(threadCount())};
};

}  // namespace tollway::pcb
