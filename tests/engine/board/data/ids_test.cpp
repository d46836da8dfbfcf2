#include <fmt/format.h>
#include <gmock/gmock.h>

#include <unordered_set>

#include "engine/board/grid/lattice.hpp"
#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

template <class A, class B>
constexpr bool mixes = std::is_constructible_v<A, B> || std::is_assignable_v<A&, B> || requires(A a, B b) {
  a == b;
}
|| requires(A a, B b) { a < b; };

template <class A, class B>
constexpr bool keptApart = !mixes<A, B> && !mixes<B, A>;

static_assert(keptApart<BoardNetId, PadId> && keptApart<BoardNetId, LayerId> && keptApart<PadId, LayerId>);
static_assert(keptApart<LayerId, GridLayer>);
static_assert(std::totally_ordered<PadId> && std::totally_ordered_with<PadId, int>);
static_assert(std::is_trivially_copyable_v<PadId> && sizeof(PadId) == sizeof(int));

TEST(BoardIds, ServeWhereAnIntDoes) {
  Board board = bareBoard();
  const Pad& pad = board.pads.emplace_back(Pad{.net = 1});
  EXPECT_EQ(board.nets[pad.net].name, "SIG");
  EXPECT_EQ(std::ranges::count(board.pads, 1, &Pad::net), 1);
  EXPECT_EQ(Pad{}.net, none);
  EXPECT_EQ(fmt::format("{:02}", pad.net), "01");
  EXPECT_TRUE(std::unordered_set<BoardNetId>{pad.net}.contains(1));
}

TEST(BoardIds, RangeOverTheBoardsLists) {
  const Board board = bareBoard();
  std::vector<BoardNetId> nets;
  for (const BoardNetId net : board.netIds()) nets.push_back(net);
  EXPECT_THAT(nets, testing::ElementsAre(0, 1, 2, 3));
  for (const PadId pad : board.padIds()) ADD_FAILURE() << "a board without pads has pad " << pad;
}

}  // namespace
}  // namespace tollway::pcb::sample
