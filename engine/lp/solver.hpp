#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/monitor.hpp"
#include "engine/lp/model.hpp"

namespace tollway::lp {

enum class Algorithm : std::uint8_t {
  DualSimplex,    // the one to resume with after new rows or bounds
  PrimalSimplex,  // the one to resume with after new columns or costs
  InteriorPoint,  // with crossover to a vertex
  InteriorPointOnly,
  Automatic,  // a vertex, by whatever this solver does fastest on large routing models
};

/// What the solver believes, within its tolerances. `SafeLp` turns that into proof.
enum class LpStatus : std::uint8_t {
  Optimal,
  Infeasible,
  Unbounded,
  CutOff,   // nothing costs less than the cutoff
  Stopped,  // by a limit or by the `StopRule`
  Failed,
};

/// When a solver has to give up. Without a time limit, the clock has no effect on it.
struct StopRule {
  std::function<bool()> interrupted;  // polled on the calling thread, but not in every step of a solver
  double seconds = infinity;          // from the start of the call; this reaches the other steps too
};

/// For a call that starts now.
inline StopRule stopRuleOf(const Monitor& monitor) {
  return {[&monitor] { return monitor.stopped(); }, monitor.secondsLeft().value_or(infinity)};
}

struct LpOptions {
  Algorithm algorithm = Algorithm::DualSimplex;
  double cutoff = infinity;  // lets the dual simplex stop once the optimum must be above this
  StopRule stop;
};

/// The vectors are filled when the status is Optimal, and `duals` also when it is CutOff.
struct LpSolution {
  LpStatus status = LpStatus::Failed;
  double objective = 0;
  std::int64_t iterations = 0;
  std::vector<double> values;

  std::vector<double> activities;
  std::vector<double> duals;  // at most 0 on a row held by its upper side
  std::vector<double> ray;    // by row, in either sign: the solver's reason for Infeasible, if it has one
};

struct MipOptions {
  std::vector<double> start;  // a feasible value for every column, or empty
  double cutoff = infinity;   // only solutions that cost less are wanted

  int nodeLimit = std::numeric_limits<int>::max();
  StopRule stop;
};

struct MipSolution {
  LpStatus status = LpStatus::Failed;
  std::vector<double> values;  // the best solution below the cutoff, or empty
  double objective = infinity;

  std::int64_t nodes = 0;
};

/// A minimisation problem held by an LP solver. Every change keeps the basis, so the next simplex
/// run starts warm. It runs on one thread, prints nothing, and repeats for one solver version.
class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;

  Solver& operator=(const Solver&) = delete;

  virtual ~Solver() = default;

  /// With its version, as in "HiGHS 1.15.1".
  virtual std::string name() const = 0;
  virtual int columnCount() const = 0;
  virtual int rowCount() const = 0;

  virtual void addColumns(std::span<const Column> columns) = 0;
  virtual void addRows(std::span<const Row> rows) = 0;

  /// The indices ascend. What remains is renumbered in order.

  virtual void removeRows(std::span<const int> rows) = 0;

  virtual void setColumnBounds(int column, double lower, double upper) = 0;

  /// Solves the relaxation.
  virtual LpSolution solve(const LpOptions& options) = 0;

  /// Solves a copy with the integer columns integral. The relaxation and its basis are untouched.
  virtual MipSolution solveInteger(const MipOptions& options) = 0;

  void add(const LinearProgram& model) {
    addRows(model.rows);
    addColumns(model.columns);
  }
};

/// The back ends in this build, the preferred one first: "highs", "clp".
std::vector<std::string> availableSolvers();

/// An empty problem in the named back end; "auto" takes the preferred one. Null if it is missing.

std::unique_ptr<Solver> makeSolver(std::string_view backEnd = "auto");

}  // namespace tollway::lp
