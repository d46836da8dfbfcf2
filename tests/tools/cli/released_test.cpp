#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

/// The files in tests/released are as version 1 of each format stored them. They never change.
namespace tollway::test {
namespace {

std::string released(const std::string& name) { return projectFile("tests/released/" + name); }

TEST(ReleasedFiles, ProblemsAndTheirSolutionsStillCheckInEveryWayOfSavingThem) {
  const TempFolder folder;
  for (const std::string kind : {"graph", "switchbox", "layout"}) {
    const auto problems = savedVariants(readFile(released(kind + ".json")));
    const auto solutions = savedVariants(readFile(released(kind + ".solution.json")));
    EXPECT_EQ(runCli({"check", released(kind + ".json"), released(kind + ".solution.json")}).code, 0) << kind;
    for (std::size_t v = 0; v < problems.size(); ++v) {
      const CliResult run =
          runCli({"check", folder.write("p.json", problems[v]), folder.write("s.json", solutions[v])});
      EXPECT_EQ(run.code, 0) << kind << ", variant " << v << ": " << run.err;
    }
  }
}

TEST(ReleasedFiles, TheRunFileAndItsCertificateStillProveTheOptimum) {
  const CliResult run = runCli({"check", released("run.json")});
  EXPECT_EQ(run.code, 0) << run.err;
  EXPECT_THAT(run.out, testing::HasSubstr("lower bound   6.500\n"));
}

TEST(ReleasedFiles, SummariesAndComparisonsKeepTheirKeys) {
  const TempFolder folder;
  ASSERT_EQ(runCli({"route", released("run.json"), "-o", folder.path("a.json"), "--certificate",
                    folder.path("c.json"), "--summary", folder.path("summary.json")})
                .code,
            0);
  ASSERT_EQ(
      runCli({"compare", released("graph.json"), "--methods", "hybrid", "-o", folder.path("comparison.json")})
          .code,
      0);
  for (const char* name : {"summary.json", "comparison.json"}) {
    const auto now = nlohmann::json::parse(folder.read(name)).flatten();
    const auto then = nlohmann::json::parse(readFile(released(name))).flatten();
    for (const auto& item : then.items()) {
      const bool varies = item.key().starts_with("/counters") || item.key().starts_with("/phase_seconds") ||
                          item.key().starts_with("/hot_spots") ||
                          (item.key().starts_with("/settings") && name == std::string("summary.json"));
      EXPECT_TRUE(varies || now.contains(item.key())) << name << item.key();
    }
  }
}

}  // namespace
}  // namespace tollway::test
