#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/files.hpp"

namespace tollway::test {
namespace {

class UsedSettings : public testing::Test {
 protected:
  /// Returns the summary, and leaves the result in "out".
  nlohmann::json summaryOf(const std::string& example, std::vector<std::string> words = {}) const {
    words.insert(words.begin(), {"route", projectFile("configs/" + example).string(), "-o",
                                 folder.path("out"), "--summary", folder.path("s.json")});
    const CliResult run = runCli(words);
    EXPECT_LE(run.code, 1) << run.err;
    return nlohmann::json::parse(folder.read("s.json"));
  }

  TempFolder folder;
};

TEST_F(UsedSettings, GiveTheSameResultWhenTheyAreAllStated) {
  for (const auto& [example, method] :
       std::vector<std::pair<std::string, std::string>>{{"chips/two_macros.gr", "hybrid"},
                                                        {"graphs/interposer.json", "lagrangian"},
                                                        {"graphs/interposer.json", "minimax"},
                                                        {"graphs/interposer.json", "column-generation"},
                                                        {"switchboxes/junction.json", "hybrid"},
                                                        {"layouts/amplifier.json", "hybrid"},
                                                        {"boards/logger.kicad_pcb", "lagrangian"}}) {
    SCOPED_TRACE(testing::Message() << example << " " << method);
    const nlohmann::json first = summaryOf(example, {"--method", method});
    const std::string result = folder.read("out");
    nlohmann::json run = first["settings"];
    EXPECT_TRUE(run.contains("initial.margin"));
    run.update({{"tollway", 1}, {"kind", "run"}});
    const nlohmann::json again = summaryOf(example, {"--config", folder.write("run.json", run.dump())});
    EXPECT_TRUE(folder.read("out") == result);
    EXPECT_EQ(again["settings"], first["settings"]);
    EXPECT_THAT(again["warnings"].dump(), testing::Not(testing::HasSubstr("no effect")));
  }
}

TEST_F(UsedSettings, LeaveOutAndWarnOfWhatHasNoEffect) {
  const nlohmann::json summary =
      summaryOf("chips/two_macros.gr", {"--effort", "fast", "--set", "board.tidy=false", "--set", "lp.rule=2",
                                        "--set", "pack.kicks=3", "--set", "price.clamp=3"});
  EXPECT_EQ(summary["settings"]["price.sweeps"], 1);
  EXPECT_EQ(summary["settings"]["price.clamp"], 3);
  EXPECT_EQ(summary["warnings"].size(), 3U);
  for (const std::string key : {"board.tidy", "lp.rule", "pack.kicks"}) {
    EXPECT_FALSE(summary["settings"].contains(key)) << key;
    EXPECT_THAT(summary["warnings"].dump(), testing::HasSubstr("'" + key + "' has no effect"));
  }
}

TEST_F(UsedSettings, SwitchTheRefinementOffOnlyByName) {
  const double refined = summaryOf("chips/two_macros.gr")["cost"];
  EXPECT_EQ(summaryOf("chips/two_macros.gr", {"--set", "price.sweeps=6"})["cost"], refined);
  EXPECT_GT(summaryOf("chips/two_macros.gr", {"--set", "refine=false"})["cost"], refined);
}

}  // namespace
}  // namespace tollway::test
