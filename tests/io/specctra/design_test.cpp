#include <gmock/gmock.h>

#include <algorithm>

#include "engine/board/rules/rules.hpp"
#include "tests/io/specctra/designs.hpp"

namespace tollway::io::specctra {
namespace {

using pcb::ItemKind;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

geo::Box boundsOfPad(const pcb::Pad& pad) { return geo::boundsOf(pad.copper.at(0).shape); }

geo::Coord clearanceOf(const pcb::Board& board, ItemKind first, int net, ItemKind second, int otherNet) {
  return pcb::Rules(board).clearance({first, 0, net, 1}, {second, 0, otherNet, 1});
}

TEST(Design, PlacesPadsWithYPointingDown) {
  const pcb::Board board = boardFrom({});
  ASSERT_EQ(board.pads.size(), 4U);
  EXPECT_EQ(board.pads[0].name, "R1.1");
  EXPECT_EQ(boundsOfPad(board.pads[0]), geo::Box::around(micrometres(4500, 3600), micrometres(5500, 4400)));
  EXPECT_EQ(board.nets[board.pads[1].net].name, "B (2)");
  EXPECT_EQ(geo::boundsOf(board.outline), geo::Box::around({}, micrometres(20000, 10000)));
  EXPECT_THAT(board.unhonoured, IsEmpty());
}

TEST(Design, MirrorsABackPartBeforeTurningItUnlessToldOtherwise) {
  Sample sample{.placement = "(component L (place L1 10000 -5000 back 90))",
                .library = "(image L (pin square 1 2000 500))"};
  const pcb::Pad pad = boardFrom(sample).pads.back();
  EXPECT_EQ(pad.at, micrometres(9500, 7000));
  EXPECT_EQ(pad.layers(), 2U);
  EXPECT_EQ(boundsOfPad(pad).width(), 800'000);
  sample.placement += "(place_control (flip_style rotate_first))";
  EXPECT_EQ(boardFrom(sample).pads.back().at, micrometres(10500, 3000));
}

TEST(Design, APinsOwnRotationTurnsOnlyItsShape) {
  const pcb::Pad pad = boardFrom({.placement = "(component L (place L1 10000 -5000 front 0))",
                                  .library = "(image L (pin square (rotate 9e1) 1 2000 0))"})
                           .pads.back();
  EXPECT_EQ(boundsOfPad(pad), geo::Box::around(micrometres(11600, 4500), micrometres(12400, 5500)));
  EXPECT_EQ(pad.sides(), micrometres(1000, 800));
}

TEST(Design, PcbRndGivesFinalLayersAndBareNamesWithBrackets) {
  const pcb::Board board =
      boardFrom({.placement = "(component R (place R3 10000 -5000 back 0 (property (value '32 MHz'))))",
                 .network = "(net Net-(R3-Pad1) (pins R3-1))",
                 .host = "(host_cad \"pcb-rnd/io_dsn\")"});
  EXPECT_EQ(board.pads[4].layers(), 1U);
  EXPECT_EQ(board.nets.at(board.pads[4].net).name, "Net-(R3-Pad1)");
}

TEST(Design, ResolvesPinsWhoseHalvesHoldHyphensOrQuotes) {
  const pcb::Board board = boardFrom(
      {.placement = "(component J (place TA-1 9000 -2000 front 0) (place \"J 3-\" 9000 -8000 front 0))",
       .library = "(image J (pin square D- 0 0) (pin square D+ 1500 0))",
       .network = R"((net C (pins TA-1-D- "J 3-"-"D+")) (net D (pins "TA-1"-D+ "J 3-"-D-)))"});
  EXPECT_THAT((std::vector{board.pads[4].net, board.pads[5].net, board.pads[6].net, board.pads[7].net}),
              ElementsAre(2, 3, 3, 2));
}

TEST(Design, ReadsEasyEdaAtItsTrueSizeAndAnswersInItsOwnCounts) {
  const Design design = designFrom(R"((PCB '' (resolution mil 1000)
    (structure (boundary(path signal 0 0 0 100 0 100 50 0 50)) (via via0) (rule(clear 0.6)) (rule(width 1))
      (layer 1 (type signal)) (layer 2 (type signal)))
    (placement (component u1 (place u1 0 0 Front 0)))
    (library (image u1 (pin p1 38e5 10 20))
      (padstack via0 (shape(circle 1 2.4)) (shape(circle 2 2.4))) (padstack p1 (shape(circle 2 6 0 0))))
    (network (net $1N (pins u1-38e5)) (class '' (rule (width 1))) (class $1N '$1N' (rule (width 2))))
    (wiring (wire(path 2 2 10 20 30 20) (net $1N) (type protect)))))");
  EXPECT_EQ(design.board.pads.at(0).at, micrometres(2540, -5080));
  EXPECT_EQ(design.board.classOf(0).width, 508'000);
  EXPECT_THAT(
      sessionText(design, design.board.wiring),
      testing::AllOf(HasSubstr("(resolution mil 1000)"), HasSubstr("(path 2 2000 10000 20000 30000 20000)")));
}

TEST(Design, ReadsTheSameWhateverTheLineEndsCaseAndQuote) {
  const std::string plain =
      Sample{.wiring = "(wire (path F.Cu 250 0 0 900 0) (net \"B (2)\"))", .host = ""}.text();
  std::string other = "\xEF\xBB\xBF# a comment\r\n";
  for (const char c : plain) other += c == '\n' ? "\r\n\r\n\t" : std::string(1, c == '"' ? '\'' : c);
  other = replaced(replaced(other, "(structure", "(STRUCTURE\r\n"), "(clearance", "(Clear");
  const pcb::Board board = readDesign(decodeSource("x.dsn", other), nullptr, {}).board;
  EXPECT_EQ(board.wiring.tracks, designFrom(plain).board.wiring.tracks);
  EXPECT_EQ(board.nets.at(1).name, "B (2)");
  EXPECT_THAT(board.unhonoured, IsEmpty());
}

TEST(Design, ReadsTheSameHoweverItWasSaved) {
  const std::string plain =
      replaced(Sample{.wiring = "(via Via[0-1]_800:400_um 900 0 (net A))", .host = ""}.text(), "B (2)", "B");
  const Design expected = designFrom(plain);
  for (const std::string& variant : test::savedVariants(plain)) {
    const Design design = readDesign(decodeSource("x.dsn", variant), nullptr, {});
    EXPECT_EQ(sessionText(design, design.board.wiring), sessionText(expected, expected.board.wiring));
    EXPECT_EQ(design.board.pads.at(3).copper.at(0).shape, expected.board.pads[3].copper[0].shape);
  }
}

TEST(Design, ASectionMayHaveItsOwnUnit) {
  EXPECT_EQ(boardFrom({.wiring = "(unit mm) (wire (path F.Cu 0.3 1 -2 3 -2) (net A))"}).wiring.tracks.at(0).b,
            micrometres(3000, 2000));
}

TEST(Rules, ANetsOwnRuleBeatsItsClassWhichBeatsTheStructure) {
  const pcb::Board board = boardFrom(
      {.library = "(padstack \"Via[0-1]_600:300_um\" (shape (circle signal 600)))",
       .network = R"((net C (rule (width 700))) (class "Power, wide" A C (rule (width 500) (clearance 300))
                     (circuit (use_via Via[0-1]_600:300_um) (use_layer B.Cu))))"});
  EXPECT_THAT((std::vector{board.classOf(0).width, board.classOf(1).width, board.classOf(2).width}),
              ElementsAre(500'000, 250'000, 700'000));
  EXPECT_EQ(board.classOf(2).clearance, 300'000);
  EXPECT_EQ(board.classOf(0).layers, 2U);
  EXPECT_EQ(board.classOf(0).vias.at(0).drill, 300'000);
  EXPECT_EQ(board.classOf(1).vias.at(0).diameter, 800'000);
  EXPECT_EQ(clearanceOf(board, ItemKind::track, 1, ItemKind::track, 0), 300'000);
}

TEST(Rules, TypedClearancesHoldOnlyBetweenTheirKinds) {
  const pcb::Board board =
      boardFrom({.structure = "(rule (clear 50 (type smd_smd)) (clear 150 (type wire_via)) "
                              "(clear 400 (type default_boundary)) (clear 90 (type via_via_same_net)))"});
  EXPECT_EQ(clearanceOf(board, ItemKind::track, 0, ItemKind::surfacePad, 1), 200'000);
  EXPECT_EQ(clearanceOf(board, ItemKind::via, 0, ItemKind::track, 1), 150'000);
  EXPECT_EQ(clearanceOf(board, ItemKind::via, 0, ItemKind::via, 0), 90'000);
  EXPECT_EQ(clearanceOf(board, ItemKind::track, 0, ItemKind::edge, pcb::none), 400'000);
}

TEST(Rules, TwoClassesMayHaveAClearanceOfTheirOwn) {
  const pcb::Board board = boardFrom(
      {.network =
           "(class hot A) (class cold \"B (2)\") (class_class (classes hot cold) (rule (clearance 900)))"});
  EXPECT_EQ(clearanceOf(board, ItemKind::track, 0, ItemKind::track, 1), 900'000);
}

TEST(Rules, AFreeroutingRulesFileReplacesTheDesigns) {
  const Source rules = test::sourceOf(R"((rules PCB sample
    (autoroute_settings (vias on) (layer_rule B.Cu (active off)) (layer_rule F.Cu (preferred_direction vertical)))
    (rule (width 300) (clear 210) (clear 450 (type "my-power")))
    (padstack big (shape (circle F.Cu 1000 0 0)) (shape (circle B.Cu 1000 0 0)))
    (via big-power big "my-power") (via_rule heavy big-power)
    (class power A (clearance_class "my-power") (via_rule heavy) (rule (width 600)))))");
  const pcb::Board board = readDesign(test::sourceOf(Sample{}.text()), &rules, {}).board;
  EXPECT_EQ(board.classOf(1).width, 300'000);
  EXPECT_EQ(board.classOf(0).width, 600'000);
  EXPECT_EQ(board.classOf(0).clearance, 450'000);
  EXPECT_EQ(board.classOf(0).vias.at(0).diameter, 1'000'000);
  EXPECT_FALSE(board.layers[1].routable);
  EXPECT_EQ(board.layers[0].direction, pcb::Direction::vertical);
  EXPECT_THAT(board.unhonoured, IsEmpty());
}

TEST(Rules, WhatTheFormatCannotStateIsAssumedAloudOrTakenFromTheSettings) {
  const Design assumed = designFrom(Sample{}.text());
  EXPECT_EQ(assumed.board.limits.trackWidth, 200'000);
  EXPECT_THAT(assumed.assumptions, HasSubstr("narrow to 0.2 mm (specctra.min_width)"));
  const Design given = designFrom(Sample{}.text(), {.minWidth = 0.1, .edgeClearance = 0.5});
  EXPECT_EQ(given.board.limits.trackWidth, 100'000);
  EXPECT_EQ(given.board.limits.edgeClearance, 500'000);
  EXPECT_EQ(given.assumptions, "");
}

TEST(Rules, ASkippedConstraintGetsOneWarningWithItsLine) {
  const pcb::Board board =
      boardFrom({.network = "(class c A (circuit (length 9 5)) (circuit (length 9 5))) (net C (pins R9-1))"});
  EXPECT_THAT(board.unhonoured, ElementsAre("x.dsn:12: 'length' in 'circuit' is not honoured (2 times)"));
  EXPECT_THAT(board.warnings, ElementsAre(HasSubstr("a pin that no part has, 'R9-1',")));
}

TEST(Rules, OnlyWhatWiringCouldBreakIsUnhonoured) {
  const Design harmless = designFrom(Sample{
      .structure = "(grid wire 50) (rule (clearance 125 (type smd_to_turn_gap)) (clearance 200 (type unused))"
                   "(limit_vias -1) (junction_type all))",
      .network = "(class c A (circuit (priority 9)))"}
                                         .text());
  EXPECT_THAT(harmless.board.unhonoured, IsEmpty());
  EXPECT_THAT(harmless.board.warnings, ElementsAre(HasSubstr("'priority'"), HasSubstr("the grid")));
  EXPECT_TRUE(harmless.hasOmissions);
  for (const std::string rule :
       {"(clearance 500 (type smd_to_turn_gap))", "(clearance 300 (type unused))",
        "(clearance 100 (type buried_via_gap))", "(limit_vias 2)", "(junction_type term_only)"})
    EXPECT_EQ(boardFrom({.structure = "(rule " + rule + ")"}).unhonoured.size(), 1U) << rule;
}

TEST(Rules, AnOrderOfPinsMattersOnlyAmongThreeOrMore) {
  Sample sample{.placement = "(component R (place R3 9000 -2000 front 0) (place R4 9000 -8000 front 0))",
                .network = "(net C (order R3-1 R4-1))"};
  EXPECT_THAT(boardFrom(sample).unhonoured, IsEmpty());
  sample.network = "(net C (order R3-1 R4-1 R3-2))";
  EXPECT_THAT(boardFrom(sample).unhonoured, ElementsAre(HasSubstr("'order' in 'net'")));
}

TEST(Design, APairIsRoutedAsOneWithItsGap) {
  const pcb::Board board = boardFrom({.network = "(pair (nets A \"B (2)\" (gap 150)))"});
  EXPECT_EQ(board.pairs.at(0).negative, 1);
  EXPECT_EQ(board.classOf(0).pairGap, 150'000);
}

TEST(Design, KeepOutsMoveWithTheirPartAndMayHaveWindows) {
  const pcb::Board board = boardFrom(
      {.structure =
           "(via_keepout \"\" (rect signal 0 0 3000 -3000) (window (rect signal 1000 -1000 2000 -2000)))",
       .placement = "(component H (place H1 10000 -5000 back 0))",
       .library = "(image H (keepout (circ F.Cu 1000 2000 0)))"});
  ASSERT_EQ(board.keepOuts.size(), 2U);
  EXPECT_EQ(board.keepOuts[0].shape, geo::disc(micrometres(8000, 5000), 1'000'000));
  EXPECT_EQ(board.keepOuts[0].layers, 2U);
  EXPECT_FALSE(board.keepOuts[1].noTracks);
  EXPECT_TRUE(geo::contains(board.keepOuts[1].shape, micrometres(500, 1700)));
  EXPECT_FALSE(geo::contains(board.keepOuts[1].shape, micrometres(1500, 1500)));
}

TEST(Design, TheSignalBoundaryBeatsTheFrame) {
  EXPECT_EQ(
      geo::boundsOf(boardFrom({.structure = "(boundary (rect signal 1000 -1000 19000 -9000))"}).outline).low,
      micrometres(1000, 1000));
}

TEST(Design, TheSmallerOfTwoPlanesIsFilledFirst) {
  const pcb::Board board = boardFrom(
      {.structure =
           "(plane A (rect B.Cu 0 0 900 -900)) (plane GND (polygon B.Cu 0 0 0 9000 0 9000 -9000 0 0))"});
  ASSERT_EQ(board.zones.size(), 2U);
  EXPECT_EQ(std::ranges::max(board.zones, {}, &pcb::Zone::priority).net, 0);
}

TEST(Design, ReadsFreeroutingsLinesAsTheirCrossings) {
  const pcb::Board board =
      boardFrom({.wiring = "(wire (polyline_path B.Cu 250 1000 0 1000 0.1  0 -2000 5 -2000  4000 -2000 "
                           "4000.1 -2000.1  6000 0 6000 1) (net A 1))"});
  ASSERT_EQ(board.wiring.tracks.size(), 2U);
  EXPECT_EQ(board.wiring.tracks[0].a, micrometres(1000, 2000));
  EXPECT_EQ(board.wiring.tracks[1].b, micrometres(6000, 4000));
}

TEST(Design, FindsTheDrillInEachExportersViaName) {
  for (const auto& [name, drill] : {std::pair{"Via[0-1]_685.8:330.2_um", 330'200},
                                    {"via-0.5:auto-1.0:auto-tht", 500'000},
                                    {"Round1$13.779528", 350'000},
                                    {"via0", 0}}) {
    const std::string via = name;
    EXPECT_EQ(boardFrom({.library = "(padstack " + via + " (shape (circle signal 900)))",
                         .wiring = "(via " + via + " 0 0)"})
                  .wiring.vias.at(0)
                  .type.drill,
              drill);
  }
}

TEST(KiCadExport, ARoundedPadGetsItsTrueShapeUnlessItsPolygonDisagrees) {
  const geo::Shape exact = geo::roundedRectangle(micrometres(1400, 600), 150'000);
  const auto padFrom = [](const geo::Ring& ring) {
    std::string corners;
    for (const geo::Point corner : ring)
      corners +=
          " " + std::to_string(geo::real(corner.x) / 1000) + " " + std::to_string(geo::real(corner.y) / 1000);
    const std::string name = "RoundRect[T]Pad_1400x600_150.573_um";
    return boardFrom({.placement = "(component L (place L1 0 0 front 0))",
                      .library = "(image L (pin " + name + " 1 0 0)) (padstack " + name +
                                 " (shape (polygon F.Cu 0" + corners + ")))"})
        .pads.back()
        .copper.at(0)
        .shape;
  };
  geo::Ring ring = geo::covering(exact, 0, 600).at(0).outer;
  EXPECT_EQ(padFrom(ring), exact);
  ring.insert(ring.begin(), ring[0] * 2);
  EXPECT_EQ(padFrom(ring).radius, 0);
}

TEST(KiCadExport, AnOvalThatIsADiscKeepsItsSpokesSquare) {
  const pcb::Board board = boardFrom({.placement = "(component L (place L1 0 0 front 0))",
                                      .library = "(image L (pin Oval[A]Pad 1 0 0) (pin Round[A]Pad 2 3000 0))"
                                                 "(padstack Oval[A]Pad (shape (path signal 1700 0 0 0 0)))"
                                                 "(padstack Round[A]Pad (shape (circle signal 1700)))"});
  EXPECT_EQ(board.pads.at(4).spokeDegrees, 90);
  EXPECT_EQ(board.pads.at(5).spokeDegrees, 45);
}

TEST(KiCadExport, TheErrorsOfOldVersionsAreUndone) {
  const pcb::Board board = boardFrom({.structure = "(rule (clearance 200.1)) (keepout (circle F.Cu 503000))",
                                      .host = "(host_cad \"KiCad's Pcbnew\") (host_version \"7.0.2\")"});
  EXPECT_EQ(board.classes[0].clearance, 200'000);
  EXPECT_EQ(board.keepOuts.at(0).shape.radius, 1'750'000);
  EXPECT_THAT(board.warnings, ElementsAre(HasSubstr("half a metre")));
  EXPECT_TRUE(board.hidesArt);
}

TEST(BadDesign, IsRefusedWithItsPlaceAndCause) {
  const std::string good = Sample{}.text();
  EXPECT_THAT(refusalOf("\xD0\xCF\x11\xE0\xA1\xB1"), HasSubstr("OrCAD"));
  EXPECT_THAT(refusalOf("(session a)"), HasSubstr("Give the .dsn"));
  EXPECT_THAT(refusalOf(replaced(good, "(width 250)", "(width 2,5)")),
              testing::StartsWith("x.dsn:7:16: expected a width, found '2,5'"));
  EXPECT_THAT(refusalOf(replaced(good, "rect F.Cu", "rect F.Cv")), HasSubstr("did you mean 'F.Cu'"));
  EXPECT_THAT(refusalOf(replaced(good, "pin square 2", "pin round 2")), HasSubstr("no padstack 'round'"));
  EXPECT_THAT(refusalOf(replaced(good, "R2 15000", "R2 1e30")), HasSubstr("past the limit"));
  EXPECT_THAT(refusalOf(replaced(good, "B (2)\"", "B (2)")),
              HasSubstr("x.dsn:12:41: the quote that opens here"));
  EXPECT_THAT(refusalOf(replaced(good, "R2 15000 -5000 front 0", "R2 15000")), HasSubstr("a side"));
  EXPECT_THAT(refusalOf(good + ")"), HasSubstr("too many"));
  std::string deep = "(pcb ";
  for (int level = 0; level < 1000; ++level) deep += "(a ";
  EXPECT_THAT(refusalOf(deep), HasSubstr("nest"));
}

/// Each way of leaving one list without its last words. The lists inside it stay.
std::vector<std::string> withWordsMissing(const std::string& text) {
  std::vector<std::string> texts;
  for (std::size_t at = text.find(' '); at != std::string::npos; at = text.find(' ', at + 1)) {
    const std::size_t bracket = text.find_first_of("()", at);
    if (bracket != std::string::npos) texts.push_back(text.substr(0, at) + text.substr(bracket));
  }
  return texts;
}

TEST(BadDesign, AListThatLacksWordsIsReadOrRefusedWithItsLine) {
  const std::string good = Sample{}.text();
  const auto refusalOfRules = [&](const std::string& text) {
    const Source rules = test::sourceOf(text, "x.rules");
    return test::refusalOf([&] { readDesign(test::sourceOf(good), &rules, {}); });
  };
  EXPECT_THAT(refusalOfRules("(rules PCB a (net))"), testing::MatchesRegex("x.rules:1:.*a net's name.*"));

  const std::string rules =
      "(rules PCB a (layer F.Cu (type power) (use_net A)) (rule (width 300) (clear 200 (type smd_smd))) "
      "(autoroute_settings (vias on) (layer_rule B.Cu (active on))) (padstack v (shape (circle signal 600))) "
      "(via v v default) (via_rule few v) (class c A (via_rule few) (circuit (use_via v) (use_layer F.Cu))) "
      "(class_class (classes c c) (rule (clear 9))) (net A (rule (width 400))) (pair (nets A A (gap 150))))";
  ASSERT_EQ(refusalOfRules(rules), "accepted");
  const auto readOrPlaced = testing::MatchesRegex("accepted|x.(dsn|rules):[0-9]+:.*");
  for (const std::string& text : withWordsMissing(rules))
    EXPECT_THAT(refusalOfRules(text), readOrPlaced) << text;
  for (const std::string& text : withWordsMissing(good)) EXPECT_THAT(refusalOf(text), readOrPlaced) << text;
}

TEST(BadDesign, IsNeverReadAsASmallerOneWhereverItIsCutOff) {
  const std::string good = Sample{}.text();
  for (std::size_t size = 0; size + 1 < good.size(); ++size)
    EXPECT_NE(refusalOf(good.substr(0, size)), "accepted") << size;
}

}  // namespace
}  // namespace tollway::io::specctra
