#include "engine/lp/solver.hpp"

#include <gmock/gmock.h>

#include "engine/base/random.hpp"
#include "engine/lp/driver.hpp"

namespace tollway::lp {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

auto closeTo(const std::vector<double>& wanted) { return Pointwise(DoubleNear(1e-5), wanted); }

/// Least -3x - 5y with x <= 4, 2y <= 12 and 3x + 2y <= 18: x = 2 and y = 6.
LinearProgram workshop() {
  return {.rows = {{.upper = 4}, {.upper = 12}, {.upper = 18}},
          .columns = {{.cost = -3, .integer = true, .terms = {{0, 1}, {2, 3}}},
                      {.cost = -5, .integer = true, .terms = {{1, 2}, {2, 2}}}}};
}

/// Covers random rows by random columns: no presolve finishes it, and its relaxation is fractional.
LinearProgram covering(int rows, int columns) {
  Random random(7);
  LinearProgram model{.rows = std::vector<Row>(rows, {.lower = 1})};
  for (int column = 0; column < columns; ++column) {
    model.columns.push_back({.cost = 10 + random.unit(), .upper = 1, .integer = true});
    for (int row = 0; row < rows; ++row)
      if (random.below(8) == 0 || row == column) model.columns.back().terms.push_back({row, 1});
  }
  return model;
}

/// Covers the edges of a triangle by its corners: 1.5 in halves, 2 whole.
LinearProgram triangleCover() {
  LinearProgram model{.rows = std::vector<Row>(3, {.lower = 1})};
  for (int corner = 0; corner < 3; ++corner) {
    model.columns.push_back(
        {.cost = 1, .upper = 1, .integer = true, .terms = {{corner, 1}, {(corner + 1) % 3, 1}}});
  }
  return model;
}

/// Many triangles side by side.
LinearProgram triangleCovers(int count) {
  LinearProgram model;
  for (int copy = 0; copy < count; ++copy) {
    for (Column& column : triangleCover().columns) {
      for (Coefficient& term : column.terms) term.index += 3 * copy;
      model.columns.push_back(column);
      model.rows.push_back({.lower = 1});
    }
  }
  return model;
}

class EverySolver : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    if (!makeSolver(GetParam())) GTEST_SKIP() << GetParam() << " is not in this build";
  }
  static std::unique_ptr<Solver> holding(const LinearProgram& model) {
    std::unique_ptr<Solver> solver = makeSolver(GetParam());
    solver->add(model);
    return solver;
  }
  static constexpr Algorithm algorithms[] = {Algorithm::DualSimplex, Algorithm::PrimalSimplex,
                                             Algorithm::InteriorPoint, Algorithm::InteriorPointOnly,
                                             Algorithm::Automatic};
};

INSTANTIATE_TEST_SUITE_P(BackEnds, EverySolver, testing::Values("highs", "clp"),
                         [](const auto& info) { return std::string(info.param); });

TEST(Solvers, OneIsBuiltAndNamed) {
  ASSERT_FALSE(availableSolvers().empty());
  EXPECT_THAT(lpSolverName(), testing::MatchesRegex("(HiGHS|Clp) [0-9.]+"));
  EXPECT_EQ(makeSolver("abacus"), nullptr);
}

TEST_P(EverySolver, EachAlgorithmGivesValuesActivitiesAndDuals) {
  LinearProgram model = workshop();
  model.columns.push_back({.cost = 1, .terms = {{2, 1}}});
  for (const Algorithm algorithm : algorithms) {
    const LpSolution solution = holding(model)->solve({.algorithm = algorithm});
    ASSERT_EQ(solution.status, LpStatus::Optimal);
    EXPECT_NEAR(solution.objective, -36, 1e-5);
    EXPECT_THAT(solution.values, closeTo({2, 6, 0}));
    EXPECT_THAT(solution.activities, closeTo({2, 12, 18}));
    EXPECT_THAT(solution.duals, closeTo({0, -1.5, -1}));
  }
}

TEST_P(EverySolver, OnlyCrossoverMovesToAVertex) {
  const LinearProgram tie{.rows = {{.lower = 1, .upper = 1}},
                          .columns = {{.cost = 1, .terms = {{0, 1}}}, {.cost = 1, .terms = {{0, 1}}}}};
  const double corner = holding(tie)->solve({.algorithm = Algorithm::InteriorPoint}).values.at(0);
  EXPECT_NEAR(corner * (1 - corner), 0, 1e-9);
  EXPECT_NEAR(holding(tie)->solve({.algorithm = Algorithm::InteriorPointOnly}).values.at(0), 0.5, 0.1);
}

