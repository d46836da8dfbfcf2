#include <gmock/gmock.h>

#include "tests/support/placed.hpp"

namespace tollway::test {
namespace {

using testing::HasSubstr;

TEST(PlacedFormat, WritesGuidesAndCongestionAndChecksThem) {
  const TempFolder folder;
  const std::string lef = folder.write("cells.lef", exampleLef()),
                    def = folder.write("in.def", defWith(netsAcross(1)));
  ASSERT_EQ(runCli({"route", def, "--lef", lef, "--congestion", folder.path("edges.csv")}).code, 0);
  EXPECT_THAT(folder.read("in.routed.guide"), testing::StartsWith("n0\n(\n0 12000 30000 15000 m3\n"));
  EXPECT_THAT(folder.read("edges.csv"), HasSubstr("m3,horizontal,4,4,12,12,18,15,15,1,0"));
  EXPECT_EQ(runCli({"check", def, folder.path("in.routed.guide"), "--lef", lef}).code, 0);
  EXPECT_EQ(
      runCli({"check", def, folder.write("short.guide", "n0\n(\n0 12000 9000 15000 m3\n)\n"), "--lef", lef})
          .code,
      1);
  EXPECT_THAT(runCli({"route", def, "--force"}).err, HasSubstr("give each LEF file with --lef"));
  EXPECT_THAT(runCli({"route", lef}).err, HasSubstr("this is a LEF file"));
  EXPECT_EQ(runCli({"route", def, "--lef", lef, "-o", lef}).code, 2);
}

TEST(PlacedFormat, AnUnroutablePlacementGetsExitCode3AndMarkers) {
  const TempFolder folder;
  const std::string lef = folder.write("cells.lef", exampleLef());
  const std::string def = folder.write(
      "in.def", defWith("BLOCKAGES 1 ; - LAYER m3 RECT ( 12000 450 ) ( 18000 30000 ) ; END BLOCKAGES\n" +
                        netsAcross(3)));
  const CliResult result = runCli({"route", def, "--lef", lef, "--set", "placed.signal_layers=m2-m4",
                                   "--congestion", folder.path("hot.rpt")});
  EXPECT_EQ(result.code, 3);
  EXPECT_THAT(result.out + result.err, HasSubstr("counted in free tracks"));
  EXPECT_THAT(folder.read("hot.rpt"), HasSubstr("violation type: Horizontal congestion\n\tsrcs: net:n"));
}

TEST(ChipMemory, AVastGridWithFewNetsIsRefusedWithWhatItWouldNeed) {
  const TempFolder folder;
  const std::string chip = folder.write(
      "vast.gr",
      "grid 10000 10000\nvertical capacity 2\nhorizontal capacity 2\nnum net 1\na 0 2\n0 0\n9999 9999\n");
  const CliResult result = runCli({"route", chip});
  EXPECT_EQ(result.code, 2);
  EXPECT_THAT(result.err, testing::ContainsRegex("10000 x 10000 x 1 tiles would need about [0-9.]+ GiB"));
}

}  // namespace
}  // namespace tollway::test
