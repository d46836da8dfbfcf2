#include <gmock/gmock.h>

#include "engine/board/rules/rules.hpp"
#include "tests/io/kicad/boards.hpp"
#include "tests/support/texts.hpp"

namespace tollway::io::kicad {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

pcb::Pad padOf(const std::string& pad, const std::string& place = "10 10") {
  return parsed(boardWith("(footprint \"x\" (at " + place + ") (property \"Reference\" \"U1\") " + pad + ")"))
      .board.pads.at(0);
}

bool covers(const pcb::Pad& pad, geo::Point p, int layer = 0) {
  return std::ranges::any_of(
      pad.copper,
      [&](const pcb::LayerShape& piece) {
        return pcb::hasLayer(piece.layers, layer) && geo::contains(piece.shape, p);
      });
}

std::string boardRefusal(const std::string& text, const std::string& project = "{}") {
  return test::refusalOf([&] { parsed(text, project); });
}

TEST(KicadPads, SayHowPoursMeetThem) {
  const pcb::Pad pad = padOf(R"((zone_connect 2) (thermal_gap 0.9)
      (pad "1" smd custom (at 0 0) (size 1 1) (layers "F.Cu") (options (clearance convexhull) (anchor rect))
        (primitives (gr_vector (start 0 0) (end 2 0)))))");
  EXPECT_EQ(pad.partZoneConnection, pcb::ZoneConnection::solid);
  EXPECT_FALSE(pad.zoneConnection);
  EXPECT_FALSE(pad.thermalGap);
  EXPECT_EQ(pad.outlineInZones, pcb::PadOutline::convexHull);
  EXPECT_THAT(pad.spokeTemplates, ElementsAre(std::array{mm(10, 10), mm(12, 10)}));
}

TEST(KicadPads, TurnWithTheirFootprintButKeepTheirOwnAngle) {
  const pcb::Pad pad =
      padOf(R"((pad "7" smd rect (at 2 0 90) (size 3 1) (layers "B.Cu") (net 2 "SIG")))", "10 10 90");
  EXPECT_EQ(pad.name, "U1.7");
  EXPECT_EQ(pad.at, mm(10, 8));
  EXPECT_EQ(pad.layers(), pcb::layerBit(3));
  EXPECT_EQ(geo::boundsOf(pad.copper[0].shape), (geo::Box{mm(9.5, 6.5), mm(10.5, 9.5)}));
}

TEST(KicadMask, AnOpeningThatGrazesPadsOfTwoNetsIsForNeither) {
  const auto openingsFrom = [](const std::string& left) {
    const std::string pads =
        R"((footprint "x" (at 10 10) (pad 1 smd rect (at 0 0) (size 1 1) (layers F.Cu) (net 1 GND))
                                  (pad 2 smd rect (at 4 0) (size 1 1) (layers F.Cu) (net 2 SIG))))";
    return parsed(boardWith(pads + "(gr_rect (start " + left +
                            " 9) (end 13.6 11) (layer F.Mask) (width 0) (fill solid))"))
        .board.maskOpenings;
  };
  ASSERT_EQ(openingsFrom("10.4").size(), 1);
  EXPECT_EQ(openingsFrom("10.4")[0].net, pcb::none);
  EXPECT_FALSE(openingsFrom("9").at(0).vacant);
}

TEST(KicadPads, AnOffsetMovesTheCopperAndNotTheSlot) {
  const pcb::Pad pad =
      padOf("(pad 1 thru_hole oval (at 0 0) (size 4 2) (drill oval 2 1 (offset 0.5 0)) (layers *.Cu))");
  EXPECT_EQ(pad.hole, geo::stroke(mm(9.5, 10), mm(10.5, 10), 1'000'000));
  EXPECT_EQ(geo::boundsOf(pad.copper[0].shape).centre(), mm(10.5, 10));
}

TEST(KicadPads, HaveChamfersTrapezoidsPrimitivesAndLayersOfTheirOwn) {
  const pcb::Pad cut = padOf(
      "(pad 1 smd roundrect (at 0 0) (size 2 2) (layers F.Cu) (roundrect_rratio 0) (chamfer_ratio 0.25) "
      "(chamfer top_left))");
  EXPECT_FALSE(covers(cut, mm(9.1, 9.1)));
  EXPECT_TRUE(covers(cut, mm(10.99, 9.01)));
  const pcb::Pad wedge = padOf("(pad 1 smd trapezoid (at 0 0) (size 2 2) (rect_delta 1 0) (layers F.Cu))");
  EXPECT_TRUE(covers(wedge, mm(9.05, 11.4)));
  EXPECT_FALSE(covers(wedge, mm(10.95, 10.6)));
  const pcb::Pad ring = padOf(
      "(pad 1 smd custom (at 0 0) (size 0.2 0.2) (layers F.Cu) (primitives (gr_circle (center 1 0) (end 0 0) "
      "(width 0.2))))");
  EXPECT_TRUE(covers(ring, mm(12, 10)));
  EXPECT_FALSE(covers(ring, mm(11, 10)));
  const pcb::Pad stack = padOf(R"((pad 1 thru_hole circle (at 0 0) (size 2 2) (drill 0.5) (layers *.Cu)
      (padstack (mode front_inner_back) (layer "Inner" (shape circle) (size 1 1)))))");
  EXPECT_TRUE(covers(stack, mm(10.9, 10), 3));
  EXPECT_FALSE(covers(stack, mm(10.9, 10), 2));
}

