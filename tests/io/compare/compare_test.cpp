#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "io/compare/comparison.hpp"
#include "tests/support/files.hpp"

namespace tollway {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Rings of four edges, each with two nets that cross. One must take a expensive fifth edge, though halves of
/// both would fit without it, so no pass of the proof closes the gap.
nlohmann::json crossedRings(int count) {
  nlohmann::json graph{{"tollway", 1}, {"kind", "graph"}};
  for (int first = 0; first < 4 * count; first += 4) {
    for (int side = 0; side < 4; ++side) {
      graph["nodes"].push_back({{"name", first + side}});
      graph["edges"].push_back({{"from", first + side}, {"to", first + (side + 1) % 4}, {"capacity", 1}});
    }
    graph["edges"].push_back({{"from", first}, {"to", first + 2}, {"length", 10}});
    for (const int pin : {first, first + 1})
      graph["nets"].push_back({{"name", pin}, {"pins", {pin, pin + 2}}});
  }
  return graph;
}

class Compare : public testing::Test {
 protected:
  std::string chip(const std::string& name) const {
    return folder.write(name,
                        "grid 3 2\nvertical capacity 1\nhorizontal capacity 1\nnum net 2\na 0 2\n0 0\n2 0\nb "
                        "1 2\n0 0\n2 0\n");
  }
  nlohmann::json rows(std::vector<std::string> words, int code) const {
    words.insert(words.begin(), "compare");
    words.insert(words.end(), {"-o", folder.path("table.json")});
    const test::CliResult result = test::runCli(words);
    EXPECT_EQ(result.code, code) << result.err;
    return nlohmann::json::parse(folder.read("table.json")).at("rows");
  }

  test::TempFolder folder;
};

TEST_F(Compare, GivesARowForEachInputMethodAndSeed) {
  const auto table = rows(
      {chip("a.txt"), chip("b.txt"), "--methods", "lp-rounding:lp.extra_trees=0,hybrid", "--seeds", "4,5"},
      0);
  ASSERT_EQ(table.size(), 8U);
  EXPECT_EQ(table[1]["method"], "lp-rounding:lp.extra_trees=0");
  EXPECT_EQ(table[1]["seed"], 5);
  EXPECT_EQ(table[1]["status"], "incomplete");
  EXPECT_EQ(table[1]["overflowed_edges"], 2);
  EXPECT_EQ(table[1]["lp_value"], 204);
  EXPECT_EQ(table[1]["lower_bound"], 6);
  EXPECT_TRUE(table[1]["gap"].is_null());
  EXPECT_EQ(table[7]["input"], folder.path("b.txt"));
  EXPECT_EQ(table[7]["status"], "optimal");
  EXPECT_EQ(table[7]["gap"], 0);
}

TEST_F(Compare, BoundIsSharedOnlyBetweenRunsOfTheSameProblem) {
  const auto table = rows({chip("a.txt"), "--methods", "hybrid,hybrid:nets=a"}, 0);
  EXPECT_EQ(table[0]["lower_bound"], 6);
  EXPECT_EQ(table[1]["lower_bound"], 2);
  for (const auto& row : rows({chip("a.txt"), "--methods", "hybrid,column-generation", "--no-bound"}, 0)) {
    EXPECT_TRUE(row["lower_bound"].is_null()) << row["method"];
    EXPECT_EQ(row["cost"], 6);
  }
}

TEST_F(Compare, AChannelsBoundIsSharedOnlyAtItsOwnHeight) {
  const std::string channel = folder.write("channel.json", R"({"tollway": 1, "kind": "switchbox",
      "model": "knock-knee", "columns": 3, "top": [1, 0, 1], "bottom": [2, 0, 2]})");
  const std::string tall = folder.write("tall.json", R"({"tollway": 1, "kind": "solution", "routes": [
      {"net": 1, "segments": [[0, 0, 2, 0]]}, {"net": 2, "segments": [[0, 4, 2, 4]]}]})");
  const auto table = rows({channel, "--methods", "exact,hybrid", "--solution", tall}, 0);
  EXPECT_EQ(table[1]["status"], "optimal");
  EXPECT_EQ(table[2]["cost"], table[1]["cost"]);
  EXPECT_EQ(table[2]["status"], "routed");
  EXPECT_TRUE(table[2]["lower_bound"].is_null());
}

