#include <gmock/gmock.h>

#include "engine/base/error.hpp"
#include "engine/board/rules/rules.hpp"
#include "tests/io/kicad/boards.hpp"

namespace tollway::io::kicad {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr pcb::BoardNetId groundNet = 0;
constexpr pcb::BoardNetId ruledNet = 1;

const std::string ruledPart = R"(
    (footprint "Mains:Fuse" (layer "F.Cu") (at 10 10) (uuid "f1") (property "Reference" "F1") (sheetname "/power/ac/")
      (component_classes (class "Hot")) (fp_rect (start -2 -2) (end 2 2) (layer "F.CrtYd"))
      (pad "7" connect rect (at 0 0) (size 1 2) (layers "F.Cu" "F.Mask") (net 1 "GND") (pintype "power_in")))
    (group "supply" (uuid "g1") (members "f1")) (group "all" (uuid "g2") (members "g1"))
    (gr_rect (start 0 0) (end 30 30) (layer "Edge.Cuts") (width 0.1)))";

pcb::Board ruledBoard(const std::string& rules) {
  return parsed(boardWith(ruledPart), "{}", "(version 1)\n" + rules).board;
}

/// Whether the condition holds between the part's pad and a track of SIG, 0.25 mm wide and far from the part.
bool holdsByThePad(const std::string& condition) {
  const pcb::Board board =
      ruledBoard("(rule r (constraint clearance (min 1mm)) (condition \"" + condition + "\"))");
  EXPECT_THAT(board.unhonoured, IsEmpty()) << condition;
  const pcb::Item track = pcb::itemsOf(pcb::Track{mm(20, 5), mm(25, 5), 250'000, 0, ruledNet}).front();
  return pcb::Rules(board).clearance(track, pcb::fixedItems(board).front()) == 1'000'000;
}

TEST(KicadConditions, HoldAsInKicad) {
  for (const char* condition :
       {"A.Pad_Type == 'Edge connector'", "A.existsOnLayer('F.Mask')", "A.memberOfFootprint('Mains:*')",
        "A.memberOfFootprint('${Class:Hot}')", "A.hasComponentClass('Hot')", "A.memberOfGroup('all')",
        "A.memberOfSheet('/power/ac')", "A.memberOfSheetOrChildren('/power')", "A.Pin_Type == 'Power input'",
        "A.Size_Y == 2 * A.Size_X && A.Pad_Number == '7'", "A.Width > 0,2mm + 1mil",
        "A.Clearance_Override == null", "A.intersectsFrontCourtyard('F?') && !B.intersectsCourtyard('F1')",
        "A.Type != B.Type", "A.Net != B.Net", "A.NetClass == B.NetClass", "A.NetName == 'sig", "L == 'F.*'",
        "A.Parent == 'F1'"})
    EXPECT_TRUE(holdsByThePad(condition)) << condition;
}

TEST(KicadConditions, FailAsInKicad) {
  for (const char* condition :
       {"A.Via_Type != 'Micro'", "A.Type == 'Pad' && A.Layer == 'F.Cu'", "A.Type == B.Type",
        "A.hasNetclass('default')", "A.memberOfSheet('/power')", "A.intersectsBackCourtyard('F1')",
        "A.intersectsArea('absent')", "A.Width > 0.25mm", "'S*' == A.NetName",
        "A.Type == 'Pad' || A.Type == 'Via' && A.NetName == 'SIG'", "A.fromTo('F1-7', 'U1-1')"})
    EXPECT_FALSE(holdsByThePad(condition)) << condition;
}

TEST(KicadConditions, WhatIsUnknownTightensAndNeverLoosens) {
  EXPECT_TRUE(holdsByThePad("A.isHaunted()"));
  const pcb::Board board =
      ruledBoard("(rule r (constraint clearance (min 0.1mm)) (condition \"A.Colour == 'red'\"))");
  EXPECT_EQ(pcb::Rules(board).trackClearance(groundNet, ruledNet, 0), 200'000);
  EXPECT_THAT(board.warnings, testing::Contains(HasSubstr("'A.Colour'")));
}

TEST(KicadConditions, DeepOnesAreRefused) {
  std::string sum = "1";
  for (int i = 0; i < 1000; ++i) sum += "+1";
  for (const std::string& condition : {std::string(1000, '('), std::string(1000, '!'), sum}) {
    EXPECT_THAT(
        ruledBoard("(rule r (constraint clearance (min 1mm)) (condition \"" + condition + "\"))").unhonoured,
        ElementsAre(HasSubstr("nests too deeply")));
  }
}

TEST(KicadCustomRules, MergeFieldByField) {
  const pcb::Board board = ruledBoard(R"((rule a (constraint track_width (min 0,5mm+0.3mm) (max 1mm)))
                                         (rule b (constraint track_width (max 2*1mm))))");
  const pcb::SizeRange range = pcb::Rules(board).trackWidth(ruledNet, 0);
  EXPECT_EQ(std::pair(range.min, range.max), std::pair(geo::Coord{800'000}, geo::Coord{2'000'000}));
}

TEST(KicadCustomRules, MayGoBelowTheBoardsMinimum) {
  pcb::Board board = ruledBoard("(rule a (constraint clearance (min 0.1mm)))");
  board.limits.clearance = 150'000;
  EXPECT_EQ(pcb::Rules(board).trackClearance(groundNet, ruledNet, 0), 100'000);
}

TEST(KicadCustomRules, ForAnAreaHoldInThatArea) {
  const pcb::Board board =
      ruledBoard(R"rule((rule a (constraint clearance (min 0.1mm)) (constraint track_width (min 0.4mm))
                                          (constraint disallow via) (condition "A.intersectsCourtyard('F1')")))rule");
  const pcb::Rules rules(board);
  ASSERT_EQ(rules.areas().size(), 1U);
  EXPECT_EQ(rules.trackClearance(groundNet, ruledNet, 0, 1, 0), 100'000);
  EXPECT_EQ(rules.trackClearance(groundNet, ruledNet, 0, 0, 0), 200'000);
  EXPECT_EQ(rules.trackClearance(groundNet, ruledNet, 0), 200'000);
  EXPECT_EQ(rules.trackWidth(ruledNet, 0, 0).min, 0);
  EXPECT_EQ(rules.trackWidth(ruledNet, 0).min, 400'000);
  EXPECT_THAT(rules.viaTypes(ruledNet, 1), IsEmpty());
  EXPECT_EQ(rules.viaTypes(ruledNet, 0).size(), 1U);
}

TEST(KicadCustomRules, SeeTheEdgeOnItsOwnLayer) {
  for (const std::string clause : {"(layer \"Edge.Cuts\")", "(condition \"A.Layer == 'Edge.Cuts'\")"}) {
    const pcb::Board board = ruledBoard("(rule e (constraint edge_clearance (min 1.2mm)) " + clause + ")");
    const std::vector<pcb::Item> items = pcb::fixedItems(board);
    const auto edge = std::ranges::find(items, pcb::ItemKind::edge, &pcb::Item::kind);
    EXPECT_EQ(pcb::Rules(board).trackKeepAway(ruledNet, 0, 3, *edge), 1'200'000) << clause;
  }
}

TEST(KicadCustomRules, APadTakesItsPartsZoneConnection) {
  const pcb::Board board =
      ruledBoard("(rule z (constraint zone_connection solid) (condition \"A.Reference == 'F1'\"))");
  EXPECT_EQ(pcb::Rules(board)
                .valueOf(pcb::ConstraintKind::zoneConnection, pcb::fixedItems(board).front(), nullptr, 0)
                .connection,
            pcb::ZoneConnection::solid);
}

TEST(KicadCustomRules, CreepageIsAClearanceToTheRouter) {
  const pcb::Board board =
      ruledBoard("(rule c (constraint creepage (min 6mm)) (condition \"A.NetName == 'SIG'\"))");
  EXPECT_EQ(pcb::Rules(board, {.creepage = true}).trackClearance(groundNet, ruledNet, 0), 6'000'000);
  EXPECT_EQ(pcb::Rules(board).trackClearance(groundNet, ruledNet, 0), 200'000);
}

TEST(KicadCustomRules, AssertionsShapeTracksAndVias) {
  const pcb::Board board =
      ruledBoard(R"((rule a (constraint assertion "A.Type != 'Track' || A.Width >= 0.3mm"))
                                         (rule b (constraint assertion "A.Layer != 'B.Cu'") (condition "A.Type == 'Track'"))
                                         (rule c (constraint assertion "A.Type != 'Via' || A.Diameter - A.Hole >= 0.4mm")))");
  const pcb::Rules rules(board);
  EXPECT_EQ(rules.trackWidth(ruledNet, 0).preferred, 300'000);
  EXPECT_EQ(rules.trackLayers(ruledNet), 7U);
  EXPECT_EQ(rules.viaTypes(ruledNet).at(0).diameter, 700'000);
}

TEST(KicadCustomRules, OnlyThoseWithNoReadingAreNotHonoured) {
  const pcb::Board board =
      ruledBoard(R"((rule silk (constraint silk_clearance (min 1mm)) (constraint text_height (min 1mm)))
      (rule delay (constraint length (max 100ps)))
      (rule broken (constraint clearance (min 1mm)) (condition "A.NetName = 'SIG'"))
      (rule spaced (constraint clearance (min 1mm + 2mm)))
      (rule elsewhere (layer Nowhere) (constraint clearance (min 1mm))))");
  EXPECT_THAT(board.unhonoured,
              ElementsAre(HasSubstr("b.kicad_dru:3: the length constraint of rule 'delay'"),
                          HasSubstr("rule 'broken' is not honoured"), HasSubstr("is not one word"),
                          HasSubstr("there is no layer 'Nowhere'")));
  EXPECT_EQ(pcb::Rules(board).trackClearance(groundNet, ruledNet, 0), 3'000'000);
}

TEST(KicadCustomRules, HaveVariablesFromKicad10On) {
  const auto gapIn = [](const std::string& version) {
    std::string text = boardWith("");
    text.replace(text.find("20241229"), version.size(), version);
    const pcb::Board board =
        parsed(text, R"({"text_variables": {"LIVE": "SIG"}})",
               "(version 1) (rule r (constraint clearance (min 2mm)) (condition \"A.NetName == '${LIVE}'\"))")
            .board;
    return pcb::Rules(board).trackClearance(groundNet, ruledNet, 0);
  };
  EXPECT_EQ(gapIn("20260206"), 2'000'000);
  EXPECT_EQ(gapIn("20241229"), 200'000);
}

TEST(KicadCustomRules, NameAPairByWhatPrecedesItsSign) {
  const pcb::Board board =
      parsed(boardWith(R"((net 3 "LINK_P0") (net 4 "LINK_N0"))"), "{}",
             "(version 1) (rule r (constraint track_width (min 0.4mm)) (condition \"A.inDiffPair('LINK')\"))")
          .board;
  const pcb::Rules rules(board);
  EXPECT_EQ(rules.trackWidth(3, 0).min, 400'000);
  EXPECT_EQ(rules.ruleClass(2), rules.ruleClass(3));
  EXPECT_NE(rules.ruleClass(2), rules.ruleClass(ruledNet));
}

bool patternTakes(const std::string& pattern, const std::string& net) {
  const std::string project =
      R"({"net_settings": {"netclass_patterns": [{"netclass": "C", "pattern": ")" + pattern + "\"}]}}";
  return parsed(boardWith("(net 3 \"" + net + "\")"), project).board.classOf(2).name == "C";
}

TEST(KicadClasses, PatternsAreBusesWildcardsOrExpressions) {
  EXPECT_TRUE(patternTakes("A[2..11]", "A10"));
  EXPECT_FALSE(patternTakes("A[2..11]", "A1"));
  EXPECT_TRUE(patternTakes("{SDA Q[0..1]}", "Q1"));
  EXPECT_TRUE(patternTakes("LIVE|NEUTRAL", "LIVE_2"));
  EXPECT_FALSE(patternTakes("LIVE|NEUTRAL", "X_NEUTRAL"));
  EXPECT_TRUE(patternTakes("(?i)vcc_\\\\d", "Vcc_3"));
  EXPECT_TRUE(patternTakes("I_?A", "I_µA"));
  EXPECT_TRUE(patternTakes("+3V3", "+3V3"));
  EXPECT_FALSE(patternTakes("(", "X"));
  EXPECT_THROW(patternTakes("A[0..999999999]", "A1"), Error);
}

TEST(KicadClasses, TiesGoByNameAndRulesSeeEveryClassOfANet) {
  const pcb::Board board = parsed(boardWith(""), R"({"net_settings": {"classes": [
      {"name": "Zeta", "clearance": 0.3, "priority": 1}, {"name": "Eta", "clearance": 0.7, "priority": 1}],
      "netclass_assignments": {"SIG": ["Zeta", "Label", "Eta"]}}})",
                                  "(version 1) (rule r (constraint track_width (min 1mm)) (condition "
                                  "\"A.NetClass == 'Eta,Zeta,Label,Default' && A.hasNetclass('Default')\"))")
                               .board;
  EXPECT_EQ(board.classOf(ruledNet).clearance, 700'000);
  EXPECT_EQ(pcb::Rules(board).trackWidth(ruledNet, 0).min, 1'000'000);
}

TEST(KicadClasses, ATuningProfileGivesWidthsByLayer) {
  const pcb::Board board =
      parsed(boardWith(""), R"({"net_settings": {"classes": [{"name": "RF", "tuning_profile": "z"}],
      "netclass_patterns": [{"netclass": "RF", "pattern": "SIG"}]},
      "tuning_profiles": {"tuning_profiles_impedance_geometric": [{"profile_name": "z", "type": 0,
        "layer_entries": [{"signal_layer": "B.Cu", "width": 370000}]}]}})")
          .board;
  const pcb::Rules rules(board);
  EXPECT_EQ(rules.trackWidth(ruledNet, 3).preferred, 370'000);
  EXPECT_EQ(rules.trackWidth(ruledNet, 0).preferred, 200'000);
  EXPECT_EQ(rules.trackWidth(groundNet, 3).preferred, 200'000);
}

TEST(KicadProject, GivesSeveritiesOverKicadsOwn) {
  const pcb::BoardLimits limits =
      parsed(boardWith(""),
             R"({"board": {"design_settings": {"rule_severities": {"track_width": "ignore"}}}})")
          .board.limits;
  EXPECT_EQ(limits.severityOf("track_width"), pcb::Severity::ignore);
  EXPECT_EQ(limits.severityOf("hole_to_hole"), pcb::Severity::warning);
  EXPECT_EQ(limits.severityOf("clearance"), pcb::Severity::error);
}

}  // namespace
}  // namespace tollway::io::kicad
