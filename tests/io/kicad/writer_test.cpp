#include <gmock/gmock.h>

#include "engine/board/rules/pour.hpp"
#include "tests/io/kicad/boards.hpp"

namespace tollway::io::kicad {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr const char* oldTrack =
    "(segment   (start 1.0 1) (end 2 1) (width 0.2) (layer F.Cu) (net 2) (unknown  thing))";

pcb::Wiring withNewWiring(pcb::Wiring wiring) {
  wiring.tracks.push_back({mm(-0.5, 3), mm(4.000001, 3), 250'000, 1, 0});
  wiring.vias.push_back({mm(4, 3), {600'000, 300'000, 0, 1}, 0});
  return wiring;
}

TEST(KicadWriter, OnlyInsertsIntoTheInput) {
  const BoardFile file = parsed(boardWith(oldTrack));
  const std::string& before = file.source.text;
  EXPECT_EQ(boardText(file, file.board.wiring), before);
  const std::string after = boardText(file, withNewWiring(file.board.wiring));
  EXPECT_TRUE(after.starts_with(before.substr(0, file.wiringPlace)));
  EXPECT_TRUE(after.ends_with(before.substr(file.wiringPlace)));
  EXPECT_EQ(parsed(after).board.wiring.tracks.at(1).b, mm(4.000001, 3));
  EXPECT_EQ(after, boardText(file, withNewWiring(file.board.wiring)));
}

TEST(KicadWriter, TakesOutWiringThatWent) {
  EXPECT_THAT(boardText(parsed(boardWith(oldTrack)), {}), Not(HasSubstr("segment")));
}

TEST(KicadWriter, WritesInTheInputsOwnStyle) {
  const auto written = [](const std::string& version, const std::string& rest) {
    return boardText(
        parsed("(kicad_pcb (version " + version + ") (layers (0 F.Cu signal) (31 B.Cu signal))" + rest + ")"),
        withNewWiring({}));
  };
  EXPECT_THAT(written("4", "\r\n(net 7 A)"),
              HasSubstr("\r\n  (segment (start -0.5 3) (end 4.000001 3) (width 0.25) (layer B.Cu) (net 7))"));
  EXPECT_THAT(written("20211014", "(net 7 A)"), HasSubstr("(layers \"F.Cu\" \"B.Cu\") (net 7) (tstamp "));
  EXPECT_THAT(written("20260206", R"((footprint x (pad 1 smd rect (size 1 1) (layers F.Cu) (net "a\"b"))))"),
              HasSubstr("\n\t\t(net \"a\\\"b\")\n\t\t(uuid \""));
}

TEST(KicadWriter, ViasKeepTheirKindAndSpan) {
  const pcb::Wiring wiring{{},
                           {{mm(1, 1), {500'000, 200'000, 1, 2, pcb::ViaKind::blindOrBuried}, 0},
                            {mm(2, 1), {300'000, 100'000, 2, 3, pcb::ViaKind::micro}, 1}}};
  const std::vector<pcb::Via> read = parsed(boardText(parsed(boardWith("")), wiring)).board.wiring.vias;
  ASSERT_EQ(read.size(), 2U);
  EXPECT_EQ(identity(read[0]), identity(wiring.vias[0]));
  EXPECT_EQ(identity(read[1]), identity(wiring.vias[1]));
}

TEST(KicadWriter, ReplacesStaleFills) {
  const BoardFile file =
      parsed(boardWith(R"((footprint x (at 5 5) (pad 1 smd rect (size 1 1) (layers F.Cu) (net 1 GND)))
      (zone (net 1) (layer F.Cu) (min_thickness 0.2) (fill (thermal_gap 0.3))
        (polygon (pts (xy 0 0) (xy 9 0) (xy 9 9) (xy 0 9))) (filled_polygon (layer F.Cu) (pts (xy 77 77)))))"));
  EXPECT_THAT(boardText(file, {}), Not(HasSubstr("filled_polygon")));
  const std::string filled = boardText(file, {.fills = pcb::fillZones(pcb::Rules(file.board), {})});
  EXPECT_THAT(filled, HasSubstr("(min_thickness 0.2) (filled_areas_thickness no) (fill yes (thermal_gap"));
  EXPECT_THAT(filled, HasSubstr("filled_polygon"));
  EXPECT_THAT(filled, Not(HasSubstr("(xy 77 77)")));
}

TEST(KicadCommands, RouteWritesTheRulesBesideABoardThatCheckAccepts) {
  const test::TempFolder folder;
  const std::string project = test::readFile(test::projectFile("configs/boards/logger.kicad_pro"));
  folder.write("amp.kicad_pro", project);
  const std::string input =
      folder.write("amp.kicad_pcb", test::readFile(test::projectFile("configs/boards/logger.kicad_pcb")));
  EXPECT_EQ(test::runCli({"check", input}).code, 1);
  const test::CliResult routed = test::runCli({"route", input});
  ASSERT_EQ(routed.code, 0) << routed.out << routed.err;
  EXPECT_THAT(routed.out + routed.err, HasSubstr("Refill"));
  EXPECT_EQ(folder.read("amp.routed.kicad_pro"), project);
  EXPECT_EQ(test::runCli({"check", folder.path("amp.routed.kicad_pcb")}).code, 0);
  EXPECT_EQ(test::runCli({"check", input, folder.path("amp.routed.kicad_pcb")}).code, 0);
}

TEST(KicadCommands, EverySampleOfKicad4To10ReadsAndWritesBack) {
  const std::filesystem::path samples = test::sharedData("board/kicad_formats");
  if (!std::filesystem::exists(samples)) GTEST_SKIP() << samples << " is absent";
  for (const auto& entry : std::filesystem::recursive_directory_iterator(samples)) {
    if (entry.path().extension() != ".kicad_pcb") continue;
    const RuleFiles rules = loadRuleFiles(entry.path());
    const BoardFile file = readBoard(loadSource(entry.path()), rules);
    const pcb::Wiring wiring = withNewWiring(file.board.wiring);
    const BoardFile again = readBoard(test::sourceOf(boardText(file, wiring)), rules);
    EXPECT_EQ(again.board.pads.size(), file.board.pads.size()) << entry.path();
    EXPECT_EQ(identity(again.board.wiring.tracks.back()), identity(wiring.tracks.back())) << entry.path();
  }
}

}  // namespace
}  // namespace tollway::io::kicad
