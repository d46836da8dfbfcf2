#include "engine/board/intent/intent.hpp"

#include <gmock/gmock.h>

#include "engine/base/error.hpp"
#include "engine/board/intent/currents.hpp"
#include "engine/board/intent/net_names.hpp"
#include "tests/support/parts.hpp"

namespace tollway::pcb::sample {
namespace {

NetRole roleOf(Board& board, const std::string& net, const BoardSettings& settings = {}) {
  return intentOf(board, settings).roles[netNamed(board, net)];
}

TEST(NetNames, TellSuppliesFromSignalsThatMentionThem) {
  for (const char* name : {"GND", "/power/agnd", "GNDPWR", "VSSA", "0V"})
    EXPECT_EQ(hintOf(name), NameHint::ground) << name;
  for (const char* name :
       {"+5V", "-12V", "3V3", "p1.8va", "V+", "V-", "VBUS", "V_BAT", "/io/vccio", "+3V3_A"})
    EXPECT_EQ(hintOf(name), NameHint::supply) << name;
  for (const char* name : {"VCC_FPGA", "SDA_3V3", "VIN+", "Net-(U1-VDD)"})
    EXPECT_EQ(hintOf(name), NameHint::mentionsSupply) << name;
  for (const char* name : {"VBUS_DET", "3V3_EN", "VSYNC", "V1", "P5", "D+", "/VCC/CLK", "", "Net-(R1-Pad2)"})
    EXPECT_EQ(hintOf(name), NameHint::nothing) << name;
}

TEST(Supplies, GoOnThroughFusesFerritesAndJumpersButNotResistors) {
  Board board = bareBoard();
  addPart(board, "J1", {"VBUS", "GND", "jumped"});
  addPart(board, "F1", {"VBUS", "fused"});
  addPart(board, "FB1", {"fused", "filtered"});
  addPart(board, "JP1", {"filtered", "jumped"});
  addPart(board, "JP2", {"VBUS", "strapped"});
  addPart(board, "R1", {"VBUS", "pulled"});
  addPart(board, "U1", {"strapped", "pulled", "GND"});
  for (const char* net : {"VBUS", "fused", "filtered", "jumped"})
    EXPECT_EQ(roleOf(board, net), NetRole::supply) << net;
  for (const char* net : {"strapped", "pulled"}) EXPECT_EQ(roleOf(board, net), NetRole::signal) << net;
}

TEST(Supplies, GoOnThroughAnInductorUnlessItBiasesASignal) {
  Board board = bareBoard();
  addPart(board, "J1", {"VBUS", "GND", "antenna", "choked"});
  addPart(board, "L1", {"VBUS", "antenna"});
  addPart(board, "C1", {"antenna", "received"});
  addPart(board, "U1", {"received", "GND"});
  addPart(board, "L2", {"VBUS", "choked"});
  EXPECT_EQ(roleOf(board, "choked"), NetRole::supply);
  EXPECT_EQ(roleOf(board, "antenna"), NetRole::signal);
}

TEST(Supplies, AreNotKnownByZonesAsSmallAsTeardrops) {
  Board board = bareBoard();
  for (const char* part : {"J1", "U1"}) addPart(board, part, {"clock", "island", "GND"});
  for (const double x : {2, 4, 6}) addZone(board, netNamed(board, "clock"), 1, area(x, 2, x + 1, 3));
  addZone(board, netNamed(board, "island"), 1, area(2, 4, 4, 6));
  EXPECT_EQ(roleOf(board, "clock"), NetRole::signal);
  EXPECT_EQ(roleOf(board, "island"), NetRole::supply);
}

TEST(Supplies, AreKnownByPinTypesAndZonesAndTheirSwitchingNodeByItsInductor) {
  Board board = bareBoard();
  board.pads[addPart(board, "U1", {"core", "phase", "plane", "GND"})].power = PowerPin::in;
  addPart(board, "L1", {"phase", "core"});
  addPart(board, "C1", {"core", "GND"});
  addPart(board, "J1", {"plane", "GND"});
  addZone(board, netNamed(board, "plane"), 2);
  EXPECT_EQ(roleOf(board, "core"), NetRole::supply);
  EXPECT_EQ(roleOf(board, "plane"), NetRole::supply);
  EXPECT_EQ(roleOf(board, "phase"), NetRole::switching);
}

TEST(Guesses, GiveWayToWhatIsStated) {
  Board board = bareBoard();
  for (const char* part : {"J1", "J2"}) addPart(board, part, {"+5V", "+12V", "MOT", "GND"});
  const BoardSettings stated{.roles = {{"+*", "Signal"}, {"+12V", "supply"}}, .currents = {{"MOT", 2}}};
  EXPECT_EQ(roleOf(board, "+5V", stated), NetRole::signal);
  EXPECT_EQ(roleOf(board, "+12V", stated), NetRole::supply);
  EXPECT_EQ(roleOf(board, "MOT", stated), NetRole::supply);
  EXPECT_THAT(describeGuesses(board, intentOf(board, stated)),
              testing::ElementsAre(testing::Field(&Guess::message, "Taken for ground: GND.")));
  EXPECT_THAT(intentOf(board, {.guess = false}).roles, testing::Each(NetRole::signal));
  EXPECT_THROW(intentOf(board, {.roles = {{"*", "power"}}}), Error);
}

TEST(Capacitors, ServeTheNearestIcOnBothOfTheirNets) {
  Board board = bareBoard();
  addPart(board, "U1", {"+5V", "GND"}, at(2, 2));
  const PadId near = addPart(board, "U2", {"GND", "+5V"}, at(10, 2));
  addPart(board, "U3", {"+5V", "SIG"}, at(14, 2));
  addPart(board, "C1", {"+5V", "GND"}, at(13, 2));
  addPart(board, "C2", {"SIG", "GND"}, at(16, 2));
  const Intent intent = intentOf(board, {});
  ASSERT_EQ(intent.capacitors.size(), 1);
  EXPECT_THAT(intent.capacitors[0].pins, testing::ElementsAre(near + 1, near));
}

TEST(Buses, AreNumberedNetsBetweenTheSameParts) {
  Board board = bareBoard();
  addPart(board, "U1", {"D0", "D1", "D2", "D10", "D4", "A0", "A1"});
  addPart(board, "U2", {"D10", "D2", "D1", "D0", "A0", "A1"});
  addPart(board, "U3", {"D4", "x", "y", "z"});
  EXPECT_THAT(intentOf(board, {}).buses, testing::ElementsAre(testing::Field(&Bus::name, "D0 to 10")));
}

TEST(Currents, NeedTheWidthsOfIpc2221) {
  // The standard's chart: 1 A takes 12 mil of 35 µm copper for a rise of 10 K, and 3 A takes 54.
  EXPECT_EQ(widthForCurrent(1, 10, mm(0.035)), mm(0.31));
  EXPECT_EQ(widthForCurrent(3, 10, mm(0.035)), mm(1.37));
  EXPECT_EQ(widthForCurrent(3, 10, mm(0.070)), mm(0.69));
  EXPECT_EQ(viasForCurrent(3, 10, mm(0.3)), 3);
}

}  // namespace
}  // namespace tollway::pcb::sample
