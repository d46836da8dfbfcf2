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
  ASSERT_EQ(route(Sample{}.text(), {"--exclude", "A"}).code, 1);
  EXPECT_EQ(test::runCli(
                {"check", folder_.path("a.dsn"), folder_.path("a.ses"), "--report", folder_.path("a.html")})
                .code,
            1);
  EXPECT_THAT(folder_.read("a.html"),
              testing::AllOf(HasSubstr(R"("markerCount":1,)"), HasSubstr(R"("title":"A: )")));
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
  EXPECT_THAT(route(design).out, HasSubstr("tracks on B.Cu"));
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
                                         HasSubstr("unrouted      1")));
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

TEST_F(SpecctraCommand, AsFreeroutingItObeysARulesFileAndLeavesIgnoredClassesAlone) {
  const std::string rules = folder_.write("a.rules", "(rules PCB a (rule (width 333)))");
  EXPECT_EQ(asFreerouting(Sample{.network = "(class quiet A)"}.text(), {"-dr", rules, "-inc", "quiet"}).code,
            0);
  EXPECT_THAT(folder_.read("a.ses"), testing::AllOf(HasSubstr(" 3330 "), Not(HasSubstr("(net A"))));
}

}  // namespace
}  // namespace tollway::cli
