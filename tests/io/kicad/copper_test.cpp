#include <gmock/gmock.h>

#include "engine/api/run.hpp"
#include "engine/board/check/check.hpp"
#include "engine/board/rules/obstacles.hpp"
#include "tests/io/kicad/boards.hpp"

namespace tollway::io::kicad {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr pcb::BoardNetId signalNet = 1;
const std::string edgeOfBoard = "(gr_rect (start 0 0) (end 20 10) (layer Edge.Cuts))";
const std::string plainFont = "(effects (font (size 1 1) (thickness 0.15)))";

std::string surfacePad(const std::string& place, const std::string& net, const std::string& more = "") {
  return "(footprint x (at " + place + ") (pad 1 smd rect (at 0 0) (size 1 1) (layers F.Cu F.Mask) (net " +
         net + ") " + more + "))";
}

std::string levelTrack(double y, const std::string& more = "(layer F.Cu) (net 2)") {
  return "(segment (start 1 " + std::to_string(y) + ") (end 19 " + std::to_string(y) + ") (width 0.2) " +
         more + ")";
}

std::string inVersion10(const std::string& items) {
  std::string text = boardWith(items);
  return text.replace(text.find("20241229"), 8, "20260206");
}

std::vector<std::string> faultsOf(const std::string& items, const std::string& project = "{}") {
  const pcb::Board board = parsed(boardWith(items), project).board;
  std::vector<std::string> kinds;
  for (const pcb::Violation& violation : pcb::checkBoard(board, board.wiring).violations)
    kinds.push_back(violation.kind);
  return kinds;
}

pcb::BoardResult routedLegally(const pcb::Board& board, const std::vector<std::string>& layers = {"F.Cu"}) {
  Settings settings;
  settings.layers = layers;
  settings.nets = {"SIG"};
  Monitor monitor;
  pcb::BoardResult result = route(board, settings, monitor).wiring;
  for (const pcb::Violation& violation : pcb::findViolations(board, result.wiring))
    ADD_FAILURE() << violation.message;
  std::erase_if(result.open, [](const pcb::OpenConnection& open) { return open.net != signalNet; });
  return result;
}

bool trackFits(const pcb::Board& board, geo::Point from, geo::Point to, pcb::LayerId layer = 0) {
  const pcb::Rules rules(board, {.avoidMask = true});
  return pcb::Obstacles(rules, board.wiring).fits(pcb::Track{from, to, 200'000, layer, signalNet});
}

geo::Box boundsOfArt(const pcb::Board& board) {
  geo::Box bounds;
  for (const pcb::CopperGraphic& art : board.art) bounds.include(geo::boundsOf(art.shape));
  return bounds;
}

const std::string bridge = "solder_mask_bridge";
const std::string bridgesAreWarnings =
    R"({"board": {"design_settings": {"rule_severities": {"solder_mask_bridge": "warning"}}}})";

TEST(KicadMask, ATrackInAPadsOpeningIsABridgeIfThatIsAnError) {
  const std::string pad = surfacePad("5 5", "1 GND", "(solder_mask_margin 0.4)");
  EXPECT_THAT(faultsOf(pad + levelTrack(5.999)), ElementsAre(bridge));
  EXPECT_THAT(faultsOf(pad + levelTrack(6)), IsEmpty());
  EXPECT_THAT(faultsOf(pad + levelTrack(5.9), bridgesAreWarnings), IsEmpty());
}

TEST(KicadMask, AMarginOfZeroIsThePadsOwnFromVersionNine) {
  std::string text =
      boardWith("(setup (pad_to_mask_clearance 0.4))" + surfacePad("5 5", "1 GND", "(solder_mask_margin 0)"));
  EXPECT_EQ(parsed(text).board.pads.at(0).maskMargin, 0);
  EXPECT_EQ(parsed(text.replace(text.find("20241229"), 8, "20240108")).board.pads.at(0).maskMargin, 400'000);
}

TEST(KicadMask, UntentedViasKeepTheWebOnASideWhereBothAreOpen) {
  const auto vias = [](const std::string& own) {
    return surfacePad("15 5", "1 GND") +
           "(setup (pad_to_mask_clearance 0.1) (solder_mask_min_width 0.25) (tenting front))" +
           "(via (at 5 5) (size 0.6) (drill 0.3) (layers F.Cu B.Cu) (net 1))"
           "(via (at 6 5) (size 0.6) (drill 0.3) (layers F.Cu B.Cu) (net 2) " +
           own + ")";
  };
  EXPECT_THAT(faultsOf(vias("")), ElementsAre(bridge));
  EXPECT_THAT(faultsOf(vias("(tenting back)")), IsEmpty());
  const pcb::Board board = parsed(boardWith(vias(""))).board;
  const pcb::ViaType type = board.classes[0].vias[0];
  EXPECT_EQ(pcb::Rules(board, {.avoidMask = true}).viaPitch(0, type, signalNet, type), 1'050'000);
}

TEST(KicadMask, TentingIsReadInEveryVersionsSpelling) {
  const auto exposed = [](const std::string& setup) {
    return parsed(boardWith("(setup " + setup + ")")).board.exposedViaLayers();
  };
  EXPECT_EQ(exposed(""), 0U);
  EXPECT_EQ(exposed("(pcbplotparams (viasonmask true))"), 0b1001U);
  EXPECT_EQ(exposed("(tenting back)"), 0b0001U);
  EXPECT_EQ(exposed("(tenting (front yes) (back no))"), 0b1000U);
}

TEST(KicadMask, ADrawnOpeningMayExposeOneNetButNotTwo) {
  const std::string opening =
      "(gr_rect (start 8 2) (end 12 8) (layer F.Mask) (width 0) (fill solid))" + levelTrack(3);
  EXPECT_THAT(faultsOf(opening), IsEmpty());
  EXPECT_THAT(faultsOf(opening + levelTrack(7, "(layer F.Cu) (net 1)")), Contains(bridge));
}

TEST(KicadMask, TracksKeepOutOfAnotherTracksOpening) {
  const pcb::Board board =
      parsed(boardWith(levelTrack(5, "(layers F.Cu F.Mask) (solder_mask_margin 0.8) (net 1)"))).board;
  EXPECT_FALSE(trackFits(board, mm(2, 5.99), mm(9, 5.99)));
  EXPECT_TRUE(trackFits(board, mm(2, 6), mm(9, 6)));
}

TEST(KicadMask, AnUntentedViaStaysOutOfAPourThatItWouldExpose) {
  const auto viaFits = [](const std::string& margin) {
    const pcb::Board board =
        parsed(boardWith("(setup (pad_to_mask_clearance " + margin + ") (tenting none))" + R"(
        (zone (net 1) (layer F.Cu) (connect_pads (clearance 0.1)) (polygon (pts (xy 0 0) (xy 9 0) (xy 9 9) (xy 0 9)))))"))
            .board;
    const pcb::Rules rules(board, {.avoidMask = true});
    return pcb::Obstacles(rules).fits(pcb::Via{mm(5, 5), board.classes[0].vias[0], signalNet});
  };
  EXPECT_TRUE(viaFits("0.2"));
  EXPECT_FALSE(viaFits("0.3"));
}

TEST(KicadMask, APadsOpeningMayExposeAPour) {
  const auto faults = [](const std::string& margin) {
    return faultsOf(surfacePad("5 5", "2 SIG", "(solder_mask_margin " + margin + ")") +
                    surfacePad("8 8", "1 GND") + R"(
        (zone (net 1) (layer F.Cu) (connect_pads yes (clearance 0.2)) (polygon (pts (xy 0 0) (xy 9 0) (xy 9 9) (xy 0 9)))))");
  };
  EXPECT_THAT(faults("0.19"), IsEmpty());
  EXPECT_THAT(faults("0.21"), ElementsAre(bridge));
}

TEST(KicadMask, ATrackEndsOnTheRimOfAPadThatSharesADrawnOpening) {
  const auto open = [](const std::string& corner) {
    return routedLegally(
               parsed(boardWith(edgeOfBoard + surfacePad("4 5", "1 GND") + surfacePad("5.5 5", "2 SIG") +
                                surfacePad("15 5", "2 SIG") + "(gr_rect (start 3 4) (end " + corner +
                                ") (layer F.Mask) (width 0) (fill solid))"))
                   .board)
        .open;
  };
  EXPECT_THAT(open("5.92 6"), IsEmpty());
  const std::vector<pcb::OpenConnection> covered = open("6.2 6");
  ASSERT_EQ(covered.size(), 1);
  EXPECT_THAT(covered[0].remedy, HasSubstr("solder mask"));
}

TEST(KicadMask, IsGivenUpOnlyWhereABridgeIsNoError) {
  const std::string gate =
      boardWith(edgeOfBoard + surfacePad("3 5", "2 SIG") + surfacePad("17 5", "2 SIG") + R"(
      (setup (pad_to_mask_clearance 0.5))
      (footprint x (at 10 5) (pad 1 smd rect (at 0 -2.7) (size 1 4.6) (layers F.Cu F.Mask) (net 1 GND))
                             (pad 2 smd rect (at 0 2.7) (size 1 4.6) (layers F.Cu F.Mask) (net 1 GND))))");
  const pcb::BoardResult strict = routedLegally(parsed(gate).board);
  ASSERT_EQ(strict.open.size(), 1);
  EXPECT_THAT(strict.open[0].remedy, HasSubstr("a solder mask expansion"));
  EXPECT_THAT(routedLegally(parsed(gate, bridgesAreWarnings).board).open, IsEmpty());
}

TEST(KicadTies, ANetMayTouchOnlyItsOwnGroupsCopperAndNotDrillIt) {
  const std::string ties = R"((net 3 B) (net 4 C) (footprint x (at 10 5) (net_tie_pad_groups "1, 2" "3,4")
      (pad 1 smd circle (at -2 -2) (size 0.5 0.5) (layers F.Cu) (net 2 SIG))
      (pad 2 smd circle (at 2 -2) (size 0.5 0.5) (layers F.Cu) (net 1 GND))
      (pad 3 smd circle (at -2 2) (size 0.5 0.5) (layers F.Cu) (net 3 B))
      (pad 4 smd circle (at 2 2) (size 0.5 0.5) (layers F.Cu) (net 4 C))
      (fp_line (start -2 -2) (end 2 -2) (layer F.Cu) (width 0.3)) (fp_line (start -2 2) (end 2 2) (layer F.Cu) (width 0.3))))";
  const pcb::Board board = parsed(boardWith(edgeOfBoard + ties + surfacePad("10 9", "2 SIG"))).board;
  EXPECT_TRUE(trackFits(board, mm(10, 2), mm(10, 4)));
  EXPECT_FALSE(trackFits(board, mm(10, 6), mm(10, 8)));
  EXPECT_THAT(faultsOf(ties + "(via (at 10 3) (size 0.6) (drill 0.3) (layers F.Cu B.Cu) (net 2))"),
              ElementsAre("hole_clearance"));
  EXPECT_THAT(routedLegally(board).open, IsEmpty());
}

TEST(KicadPads, ATrackRunsIntoACastellationThroughTheEdgeClearance) {
  const auto edgePad = [](const std::string& property) {
    return parsed(boardWith(edgeOfBoard + surfacePad("8 3", "2 SIG") +
                            "(footprint x (at 0 5) (pad 1 thru_hole circle (at 0 0) (size 0.9 0.9) (drill "
                            "0.5) (layers *.Cu) (net 2 SIG) " +
                            property + "))"))
        .board;
  };
  EXPECT_FALSE(trackFits(edgePad(""), mm(3, 5), mm(0, 5)));
  EXPECT_THAT(routedLegally(edgePad("(property pad_prop_castellated)")).open, IsEmpty());
}

TEST(KicadPads, UnderTheirFootprintsOwnCopperAreExplained) {
  const pcb::BoardResult result =
      routedLegally(parsed(boardWith(edgeOfBoard + surfacePad("15 5", "2 SIG") + R"(
      (footprint x (at 5 5) (fp_rect (start -2 -2) (end 2 2) (layer F.Cu) (width 0) (fill solid))
                            (pad 1 smd rect (at 0 0) (size 1 1) (layers F.Cu) (net 2 SIG))))"))
                        .board);
  ASSERT_EQ(result.open.size(), 1);
  EXPECT_THAT(result.open[0].remedy,
              testing::AllOf(HasSubstr("custom pad"), HasSubstr("net tie"), Not(HasSubstr("move"))));
}

TEST(KicadPads, JumpersNeedNoTrack) {
  const auto openWith = [](const std::string& jumpers) {
    const pcb::Board board = parsed(inVersion10("(footprint x (at 5 5) " + jumpers + R"(
        (pad A1 smd rect (at 0 0) (size 1 1) (layers F.Cu) (net 2)) (pad A1 smd rect (at 3 0) (size 1 1) (layers F.Cu) (net 2))
        (pad B smd rect (at 6 0) (size 1 1) (layers F.Cu) (net 2))))"))
                                 .board;
    return pcb::checkBoard(board, {}).open.size();
  };
  EXPECT_EQ(openWith("(duplicate_pad_numbers_are_jumpers no)"), 2);
  EXPECT_EQ(openWith("(duplicate_pad_numbers_are_jumpers yes)"), 1);
  EXPECT_EQ(openWith(R"((jumper_pad_groups ("A1" "B")))"), 0);
}

TEST(KicadPads, ABackdrillTakesTheirCopperAndKeepsTracksAway) {
  const pcb::Board board =
      parsed(inVersion10(R"((footprint x (at 5 5) (pad 1 thru_hole circle (at 0 0) (size 1.5 1.5)
      (drill 0.8) (layers *.Cu) (net 2) (backdrill (size 2) (layers B.Cu In2.Cu)))))"))
          .board;
  EXPECT_EQ(board.pads.at(0).layers(), 0b0011U);
  EXPECT_TRUE(trackFits(board, mm(5, 5), mm(9, 5), 1));
  EXPECT_FALSE(trackFits(board, mm(6.2, 5), mm(9, 5), 3));
}

TEST(KicadOutline, AWideGapIsGuessedAndSaidToBe) {
  const pcb::Board board = parsed(boardWith(surfacePad("3 3", "2 SIG") + R"(
      (gr_line (start 0 0) (end 20 0) (layer Edge.Cuts)) (gr_line (start 20 3) (end 20 10) (layer Edge.Cuts))
      (gr_line (start 20 10) (end 0 10) (layer Edge.Cuts)) (gr_line (start 0 10) (end 0 0) (layer Edge.Cuts)))"))
                               .board;
  EXPECT_FALSE(trackFits(board, mm(18, 1.5), mm(22, 1.5)));
  EXPECT_THAT(board.unhonoured, ElementsAre(HasSubstr("does not close")));
}

TEST(KicadOutline, ALineOnMarginHasItsWidth) {
  const pcb::Board board =
      parsed(boardWith("(gr_line (start 0 5) (end 9 5) (layer Margin) (width 2))")).board;
  EXPECT_FALSE(trackFits(board, mm(0, 6.55), mm(9, 6.55)));
  EXPECT_TRUE(trackFits(board, mm(0, 6.6), mm(9, 6.6)));
}

TEST(KicadText, TargetsBarcodesAndLeadersAreCopper) {
  for (const std::string& item :
       {std::string("(target plus (at 10 5) (size 4) (width 0.2) (layer F.Cu))"),
        std::string("(barcode (at 12 5 0) (layer F.Cu) (size 6 6) (text A) (hide yes))"),
        "(dimension (type leader) (layer F.Cu) (pts (xy 2 8) (xy 5 5)) (style (thickness 0.1)) (gr_text A "
        "(at 15 5) (layer F.Cu) " +
            plainFont + "))"}) {
    const pcb::Board board = parsed(inVersion10(item)).board;
    EXPECT_FALSE(trackFits(board, mm(10, 4), mm(10, 6))) << item;
    EXPECT_TRUE(trackFits(board, mm(8, 9), mm(16, 9))) << item;
  }
}

TEST(KicadText, TracksMayPassBetweenLinesAndPoursMayNot) {
  const pcb::Board board = parsed(boardWith(R"((gr_text "HH\nHH" (at 10 5) (layer F.Cu)
      (effects (font (size 1 1) (thickness 0.15) (line_spacing 2)))))"))
                               .board;
  EXPECT_TRUE(trackFits(board, mm(5, 5), mm(15, 5)));
  EXPECT_FALSE(trackFits(board, mm(5, 6.9), mm(15, 6.9)));
  EXPECT_TRUE(board.art.back().onlyForPours && geo::contains(board.art.back().shape, mm(10, 5)));
}

TEST(KicadText, BoxesAndTablesHaveBordersAndTheirTextWrapsAndOverflows) {
  const auto bounds = [](const std::string& item) { return boundsOfArt(parsed(boardWith(item)).board); };
  const std::string box =
      " (start 0 0) (end 4 2) (margins 0 0 0 0) (layer F.Cu) (effects (font (size 1 1)) (justify left top))";
  EXPECT_EQ(bounds("(gr_text_box a" + box + " (stroke (width 1)))"),
            (geo::Box{mm(-0.5, -0.5), mm(4.5, 2.5)}));
  const geo::Box wrapped = bounds("(gr_text_box \"HHH HHH HHH\"" + box + ")");
  EXPECT_EQ(wrapped.high.x, mm(4, 0).x);
  EXPECT_GT(wrapped.high.y, mm(0, 4).y);
  EXPECT_EQ(bounds("(table (layer F.Cu) (border (external yes) (stroke (width 1))) (cells (table_cell a" +
                   box + ")))")
                .high,
            mm(4.5, 2.5));
}

TEST(KicadText, ABoxKeepsTheDefaultClassesClearance) {
  const std::string fineSignal =
      R"({"net_settings": {"netclass_patterns": [{"netclass": "Fine", "pattern": "SIG"}],
      "classes": [{"name": "Default", "clearance": 0.3}, {"name": "Fine", "clearance": 0.1}]}})";
  const std::string box =
      "(gr_text_box a (start 4 2) (end 8 5) (layer F.Cu) (stroke (width 0.2))" + plainFont + ")";
  EXPECT_THAT(faultsOf(box + levelTrack(5.49), fineSignal), ElementsAre("clearance"));
  EXPECT_THAT(faultsOf(box + levelTrack(5.5), fineSignal), IsEmpty());
}

TEST(KicadText, ShowsItsVariablesUnderBothOfTheFilesNames) {
  const auto widthOf = [](const std::string& text, const std::string& output = "") {
    const std::string board =
        boardWith(R"((title_block (title "${LOT}")) (footprint x (at 0 0) (property Maker HHHHHH)
        (fp_text user ")" +
                  text + "\" (at 0 0) (layer F.Cu) " + plainFont + "))");
    const RuleFiles rules{
        .project = test::sourceOf(R"({"text_variables": {"LOT": "HHHHHH"}})", "b.kicad_pro"),
        .output = output};
    return boundsOfArt(readBoard(test::sourceOf(board, "b.kicad_pcb"), rules).board).width();
  };
  for (const char* text : {"${LOT}", "${TITLE}", "${Maker}"})
    EXPECT_EQ(widthOf(text), widthOf("HHHHHH")) << text;
  EXPECT_EQ(widthOf("${FILENAME}"), widthOf("b.kicad_pcb"));
  EXPECT_EQ(widthOf("${PROJECTNAME}", "out/HHHHHH.kicad_pcb"), widthOf("HHHHHH"));
}

}  // namespace
}  // namespace tollway::io::kicad
