// No command destroys a design, writes under another format's name, or takes another run's outputs.
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <fstream>
#include <set>
#include <thread>

#include "io/text/system_files.hpp"
#include "tests/io/specctra/designs.hpp"

namespace tollway::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Outputs : public testing::Test {
 protected:
  Outputs() { folder.write("b.kicad_pro", "{}"); }

  static std::string boardText(int padDistance) {
    return R"((kicad_pcb (version 20241229) (layers (0 "F.Cu" signal) (2 "B.Cu" signal))
(net 0 "") (net 1 "A") (gr_rect (start 0 0) (end 9 4) (layer "Edge.Cuts"))
(footprint "x" (at 2 2) (pad "1" smd rect (at 0 0) (size 1 1) (layers "F.Cu") (net 1 "A"))
(pad "2" smd rect (at )" +
           std::to_string(padDistance) + R"( 0) (size 1 1) (layers "F.Cu") (net 1 "A")))))";
  }
  CliResult routeTo(const std::string& output, std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"route", board, "-o", folder.path(output), "--threads", "1"});
    return runCli(more);
  }
  std::set<std::string> files() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder.path()))
      names.insert(entry.path().filename());
    return names;
  }
  void expectRefusal(const std::vector<std::string>& words, const std::string& cause) const {
    const std::set<std::string> before = files();
    const CliResult run = runCli(words);
    EXPECT_EQ(run.code, 2) << words.back();
    EXPECT_THAT(run.err, HasSubstr(cause));
    EXPECT_EQ(files(), before);
  }

  TempFolder folder;
  std::string board = folder.write("b.kicad_pcb", boardText(4));
  std::string graphText = readFile(projectFile("tests/released/graph.json"));
  std::string graph = folder.write("g.json", graphText);
};

TEST_F(Outputs, ARunFilesOutputsBelongToItsOwnInput) {
  const std::string run =
      folder.write("run.json", R"({"tollway": 1, "kind": "run", "input": "g.json", "seed": 7,
    "output": "o.json", "summary": "s.json", "report": "r.html", "certificate": "c.json", "lp.mps": "m.mps",
    "keep": "k.json", "force": true})");
  const std::string other = folder.write("h.json", graphText);
  const CliResult result = runCli({"route", other, "--config", run, "--summary", folder.path("own.json")});
  EXPECT_EQ(result.code, 0) << result.err;
  EXPECT_THAT(result.err, HasSubstr("is a run of another input"));
  EXPECT_THAT(folder.read("own.json"), HasSubstr(R"("seed": 7)"));
  EXPECT_THAT(files(), ElementsAre("b.kicad_pcb", "b.kicad_pro", "g.json", "h.json", "h.routed.json",
                                   "own.json", "run.json"));
  expectRefusal({"route", other, "--config", run}, "h.routed.json: already exists");
  expectRefusal({"route", run, "--set", "input=" + other}, "h.routed.json: already exists");
  const std::string second = folder.write("run2.json", R"({"tollway": 1, "kind": "run", "input": "h.json"})");
  expectRefusal({"route", second, "--config", run}, "h.routed.json: already exists");

  std::filesystem::rename(folder.path("h.routed.json"), folder.path("k.json"));
  EXPECT_EQ(runCli({"route", folder.path("./g.json"), "--config", run}).code, 0);
  EXPECT_THAT(files(), testing::IsSupersetOf({"o.json", "s.json", "r.html"}));
}

TEST_F(Outputs, SettingsThatNameNoInputMayNameOutputs) {
  const std::string run = folder.write("run.json", R"({"tollway": 1, "kind": "run", "output": "o.json"})");
  EXPECT_EQ(runCli({"route", graph, "--config", run}).code, 0);
  EXPECT_TRUE(files().contains("o.json"));
}

TEST_F(Outputs, AnotherFormatsExtensionIsRefusedEvenWithForce) {
  const std::string schematic = folder.write("b.kicad_sch", "(kicad_sch)");
  std::filesystem::create_symlink(schematic, folder.path("link"));
  for (const char* name :
       {"b.kicad_sch", "B.KICAD_SCH.gz", "b.kicad_pro", "b.ses", "b.json", "b.brd", "link"})
    expectRefusal({"route", board, "--force", "-o", folder.path(name)}, "ends in .kicad_pcb");
  expectRefusal({"route", graph, "-o", folder.path("g.sol")}, "ends in .json");
  for (const char* flag : {"--summary", "--report", "--certificate"})
    expectRefusal({"route", graph, flag, schematic}, "cannot be written as a .kicad_sch file");
  expectRefusal({"route", graph, "--set", "lp.mps=" + schematic}, "ends in .mps");
  expectRefusal({"check", board, "--report", schematic}, "ends in .html");
  expectRefusal({"compare", graph, "--report", schematic}, "ends in .html");
  expectRefusal({"-de", folder.write("a.dsn", io::specctra::Sample{}.text()), "-do", schematic},
                ".ses or .dsn");
  EXPECT_EQ(readFile(schematic), "(kicad_sch)");
  EXPECT_EQ(routeTo("result.v2", {"--summary", folder.path("figures.txt")}).code, 0);
}

