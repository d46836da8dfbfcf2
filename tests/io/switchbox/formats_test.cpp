#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/api/run.hpp"
#include "engine/graph/route/switchbox_graph.hpp"
#include "io/packing/packing_file.hpp"
#include "io/switchbox/switchbox_file.hpp"
#include "tests/engine/exact/small_boxes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

using testing::HasSubstr;

constexpr const char* boxText = R"({"tollway": 1, "kind": "switchbox", "model": "knock-knee",
 "columns": 3, "rows": 3,
 "top": [0, 1, 0], "bottom": [0, 2, 0],
 "left": [0, 1, 0], "right": [0, 2, 0]}
)";
constexpr const char* knockKneeText = R"({"tollway": 1, "kind": "solution", "routes": [
 {"net": 1, "segments": [[1, 0, 1, 1], [1, 1, 0, 1]]},
 {"net": "2", "segments": [[1, 2, 1, 1], [1, 1, 2, 1], [1, 1, 2, 1]]}]})";

Switchbox boxFrom(const std::string& text) { return io::readSwitchbox(sourceOf(text)); }

TEST(SwitchboxFile, ReadsTheSameHoweverItWasSaved) {
  for (const std::string& text : savedVariants(boxText)) {
    const Switchbox box = io::readSwitchbox(io::decodeSource("input", text));
    EXPECT_EQ(box.rows, 3);
    EXPECT_EQ(box.right, (std::vector{0, 2, 0}));
  }
}

TEST(SwitchboxFile, NamesTheLineAndCauseOfAMistake) {
  const auto refusal = [](const char* from, const char* to) {
    return refusalOf([&] { boxFrom(replaced(boxText, from, to)); });
  };
  EXPECT_THAT(refusal("[0, 2, 0]", "[0, 2]"), HasSubstr("input:3: "));
  EXPECT_THAT(refusal("[0, 2, 0]", "[0, 2]"), HasSubstr("'bottom' lists 2 pins for 3 columns"));
  EXPECT_THAT(refusal(R"("rows": 3,)", ""), HasSubstr("'left' needs 'rows'"));
  EXPECT_THAT(refusal(R"("rows")", R"("layers": 2, "rows")"), HasSubstr("node-disjoint model only"));
  EXPECT_THAT(refusal("knock-knee", "knockknee"), HasSubstr("knock-knee"));
  EXPECT_THAT(refusal(R"(3, "rows": 3)", R"(30000, "rows": 30000)"), HasSubstr("limit"));
  const std::string text = boxText;
  for (std::size_t size = 0; size + 1 < text.size(); ++size)
    EXPECT_NE(refusalOf([&] { boxFrom(text.substr(0, size)); }), "accepted");
}

TEST(SwitchboxFile, RefusesSegmentsThatSlantOrLeaveTheBox) {
  const auto refusal = [](const char* to, bool lenient) {
    return refusalOf([&] {
      io::readSwitchboxSolution(sourceOf(replaced(knockKneeText, "[1, 0, 1, 1]", to)), boxFrom(boxText),
                                lenient);
    });
  };
  EXPECT_THAT(refusal("[0, 0, 1, 1]", false), HasSubstr("one axis"));
  EXPECT_THAT(refusal("[1, 0, 1, 3]", false), HasSubstr("input:2: "));
  EXPECT_EQ(refusal("[1, 0, 1, 3]", true), "accepted");
}

TEST(SwitchboxCheck, AllowsAKnockKneeInThatModelAlone) {
  Switchbox box = boxFrom(boxText);
  SwitchboxWiring wiring = io::readSwitchboxSolution(sourceOf(knockKneeText), box, false);
  EXPECT_TRUE(check(box, wiring, {}).legal());
  EXPECT_EQ(check(box, wiring, {}).cost, 4);
  box.model = Switchbox::Model::Manhattan;
  EXPECT_EQ(check(box, wiring, {}).totalOverflow, 2);
  box.model = Switchbox::Model::NodeDisjoint;
  EXPECT_EQ(check(box, wiring, {}).totalOverflow, 1);
  wiring.routes[0].pop_back();
  EXPECT_EQ(check(box, wiring, {}).unrouted, 1);
}

TEST(SwitchboxCheck, AgreesWithTheGraphOnWhatEveryMethodWrites) {
  int illegal = 0, seed = 0;
  for (const std::string& method : methodNames()) {
    for (int model = 0; model < 3; ++model) {
      SCOPED_TRACE(method + " in model " + std::to_string(model));
      Random random(++seed);
      const Switchbox box = randomBox(random, static_cast<Switchbox::Model>(model), 4, 4, 3 + seed % 4);
      Monitor monitor;
      const auto [wiring, outcome] = route(box, {.method = method, .effort = "fast"}, monitor);
      ASSERT_EQ(io::readSwitchboxSolution(sourceOf(io::switchboxSolutionText(box, wiring)), box, false),
                wiring);
      const SwitchboxAsGraph same = asGraph(box, wiring, {});
      const Outcome asBox = check(box, wiring, {}), onGraph = check(same.graph, same.wiring, {});
      EXPECT_EQ(asBox.unrouted, 0);
      EXPECT_EQ(asBox.totalOverflow, outcome.totalOverflow);
      EXPECT_EQ(asBox.totalOverflow, onGraph.totalOverflow);
      EXPECT_EQ(asBox.cost, onGraph.cost);
      illegal += asBox.legal() ? 0 : 1;
    }
  }
  EXPECT_GT(illegal, 0);
}

