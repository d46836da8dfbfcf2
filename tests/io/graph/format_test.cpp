#include <gmock/gmock.h>

#include "engine/base/error.hpp"
#include "io/graph/graph_file.hpp"
#include "tests/support/files.hpp"
#include "tests/support/texts.hpp"

namespace tollway::test {
namespace {

const std::string graphText = R"({"tollway": 1, "kind": "graph",
"nodes": [{"name": "a", "at": [0, 0]}, {"name": "b", "capacity": 1},
          {"name": "c", "layer": 2}],
"edges": [{"from": "a", "to": "b", "length": 2.5, "capacity": 3},
          {"from": "b", "to": "c", "via": true, "uses": ["cell"]}],
"limits": {"cell": 4},
"nets": [{"name": "c\"lk", "pins": ["a", "c"]}]})";

std::string graphRefusal(const std::string& from, const std::string& to) {
  return refusalOf([&] { io::readGraph(sourceOf(replaced(graphText, from, to))); });
}

TEST(GraphFile, ReadsEveryFieldAndItsDefault) {
  const Graph graph = io::readGraph(sourceOf(graphText));
  EXPECT_EQ(graph.nodes[0].capacity, unlimited);
  EXPECT_EQ(graph.nodes[1].capacity, 1);
  EXPECT_EQ(graph.nodes[2].layer, 2);
  EXPECT_EQ(graph.edges[0].length, 2.5);
  EXPECT_EQ(graph.edges[1].length, 1);
  EXPECT_TRUE(graph.edges[1].via);
  EXPECT_THAT(graph.edges[1].uses, testing::ElementsAre(0));
  EXPECT_THAT(graph.nets[0].pins, testing::ElementsAre(0, 2));
}

TEST(GraphFile, ErrorsGiveTheLineThePlaceAndTheCause) {
  EXPECT_EQ(graphRefusal("\"length\"", "\"lenght\""),
            "input:4: edges[0].lenght: unknown key 'lenght'; did you mean 'length'?");
  EXPECT_EQ(graphRefusal("\"name\": \"c\"", "\"name\": \"a\""),
            "input:3: nodes[2].name: the node name 'a' is used twice");
  EXPECT_EQ(graphRefusal("[\"cell\"]", "[\"cel\"]"),
            "input:5: edges[1].uses[0]: unknown limit 'cel'; did you mean 'cell'?");
  EXPECT_EQ(graphRefusal("2.5", "2,5"), "input:4: a number has a decimal comma; write it with a point");
  EXPECT_EQ(graphRefusal("\"cell\": 4", "\"cell\": 4, \"cell\": 5"), "input:6: the key 'cell' appears twice");
  EXPECT_THAT(graphRefusal("\"tollway\": 1", "\"tollway\": 2"), testing::HasSubstr("use a newer Tollway"));
  EXPECT_THAT(graphRefusal("2.5", "null"), testing::StartsWith("input:4: edges[0].length: is null"));
  EXPECT_EQ(graphRefusal("\"length\"", "\"colour\""),
            "input:4: edges[0].colour: unknown key 'colour'; the choices are from, to, length, capacity, "
            "via, uses");
  EXPECT_EQ(graphRefusal("\"name\": \"c\"", "\"name\": null"),
            "input:3: nodes[2].name: is null, and needs a value");
  EXPECT_THAT(graphRefusal("2.5", "-1"), testing::HasSubstr("outside the limits"));
}

TEST(GraphFile, AWholeNumberIsTheSameNameWithAPoint) {
  const Graph graph = io::readGraph(sourceOf(
      R"({"tollway": 1, "kind": "graph", "nodes": [{"name": 7}], "edges": [], "nets": [{"name": 1, "pins": [7.0]}]})"));
  EXPECT_THAT(graph.nets.at(0).pins, testing::ElementsAre(0));
}

TEST(GraphFile, NoPartOfAFileReadsAsASmallerGraph) {
  for (std::size_t size = 0; size < graphText.size(); ++size)
    EXPECT_THROW(io::readGraph(sourceOf(graphText.substr(0, size))), Error) << size;
}

TEST(GraphFile, ASolutionReadsBackAsWritten) {
  const Graph graph = io::readGraph(sourceOf(graphText));
  const GraphWiring wiring{{{0, 1}}};
  const std::string text = io::graphSolutionText(graph, wiring);
  EXPECT_EQ(io::readGraphSolution(sourceOf(text), graph, false), wiring);
  EXPECT_THROW(io::readGraphSolution(sourceOf(replaced(text, "[0, 1]", "[0, 2]")), graph, false), Error);
}

}  // namespace
}  // namespace tollway::test