TEST_F(Compare, JudgesOtherRoutersAndSurvivesABrokenFile) {
  ASSERT_EQ(test::runCli({"route", chip("a.txt"), "-o", folder.path("a.sol")}).code, 0);
  folder.write("b.sol", "a 0\n(0,0,1)-(2,");
  const auto table = rows(
      {chip("a.txt"), chip("b.txt"), "--methods", "hybrid", "--solution", "theirs=" + folder.path("{}.sol")},
      1);
  ASSERT_EQ(table.size(), 4U);
  EXPECT_EQ(table[1]["method"], "theirs");
  EXPECT_EQ(table[1]["gap"], 0);
  EXPECT_TRUE(table[1]["seconds"].is_null());
  EXPECT_EQ(table[3]["status"], "failed");
  EXPECT_THAT(table[3]["note"], HasSubstr("b.sol:2"));
}

TEST_F(Compare, OneFailedOrTimedOutMethodLosesNoOther) {
  const auto table =
      rows({chip("a.txt"), "--methods", "minimax:layers=9,lp-penalty:time_limit=0,lagrangian"}, 1);
  EXPECT_EQ(table[0]["status"], "failed");
  EXPECT_THAT(table[1]["note"], HasSubstr("time limit"));
  EXPECT_EQ(table[2]["status"], "optimal");
}

TEST_F(Compare, SaysWhenTheLimitCutOnlyTheProofShort) {
  const std::string graph = folder.write("rings.json", crossedRings(2000).dump());
  const auto table = rows(
      {graph, "--methods", "sequential", "--time-limit", "2", "--threads", "1", "--set", "proof.passes=1000"},
      0);
  EXPECT_THAT(table[0]["note"], testing::StartsWith("routed in time"));
  EXPECT_LT(table[0]["seconds"], 2);
}

TEST_F(Compare, RefusesSlipsBeforeAnyRun) {
  const std::string input = chip("a.txt");
  for (const std::vector<std::string>& extra :
       std::vector<std::vector<std::string>>{{"--methods", "hybrid,lp-roundin"},
                                             {"--methods", "hybrid:fast"},
                                             {"--seeds", "1,x"},
                                             {"-o", folder.path("table.xls")},
                                             {"--report", input},
                                             {"--solution", folder.path("absent")},
                                             {folder.path("absent")}}) {
    std::vector<std::string> words{"compare", input, "-o", folder.path("table.csv")};
    words.insert(words.end(), extra.begin(), extra.end());
    EXPECT_EQ(test::runCli(words).code, 2) << extra.back();
    EXPECT_FALSE(std::filesystem::exists(folder.path("table.csv")));
  }
}

TEST_F(Compare, TakesEachRunFilesOwnMethod) {
  chip("a.txt");
  const auto run = [&](const std::string& method) {
    return folder.write(method + ".json",
                        R"({"tollway": 1, "kind": "run", "input": "a.txt", "method": ")" + method + "\"}");
  };
  const auto table = rows({run("minimax"), run("lagrangian")}, 0);
  ASSERT_EQ(table.size(), 2U);
  EXPECT_EQ(table[0]["method"], "minimax");
  EXPECT_EQ(table[1]["method"], "lagrangian");
  EXPECT_EQ(table[1]["lower_bound"], 6);
}

TEST_F(Compare, KeepsTheCommasOfAMethodsOwnListsAndMaps) {
  const std::vector<std::string> typed{"hybrid:phases=initial,minimax", "lagrangian:nets=a,b:seed=2",
                                       R"(minimax:price.overflow_weights={"a*": 1, "b*": 2})", "sequential"};
  const auto table = rows({chip("a.txt"), "--methods", fmt::to_string(fmt::join(typed, ","))}, 0);
  ASSERT_EQ(table.size(), typed.size());
  for (std::size_t row = 0; row < typed.size(); ++row) EXPECT_EQ(table[row]["method"], typed[row]);
}

TEST_F(Compare, GivesAnIncompleteRowNoCost) {
  const std::string graph = folder.write("apart.json", R"({"tollway": 1, "kind": "graph",
      "nodes": [{"name": "a"}, {"name": "b"}], "edges": [], "nets": [{"name": "n", "pins": ["a", "b"]}]})");
  const auto table = rows({graph, "--methods", "hybrid"}, 0);
  EXPECT_EQ(table[0]["unrouted"], 1);
  EXPECT_TRUE(table[0]["cost"].is_null());
}

class Sweeps : public Compare {
 protected:
  std::string sweep(const std::string& keys) const {
    chip("a.txt");
    chip("b.txt");
    return folder.write("sweep.json", R"({"tollway": 1, "kind": "sweep", )" + keys + "}");
  }
};

