#include <ClpConfig.h>

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcStrategy.hpp>
#include <ClpCholeskyBase.hpp>
#include <ClpEventHandler.hpp>
#include <ClpInterior.hpp>
#include <ClpSimplex.hpp>
#include <CoinTime.hpp>
#include <OsiClpSolverInterface.hpp>
#include <cmath>
#include <numeric>

#include "engine/lp/back_ends/back_ends.hpp"
#include "engine/lp/back_ends/clp_crash.hpp"

namespace tollway::lp {
namespace {

/// Routing models are full of ties, which stall the simplex method unless it perturbs them from the start.
constexpr int alwaysPerturb = 50;
/// For `ClpSolve`: choose any start for the primal method but the crash, which nothing could stop there.
constexpr int primalStart = 1, anyButCrash = 5;

/// Remembers that it fired, because Cbc can mistake an interrupted LP for an infeasible one.
class InterruptLatch {
 public:
  explicit InterruptLatch(const StopRule& stop)
      : stop_(&stop), deadline_(CoinWallclockTime() + stop.seconds) {}
  bool poll() {
    return fired_ = fired_ || (stop_->interrupted && stop_->interrupted()) ||
                    (deadline_ < infinity && CoinWallclockTime() >= deadline_);
  }
  bool fired() const { return fired_; }
  double secondsLeft() const { return std::max(0.0, deadline_ - CoinWallclockTime()); }

 private:
  const StopRule* stop_;
  double deadline_;
  bool fired_ = false;
};

class SimplexWatch final : public ClpEventHandler {
 public:
  explicit SimplexWatch(InterruptLatch* latch) : latch_(latch) {}
  int event(Event moment) override {
    return moment == endOfIteration && latch_ != nullptr && latch_->poll() ? 0 : -1;
  }
  ClpEventHandler* clone() const override { return std::make_unique<SimplexWatch>(*this).release(); }

 private:
  InterruptLatch* latch_;
};

/// The barrier method has no events, but it factorises once per iteration.
class BarrierWatch final : public ClpCholeskyBase {
 public:
  explicit BarrierWatch(InterruptLatch* latch) : latch_(latch) {}
  int factorize(const CoinWorkDouble* diagonal, int* rowsDropped) override {
    if (latch_->poll()) model_->setMaximumBarrierIterations(0);
    return ClpCholeskyBase::factorize(diagonal, rowsDropped);
  }

 private:
  InterruptLatch* latch_;
};

/// Nothing can stop a factorisation, so under a time limit its work is counted beforehand.
class BarrierForecast final : public ClpCholeskyBase {
 public:
  /// Roughly how long the barrier method takes on the model.
  double secondsFor(ClpInterior& model) {
    constexpr double iterations = 20, operationsPerSecond = 1e9;
    if (order(&model) != 0 || symbolic() != 0) return infinity;
    double operations = 0;
    for (int row = 0; row < numberRows_; ++row) {
      const double entries = choleskyStart_[row + 1] - choleskyStart_[row];
      operations += entries * entries;
    }
    return iterations * operations / operationsPerSecond;
  }
};

class TreeWatch final : public CbcEventHandler {
 public:
  explicit TreeWatch(InterruptLatch* latch) : latch_(latch) {}
  using CbcEventHandler::event;
  CbcAction event(CbcEvent moment) override {
    return (moment == node || moment == treeStatus) && latch_->poll() ? stop : noAction;
  }
  CbcEventHandler* clone() const override { return std::make_unique<TreeWatch>(*this).release(); }

 private:
  InterruptLatch* latch_;
};

double finite(double value) { return std::clamp(value, -COIN_DBL_MAX, COIN_DBL_MAX); }

/// The barrier method also reports success where it merely stalled, as on an infeasible problem.
bool isOptimalPoint(const ClpModel& model) {
  constexpr double tolerance = 1e-5;
  double gap = 0;
  bool feasible = true;
  const auto weigh = [&](double value, double lower, double upper, double dual) {
    const double side = dual > 0 ? lower : upper;
    feasible = feasible && value >= lower - tolerance && value <= upper + tolerance;
    if (std::abs(side) < COIN_DBL_MAX)
      gap += dual * (value - side);
    else
      feasible = feasible && std::abs(dual) < tolerance;
  };
  std::vector<double> charged(model.numberColumns());
  model.transposeTimes(1, model.getRowPrice(), charged.data());
  for (int at = 0; at < model.numberColumns(); ++at) {
    weigh(model.getColSolution()[at], model.getColLower()[at], model.getColUpper()[at],
          model.objective()[at] - charged[at]);
  }
  for (int at = 0; at < model.numberRows(); ++at) {
    weigh(model.getRowActivity()[at], model.getRowLower()[at], model.getRowUpper()[at],
          model.getRowPrice()[at]);
  }
  return feasible && gap < tolerance * (1 + std::abs(model.objectiveValue()));
}

class ClpSolver final : public Solver {
 public:
  ClpSolver() {
    clp_.setLogLevel(0);
    clp_.setPerturbation(alwaysPerturb);
  }