TEST_F(Outputs, AnotherProjectsBoardIsKeptWithItsRules) {
  folder.write("o.kicad_pcb", boardText(3));
  folder.write("o.kicad_pro", "theirs");
  EXPECT_THAT(routeTo("o.kicad_pcb").err, HasSubstr("kept as " + folder.path("o.kicad_pcb.bak")));
  EXPECT_EQ(folder.read("o.kicad_pcb.bak"), boardText(3));
  EXPECT_EQ(folder.read("o.kicad_pro.bak"), "theirs");
  EXPECT_THAT(folder.read("o.kicad_pcb"), HasSubstr("(segment"));
}

TEST_F(Outputs, OurOwnResultGetsABackupOnlyOnceItIsEdited) {
  io::setMark(board, "1");
  if (io::markOf(board).empty()) GTEST_SKIP() << "no extended attributes here";
  ASSERT_EQ(routeTo("o.kicad_pcb").code, 0);
  const std::set<std::string> first = files();
  folder.write("b.kicad_pcb", boardText(5));
  EXPECT_EQ(routeTo("o.kicad_pcb").err, "");
  EXPECT_EQ(files(), first);

  const std::string edited = replaced(folder.read("o.kicad_pcb"), "(end 9 4)", "(end 9 5)");
  folder.write("o.kicad_pcb", edited);
  ASSERT_EQ(routeTo("o.kicad_pcb").code, 0);
  EXPECT_EQ(folder.read("o.kicad_pcb.bak"), edited);
}

TEST_F(Outputs, ADesignThatTheResultEqualsNeedsNoBackupAndDoesNotBecomeOurs) {
  ASSERT_EQ(routeTo("o.kicad_pcb").code, 0);
  const std::string routed = folder.read("o.kicad_pcb");
  folder.write("p.kicad_pcb", routed);
  EXPECT_EQ(routeTo("p.kicad_pcb").err, "");
  folder.write("b.kicad_pcb", boardText(5));
  ASSERT_EQ(routeTo("p.kicad_pcb").code, 0);
  EXPECT_EQ(folder.read("p.kicad_pcb.bak"), routed);
}

TEST_F(Outputs, ForceKeepsTheInput) {
  EXPECT_EQ(routeTo("b.kicad_pcb", {"--force"}).code, 0);
  EXPECT_EQ(folder.read("b.kicad_pcb.bak"), boardText(4));
  EXPECT_THAT(files(), ElementsAre("b.kicad_pcb", "b.kicad_pcb.bak", "b.kicad_pro", "g.json"));
}

TEST_F(Outputs, ADesignIsKnownByItsContentUnderEveryCommand) {
  EXPECT_EQ(runCli({"check", board, "--summary", folder.write("a.json", graphText)}).code, 1);
  EXPECT_EQ(runCli({"check", board, "--report", folder.write("plain", boardText(3))}).code, 1);
  EXPECT_EQ(runCli({"compare", graph, "--methods", "hybrid", "-o", folder.write("c.json", graphText)}).code,
            0);
  EXPECT_EQ(runCli({"route", graph, "-o", folder.write("log.txt", "notes")}).code, 0);
  EXPECT_EQ(folder.read("a.json.bak"), graphText);
  EXPECT_EQ(folder.read("plain.bak"), boardText(3));
  EXPECT_EQ(folder.read("c.json.bak"), graphText);
  EXPECT_FALSE(files().contains("log.txt.bak"));
}

TEST_F(Outputs, WhatIsOpenInKicadIsRefusedBeforeRouting) {
  folder.write("~b.kicad_pcb.lck", "{}");
  folder.write("~b.kicad_pro.lck", "{}");
  expectRefusal({"route", board, "--force", "-o", board}, "b.kicad_pcb: is open in KiCad");
  ASSERT_EQ(routeTo("o.kicad_pcb").code, 0);

  // An open project is in the way only if its rules must change.
  folder.write("~o.kicad_pro.lck", "{}");
  EXPECT_EQ(routeTo("o.kicad_pcb").code, 0);
  folder.write("o.kicad_pro", "theirs");
  expectRefusal({"route", board, "-o", folder.path("o.kicad_pcb")}, "o.kicad_pro: is open in KiCad");
}

TEST_F(Outputs, ABoardThatIsOpenedDuringTheRunStaysAndTheResultGoesBesideIt) {
  folder.write("o.kicad_pcb", boardText(3));
  // The earlier result is read after the outputs are checked, so a pipe holds the run there.
  ASSERT_EQ(::mkfifo(folder.path("pipe").c_str(), 0600), 0);
  const std::jthread kicad([&] {
    std::ofstream pipe(folder.path("pipe"));
    folder.write("~o.kicad_pcb.lck", "{}");
    pipe << boardText(4);
  });
  const CliResult result = routeTo("o.kicad_pcb", {"--keep", folder.path("pipe")});
  EXPECT_EQ(result.code, 2);
  EXPECT_THAT(result.err, HasSubstr("The result is in " + folder.path("o.new.kicad_pcb")));
  EXPECT_EQ(folder.read("o.kicad_pcb"), boardText(3));
  EXPECT_FALSE(files().contains("o.kicad_pro"));
  EXPECT_EQ(runCli({"check", folder.path("o.new.kicad_pcb")}).code, 0);
}

TEST_F(Outputs, APathNeedNotBeUtf8) {
  EXPECT_EQ(runCli({"route", graph, "-o", folder.path("T\xfcr.json")}).code, 0);
  EXPECT_TRUE(files().contains("T\xfcr.json"));
}

}  // namespace
}  // namespace tollway::test
