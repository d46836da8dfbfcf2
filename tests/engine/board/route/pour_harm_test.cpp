#include "engine/board/route/pour_harm.hpp"

#include <gmock/gmock.h>

#include "engine/board/optimise/room.hpp"
#include "engine/board/rules/pour.hpp"
#include "tests/support/parts.hpp"

namespace tollway::pcb::sample {
namespace {

/// Two pads that only a pour joins, and a track that would part them.
class PouredPads : public testing::Test {
 protected:
  PouredPads() {
    addPart(board, "J1", {"GND", "GND"}, at(8, 10), at(4, 0));
    addZone(board, Ground, 1);
  }

  Wiring filled(std::vector<Track> tracks) const {
    Wiring wiring{std::move(tracks), {}, {}};
    wiring.fills = fillZones(Rules(board), wiring);
    return wiring;
  }
  bool isCutIn(const PourHarm& harm, Wiring after) const {
    return harm.in(after, std::vector<bool>(board.nets.size()), everyLayer).cut;
  }

  Board board = bareBoard();
  Track wall = track(Signal, at(10, 0), at(10, 20));
};

TEST_F(PouredPads, AreCutByNewCopperThatPartsThem) {
  const Rules rules(board);
  const Wiring before = filled({});
  PourHarm harm(rules, before);
  EXPECT_FALSE(isCutIn(harm, filled({track(Signal, at(10, 0), at(10, 15))})));
  EXPECT_TRUE(isCutIn(harm, filled({wall})));
  harm.compareWithFinalFills();
  EXPECT_TRUE(isCutIn(harm, filled({wall})));
}

TEST_F(PouredPads, AreNotHarmedIfOnlyADraftHadJoinedThem) {
  const Rules rules(board);
  const Wiring before{{wall}, {}, filled({}).fills};
  const Wiring after = filled({wall, track(Signal, at(10, 3), at(11, 3))});
  PourHarm harm(rules, before);
  EXPECT_TRUE(isCutIn(harm, after));
  harm.compareWithFinalFills();
  EXPECT_FALSE(isCutIn(harm, after));
}

TEST(Caution, RisesToFrozenAndThenSpreads) {
  const Box harmed{at(5, 5), at(6, 6)};
  const Box beside{at(8, 5), at(9, 6)};
  Caution caution;
  caution.raiseAt(harmed);
  EXPECT_TRUE(caution.isCareful(harmed));
  EXPECT_FALSE(caution.isFrozen(harmed));
  caution.raiseAt(harmed);
  EXPECT_TRUE(caution.isFrozen(harmed));
  EXPECT_FALSE(caution.isCareful(beside));
  caution.raiseAt(harmed);
  EXPECT_TRUE(caution.isFrozen(beside));
}

}  // namespace
}  // namespace tollway::pcb::sample
