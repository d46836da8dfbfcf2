#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/lp/model.hpp"

namespace tollway::lp {

enum class Algorithm : std::uint8_t {
  DualSimplex,    // the one to resume with after new rows or bounds
  PrimalSimplex,  // the one to resume with after new columns or costs
  InteriorPoint,  // with crossover to a vertex
  InteriorPointOnly,
  Automatic,  // a vertex, by whatever this solver does fastest on large routing models
};

enum class LpStatus : std::uint8_t {
  Optimal,
  Infeasible,
  Unbounded,
  CutOff,   // nothing costs less than the cutoff
  Stopped,  // by a limit or by `interrupted`
  Failed,
};

/// Polled often while a solver runs, on the calling thread. True stops it.
using Interrupted = std::function<bool()>;

struct LpOptions {
  Algorithm algorithm = Algorithm::DualSimplex;
  double cutoff = infinity;  // lets the dual simplex stop once the optimum must be above this

  Interrupted interrupted;
};

/// The vectors are filled only when the status is Optimal.
struct LpSolution {
  LpStatus status = LpStatus::Failed;
  double objective = 0;
  std::int64_t iterations = 0;
  std::vector<double> values;

  std::vector<double> activities;
  std::vector<double> duals;  // at most 0 on a row held by its upper side
};

struct MipOptions {
  std::vector<double> start;  // a feasible value for every column, or empty
  double cutoff = infinity;   // only solutions that cost less are wanted

  int nodeLimit = std::numeric_limits<int>::max();
  Interrupted interrupted;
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
