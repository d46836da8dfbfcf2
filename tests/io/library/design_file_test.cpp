// The library reads, writes and guards files as the program does.
#include <gmock/gmock.h>

#include <tollway.hpp>

#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

struct FormatCase {
  std::string input, extension, kind, lef = {};
};

TEST(DesignFile, WritesTheProgramsBytesInEveryFormatAndReadsThemBack) {
  for (const FormatCase& format : std::vector<FormatCase>{
           {"tests/embed/two_pads.kicad_pcb", ".kicad_pcb", "board"},
           {"tools/fuzz/seeds/board.dsn", ".ses", "board"},
           {"tools/fuzz/seeds/chip.gr", ".sol", "chip"},
           {"configs/chips/controller.def", ".guide", "placed chip", "configs/chips/cells.lef"},
           {"tests/released/graph.json", ".json", "graph"},
           {"tools/fuzz/seeds/packing", ".sol", "graph"},
           {"tests/released/switchbox.json", ".json", "switchbox"},
           {"tests/released/layout.json", ".json", "layout"}}) {
    SCOPED_TRACE(format.input);
    const TempFolder theirs, ours;
    const std::string input = projectFile(format.input).string(), name = "out" + format.extension;
    Settings settings{.effort = "fast", .threads = 1};
    std::vector<std::string> words{"route",    input,  "-o",        theirs.path(name),
                                   "--effort", "fast", "--threads", "1"};
    if (!format.lef.empty()) {
      settings.lef = {projectFile(format.lef).string()};
      words.insert(words.end(), {"--lef", settings.lef[0]});
    }
    const CliResult program = runCli(words);
    ASSERT_LT(program.code, 2) << program.err;

    DesignFile file(input, settings);
    EXPECT_EQ(file.kind(), format.kind);
    const Outcome routed = file.route();
    EXPECT_EQ(routed.legal(), program.code == 0);
    file.save(ours.path(name));
    EXPECT_EQ(ours.read(name), theirs.read(name));

    DesignFile again(input, settings);
    again.load(ours.path(name));
    EXPECT_NEAR(again.check().wirelength, routed.wirelength, 0.01);
    EXPECT_GT(routed.wirelength, 0);
  }
}

TEST(DesignFile, GivesABoardAsPlainDataAndTakesWiringBack) {
  const TempFolder folder;
  DesignFile file(projectFile("tests/embed/two_pads.kicad_pcb"));
  const auto& board = file.design<pcb::Board>();
  const auto [routed, outcome] = run(board, {.effort = "fast", .threads = 1});
  const Outcome checked = check(board, routed.wiring, {});
  EXPECT_EQ(checked.unrouted, outcome.unrouted);
  EXPECT_GT(check(board, {}, {}).unrouted, checked.unrouted);

  file.setWiring(routed.wiring);
  file.save(folder.path("b.kicad_pcb"));
  EXPECT_EQ(DesignFile(folder.path("b.kicad_pcb")).wiring<pcb::Wiring>().tracks.size(),
            routed.wiring.tracks.size());

  pcb::Wiring stray = routed.wiring;
  stray.tracks.at(0).source = 1'000'000;
  EXPECT_THAT(refusalOf([&] { file.setWiring(stray); }), testing::HasSubstr("`source`"));
  stray.tracks.at(0).layer = 31;
  EXPECT_THAT(refusalOf([&] { check(board, stray, {}); }), testing::HasSubstr("does not have"));
}

TEST(DesignFile, RefusesDataOfAnotherKindAndWiringThatIsNotThere) {
  const TempFolder folder;
  DesignFile file(projectFile("tests/released/graph.json"));
  using testing::HasSubstr;
  EXPECT_THAT(refusalOf([&] { file.design<Chip>(); }), HasSubstr("holds a graph"));
  EXPECT_THAT(refusalOf([&] { file.setWiring(ChipWiring()); }), HasSubstr("the wiring is a chip's"));
  EXPECT_THAT(refusalOf([&] { file.save(folder.path("out.json")); }), HasSubstr("has no wiring yet"));
  EXPECT_THAT(refusalOf([&] { file.check(); }), HasSubstr("has no wiring yet"));
  EXPECT_THROW(file.setWiring(GraphWiring()), Error);
}

TEST(DesignFile, WritesOverItsInputOnlyIfForcedAndThenKeepsABackup) {
  const TempFolder folder;
  const std::string text = readFile(projectFile("tests/released/graph.json"));
  const std::string input = folder.write("g.json", text);
  DesignFile file(input);
  file.route();
  using testing::HasSubstr;
  EXPECT_THAT(refusalOf([&] { file.save(input); }), HasSubstr("is an input"));
  EXPECT_THAT(refusalOf([&] { file.save(folder.path("g.kicad_pcb"), true); }),
              HasSubstr("cannot be written as"));
  EXPECT_EQ(folder.read("g.json"), text);
  EXPECT_THAT(file.save(input, true), testing::ElementsAre(HasSubstr("g.json.bak")));
  EXPECT_EQ(folder.read("g.json.bak"), text);
}

TEST(DesignFile, DoesWhatARunFileSays) {
  const TempFolder folder;
  save(Graph{.nodes = {{"a"}, {"b"}}, .edges = {{0, 1, 3}}, .nets = {{"n", {0, 1}}}}, folder.path("g.json"));
  DesignFile file(folder.write("run.json", R"({"tollway": 1, "kind": "run", "input": "g.json",
                                              "output": "out.json", "certificate": "proof.json", "seed": 7})"),
                  {.effort = "fast", .seed = 2});
  EXPECT_EQ(file.settings().seed, 7);
  EXPECT_EQ(file.settings().effort, "fast");
  EXPECT_EQ(file.route().cost, 3);
  EXPECT_EQ(DesignFile(folder.path("run.json")).check().lowerBound, 3);
}

}  // namespace
}  // namespace tollway::test
