#include "engine/analog/check/check.hpp"

#include <gmock/gmock.h>

#include "tests/support/layouts.hpp"

namespace tollway::layout {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

class LayoutCheck : public testing::Test {
 protected:
  LayoutCheck() { addNet(layout, "a", {padAt(1, 1, 0), padAt(5, 1, 1)}); }

  std::vector<FaultKind> faults() {
    wiring.resize(layout.nets.size());
    std::vector<FaultKind> kinds;
    for (const Fault& fault : findFaults(layout, wiring)) kinds.push_back(fault.kind);
    return kinds;
  }

  Layout layout = emptyLayout(9, 9, 2);
  Wiring wiring{{{barAt(1, 1, 5, 1)}, {padAt(5, 1)}}};
};

TEST_F(LayoutCheck, AcceptsAWireAndAVia) { EXPECT_THAT(faults(), IsEmpty()); }

TEST_F(LayoutCheck, AMissingViaLeavesTheNetOpen) {
  wiring[0].vias.clear();
  EXPECT_THAT(faults(), ElementsAre(FaultKind::open));
}

TEST_F(LayoutCheck, AContactNarrowerThanTheLayerIsNone) {
  layout.nets[0].pins[0].rect.box = {{15, 26}, {25, 36}};
  EXPECT_THAT(faults(), ElementsAre(FaultKind::open));
}

TEST_F(LayoutCheck, AViaMustBeCoveredAndLargeEnough) {
  wiring[0].vias[0].box.high.x += 1;
  EXPECT_THAT(faults(), Contains(FaultKind::shape));
  wiring[0].vias[0].box.high.x -= 2;
  EXPECT_THAT(faults(), Contains(FaultKind::shape));
}

TEST_F(LayoutCheck, AWireIsOneToTwoWidthsAcrossAndInTheArea) {
  wiring[0].wires[0].box.high.y += 10;
  EXPECT_THAT(faults(), IsEmpty());
  wiring[0].wires[0].box.high.y += 1;
  EXPECT_THAT(faults(), ElementsAre(FaultKind::shape));
  layout.nets[0].width = 22;
  EXPECT_THAT(faults(), ElementsAre(FaultKind::shape));
  layout.nets[0].width = 21;
  wiring[0].wires[0].box.low.x = -1;
  EXPECT_THAT(faults(), ElementsAre(FaultKind::shape));
}

TEST_F(LayoutCheck, SpacingIsEuclidean) {
  layout.blocks = {{0, {{121, 43}, {150, 60}}}};
  EXPECT_THAT(faults(), IsEmpty());
  layout.blocks[0].box.low.x -= 1;
  EXPECT_THAT(faults(), ElementsAre(FaultKind::spacing));
}

TEST_F(LayoutCheck, TwoNetsThatCrossOnOneLayerClash) {
  addNet(layout, "b", {padAt(3, 0), padAt(3, 3)});
  wiring.push_back({{barAt(3, 0, 3, 3)}});
  EXPECT_THAT(faults(), ElementsAre(FaultKind::spacing));
}

TEST_F(LayoutCheck, APairMustBeMirrored) {
  addNet(layout, "b", {});
  layout.area.high.x = 280;
  layout.symmetries = {{0, 1, 280}};
  layout.nets[1].fixed = {layout.symmetries[0].imageOf(padAt(5, 1, 1))};
  wiring.push_back(mirrored(wiring[0], layout.symmetries[0]));
  EXPECT_THAT(faults(), IsEmpty());
  wiring[1].vias.clear();
  EXPECT_THAT(faults(), ElementsAre(FaultKind::symmetry));
}

}  // namespace
}  // namespace tollway::layout
