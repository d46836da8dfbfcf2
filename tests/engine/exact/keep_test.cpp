#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "tests/engine/exact/small_boxes.hpp"
#include "tests/support/small_graphs.hpp"

namespace tollway::test {
namespace {

template <class Design, class Wiring>
Result<Wiring> routedFrom(const Design& design, const Settings& settings, const Wiring* earlier) {
  Monitor monitor;
  return route(design, settings, monitor, earlier);
}

Result<SwitchboxWiring> routedAfresh(const Switchbox& box, const Settings& settings = {}) {
  return routedFrom<Switchbox, SwitchboxWiring>(box, settings, nullptr);
}

TEST(PackKeep, KicksLeaveALegalRoutingLegalAndItsKeptNetsAlone) {
  Random random(5);
  int legal = 0;
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<int> pins{1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 1, 0};
    random.shuffle(pins);
    const auto side = [&](int at) { return std::vector{0, pins[at], pins[at + 1], pins[at + 2], 0}; };
    const Switchbox box{.model = Switchbox::Model::KnockKnee,
                        .columns = 5,
                        .rows = 5,
                        .top = side(0),
                        .bottom = side(3),
                        .left = side(6),
                        .right = side(9)};
    SwitchboxWiring earlier = routedAfresh(box, {.effort = "fast"}).wiring;
    earlier.routes[1].clear();
    const auto plain = routedFrom(box, {.phases = {"initial", "minimax"}}, &earlier);
    if (!plain.outcome.legal()) continue;
    ++legal;
    const auto packed = routedFrom(box, {}, &earlier);
    EXPECT_TRUE(packed.outcome.legal()) << trial;
    EXPECT_LE(packed.outcome.cost, plain.outcome.cost) << trial;
  }
  EXPECT_GT(legal, 20);
}

Switchbox nestedChannel() {
  return {.model = Switchbox::Model::Manhattan,
          .columns = 7,
          .top = {1, 2, 3, 2, 3, 1, 0},
          .bottom = std::vector(7, 0)};
}

TEST(ChannelKeep, MoreRowsAreNotFoundByMovingALockedNet) {
  const SwitchboxWiring earlier{.rows = 2,
                                .routes = {{{{0, 0}, {0, 1}}, {{0, 1}, {5, 1}}, {{5, 0}, {5, 1}}}, {}, {}}};
  EXPECT_TRUE(routedFrom(nestedChannel(), {}, &earlier).outcome.legal());
  const auto locked = routedFrom(nestedChannel(), {.locked = {"1"}}, &earlier);
  EXPECT_FALSE(locked.outcome.legal());
  EXPECT_EQ(locked.wiring.rows, 2);
  EXPECT_THAT(locked.outcome.advice, testing::Contains(testing::HasSubstr("locked")));
}

TEST(ChannelKeep, LockedMeansNothingWithoutAnEarlierResult) {
  const auto plain = routedAfresh(nestedChannel()), locked = routedAfresh(nestedChannel(), {.locked = {"*"}});
  EXPECT_EQ(locked.wiring.rows, plain.wiring.rows);
  EXPECT_EQ(locked.outcome.cost, plain.outcome.cost);
}

TEST(SwitchboxCheck, FindsWireOnALayerThatIsNotAllowed) {
  const Switchbox box{.model = Switchbox::Model::NodeDisjoint,
                      .columns = 5,
                      .rows = 5,
                      .layers = 2,
                      .top = {0, 1, 0, 2, 0},
                      .bottom = {0, 2, 0, 1, 0}};
  const SwitchboxWiring wiring = routedAfresh(box).wiring;
  EXPECT_TRUE(check(box, wiring, {.layers = {"1", "2"}}).legal());
  EXPECT_FALSE(check(box, wiring, {.layers = {"1"}}).legal());
}

TEST(ExactKeep, ABrokenRouteThatIsLeftOutProvesNothing) {
  const Graph graph = graphOf(4, {{0, 1}, {1, 2}, {2, 3}}, {{0, 1}, {1, 3}});
  const GraphWiring earlier{{{}, {2}}};
  const Outcome outcome = routedFrom(graph, {.method = "exact", .exclude = {"n1"}}, &earlier).outcome;
  EXPECT_TRUE(outcome.legal());
  for (const Finding& finding : outcome.findings) EXPECT_NE(finding.kind, "exact_proof");
}

TEST(ExactSearch, FindsARoutingThatUsesEveryEdgeHoweverLong) {
  const Graph graph =
      graphOf(4, {{0, 1, 1, 1}, {0, 2, 1, 1}, {2, 3, 1, 1}, {3, 1, 1e9, 1}}, {{0, 1}, {1, 0}});
  Monitor monitor;
  const Outcome outcome = route(graph, {.method = "exact", .phases = {"initial"}}, monitor).outcome;
  EXPECT_TRUE(outcome.legal());
  EXPECT_EQ(outcome.cost, 1e9 + 3);
}

}  // namespace
}  // namespace tollway::test