TEST_F(Sweeps, GiveARowForEachInputRunAndCombination) {
  const std::string file = sweep(R"("inputs": ["a.txt", "b.txt"],
      "runs": [{"method": "hybrid"}, {"name": "mine", "method": "minimax", "output": "{}.{row}.sol"}],
      "vary": {"seed": [1, 2], "ranks": [["overflow", "cost"], ["level", "length"]], "Price.Clamp": [3]},
      "output": ["table.csv", "table.json"], "means": "means.csv", "report": "table.html")");
  ASSERT_EQ(test::runCli({"compare", file}).code, 0);
  const auto saved = nlohmann::json::parse(folder.read("table.json"));
  ASSERT_EQ(saved["rows"].size(), 16U);
  const auto& last = saved["rows"].back();
  EXPECT_EQ(last["input"], folder.path("b.txt"));
  EXPECT_EQ(last["name"], "mine");
  EXPECT_EQ(last["method"], "minimax");
  EXPECT_EQ(last["seed"], 2);
  EXPECT_EQ(last["ranks"], "level,length");
  EXPECT_EQ(last["price.clamp"], 3);
  EXPECT_EQ(test::runCli({"check", folder.path("b.txt"), folder.path("b.16.sol")}).code, 0);
  EXPECT_EQ(saved["means"].size(), 8U);
  EXPECT_THAT(folder.read("table.csv"),
              HasSubstr(",name,unrouted,lattice_bound,lattice_cost,price.clamp,ranks\n"));
  EXPECT_THAT(folder.read("means.csv"), HasSubstr(",mine,minimax,3,\"level,length\",2,2,0,0,0,0,6,0,"));
  EXPECT_THAT(folder.read("table.html"), HasSubstr("cost mean"));
  EXPECT_FALSE(std::filesystem::exists(folder.path("table.csv.progress")));
}

TEST_F(Sweeps, TakeTheInputsThatFollowThem) {
  const auto table = rows(
      {sweep(R"("inputs": ["absent.txt"], "vary": {"method": ["minimax", "hybrid"]})"), chip("c.txt")}, 0);
  ASSERT_EQ(table.size(), 2U);
  EXPECT_EQ(table[0]["input"], folder.path("c.txt"));
  EXPECT_EQ(table[0]["method"], "minimax");
}

TEST_F(Sweeps, AreRefusedWithTheLineOfASlip) {
  for (const auto& [keys, cause] : std::map<std::string, std::string>{
           {R"("runs": [{"metod": "hybrid"}])", "sweep.json:2: runs[0].metod: unknown key"},
           {R"("vary": {"seed": []})", "sweep.json:2: vary.seed: there are no values"},
           {R"("vary": {"effort": ["quick"]})", "sweep.json:2:"},
           {R"("runs": [{"output": "one.sol"}], "vary": {"seed": [1, 2]})",
            "is named for two different outputs"},
           {R"("output": "sweep.json")", "is an input"}}) {
    const test::CliResult result = test::runCli({"compare", sweep("\"inputs\": [\"a.txt\"],\n" + keys)});
    EXPECT_EQ(result.code, 2);
    EXPECT_THAT(result.err, HasSubstr(cause));
  }
}

TEST(ComparisonMeans, AreTheMeanAndTheSampleDeviationOverSeeds) {
  io::Comparison comparison;
  for (const int seed : {1, 2, 3})
    comparison.trials.push_back(
        {"a", "hybrid", seed, Outcome{.status = Status::Routed, .cost = 10.0 * seed}, 1});
  const io::Table means = io::meansOf(comparison).with({"runs", "cost_mean", "cost_sd"});
  EXPECT_EQ(means.csv(), "runs,cost_mean,cost_sd\n3,20,10\n");
}

TEST(ComparisonFormats, KeepUsersTextAsText) {
  const io::Comparison comparison{
      {{"=cmd|\"x\",<script>", "hybrid", 1,
        Outcome{.status = Status::Routed, .wirelength = 12345678, .cost = 5, .lowerBound = 4}, 0.5}}};
  EXPECT_THAT(
      io::comparisonCsv(comparison),
      testing::EndsWith(
          "\n\"'=cmd|\"\"x\"\",<script>\",hybrid,1,routed,0,0,0,12345678,0,5,,,4,0.25,0.5,,hybrid,0,,\n"));
  EXPECT_THAT(io::comparisonMarkdown(comparison),
              HasSubstr("| =cmd\\|\"x\",\\<script\\> | hybrid | 1 | routed |"));
  EXPECT_THAT(io::comparisonTable(comparison), HasSubstr("25.000%"));
  EXPECT_THAT(io::comparisonPage(comparison),
              testing::AllOf(HasSubstr("<svg"), HasSubstr("=cmd|"), Not(HasSubstr(",<script>"))));
}

}  // namespace
}  // namespace tollway
