// What is ambiguous, ambiguous or in the way is never passed over in silence.
#include <gmock/gmock.h>

#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class AmbiguousInput : public testing::Test {
 protected:
  AmbiguousInput() { folder.write("b.kicad_pro", "{}"); }

  CliResult route(const std::string& input, const std::string& output) const {
    return runCli({"route", folder.path(input), "-o", folder.path(output), "--threads", "1"});
  }
  /// What `check` says on standard error of the board with one change.
  std::string ofBoard(const std::string& from, const std::string& to) const {
    return runCli({"check", folder.write("b.kicad_pcb", replaced(board, from, to))}).err;
  }
  std::string ofDesign(const std::string& from, const std::string& to) const {
    return runCli({"check", folder.write("b.dsn", replaced(design, from, to))}).err;
  }
  void writePacking() const {
    folder.write("arcs.dat", "1 2 1\n2 1 1\n");
    folder.write("terms.dat", "1 1\n2 1\n");
  }

  TempFolder folder;
  std::string board = R"((kicad_pcb (version 20241229) (layers (0 "F.Cu" signal) (2 "B.Cu" signal))
(net 0 "") (net 1 "A") (net 2 "B") (gr_rect (start 0 0) (end 8 4) (layer "Edge.Cuts"))
(footprint "x" (at 2 2) (pad "1" smd rect (at 0 0) (size 1 1) (layers "F.Cu") (net 1 "A"))
(pad "2" smd rect (at 4 0) (size 1 1) (layers "F.Cu") (net 1 "A"))))
)";
  std::string boardPath = folder.write("b.kicad_pcb", board);
  std::string design = readFile(projectFile("tools/fuzz/seeds/board.dsn"));
  std::string chip = "grid 14 13\nvertical capacity 2\nhorizontal capacity 2\nnum net 1\na 0 2\n0 1\n12 1";
};

TEST_F(AmbiguousInput, OtherRulesBesideAResultAreKeptUnderABackupName) {
  folder.write("o.kicad_pro", "mine");
  folder.write("o.kicad_dru", "stale");
  const CliResult first = route("b.kicad_pcb", "o.kicad_pcb");
  EXPECT_EQ(first.code, 0);
  EXPECT_THAT(first.out, HasSubstr("o.kicad_pro"));
  EXPECT_THAT(first.err, HasSubstr("o.kicad_pro.bak"));
  EXPECT_EQ(folder.read("o.kicad_dru.bak"), "stale");
  EXPECT_FALSE(std::filesystem::exists(folder.path("o.kicad_dru")));
  EXPECT_EQ(route("b.kicad_pcb", "o.kicad_pcb").err, "");

  folder.write("b.kicad_pro", "{ }");
  EXPECT_EQ(route("b.kicad_pcb", "o.kicad_pcb").code, 0);
  EXPECT_EQ(folder.read("o.kicad_pro"), "{ }");
  EXPECT_EQ(folder.read("o.kicad_pro.bak"), "mine");
  EXPECT_EQ(folder.read("o.kicad_pro.bak2"), "{}");
}

TEST_F(AmbiguousInput, ACopyOfTheRulesNeverReplacesAnInput) {
  std::filesystem::create_symlink(boardPath, folder.path("o.kicad_pro"));
  EXPECT_THAT(runCli({"route", boardPath, "-o", folder.path("o.kicad_pcb"), "--force"}).err,
              HasSubstr("is an input"));
  EXPECT_EQ(runCli({"route", boardPath, "-o", boardPath, "--force"}).code, 0);
  EXPECT_EQ(folder.read("b.kicad_pro"), "{}");
}

TEST_F(AmbiguousInput, AnotherFormatsExtensionGetsAWarning) {
  EXPECT_THAT(route("b.kicad_pcb", "o.ses").err, HasSubstr("give it a name that ends in .kicad_pcb"));
  EXPECT_EQ(route("b.kicad_pcb", "o.out").err, "");
}

TEST_F(AmbiguousInput, TwoNetsOfOneNameAreRefused) {
  EXPECT_THAT(ofBoard("2 \"B\"", "2 \"A\""), HasSubstr("b.kicad_pcb:2: (net ...) gives net 2 the name 'A'"));
  EXPECT_THAT(ofBoard("1 \"A\"))", "1 \"B\"))"), HasSubstr("b.kicad_pcb:3: (net ...) gives the name 'B'"));
  EXPECT_EQ(ofBoard("(net 2", "(net 1 \"A\") (net 2"), "");
  EXPECT_THAT(ofDesign("(net \"B (2)\"", "(net A"),
              HasSubstr("the net 'A' has other pins here than on line 12"));
}

