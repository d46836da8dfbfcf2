#include <gmock/gmock.h>

#include "tests/io/specctra/designs.hpp"

namespace tollway::cli {
namespace {

using io::specctra::replaced;
using io::specctra::Sample;
using testing::HasSubstr;
using testing::Not;

class SpecctraCommand : public testing::Test {
 protected:
  test::CliResult route(const std::string& design, std::vector<std::string> more = {}) {
    more.insert(more.begin(), {"route", folder_.write("a.dsn", design), "-o", folder_.path("a.ses")});
    return test::runCli(more);
  }
  test::CliResult check() { return test::runCli({"check", folder_.path("a.dsn"), folder_.path("a.ses")}); }
  test::CliResult asFreerouting(const std::string& design, std::vector<std::string> more = {}) {
    more.insert(more.begin(), {"-de", folder_.write("a.dsn", design), "-do", folder_.path("a.ses")});
    return test::runCli(more);
  }

  /// Keep-outs across the board, that leave a gap of this many micrometres on both layers.
  static std::string neckOf(int gap) {
    return "(keepout (rect signal 9000 0 11000 -4000)) (keepout (rect signal 9000 -" +
           std::to_string(4000 + gap) + " 11000 -10000))";
  }

  test::TempFolder folder_;
};

TEST_F(SpecctraCommand, WritesASessionThatCheckAcceptsUntilItIsSpoiled) {
  const test::CliResult routed = route(Sample{}.text());
  EXPECT_EQ(routed.code, 0);
  EXPECT_THAT(routed.err, HasSubstr("specctra.min_width"));
  EXPECT_EQ(check().code, 0);
  folder_.write("a.ses", replaced(folder_.read("a.ses"), "(net A",
                                  "(net A (wire (path F.Cu 2500 50000 -40000 50000 -60000))"));
  const test::CliResult spoiled = check();
  EXPECT_EQ(spoiled.code, 1);
  EXPECT_THAT(spoiled.out, HasSubstr("R1.2"));
}

TEST_F(SpecctraCommand, WritesARoutedDesignThatNeedsNoSession) {
  const std::string input = folder_.write("a.dsn", Sample{}.text());
  EXPECT_EQ(test::runCli({"check", input}).code, 1);
  EXPECT_EQ(test::runCli({"route", input, "-o", folder_.path("b.dsn")}).code, 0);
  EXPECT_EQ(test::runCli({"check", folder_.path("b.dsn")}).code, 0);
}

TEST_F(SpecctraCommand, TheReportOfACheckMarksWhatIsOpen) {
  ASSERT_EQ(route(Sample{}.text(), {"--exclude", "A"}).code, 0);
  EXPECT_EQ(test::runCli(
                {"check", folder_.path("a.dsn"), folder_.path("a.ses"), "--report", folder_.path("a.html")})
                .code,
            1);
  EXPECT_THAT(folder_.read("a.html"),
              testing::AllOf(HasSubstr(R"("markerCounts":[1,0,)"), HasSubstr(R"("title":"A: )")));
}

TEST_F(SpecctraCommand, KeepsProtectedWiringWhenTheRestIsTakenOut) {
  const Sample sample{.wiring =
                          "(wire (path B.Cu 250 1000 -1000 2000 -1000) (net A) (type route))"
                          "(wire (path F.Cu 250 5000 -4000 5000 -3001) (net A) (type protect))"};
  EXPECT_EQ(route(sample.text(), {"--set", "board.existing=remove"}).code, 0);
  EXPECT_THAT(folder_.read("a.ses"),
              testing::AllOf(HasSubstr("50000 -30010) (type protect)"), Not(HasSubstr("10000 -10000"))));
}

TEST_F(SpecctraCommand, PutsNoTrackOnAPowerLayerUnlessItIsNamed) {
  const std::string design =
      replaced(Sample{.structure = "(wire_keepout (rect F.Cu 9000 0 11000 -10000))"}.text(),
               "B.Cu (type signal)", "B.Cu (type power)");
  EXPECT_THAT(route(design).out, HasSubstr("layers=F.Cu,B.Cu"));
  EXPECT_EQ(route(design, {"--layers", "F.Cu,B.Cu"}).code, 0);
}

TEST_F(SpecctraCommand, ANeckTooNarrowForAnyTrackIsProvedAndNamed) {
  const test::CliResult result = route(Sample{.structure = neckOf(500)}.text());
  EXPECT_EQ(result.code, 3);
  EXPECT_THAT(result.out, HasSubstr("a 0.25 mm track needs 0.65 mm and has 0.5 mm"));
}

TEST_F(SpecctraCommand, ANeckTooNarrowForAllItsNetsIsProvedAndStillUsed) {
  const test::CliResult result = route(Sample{.structure = neckOf(800)}.text(), {"--layers", "F.Cu"});
  EXPECT_EQ(result.code, 3);
  EXPECT_THAT(result.out, testing::AllOf(HasSubstr("These 2 nets must pass"), HasSubstr("where 1 fits"),
                                         HasSubstr("open connections  1")));
}

TEST_F(SpecctraCommand, APadOutsideTheOutlineIsProvedAndNamed) {
  const test::CliResult result = route(replaced(Sample{}.text(), "R2 15000", "R2 25000"));
  EXPECT_EQ(result.code, 3);
  EXPECT_THAT(result.out, HasSubstr("outside the board's outline"));
}

TEST_F(SpecctraCommand, AsFreeroutingItSucceedsWheneverAResultIsWritten) {
  EXPECT_EQ(
      asFreerouting(Sample{.structure = neckOf(100)}.text(), {"-mp", "3", "-mt", "0", "--gui.enabled=false"})
          .code,
      0);
  EXPECT_EQ(check().code, 1);
  const test::CliResult refused = asFreerouting("\xD0\xCF\x11\xE0 schematic");
  EXPECT_EQ(refused.code, 2);
  EXPECT_THAT(refused.err, HasSubstr("OrCAD"));
}

TEST_F(SpecctraCommand, AsFreeroutingItMayWriteOverItsInputAndKeepsIt) {
  const std::string input = folder_.write("a.dsn", Sample{}.text());
  EXPECT_EQ(test::runCli({"-de", input, "-do", input}).code, 0);
  EXPECT_EQ(folder_.read("a.dsn.bak"), Sample{}.text());
  EXPECT_EQ(test::runCli({"check", input}).code, 0);
}

TEST_F(SpecctraCommand, TracksNarrowAsFarAsFinePitchPadsNeed) {
  const Sample sample{
      .placement = "(component Q (place U1 8000 -8000 front 0) (place U2 13000 -8000 front 0))",
      .library =
          "(image Q (pin thin 1 0 400) (pin thin 2 0 0) (pin thin 3 0 -400))"
          "(padstack thin (shape (rect F.Cu -700 -120 700 120)))",
      .network = "(net C (pins U1-1 U2-1)) (net D (pins U1-2 U2-2)) (net E (pins U1-3 U2-3))"};
  const test::CliResult result = route(sample.text());
  EXPECT_EQ(result.code, 0) << result.out;
  EXPECT_THAT(result.err, HasSubstr("narrow to 0.16 mm"));
  EXPECT_EQ(check().code, 0);
  EXPECT_NE(route(sample.text(), {"--set", "specctra.min_width=0.2"}).code, 0);
}

TEST_F(SpecctraCommand, AFixedConnectionIsNotRouted) {
  for (const std::string fixed : {"(fromto R1-1 R2-2 (type fix))", "(type fix)"}) {
    const test::CliResult result = route(replaced(Sample{}.text(), "R2-2)", "R2-2) " + fixed));
    EXPECT_EQ(result.code, 0);
    EXPECT_THAT(result.err, HasSubstr("'fix' are not routed, and count as made: A"));
    EXPECT_THAT(folder_.read("a.ses"), testing::AllOf(HasSubstr("(net \"B (2)\""), Not(HasSubstr("(net A"))));
    EXPECT_EQ(check().code, 0);
  }
}

TEST_F(SpecctraCommand, TheRestOfANetWithAFixedConnectionIsRouted) {
  const Sample sample{.placement = "(component R (place R3 17000 -5000 front 0))"};
  EXPECT_EQ(route(replaced(sample.text(), "R2-2)", "R2-2 R3-2) (fromto R1-1 R2-2 (type fix))")).code, 0);
  EXPECT_THAT(folder_.read("a.ses"),
              testing::AllOf(HasSubstr("170000 -60000"), Not(HasSubstr(" 50000 -40000"))));
}

TEST_F(SpecctraCommand, Latin1NamesStayApartAndKeepTheirBytes) {
  const std::string design =
      replaced(replaced(Sample{}.text(), "net A", "net T\xfcr"), "\"B (2)\"", "T\xf6r");
  EXPECT_EQ(route(design).code, 0);
  EXPECT_THAT(folder_.read("a.ses"), testing::AllOf(HasSubstr("T\xfcr"), HasSubstr("T\xf6r")));
  EXPECT_EQ(check().code, 0);
  route(design, {"--nets", "T\u00fcr"});
  EXPECT_THAT(folder_.read("a.ses"), testing::AllOf(HasSubstr("T\xfcr"), Not(HasSubstr("T\xf6r"))));
  test::runCli({"check", folder_.path("a.dsn"), "--summary", folder_.path("s.json")});
  EXPECT_THAT(folder_.read("s.json"), testing::AllOf(HasSubstr("\"T\u00fcr\""), HasSubstr("\"T\u00f6r\"")));
}

TEST_F(SpecctraCommand, OtherNetsPloughThroughAPourWhichStaysInTheDesign) {
  const std::string pour = "(wire (polygon F.Cu 0 0 0 20000 0 20000 -10000 0 -10000 (wireplow on)) (net A))";
  const std::string design = Sample{.wiring = pour}.text();
  EXPECT_EQ(route(design).code, 0);
  EXPECT_THAT(folder_.read("a.ses"), Not(HasSubstr("polygon")));
  EXPECT_EQ(test::runCli({"route", folder_.path("a.dsn"), "-o", folder_.path("b.dsn")}).code, 0);
  EXPECT_THAT(folder_.read("b.dsn"), HasSubstr(pour));
  EXPECT_NE(route(replaced(design, "wireplow on", "wireplow off")).code, 0);
}

TEST_F(SpecctraCommand, AnUnplacedPartIsNamedAndFailsOnlyAStrictRun) {
  const std::string design =
      replaced(Sample{.placement = "(component R (place R3) (place R4))"}.text(), "R2-2", "R2-2 R3-1");
  const test::CliResult result = route(design);
  EXPECT_EQ(result.code, 0);
  EXPECT_THAT(result.err, testing::AllOf(HasSubstr("routed to them: R3, R4"), Not(HasSubstr("no part has"))));
  EXPECT_EQ(route(design, {"--strict"}).code, 1);
  EXPECT_EQ(route(Sample{}.text(), {"--strict"}).code, 0);
}

TEST_F(SpecctraCommand, AsFreeroutingItObeysARulesFileAndLeavesIgnoredClassesAlone) {
  const std::string rules = folder_.write("a.rules", "(rules PCB a (rule (width 333)))");
  EXPECT_EQ(asFreerouting(Sample{.network = "(class quiet A)"}.text(), {"-dr", rules, "-inc", "quiet"}).code,
            0);
  EXPECT_THAT(folder_.read("a.ses"), testing::AllOf(HasSubstr(" 3330 "), Not(HasSubstr("(net A"))));
}

}  // namespace
}  // namespace tollway::cli
