#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/files.hpp"

namespace tollway::test {
namespace {

class RouteCommand : public testing::Test {
 protected:
  static std::string chipText(int capacity) {
    return "grid 3 1\nvertical capacity 1\nhorizontal capacity " + std::to_string(capacity) +
           "\nnum net 2\na 0 2\n0 0\n2 0\nb 1 2\n0 0\n1 0\n";
  }
  nlohmann::json summary() const { return nlohmann::json::parse(folder.read("s.json")); }
  bool exists(const std::string& name) const { return std::filesystem::exists(folder.path(name)); }
  static void expectRefusal(const std::vector<std::string>& words, const std::string& cause) {
    const CliResult run = runCli(words);
    EXPECT_EQ(run.code, 2);
    EXPECT_THAT(run.err, testing::HasSubstr(cause));
  }

  TempFolder folder;
  std::string chip = folder.write("r\u00e9seau 1.txt", chipText(2));
};

TEST_F(RouteCommand, WritesAResultThatCheckAccepts) {
  const CliResult run = runCli({"route", chip, "--summary", folder.path("s.json")});
  EXPECT_EQ(run.code, 0);
  EXPECT_THAT(run.out, testing::HasSubstr("wirelength    3\n"));
  EXPECT_EQ(folder.read("r\u00e9seau 1.routed.sol"),
            "a 0 1\n(0,0,1)-(2,0,1)\n!\nb 1 1\n(0,0,1)-(1,0,1)\n!\n");
  EXPECT_EQ(summary()["cost"], 3);
  EXPECT_TRUE(summary()["lower_bound"].is_null());
  EXPECT_EQ(runCli({"check", chip, folder.path("r\u00e9seau 1.routed.sol")}).code, 0);
  EXPECT_EQ(runCli({"check", chip, folder.write("half.sol", "a 0\n(0,0,1)-(2,0,1)\n!\n")}).code, 1);
}

TEST_F(RouteCommand, AnUnroutableProblemGetsItsBestResultAndItsCut) {
  const CliResult run =
      runCli({"route", folder.write("tight.txt", chipText(1)), "--summary", folder.path("s.json")});
  EXPECT_EQ(run.code, 3);
  EXPECT_THAT(run.out, testing::HasSubstr("has capacity 1, and the nets that must cross it need 2"));
  EXPECT_EQ(summary()["cut"]["nets"], nlohmann::json::array({"a", "b"}));
  EXPECT_TRUE(exists("tight.routed.sol"));
}

TEST_F(RouteCommand, NothingIsWrittenOverUnasked) {
  folder.write("r\u00e9seau 1.routed.sol", "mine");
  expectRefusal({"route", chip}, "already exists");
  std::filesystem::create_symlink(chip, folder.path("link"));
  expectRefusal({"route", chip, "-o", folder.path("link")}, "is an input");
  expectRefusal({"route", chip, "-o", folder.path("a"), "--summary", chip}, "is an input");
  expectRefusal({"route", chip, "-o", folder.path("a"), "--report", folder.path("./a")},
                "two different outputs");
  expectRefusal({"route", chip, "-o", folder.path("a"), "--report", folder.path("absent/r.html")},
                "cannot write");
  EXPECT_FALSE(exists("a"));
  EXPECT_EQ(readFile(chip), chipText(2));
  EXPECT_EQ(folder.read("r\u00e9seau 1.routed.sol"), "mine");
  EXPECT_EQ(runCli({"route", chip, "--force"}).code, 0);
}

TEST_F(RouteCommand, OnlyTheNewResultMayReplaceTheKeptOne) {
  const std::string kept = folder.path("kept.sol");
  ASSERT_EQ(runCli({"route", chip, "-o", kept}).code, 0);
  expectRefusal({"route", chip, "--keep", kept, "-o", folder.path("a"), "--summary", kept}, "is an input");
  EXPECT_EQ(runCli({"route", chip, "--keep", kept, "-o", kept}).code, 0);
}

TEST_F(RouteCommand, AFlagBeatsSetWhichBeatsTheFile) {
  const std::string run = folder.write("run.json", R"({"tollway": 1, "kind": "run",  // paths start from here
    "input": "r\u00e9seau 1.txt", "output": "out.sol", "Summary": "s.json",
    "seed": 2, "effort": "FAST", "method": "minimax", "price": {"sweeps": 3}})");
  ASSERT_EQ(runCli({"route", run, "--seed", "4", "--set", "seed=3", "--set", "method=lagrangian"}).code, 0);
  const nlohmann::json settings = summary()["settings"];
  EXPECT_EQ(settings["seed"], 4);
  EXPECT_EQ(settings["method"], "lagrangian");
  EXPECT_EQ(settings["effort"], "fast");
  EXPECT_EQ(settings["price.sweeps"], 3);
  EXPECT_EQ(runCli({"check", run}).code, 0);
}

TEST_F(RouteCommand, AListIgnoresSpacesAndEmptyItemsAndGrowsWhenRepeated) {
  ASSERT_EQ(
      runCli({"route", chip, "--nets", " a ,, x y,", "--nets", "b", "--summary", folder.path("s.json")}).code,
      0);
  EXPECT_EQ(summary()["settings"]["nets"], nlohmann::json::array({"a", "x y", "b"}));
}

TEST_F(RouteCommand, ASlipSuggestsWhatWasMeant) {
  expectRefusal({"route", chip, "--efort", "fast"}, "unknown flag '--efort'; did you mean '--effort'?");
  expectRefusal({"route", chip, "--effort", "fsat"}, "--effort: unknown value 'fsat'; did you mean 'fast'?");
  expectRefusal({"route", chip, "--set", "price.sweep=1"}, "did you mean 'price.sweeps'?");
  expectRefusal({"route", chip, "--via-cost", "1,5"}, "a comma could mark decimals");
  expectRefusal({"rout", chip}, "did you mean 'route'?");
  expectRefusal({"route", folder.write("run.json", "{\"tollway\": 1, \"kind\": \"run\",\n\"imput\": \"a\"}")},
                "run.json:2: imput: unknown key 'imput'; did you mean 'input'?");
  expectRefusal({"route", folder.write("notes.txt", "\nhello")}, "notes.txt:2: not a routing problem");
}

TEST_F(RouteCommand, ATimeLimitStillGivesEveryNetARoute) {
  const CliResult run =
      runCli({"route", projectFile("configs/chips/two_macros.gr"), "-o", folder.path("a.sol"), "--time-limit",
              "0", "--summary", folder.path("s.json")});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(run.err, testing::HasSubstr("time limit"));
  EXPECT_EQ(summary()["unrouted"], 0);
  EXPECT_GT(summary()["total_overflow"], 0);
}

}  // namespace
}  // namespace tollway::test
