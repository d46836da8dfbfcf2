#include <gmock/gmock.h>

#include "engine/api/run.hpp"
#include "engine/base/error.hpp"
#include "io/chip/chip_file.hpp"
#include "io/text/output_set.hpp"
#include "tests/support/chips.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string labyrinthText =
    "grid 4 3\nvertical capacity 2\nhorizontal capacity 5\nnum net 2\n"
    "a 7 2\n0 0\n3 2\nb 90 3\n1 1\n1 1\n2 1\n";
const std::string ispdText = R"(grid 3 3 2
vertical capacity 0 6
horizontal capacity 4 0
minimum width 1 2
minimum spacing 1 1
via spacing 1 1
100 200 10 20
num net 1
a 0 2 1
100 200 1
129 259 1
2
1 0 1 0 0 1 8
0 0 1 1 0 1 1
)";

std::string chipRefusal(const std::string& text) {
  return refusalOf([&] { io::readChip(sourceOf(text)); });
}

Outcome judged(const std::string& result) {
  const Chip chip = io::readChip(sourceOf(ispdText));
  return check(chip, io::readChipResult(sourceOf(result), chip, false), {.viaCost = 3});
}

TEST(ChipFile, ReadsLabyrinth) {
  const Chip chip = io::readChip(sourceOf(labyrinthText));
  EXPECT_EQ(chip.layers.at(0).horizontal, 5);
  EXPECT_EQ(chip.layers.at(0).vertical, 2);
  EXPECT_EQ(chip.nets.at(1).id, 90);
  EXPECT_EQ(chip.pinsOf(chip.nets[0])[1], tileAt(3, 2));
  EXPECT_EQ(chip.use(chip.nets[0], 0), 1);
}

TEST(ChipFile, MapsIspdPinsToTilesAndLetsTheLastAdjustmentWin) {
  const Chip chip = io::readChip(sourceOf(ispdText));
  EXPECT_THAT(chip.pins, ElementsAre(tileAt(0, 0), tileAt(2, 2)));
  EXPECT_EQ(chip.capacities()[chip.edgeOf(tileAt(0, 0), Axis::X)], 1);
  EXPECT_EQ(chip.use(chip.nets[0], 1), 3);
}

TEST(ChipFile, ReadsTheSameAsPeopleSaveIt) {
  const Chip clean = io::readChip(sourceOf(ispdText));
  for (const std::string& text : savedVariants(replaced(ispdText, "num net", "NUM Net"))) {
    const Chip chip = io::readChip(sourceOf(text));
    EXPECT_EQ(chip.pins, clean.pins);
    EXPECT_EQ(chip.capacities(), clean.capacities());
  }
}

TEST(ChipFile, NoPartOfAFileReadsAsASmallerProblem) {
  for (const std::string& text : {labyrinthText, ispdText})
    for (std::size_t size = 0; size + 1 < text.size(); ++size)
      EXPECT_THROW(io::readChip(sourceOf(text.substr(0, size))), Error) << size;
}

TEST(ChipFile, CountsThatDisagreeAreNamedWithTheirLine) {
  EXPECT_THAT(chipRefusal(replaced(labyrinthText, "net 2", "net 3")),
              HasSubstr("input:11: the file ends where net 3 of the 3"));
  EXPECT_THAT(chipRefusal(replaced(labyrinthText, "net 2", "net 1")),
              HasSubstr("input:8: the file goes on after the 1 nets"));
  EXPECT_THAT(chipRefusal(replaced(labyrinthText, "a 7 2", "a 7 3")),
              HasSubstr("input:8: expected pin 3 of the 3 that net 'a'"));
  EXPECT_THAT(chipRefusal(replaced(labyrinthText, "a 7 2", "a 7 1")), HasSubstr("more pins than its count"));
  EXPECT_EQ(chipRefusal(replaced(labyrinthText, "b 90", "a 90")), "input:8: the net name 'a' is used twice");
  EXPECT_THAT(chipRefusal(replaced(labyrinthText, "capacity 2", "capacity 2,5")),
              HasSubstr("input:2: expected the vertical"));
  EXPECT_THAT(chipRefusal(replaced(labyrinthText, "3 2\n", "4 2\n")),
              HasSubstr("input:7: the pin's x is '4', outside"));
}

TEST(ChipFile, AHugeHeaderIsRefusedBeforeAnythingIsAllocated) {
  EXPECT_THAT(chipRefusal("grid 1000000000 1000000000\n"), HasSubstr("outside the limits of 1 to 32000"));
  EXPECT_THAT(chipRefusal("grid 30000 30000 8\n"), HasSubstr("than the limit of 100000000"));
  EXPECT_THAT(chipRefusal(replaced(labyrinthText, "net 2", "net 49000000")), HasSubstr("cut off"));
}

TEST(ChipResult, ReadsBackAsWritten) {
  const Chip chip = io::readChip(sourceOf(ispdText));
  Monitor monitor;
  const ChipWiring wiring = route(chip, {}, monitor).wiring;
  const TempFolder folder;
  io::OutputSet files;
  io::writeChipResult(files.add(folder.path("a.sol.gz")), chip, wiring);
  files.commit();
  EXPECT_EQ(io::readChipResult(io::loadSource(folder.path("a.sol.gz")), chip, false), wiring);
}

TEST(ChipCheck, ScoresAsTheContestDid) {
  const std::string wires =
      "a 0\n(100,200,1)-(120,200,1)\n(120,200,1)-(120,200,2)\n(120,240,2)-(120,200,2)\n";
  const std::string via = "(120,240,2)-(120,240,1)\n";
  const Outcome whole = judged(wires + via + "!\n");
  EXPECT_EQ(whole.unrouted, 0);
  EXPECT_EQ(whole.cost, 4 + 3 * 2);
  EXPECT_EQ(whole.totalOverflow, 1);
  EXPECT_THAT(whole.hotSpots.at(0).nets, ElementsAre("a"));
  EXPECT_EQ(judged(wires + via + "(100,200,1)-(110,200,1)\n!\n").totalOverflow, 3)
      << "a repeated edge pays twice";
  EXPECT_EQ(judged(wires + "!\n").unrouted, 1) << "a pin is reached only on its own layer";
  EXPECT_EQ(judged(wires + via + "(100,240,1)-(110,240,1)\n!\n").unrouted, 1) << "a loose piece is a fault";
}

TEST(ChipResult, RefusesWhatIsMalformed) {
  EXPECT_EQ(refusalOf([] { judged("a 0\n(100,200,1)-(120,240,1)\n!"); }), "input:2: the segment is diagonal");
  EXPECT_EQ(refusalOf([] { judged("a 0\n(100,200,1)-(900,200,1)\n!"); }),
            "input:2: the segment leaves the grid");
  EXPECT_EQ(refusalOf([] { judged("a 0\n!\na 0\n!"); }), "input:3: the net 'a' is listed twice");
  EXPECT_THAT(refusalOf([] { judged("a 0\n(100,200,1)-(120,200,1)\n"); }), HasSubstr("cut off"));
}

}  // namespace
}  // namespace tollway::test