TEST_F(AmbiguousInput, ALayerIsKnownInAnyLetterCaseAndOneThatTheBoardLacksIsNamed) {
  EXPECT_EQ(ofBoard("(layers \"F.Cu\")", "(layers \"f.cu\")"), "");
  EXPECT_THAT(runCli({"check", boardPath}).out, HasSubstr("open connections  1"));
  EXPECT_EQ(ofBoard("Edge.Cuts", "EDGE.CUTS"), "");
  EXPECT_THAT(ofBoard("(layers \"F.Cu\")", "(layers \"In3.Cu\")"),
              HasSubstr("b.kicad_pcb:3: (pad ...) is on 'In3.Cu'"));
}

TEST_F(AmbiguousInput, AKeyMayBeRepeatedOnlyWithTheSameValue) {
  EXPECT_THAT(ofBoard("(at 2 2)", "(at 2 2) (at 3 2)"), HasSubstr("b.kicad_pcb:3: (at ...) is given twice"));
  EXPECT_EQ(ofBoard("(at 2 2)", "(at 2 2) (AT 2.0 2)"), "");
  folder.write("b.kicad_pro",
               R"({"net_settings": {"classes": [{"name": "P", "clearance": 1}, {"name": "P"}]}})");
  EXPECT_THAT(ofBoard("", ""), HasSubstr("'P' is defined twice"));

  EXPECT_THAT(ofDesign("(unit um)", "(unit um) (unit mil)"), HasSubstr("gives 'unit' twice"));
  EXPECT_THAT(ofDesign("(width 250)", "(width 250) (width 900)"), HasSubstr("gives 'width' twice"));
  EXPECT_THAT(ofDesign("(width 250)", "(width 250) (width 250.0)"), Not(HasSubstr("twice")));
  EXPECT_THAT(ofDesign("(padstack square", "(padstack square (shape (circle F.Cu 900))) (padstack square"),
              HasSubstr("warning: b.dsn:10: the padstack 'square' is defined differently"));
  const std::string session =
      folder.write("b.ses", "(session b (routes (resolution um 10) (resolution mil 10)))");
  EXPECT_THAT(runCli({"check", folder.path("b.dsn"), session}).err, HasSubstr("gives 'resolution' twice"));

  writePacking();
  folder.write("param.dat", "nets 5\nnodes 2\nnets 1\n");
  EXPECT_THAT(route("", "o.sol").err, HasSubstr("param.dat:3: the number of nets is 1 here and 5 before"));
}

TEST_F(AmbiguousInput, ADecimalCommaIsNamedAsTheCause) {
  writePacking();
  EXPECT_THAT(runCli({"check", folder.path(), folder.write("o.sol", "# Cost: 7,5\n1 2 1\n")}).err,
              HasSubstr("o.sol:1: expected a cost, found '7,5': a comma"));
}

TEST_F(AmbiguousInput, AWrongSegmentCountGetsAWarning) {
  const CliResult run = runCli(
      {"check", folder.write("c.txt", chip + "\n"), folder.write("o.sol", "a 0 9\n(0,1,1)-(12,1,1)\n!\n")});
  EXPECT_EQ(run.code, 0);
  EXPECT_THAT(run.err, HasSubstr("o.sol:1: the net 'a' announces 9 segments and lists 1"));
}

TEST_F(AmbiguousInput, ALastNumberThatCouldGoOnGetsAWarning) {
  folder.write("c.txt", chip);
  EXPECT_THAT(route("c.txt", "o.sol").err, HasSubstr("c.txt:7: the file ends in the pin's y"));
  folder.write("c.txt", replaced(chip, "12 1", "12 2"));
  EXPECT_EQ(route("c.txt", "o.sol").err, "");

  writePacking();
  folder.write("terms.dat", "1 1\n2 1");
  EXPECT_THAT(route("", "o.sol").err, HasSubstr("terms.dat:2: the file ends in a net's number"));
  folder.write("param.dat", "nodes 2\nnets 1");
  EXPECT_EQ(route("", "o.sol").err, "");
}

TEST_F(AmbiguousInput, CheckFindsARunFilesDefaultOutputOrSaysThatThereIsNone) {
  const std::string run =
      folder.write("run.json", R"({"tollway": 1, "kind": "run", "input": "b.kicad_pcb"})");
  EXPECT_THAT(runCli({"check", run}).err, HasSubstr("the input's own wiring is judged"));
  ASSERT_EQ(runCli({"route", run}).code, 0);
  EXPECT_EQ(runCli({"check", run}).code, 0);
}

TEST_F(AmbiguousInput, CheckSaysWhichResultsItCannotRead) {
  const std::string layout = projectFile("tests/released/layout.json");
  for (const char* name : {"o.gds", "o.svg"}) {
    ASSERT_EQ(runCli({"route", layout, "-o", folder.path(name)}).code, 0);
    EXPECT_THAT(runCli({"check", layout, folder.path(name)}).err, HasSubstr("writes but does not read"));
  }
}

}  // namespace
}  // namespace tollway::test