  std::string name() const override { return "Clp " CLP_VERSION; }
  int columnCount() const override { return clp_.numberColumns(); }
  int rowCount() const override { return clp_.numberRows(); }

  void addColumns(std::span<const Column> columns) override {
    const CompressedLines packed(columns, COIN_DBL_MAX);
    clp_.addColumns(packed.count, packed.lower.data(), packed.upper.data(), packed.costs.data(),
                    packed.starts.data(), packed.indices.data(), packed.values.data());
    for (const Column& column : columns) integer_.push_back(column.integer ? 1 : 0);
  }

  void addRows(std::span<const Row> rows) override {
    const CompressedLines packed(rows, COIN_DBL_MAX);
    clp_.addRows(packed.count, packed.lower.data(), packed.upper.data(), packed.starts.data(),
                 packed.indices.data(), packed.values.data());
  }

  void removeRows(std::span<const int> rows) override {
    clp_.deleteRows(static_cast<int>(rows.size()), rows.data());
  }

  void setColumnBounds(int column, double lower, double upper) override {
    clp_.setColumnBounds(column, finite(lower), finite(upper));
  }

  LpSolution solve(const LpOptions& options) override {
    InterruptLatch latch(options.stop);
    const SimplexWatch watching(&latch);
    const SimplexWatch idle(nullptr);
    LpSolution solution;
    clp_.passInEventHandler(&watching);
    if (options.stop.seconds < infinity) clp_.setMaximumWallSeconds(options.stop.seconds);
    try {
      run(options, latch);
      solution.status = latch.fired() ? LpStatus::Stopped : status(options);
    } catch (const CoinError&) {
      solution.status = LpStatus::Failed;
    }
    clp_.passInEventHandler(&idle);
    clp_.setMaximumWallSeconds(-1);
    solution.iterations = clp_.numberIterations();
    if (solution.status == LpStatus::Optimal) {
      solution.objective = clp_.objectiveValue();
      solution.values.assign(clp_.getColSolution(), clp_.getColSolution() + columnCount());

      solution.activities.assign(clp_.getRowActivity(), clp_.getRowActivity() + rowCount());
    }
    if (solution.status == LpStatus::Optimal || solution.status == LpStatus::CutOff)
      solution.duals.assign(clp_.getRowPrice(), clp_.getRowPrice() + rowCount());
    if (clp_.isProvenPrimalInfeasible() && clp_.rayExists())
      solution.ray.assign(clp_.internalRay(), clp_.internalRay() + rowCount());
    return solution;
  }

  MipSolution solveInteger(const MipOptions& options) override {
    try {
      MipSolution solution = branchAndBound(options);
      enforceCutoff(solution, options.cutoff);
      return solution;
    } catch (const CoinError&) {
      return {};
    }
  }

 private:
  void run(const LpOptions& options, InterruptLatch& latch) {
    clp_.setDualObjectiveLimit(finite(options.cutoff));
    clp_.deleteRay();  // an old one may be for other rows
    const bool large = rowCount() >= largeModelRows;
    bool interior =
        options.algorithm == Algorithm::InteriorPoint || options.algorithm == Algorithm::InteriorPointOnly;
    const bool tooSlow = interior && large && options.stop.seconds < infinity && !barrierFits(latch);
    interior = interior && !tooSlow;
    const bool primal = tooSlow || options.algorithm == Algorithm::PrimalSimplex ||
                        (large && options.algorithm == Algorithm::Automatic);
    const bool empty = rowCount() == 0 || columnCount() == 0;
    if (interior && !empty) {
      runBarrier(options, latch);
    } else if (!warm_ && !empty && primal && large) {
      warm_ = solveFromCrash(
          clp_, [&] { return latch.poll(); });
    } else if (!warm_ && !empty) {
      ClpSolve plan;
      plan.setSolveType(primal ? ClpSolve::usePrimal : ClpSolve::useDual);
      plan.setSpecialOption(primalStart, anyButCrash);
      plan.setSpecialOption(2, 1);  // leave Ctrl-C to us
      clp_.initialSolve(plan);
      warm_ = clp_.statusExists();
    } else if (primal && !empty) {
      clp_.primal();
    } else {
      clp_.dual();
    }
  }

