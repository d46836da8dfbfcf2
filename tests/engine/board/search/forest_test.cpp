#include "engine/board/search/forest.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace tollway::pcb {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

BoardPath pathAlongRow(int from, int to, std::array<int, 2> ends) {
  BoardPath path{.ends = ends};
  for (int x = from; x <= to; ++x) path.steps.push_back({GridSite::at(x, 5, 0)});
  return path;
}

TEST(Forest, OffersTheSmallestPartAndWhatTheOthersHaveNearIt) {
  std::vector<BoardTerminal> terminals(4);
  for (int i = 0; i < 4; ++i) terminals[i] = BoardTerminal::of({{GridSite::at(10 + 10 * i, 5, 0), 0}});
  BoardTree tree(4);
  tree.add(pathAlongRow(10, 20, {0, 1}));
  Forest forest(terminals, tree);
  EXPECT_THAT(forest.smallest().terminals, ElementsAre(2));
  EXPECT_THAT(forest.othersIn({15, 0, 35, 9}).terminals, ElementsAre(1));
  EXPECT_THAT(forest.othersIn({15, 0, 35, 9}).paths, ElementsAre(0));

  tree.add(pathAlongRow(20, 30, {1, 2}));
  forest.noteLink(1, -1);
  EXPECT_THAT(forest.smallest().terminals, ElementsAre(3));
  EXPECT_THAT(forest.smallest().paths, IsEmpty());
  EXPECT_THAT(forest.othersIn({0, 0, 50, 9}).paths, ElementsAre(0, 1));
  EXPECT_TRUE(forest.divided());
  forest.dropSmallest();
  EXPECT_FALSE(forest.divided());
}

}  // namespace
}  // namespace tollway::pcb
