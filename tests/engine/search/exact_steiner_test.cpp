#include "engine/search/exact_steiner.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <set>
#include <sstream>

#include "engine/base/random.hpp"
#include "tests/support/files.hpp"

namespace tollway::steiner {
namespace {

struct Instance {
  std::vector<Weight> nodeCosts;
  std::vector<WeightedEdge> edges;
  Pins pins;

  Bound solve(const BoundParams& params, Weight known = unreachable) const {
    return ExactSteiner().solve(WeightedGraph(nodeCosts, edges), pins, known, params);
  }

  /// What these edges cost, or `unreachable` if they leave a pin apart.
  Weight costOf(const std::vector<int>& chosen) const {
    std::vector<int> leader(nodeCosts.size());
    std::iota(leader.begin(), leader.end(), 0);
    const auto find = [&](int node) {
      while (leader[node] != node) node = leader[node];
      return node;
    };
    std::set<int> nodes{pins[0][0]};
    Weight cost = 0;
    for (const int at : chosen) {
      leader[find(edges[at].a)] = find(edges[at].b);
      nodes.insert({edges[at].a, edges[at].b});
      cost += edges[at].cost;
    }
    for (const int node : nodes) cost += nodeCosts[node];
    for (const auto& pin : pins)
      if (find(pin[0]) != find(pins[0][0])) return unreachable;
    return cost;
  }

  Weight bruteForce() const {
    Weight least = unreachable;
    for (unsigned mask = 0; mask < 1U << edges.size(); ++mask) {
      std::vector<int> chosen;
      for (int at = 0; at < std::ssize(edges); ++at)
        if ((mask >> at & 1U) != 0) chosen.push_back(at);
      least = std::min(least, costOf(chosen));
    }
    return least;
  }
};

Instance randomInstance(Random& random) {
  Instance instance;
  for (int node = 0; node < 7; ++node) instance.nodeCosts.push_back(random.below(2) * random.below(6));
  for (int at = 0; at < 10; ++at)
    instance.edges.push_back({random.between(0, 6), random.between(0, 6), random.between(0, 6), at});
  for (int pin = random.between(1, 6); pin > 0; --pin) instance.pins.push_back({random.between(0, 6)});
  return instance;
}

Instance readPaceFile(const std::filesystem::path& path) {
  std::istringstream text(io::loadSource(path).text);
  Instance instance;
  for (std::string word; text >> word;) {
    int node = 0;
    if (word == "Nodes" && text >> node) instance.nodeCosts.resize(node + 1);
    if (word == "T" && text >> node) instance.pins.push_back({node});
    if (WeightedEdge edge{.id = static_cast<int>(instance.edges.size())};
        word == "E" && text >> edge.a >> edge.b >> edge.cost)
      instance.edges.push_back(edge);
  }
  return instance;
}

TEST(ExactSteiner, MatchesBruteForceWithNodeCostsAndFreeEdges) {
  Random random(1);
  for (int round = 0; round < 150; ++round) {
    const Instance instance = randomInstance(random);
    const Weight optimum = instance.bruteForce();
    const Bound bound = instance.solve({});
    ASSERT_TRUE(bound.exact);
    ASSERT_EQ(bound.value, optimum) << round;
    ASSERT_EQ(instance.costOf(bound.edges), optimum) << round;
    ASSERT_EQ(instance.solve({}, optimum).value, optimum) << round;
    for (const int budget : {0, 5, 20})
      ASSERT_LE(instance.solve({.searchBudget = budget}).value, optimum) << round;
  }
}

TEST(ExactSteiner, ChargesABranchPointOnce) {
  // Half of the hub's cost on each of its three edges would make the star look more expensive than the rim.
  const Instance star{
      {0, 0, 0, 10}, {{0, 3, 1, 0}, {1, 3, 1, 1}, {2, 3, 1, 2}, {0, 1, 7, 3}, {1, 2, 7, 4}}, {{0}, {1}, {2}}};
  const Bound bound = star.solve({});
  EXPECT_EQ(bound.value, 13);
  EXPECT_EQ(bound.edges, (std::vector<int>{0, 1, 2}));
}

TEST(ExactSteiner, EntersAPinAtOneNodeAndLeavesAtAnother) {
  const Instance line{
      {0, 0, 0, 0, 0}, {{0, 1, 2, 0}, {1, 2, 50, 1}, {2, 3, 50, 2}, {3, 4, 3, 3}}, {{0}, {1, 3}, {4}, {3}}};
  const Bound bound = line.solve({});
  EXPECT_EQ(bound.terminals, 3);
  EXPECT_EQ(bound.value, 5);
}

TEST(ExactSteiner, MeetsThePublishedOptima) {
  const std::filesystem::path folder = test::sharedData("steiner");
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  std::string index = test::readFile(folder / "index.csv");
  std::ranges::replace(index, ',', ' ');
  std::istringstream rows(index.substr(index.find('\n')));
  int solved = 0;
  for (std::string file, rest; rows >> file; std::getline(rows, rest)) {
    Weight size = 0;
    Weight terminals = 0;
    Weight optimum = 0;
    rows >> size >> size >> terminals >> optimum;
    const Instance instance = readPaceFile(folder / file);
    const Bound bound = instance.solve({.roots = 2, .searchBudget = terminals <= 14 ? INT64_MAX : 200'000});
    EXPECT_LE(bound.value, optimum) << file;
    EXPECT_GE(bound.value, optimum * 95 / 100) << file;
    EXPECT_TRUE(bound.exact || terminals > 14) << file;
    if (!bound.exact) continue;
    ++solved;
    EXPECT_EQ(bound.value, optimum) << file;
    EXPECT_EQ(instance.costOf(bound.edges), optimum) << file;
  }
  RecordProperty("solved", solved);
  EXPECT_GT(solved, 0);
}

}  // namespace
}  // namespace tollway::steiner