TEST_P(EverySolver, TellsInfeasibleFromUnbounded) {
  LinearProgram impossible = workshop();
  impossible.rows[2] = {.lower = 30};
  const LinearProgram endless{.rows = {{.lower = 1}}, .columns = {{.cost = -1, .terms = {{0, 1}}}}};
  for (const Algorithm algorithm : algorithms) {
    EXPECT_EQ(holding(impossible)->solve({.algorithm = algorithm}).status, LpStatus::Infeasible);
    EXPECT_EQ(holding(endless)->solve({.algorithm = algorithm}).status, LpStatus::Unbounded);
  }
  EXPECT_EQ(holding(impossible)->solveInteger({}).status, LpStatus::Infeasible);
}

TEST_P(EverySolver, SolvesAnEmptyProblem) {
  for (const Algorithm algorithm : algorithms) {
    const LpSolution solution = holding({})->solve({.algorithm = algorithm});
    EXPECT_EQ(solution.status, LpStatus::Optimal);
    EXPECT_EQ(solution.objective, 0);
  }
}

TEST_P(EverySolver, FollowsEveryKindOfChange) {
  const auto solver = holding(workshop());
  const auto optimum = [&] { return solver->solve({}).objective; };
  EXPECT_NEAR(optimum(), -36, 1e-6);
  solver->addRows(std::vector<Row>{{.upper = 7, .terms = {{0, 1}, {1, 1}}}});
  EXPECT_NEAR(optimum(), -33, 1e-6);
  solver->addColumns(std::vector<Column>{{.cost = -4, .terms = {{3, 1}}}});
  EXPECT_NEAR(optimum(), -34, 1e-6);
  solver->setColumnBounds(1, 0, 2);
  EXPECT_NEAR(optimum(), -30, 1e-6);
  solver->removeRows(std::vector<int>{0});
  EXPECT_EQ(solver->rowCount(), 3);
  EXPECT_NEAR(optimum(), -30, 1e-6);
  solver->setColumnBounds(2, 0, 0);
  EXPECT_NEAR(optimum(), -24, 1e-6);  // x = 14 / 3, which the removed row forbade
}

TEST_P(EverySolver, StartsWarmAfterAChange) {
  const auto solver = holding(covering(60, 120));
  const LpSolution cold = solver->solve({});

  const int column = static_cast<int>(std::ranges::max_element(cold.values) - cold.values.begin());
  solver->addRows(std::vector<Row>{{.upper = 0.9 * cold.values[column], .terms = {{column, 1}}}});
  const LpSolution warm = solver->solve({});
  EXPECT_GT(warm.objective, cold.objective);
  EXPECT_LT(4 * warm.iterations, cold.iterations);
}

TEST_P(EverySolver, DualSimplexStopsAtTheCutoff) {
  const auto solver = holding(covering(60, 120));
  const LpSolution root = solver->solve({});
  for (int column = 60; column < 120; ++column) solver->setColumnBounds(column, 0, 0);
  const LpSolution child = solver->solve({.cutoff = root.objective + 0.01});
  EXPECT_EQ(child.status, LpStatus::CutOff);
  EXPECT_GT(solver->solve({}).objective, root.objective + 0.01);
}

TEST_P(EverySolver, StopsWhenAskedAndCanGoOn) {
  for (const Algorithm algorithm : algorithms) {
    const auto solver = holding(covering(60, 120));
    EXPECT_EQ(solver->solve({.algorithm = algorithm, .stop = {[] { return true; }}}).status,
              LpStatus::Stopped);
    EXPECT_EQ(solver->solve({.algorithm = algorithm}).status, LpStatus::Optimal);
  }
}

TEST_P(EverySolver, KeepsToItsOwnTimeLimitAndForgetsItAfterwards) {
  for (const Algorithm algorithm : algorithms) {
    const auto solver = holding(covering(60, 120));
    EXPECT_EQ(solver->solve({.algorithm = algorithm, .stop = {.seconds = 0}}).status, LpStatus::Stopped);
    EXPECT_EQ(solver->solve({.algorithm = algorithm}).status, LpStatus::Optimal);
  }
  EXPECT_EQ(holding(covering(60, 120))->solveInteger({.stop = {.seconds = 0}}).status, LpStatus::Stopped);
  EXPECT_EQ(holding(triangleCover())->solveInteger({.stop = {.seconds = 1e6}}).status, LpStatus::Optimal);
}

