#include <gtest/gtest.h>

#include "engine/base/error.hpp"
#include "tests/support/layouts.hpp"

namespace tollway::layout {
namespace {

TEST(LayoutKeep, NoEditChangesNothingWhateverTheCosts) {
  const Layout layout = exampleLayout("off_grid");
  const Wiring earlier = routed(layout).wiring;
  EXPECT_EQ(kept(layout, earlier, {.seed = 9, .viaCost = 40}).wiring, earlier);
}

TEST(LayoutKeep, WiringDrawnOffTheLatticeStays) {
  Layout layout = emptyLayout(9, 9, 1);
  addNet(layout, "a", {barAt(0, 0, 0, 3), barAt(8, 0, 8, 3)});
  addNet(layout, "b", {padAt(0, 6), padAt(8, 6)});
  const Wiring earlier{{{{0, {{5, 17}, {175, 30}}}}}, {}};
  const LayoutResult result = kept(layout, earlier);
  EXPECT_TRUE(result.outcome.legal());
  EXPECT_EQ(result.wiring[0], earlier[0]);
}

TEST(LayoutKeep, AMovedPinChangesItsOwnNetAndAnyThatItLandsOn) {
  Layout layout = emptyLayout(9, 9, 2);
  for (const int row : {1, 4, 7}) addNet(layout, "row" + std::to_string(row), {padAt(0, row), padAt(8, row)});
  const Wiring earlier = routed(layout).wiring;
  layout.nets[0].pins[1].rect = padAt(8, 2);
  EXPECT_EQ(kept(layout, earlier).outcome.counters.at("nets_changed"), 1);
  layout.nets[0].pins[1].rect = padAt(4, 4);
  const LayoutResult result = kept(layout, earlier);
  EXPECT_TRUE(result.outcome.legal());
  EXPECT_EQ(result.outcome.counters.at("nets_changed"), 2);
  EXPECT_EQ(result.wiring[2], earlier[2]);
}

TEST(LayoutKeep, AKeptNetGivesWayToOneThatItWallsInUnlessItIsLocked) {
  Layout layout = emptyLayout(9, 9, 1);
  layout.blocks = {padAt(1, 0), padAt(3, 0)};
  addNet(layout, "wall", {padAt(1, 1), padAt(3, 1)});
  addNet(layout, "bystander", {padAt(8, 0), padAt(8, 8)});
  Wiring earlier = routed(layout).wiring;
  addNet(layout, "new", {padAt(2, 0), padAt(2, 5)});
  earlier.emplace_back();

  const LayoutResult yielded = kept(layout, earlier);
  EXPECT_TRUE(yielded.outcome.legal());
  EXPECT_EQ(yielded.wiring[1], earlier[1]);
  const LayoutResult locked = kept(layout, earlier, {.locked = {"wall"}});
  EXPECT_EQ(locked.outcome.unrouted, 1);
  EXPECT_EQ(locked.wiring, earlier);
}

TEST(LayoutKeep, OnlyLockedNetsAndTheirTwinsSurviveNewCosts) {
  const Layout layout = exampleLayout("amplifier");
  const Wiring earlier = routed(layout).wiring;
  const LayoutResult result =
      kept(layout, earlier, {.locked = {"sig0_p", "n1?"}, .viaCost = 40, .keepOnlyLocked = true});
  EXPECT_TRUE(result.outcome.legal());
  EXPECT_NE(result.wiring, earlier);
  for (int net = 0; net < layout.netCount(); ++net) {
    const std::string& name = layout.nets[net].name;
    EXPECT_TRUE(result.wiring[net] == earlier[net] || !(name.starts_with("sig0") || name.starts_with("n1")))
        << name;
  }
}

TEST(LayoutKeep, WiringLeavesALayerThatIsNoLongerAllowed) {
  Layout layout = emptyLayout(9, 9, 2);
  addNet(layout, "a", {padAt(0, 0), padAt(0, 0, 1), padAt(8, 0), padAt(8, 0, 1)});
  addNet(layout, "b", {padAt(0, 6), padAt(8, 6)});
  const Wiring earlier{{{barAt(0, 0, 8, 0, 1)}, {padAt(0, 0), padAt(8, 0)}}, {{barAt(0, 6, 8, 6)}, {}}};
  EXPECT_TRUE(check(layout, earlier, {}).legal());
  EXPECT_FALSE(check(layout, earlier, {.layers = {"M1"}}).legal());
  const LayoutResult result = kept(layout, earlier, {.layers = {"M1"}});
  for (const Rect& wire : result.wiring[0].wires) EXPECT_EQ(wire.layer, 0);
  EXPECT_EQ(result.wiring[1], earlier[1]);
}

TEST(LayoutInMemory, IsRefusedIfItNamesWhatIsNotThere) {
  Layout layout = emptyLayout(9, 9, 1);
  addNet(layout, "a", {padAt(0, 0), padAt(8, 0)});
  EXPECT_THROW(check(layout, {}, {}), Error);
  EXPECT_THROW(kept(layout, {{{}, {padAt(0, 0)}}}), Error);
  layout.nets[0].pins[1].rect.layer = 1;
  EXPECT_THROW(routed(layout), Error);
}

TEST(LayoutInMemory, GivesItsLpModelWhenAsked) {
  Layout layout = emptyLayout(9, 9, 1);
  addNet(layout, "a", {padAt(0, 0), padAt(8, 3)});
  Settings settings{.method = "lp-rounding"};
  settings.lp.mps = "model.mps";
  EXPECT_NE(routed(layout, settings).outcome.lpModel.find("ENDATA"), std::string::npos);
}

}  // namespace
}  // namespace tollway::layout
