#include "engine/board/route/windows.hpp"

#include <gmock/gmock.h>

#include "tests/support/ruled_boards.hpp"

namespace tollway::pcb::sample {
namespace {

TEST(Windows, ThatMostlyOverlapBecomeOne) {
  const auto spot = [](double x) { return Box{at(x, 0), at(x, 0)}; };
  EXPECT_THAT(windowsAround(std::array{spot(0), spot(0.5), spot(20), spot(2)}, mm(1)),
              testing::UnorderedElementsAre(Box{at(-1, -1), at(1.5, 1)}, Box{at(1, -1), at(3, 1)},
                                            Box{at(19, -1), at(21, 1)}));
}

TEST(Windows, CutTracksAtTheirBorderAndSpareWhatMayNotMove) {
  const Wiring wiring{{track(Signal, at(0, 5), at(20, 5)), track(Ground, at(0, 6), at(20, 6)),
                       track(Signal, at(0, 9), at(9, 9))},
                      {via(Signal, at(10, 5)), via(Signal, at(2, 5))}};
  const auto isSignal = [](const auto& item) { return item.net == Signal; };
  const WindowCut cut = cutOut(wiring, {at(8, 4), at(12, 8)}, isSignal, isSignal);
  EXPECT_THAT(cut.ripped.tracks, testing::ElementsAre(track(Signal, at(8, 5), at(12, 5))));
  EXPECT_THAT(cut.staying.tracks,
              testing::ElementsAre(track(Signal, at(0, 5), at(8, 5)), track(Signal, at(12, 5), at(20, 5)),
                                   wiring.tracks[1], wiring.tracks[2]));
  EXPECT_THAT(cut.ripped.vias, testing::ElementsAre(wiring.vias[0]));
}

}  // namespace
}  // namespace tollway::pcb::sample