TEST_P(EverySolver, SolvesAndStopsOnALargeModel) {
  for (const Algorithm algorithm :
       {Algorithm::Automatic, Algorithm::PrimalSimplex, Algorithm::InteriorPoint}) {
    const auto solver = holding(triangleCovers(500));
    EXPECT_EQ(solver->solve({.algorithm = algorithm, .stop = {.seconds = 0}}).status, LpStatus::Stopped);
    const LpSolution solution = solver->solve({.algorithm = algorithm, .stop = {.seconds = 1e6}});
    EXPECT_EQ(solution.status, LpStatus::Optimal);
    EXPECT_NEAR(solution.objective, 750, 1e-4);
  }
}

TEST(StopRule, HoldsTheTimeThatIsLeftAndNoneWithoutALimit) {
  Monitor monitor;
  EXPECT_EQ(stopRuleOf(monitor).seconds, infinity);
  monitor.limitTime(1e6);
  const StopRule stop = stopRuleOf(monitor);
  EXPECT_NEAR(stop.seconds, 1e6, 1e4);
  EXPECT_FALSE(stop.interrupted());
  monitor.cancel();
  EXPECT_TRUE(stop.interrupted());
}

TEST_P(EverySolver, IntegerProgramLeavesTheRelaxationAlone) {
  const auto solver = holding(triangleCover());
  const MipSolution whole = solver->solveInteger({});
  EXPECT_EQ(whole.status, LpStatus::Optimal);
  EXPECT_NEAR(whole.objective, 2, 1e-6);

  EXPECT_NEAR(solver->solve({}).objective, 1.5, 1e-6);
}

TEST_P(EverySolver, IntegerProgramWantsOnlyWhatIsBelowTheCutoff) {
  const MipSolution none = holding(triangleCover())->solveInteger({.cutoff = 2});
  EXPECT_EQ(none.status, LpStatus::CutOff);
  EXPECT_TRUE(none.values.empty());

  EXPECT_NEAR(holding(triangleCover())->solveInteger({.start = {1, 1, 1}, .cutoff = 2.5}).objective, 2, 1e-6);
}

TEST_P(EverySolver, InterruptedIntegerProgramKeepsItsStart) {
  const LinearProgram model = covering(60, 120);

  const MipSolution solution =
      holding(model)->solveInteger({.start = std::vector<double>(120, 1), .stop = {[] { return true; }}});
  EXPECT_EQ(solution.status, LpStatus::Stopped);
  EXPECT_EQ(solution.values.size(), 120U);
}

TEST_P(EverySolver, DualModelHasTheSameOptimumAndGivesThePrices) {
  LinearProgram model = workshop();
  model.columns[0].upper = 1;
  const LpSolution dual = holding(dualOf(model))->solve({});
  EXPECT_NEAR(dual.objective, 33, 1e-6);
  EXPECT_THAT(dual.values, closeTo({0, 2.5, 0, 3}));
}

TEST(Mps, HoldsEveryKindOfRowAndBound) {
  const LinearProgram model{
      .rows = {{.lower = 1, .upper = 1, .name = "net"}, {.lower = 2, .upper = 5}, {.lower = 0.25}},
      .columns = {{.cost = 2, .upper = 1, .integer = true, .terms = {{0, 1}, {1, 3}}, .name = "y"},
                  {.cost = -1, .lower = -infinity, .terms = {{2, -1}}}},
      .offset = 7};
  EXPECT_EQ(mpsOf(model, true),
            "NAME tollway FREE\nROWS\n N cost\n E net\n L r1\n G r2\nCOLUMNS\n MARKER 'MARKER' 'INTORG'\n"
            " y cost 2\n y net 1\n y r1 3\n MARKER 'MARKER' 'INTEND'\n c1 cost -1\n c1 r2 -1\n"
            "RHS\n rhs net 1\n rhs r1 5\n rhs r2 0.25\nRANGES\n range r1 3\n"
            "BOUNDS\n UP bound y 1\n FR bound c1\nENDATA\n");
  EXPECT_THAT(mpsOf(model, false), testing::Not(testing::HasSubstr("MARKER")));
}

}  // namespace
}  // namespace tollway::lp