TEST(Channel, KeepsItsHeightThroughAFileWhenItsLastRowHasNoWire) {
  const Switchbox channel{
      .model = Switchbox::Model::Manhattan, .columns = 2, .top = {1, 1}, .bottom = {2, 0}};
  Monitor monitor;
  const auto [wiring, outcome] = route(channel, {}, monitor);
  EXPECT_TRUE(outcome.legal());
  EXPECT_EQ(
      io::readSwitchboxSolution(sourceOf(io::switchboxSolutionText(channel, wiring)), channel, false).rows,
      2);
}

TEST(Channel, IsNeverCalledUnroutableForOneHeight) {
  const Switchbox swap{.model = Switchbox::Model::Manhattan, .columns = 2, .top = {1, 2}, .bottom = {2, 1}};
  Monitor monitor;
  EXPECT_EQ(route(swap, {.method = "exact", .effort = "fast"}, monitor).outcome.status, Status::Incomplete);
}

/// Two layers of 3 x 3 nodes, with two nets that cross.
class Qoblib : public testing::Test {
 protected:
  Qoblib() {
    const Switchbox stack{.model = Switchbox::Model::NodeDisjoint, .columns = 3, .rows = 3, .layers = 2};
    const SwitchboxGraph grid(stack, 3);
    for (const Graph::Edge& edge : grid.graph().edges) {
      const std::string a = std::to_string(edge.from + 1), b = std::to_string(edge.to + 1);
      arcs_.append(a).append(" ").append(b).append(" 1\n").append(b).append(" ").append(a).append(" 1\n");
    }
    folder_.write("arcs.dat", arcs_);
    folder_.write("terms.dat", terms_);
    folder_.write("param.dat", "nodes 18\nnets 2\n");
    folder_.write("roots.dat", "2 1\n6 2\n");
  }

  std::string refusal(const std::string& name, const std::string& text) const {
    folder_.write(name, text);
    return refusalOf([&] { io::readPacking(folder_.path()); });
  }
  CliResult judge(const std::string& solution) const {
    return runCli({"check", folder_.path(), folder_.write("x.sol", solution)});
  }

  TempFolder folder_;
  std::string arcs_ = "# Tail Head Cost\n", terms_ = "# Node Net\n2 1\n8 1\n4 2\n6 2\n";
};

TEST_F(Qoblib, FindsTheLayersHoweverTheFilesWereSaved) {
  for (const std::string& text : savedVariants(arcs_)) {
    folder_.write("arcs.dat", text);
    const Graph graph = io::readPacking(folder_.path());
    EXPECT_EQ(graph.edges.size(), 33);
    EXPECT_EQ(std::ranges::count_if(graph.edges, &Graph::Edge::via), 9);
    EXPECT_EQ(graph.nodes[14].layer, 2);
    EXPECT_EQ(graph.nodes[14].at, (std::array{2.0, 1.0}));
  }
}

TEST_F(Qoblib, NamesTheLineAndCauseOfAMistake) {
  EXPECT_THAT(refusal("terms.dat", replaced(terms_, "8 1", "19 1")), HasSubstr("terms.dat:3: "));
  EXPECT_THAT(refusal("terms.dat", replaced(terms_, "8 1", "8")), HasSubstr("ends before its net"));
  EXPECT_THAT(refusal("arcs.dat", replaced(arcs_, "2 1 1", "2 1 5")),
              HasSubstr("arcs.dat:3: this edge costs 5"));
}

TEST_F(Qoblib, NoticesFilesThatWereCutOff) {
  for (std::size_t size = 0; size + 1 < terms_.size(); ++size)
    EXPECT_NE(refusal("terms.dat", terms_.substr(0, size)), "accepted");
  folder_.write("terms.dat", terms_);
  for (std::size_t size = 0; size + 1 < arcs_.size(); ++size)
    EXPECT_NE(refusal("arcs.dat", arcs_.substr(0, size)), "accepted") << size;
}

TEST_F(Qoblib, NoticesALastNetThatKeptOnlyItsRoot) {
  folder_.write("roots.dat", "2 1\n4 2\n");
  EXPECT_THAT(refusal("terms.dat", replaced(terms_, "6 2\n", "")), HasSubstr("single terminal"));
}

TEST_F(Qoblib, WritesWhatItsCheckAcceptsAndNothingElse) {
  ASSERT_EQ(runCli({"route", folder_.path(), "-o", folder_.path("out.sol")}).code, 0);
  const std::string solution = folder_.read("out.sol");
  EXPECT_THAT(solution, testing::StartsWith("# Cost: 6\n"));
  EXPECT_EQ(judge(solution).code, 0);
  EXPECT_EQ(judge(replaced(solution, "Cost: 6", "Cost: 5")).code, 1);
  EXPECT_EQ(judge("2 5 1\n5 8 1\n4 5 2\n5 6 2\n").code, 1);
  const std::string hop = "2 5 1\n5 8 1\n4 13 2\n13 14 2\n14 15 2\n15 6 2\n";
  EXPECT_EQ(judge(hop).code, 0);
  EXPECT_THAT(judge(hop + "10 11 1\n").out, HasSubstr("reaches no terminal"));
  EXPECT_THAT(judge(hop + "1 9 1\n").err, HasSubstr("x.sol:7: the instance has no arc from 1 to 9"));
  EXPECT_EQ(runCli({"route", folder_.path(), "-o", folder_.path("arcs.dat")}).code, 2);
}

}  // namespace
}  // namespace tollway::test