  bool barrierFits(InterruptLatch& latch) const {
    if (latch.poll()) return false;
    ClpInterior copy(clp_);
    const double seconds = BarrierForecast().secondsFor(copy);
    return seconds < latch.secondsLeft();
  }

  void runBarrier(const LpOptions& options, InterruptLatch& latch) {
    ClpInterior barrier;
    barrier.borrowModel(clp_);
    barrier.setCholesky(std::make_unique<BarrierWatch>(&latch).release());

    barrier.primalDual();
    barrier.returnModel(clp_);
    const bool converged = clp_.status() == 0 && isOptimalPoint(clp_);
    // The simplex method, started from the barrier's point, also tells why it did not converge.
    if (!latch.fired() && (options.algorithm == Algorithm::InteriorPoint || !converged)) {
      if (converged)
        clp_.createStatus();
      else
        clp_.allSlackBasis(true);
      clp_.primal(converged ? 1 : 0);
      warm_ = true;
    }
  }

  LpStatus status(const LpOptions& options) const {
    if (clp_.isProvenOptimal()) return LpStatus::Optimal;
    if (clp_.isProvenPrimalInfeasible()) {
      const bool cutOff = options.cutoff < infinity && clp_.secondaryStatus() == 1;
      return cutOff ? LpStatus::CutOff : LpStatus::Infeasible;
    }
    if (clp_.isProvenDualInfeasible()) return LpStatus::Unbounded;
    return clp_.isIterationLimitReached() ? LpStatus::Stopped : LpStatus::Failed;
  }

  MipSolution branchAndBound(const MipOptions& options) const {
    InterruptLatch latch(options.stop);
    ClpSimplex copy(clp_);

    copy.setDualObjectiveLimit(COIN_DBL_MAX);
    const SimplexWatch simplexWatch(&latch);
    copy.passInEventHandler(&simplexWatch);
    OsiClpSolverInterface relaxation(&copy, false);
    relaxation.messageHandler()->setLogLevel(0);
    for (int column = 0; column < columnCount(); ++column)
      if (integer_[column] != 0) relaxation.setInteger(column);
    relaxation.resolve();

    CbcModel cbc(relaxation);
    cbc.setLogLevel(0);

    cbc.setMaximumNodes(options.nodeLimit);
    cbc.setUseElapsedTime(true);
    if (options.stop.seconds < infinity) cbc.setMaximumSeconds(latch.secondsLeft());
    CbcStrategyDefault strategy;
    cbc.setStrategy(strategy);
    const TreeWatch treeWatch(&latch);
    cbc.passInEventHandler(&treeWatch);
    if (!options.start.empty()) {
      const double cost =
          std::inner_product(options.start.begin(), options.start.end(), clp_.objective(), 0.0);
      cbc.setBestSolution(options.start.data(), columnCount(), cost);
      cbc.setCutoff(cost);
    }
    cbc.setCutoff(std::min(cbc.getCutoff(), finite(options.cutoff)));
    cbc.branchAndBound();
    return outcome(cbc, latch.fired());
  }

  MipSolution outcome(const CbcModel& cbc, bool interrupted) const {
    MipSolution solution;
    solution.nodes = cbc.getNodeCount();
    if (const double* best = cbc.bestSolution()) {
      solution.values.assign(best, best + columnCount());
      solution.objective = std::inner_product(best, best + columnCount(), clp_.objective(), 0.0);
    }
    if (interrupted || cbc.status() != 0)
      solution.status = LpStatus::Stopped;

    else if (!solution.values.empty())
      solution.status = LpStatus::Optimal;

    else if (cbc.isContinuousUnbounded())
      solution.status = LpStatus::Unbounded;
    else
      solution.status = LpStatus::Infeasible;
    return solution;
  }

  ClpSimplex clp_;
  std::vector<char> integer_;
  bool warm_ = false;
};

}  // namespace

std::unique_ptr<Solver> newClpSolver() { return std::make_unique<ClpSolver>(); }

}  // namespace tollway::lp
