#include "engine/lp/safe_lp.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "engine/base/random.hpp"
#include "engine/lp/safe_bound.hpp"

namespace tollway::lp {
namespace {

/// Least 2x + 3y with x + y >= `demand`, both in [0, 1]. For 1.5 that is 3.5.
LinearProgram supply(double demand) {
  return {
      .rows = {{.lower = demand}},
      .columns = {{.cost = 2, .upper = 1, .terms = {{0, 1}}}, {.cost = 3, .upper = 1, .terms = {{0, 1}}}}};
}

/// Gives one answer whatever it is asked, and notes the time that it was given.
class StubbornSolver final : public Solver {
 public:
  StubbornSolver(LpSolution answer, std::vector<double>* seconds)
      : answer_(std::move(answer)), seconds_(seconds) {}
  std::string name() const override { return "stubborn"; }
  int columnCount() const override { return 0; }
  int rowCount() const override { return 0; }
  void addColumns(std::span<const Column> /*columns*/) override {}
  void addRows(std::span<const Row> /*rows*/) override {}
  void removeRows(std::span<const int> /*rows*/) override {}
  void setColumnBounds(int /*column*/, double /*lower*/, double /*upper*/) override {}
  LpSolution solve(const LpOptions& options) override {
    seconds_->push_back(options.stop.seconds);
    return answer_;
  }
  MipSolution solveInteger(const MipOptions& options) override {
    seconds_->push_back(options.stop.seconds);
    return {};
  }

 private:
  LpSolution answer_;
  std::vector<double>* seconds_;
};

class SafeLpTest : public testing::Test {
 protected:
  SafeLp toldThat(const LpSolution& answer) {
    return {supply(1.5), 0, [this, answer] { return std::make_unique<StubbornSolver>(answer, &seconds); }};
  }

  Monitor monitor;
  std::vector<double> seconds;
};

TEST(SafeBound, HoldsForAnyMultipliersAndIsTightForTheBest) {
  const std::vector<Column> columns{{.cost = 2, .upper = 1}, {.cost = 3, .upper = 1}};
  const std::vector<Row> rows{{.lower = 1.5, .terms = {{0, 1}, {1, 1}}}};
  for (const double dual : {-5.0, 0.0, 2.5, 3.0, 7.0, 1e308, infinity, std::nan("")}) {
    EXPECT_LE(safeBound(columns, rows, std::vector{dual}), 3.5);
    EXPECT_FALSE(provesInfeasible(columns, rows, std::vector{dual}));
  }
  EXPECT_NEAR(safeBound(columns, rows, std::vector{3.0}), 3.5, 1e-12);
}

TEST(SafeBound, ChargesForRounding) {
  // x = 1 is the only point, so every multiplier is optimal, and large ones swamp the cost.
  const std::vector<Column> columns{{.cost = 0.1, .upper = 1}};
  const std::vector<Row> rows{{.lower = 3, .terms = {{0, 3}}}};
  Random random(1);
  for (int exponent = 0; exponent < 70; ++exponent)
    EXPECT_LE(safeBound(columns, rows, std::vector{std::ldexp(1 + random.unit(), exponent)}), 0.1);
}

TEST_F(SafeLpTest, BelievesNoVerdictWithoutAProof) {
  EXPECT_EQ(toldThat({.status = LpStatus::Infeasible}).solve(4, monitor).status, LpStatus::Failed);
  EXPECT_EQ(toldThat({.status = LpStatus::Infeasible, .ray = {1}}).solve(4, monitor).status,
            LpStatus::Failed);
  EXPECT_EQ(toldThat({.status = LpStatus::CutOff, .duals = {3}}).solve(4, monitor).status, LpStatus::Failed);
  EXPECT_EQ(toldThat({.status = LpStatus::CutOff, .duals = {3}}).solve(3.4, monitor).status,
            LpStatus::CutOff);
}

TEST_F(SafeLpTest, GivesWhatTheDualsProveInPlaceOfTheSolversOptimum) {
  const LpSolution solution =
      toldThat({.status = LpStatus::Optimal, .objective = 5, .duals = {2}}).solve(4, monitor);
  EXPECT_EQ(solution.status, LpStatus::Optimal);
  EXPECT_NEAR(solution.objective, 3, 1e-12);
}

TEST_F(SafeLpTest, PassesTheTimeLimitToEveryCall) {
  monitor.limitTime(1e6);
  SafeLp program = toldThat({.status = LpStatus::Infeasible});
  program.solve(4, monitor);
  program.findInteger(4, 1, monitor);
  EXPECT_GT(seconds.size(), 2U);
  EXPECT_THAT(seconds, testing::Each(testing::DoubleNear(1e6, 1e4)));
}

TEST_F(SafeLpTest, FollowsChangesAndScalesWithEachSolver) {
  for (const std::string& name : availableSolvers()) {
    SCOPED_TRACE(name);
    SafeLp program(supply(1.5), SafeLp::exponentFor(4), [&] { return makeSolver(name); });
    const LpSolution solution = program.solve(4, monitor);
    EXPECT_NEAR(solution.objective, 3.5, 1e-9);
    EXPECT_NEAR(solution.duals.at(0), 3, 1e-9);
    EXPECT_EQ(program.solve(3.4, monitor).status, LpStatus::CutOff);
    program.addRows(std::vector<Row>{{.upper = 0.25, .terms = {{1, 1}}}});
    EXPECT_EQ(program.solve(infinity, monitor).status, LpStatus::Infeasible);
    program.removeRows(std::vector{1});
    program.setColumnBounds(0, 0, 0.5);
    EXPECT_NEAR(program.solve(infinity, monitor).objective, 4, 1e-9);
    EXPECT_EQ(SafeLp(supply(2.5), 0, [&] { return makeSolver(name); }).solve(infinity, monitor).status,
              LpStatus::Infeasible);
  }
}

}  // namespace
}  // namespace tollway::lp