TEST(KicadPads, AMountingHoleHasNoCopper) {
  const pcb::Pad pad =
      padOf(R"((pad "" np_thru_hole circle (at 0 0) (size 3 3) (drill 3) (layers *.Cu *.Mask)))");
  EXPECT_TRUE(pad.copper.empty());
  EXPECT_EQ(pad.hole, geo::disc(mm(10, 10), 3'000'000));
}

TEST(KicadOutline, ChainsUnorderedPiecesAndCutsOutLoopsInFootprints) {
  const pcb::Board board = parsed(boardWith(R"(
      (gr_line (start 0 0) (end 20 0) (layer Edge.Cuts)) (gr_line (start 0 10) (end 20 10.01) (layer Edge.Cuts))
      (gr_arc (start 20 0) (mid 25 5) (end 20 10) (layer Edge.Cuts)) (gr_line (start 0 0) (end 0 10) (layer Edge.Cuts))
      (gr_line (start 20 0) (end 0 0) (layer Edge.Cuts))
      (footprint x (at 5 5) (fp_circle (center 0 0) (end 1 0) (layer Edge.Cuts))))"))
                               .board;
  EXPECT_THAT(board.warnings, testing::IsEmpty());
  EXPECT_TRUE(geo::contains(board.outline, mm(24.9, 5)));
  EXPECT_FALSE(geo::contains(board.outline, mm(5, 5)));
}

TEST(KicadOutline, ACutOutIsNotTakenForAnOutlineThatIsOpen) {
  const pcb::Board board = parsed(boardWith(R"((gr_line (start 0 0) (end 20 0) (layer Edge.Cuts))
      (gr_rect (start 1 1) (end 2 2) (layer Edge.Cuts))
      (footprint x (at 5 5) (pad 1 smd rect (at 0 0) (size 1 1) (layers F.Cu))))"))
                               .board;
  EXPECT_TRUE(board.outline.empty());
  EXPECT_THAT(board.unhonoured, ElementsAre(HasSubstr("does not close")));
}

TEST(KicadOutline, AFrameAroundTheBoardIsNotTheBoard) {
  const pcb::Board board = parsed(boardWith(R"((gr_rect (start 0 0) (end 20 20) (layer Edge.Cuts))
      (gr_rect (start 2 2) (end 9 9) (layer Edge.Cuts))
      (footprint x (at 5 5) (pad 1 smd rect (at 0 0) (size 1 1) (layers F.Cu))))"))
                               .board;
  EXPECT_EQ(geo::boundsOf(board.outline), (geo::Box{mm(2, 2), mm(9, 9)}));
  EXPECT_THAT(board.warnings, ElementsAre(HasSubstr("frame")));
}

TEST(KicadText, LiesInABoxThatHoldsKicadsLetters) {
  const pcb::Board board = parsed(boardWith(R"((gr_text "HH" (at 0 0) (layer "F.Cu")
      (effects (font (size 2.1 2.1) (thickness 0.3)) (justify left))))"))
                               .board;
  const geo::Box letters =
      geo::Box{mm(0.697, -1.144), mm(4.097, 0.956)}.grown(149'000);  // as KiCad 9 draws them
  const geo::Box box = geo::boundsOf(board.art.back().shape);
  EXPECT_TRUE(box.contains(letters));
  EXPECT_TRUE(letters.grown(5'000).contains(box));
}

TEST(KicadVersions, FourHasRenamedLayersAndItsRulesInTheBoard) {
  const BoardFile file = readBoard(test::sourceOf(R"((kicad_pcb (version 4)
      (layers (0 Top signal) (31 Bottom signal) (44 Edge.Cuts user)) (setup (trace_min 0.15))
      (net 0 "") (net 1 VCC) (net_class Default "" (clearance 0.1))
      (net_class Power "" (clearance 0.3) (trace_width 0.5) (via_drill 0.45) (add_net VCC))
      (gr_arc (start 0 0) (end 1 0) (angle 90) (layer Top) (width 0.1))
      (via (at 5 5) (size 0.8) (layers Top Bottom) (net 1))
      (segment (start 0 0) (end 1 1) (width 0.2) (layer Bottom) (net 1) (status 40000))))"),
                                   {});
  const pcb::Board& board = file.board;
  EXPECT_THAT(board.unhonoured, testing::IsEmpty());
  EXPECT_EQ(board.limits.trackWidth, 150'000);
  EXPECT_EQ(board.classOf(0).width, 500'000);
  EXPECT_EQ(board.art.back().shape.core.back(), mm(0, 1));
  EXPECT_EQ(board.wiring.vias.at(0).type.drill, 450'000);
  EXPECT_EQ(board.wiring.tracks.at(0).layer, 1);
  EXPECT_TRUE(board.wiring.tracks.at(0).locked);
}

TEST(KicadProject, ClassesMergeByPriorityAndMatchRegularExpressions) {
  const pcb::Board board = parsed(boardWith(""), R"({"net_settings": {"classes": [
      {"name": "Default", "clearance": 0.11, "track_width": 0.12, "priority": 99},
      {"name": "Low", "track_width": 0.3, "via_drill": 0.25, "priority": 2}, {"name": "High", "track_width": 0.4, "priority": 1}],
      "netclass_patterns": [{"netclass": "Low", "pattern": "S?G"}, {"netclass": "High", "pattern": "S[A-I]+"}]}})")
                               .board;
  EXPECT_EQ(board.classOf(0).name, "Default");
  const pcb::NetClass& merged = board.classOf(1);
  EXPECT_EQ(std::tie(merged.name, merged.width, merged.clearance, merged.vias[0].drill),
            std::tuple("High,Low", 400'000, 110'000, 250'000));
}

TEST(KicadProject, AMissingOneIsWarnedOf) {
  const BoardFile file = readBoard(test::sourceOf(boardWith(""), "amp.kicad_pcb"), {});
  EXPECT_TRUE(file.lacksProject);
  EXPECT_THAT(file.board.warnings, ::testing::Contains(HasSubstr("amp.kicad_pro is missing")));
}

TEST(KicadCustomRules, AreReadWithUnitsLayersAndKicadsPrecedence) {
  const pcb::Board board = parsed(boardWith(""), "{}", R"rules((version 1) # a comment
      (rule a (layer Plane) (constraint track_width (min 20mil)))
      (rule b (layer outer) (constraint track_width (min 0.3mm))
        (condition "A.NetName == 'GND' || A.NetName == 'SIG' && !(A.NetName == 'GND')")))rules")
                               .board;
  const pcb::Rules rules(board);
  EXPECT_THAT(board.unhonoured, testing::IsEmpty());
  EXPECT_EQ(rules.trackWidth(0, 1).preferred, 508'000);
  EXPECT_EQ(rules.trackWidth(1, 3).preferred, 300'000);
  EXPECT_EQ(rules.trackWidth(0, 3).preferred, 200'000);
}

TEST(KicadFiles, ReadAlikeHoweverTheyWereSaved) {
  const std::string board = boardWith("(SEGMENT (start 1 2) (End 3 4) (width 0.2) (layer \"B.Cu\") (net 2))");
  const std::string rules = "(version 1)\n# a comment\n(rule a (constraint track_width (min 0.3mm)))\n";
  const std::vector<std::string> ruleVariants = test::savedVariants(rules);
  const std::vector<std::string> boardVariants = test::savedVariants(board);
  for (std::size_t i = 0; i < boardVariants.size(); ++i) {
    const pcb::Board read =
        readBoard(decodeSource("b", boardVariants[i]), {{}, decodeSource("r", ruleVariants[i])}).board;
    EXPECT_EQ(read.wiring.tracks, parsed(board).board.wiring.tracks);
    EXPECT_EQ(pcb::Rules(read).trackWidth(0, 0).min, 300'000);
  }
}

TEST(KicadErrors, GiveTheFileLineAndCause) {
  const auto segment = [](const std::string& rest) {
    return boardRefusal(boardWith("(segment (start 0 0) " + rest + ")"));
  };
  EXPECT_THAT(segment("(end 1 1) (layer F.Cu)"), HasSubstr("b.kicad_pcb:4: (segment ...) has no (width"));
  EXPECT_THAT(segment("(end 1,5 1) (width 1) (layer F.Cu)"), HasSubstr("comma"));
  EXPECT_THAT(segment("(end 1e9 1) (width 1) (layer F.Cu)"), HasSubstr("past the limit"));
  EXPECT_THAT(segment("(end 1 1) (width 1) (layer In9.Cu)"),
              HasSubstr("not one of the board's copper layers"));
  EXPECT_THAT(segment("(end 1 1) (width 1) (layer F.Cu) (net 9)"), HasSubstr("net 9"));
  EXPECT_THAT(boardRefusal(boardWith(") (via (at 1 1)")), HasSubstr("after the end of the board"));
  EXPECT_THAT(boardRefusal(boardWith(std::string(300, '('))), HasSubstr("nest"));
  EXPECT_THAT(boardRefusal(boardWith(""), R"({"net_settings": {"classes": 3}})"), HasSubstr("b.kicad_pro:1"));
}

TEST(KicadErrors, ACutOffFileIsNeverASmallerBoard) {
  const std::string text =
      boardWith("(footprint x (at 5 5) (pad \"1\" smd rect (at 0 0) (size 1 1) (layers F.Cu)))");
  for (std::size_t size = 0; size < text.rfind(')'); ++size)
    ASSERT_NE(boardRefusal(text.substr(0, size)), "accepted");
}

}  // namespace
}  // namespace tollway::io::kicad
