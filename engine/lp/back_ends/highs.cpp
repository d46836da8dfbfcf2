#include <Highs.h>

#include <new>

#include "engine/lp/back_ends/back_ends.hpp"

namespace tollway::lp {
namespace {

static_assert(sizeof(HighsInt) == sizeof(int), "HiGHS must be built with 32-bit indices");

void silence(Highs& highs) {
  highs.setOptionValue("output_flag", false);
  highs.setOptionValue("threads", 1);
}

/// Presolve, cuts and the heuristics of the integer solver never call back, and know only the time limit.
void watch(Highs& highs, const StopRule& stop) {
  highs.setOptionValue("time_limit", highs.getRunTime() + stop.seconds);  // its clock adds up all runs
  highs.setCallback(
      [interrupted = stop.interrupted](int, const std::string&, const auto*, auto* reply, void*) {
        reply->user_interrupt = interrupted && interrupted();
      });
  for (const auto moment : {kCallbackSimplexInterrupt, kCallbackIpmInterrupt, kCallbackMipInterrupt})
    highs.startCallback(moment);
}

LpStatus statusOf(const Highs& highs) {
  switch (highs.getModelStatus()) {
    case HighsModelStatus::kOptimal:
    case HighsModelStatus::kModelEmpty:
      return LpStatus::Optimal;
    case HighsModelStatus::kInfeasible:
      return LpStatus::Infeasible;
    case HighsModelStatus::kUnbounded:
      return LpStatus::Unbounded;
    case HighsModelStatus::kObjectiveBound:
      return LpStatus::CutOff;
    case HighsModelStatus::kIterationLimit:
    case HighsModelStatus::kSolutionLimit:
    case HighsModelStatus::kInterrupt:
    case HighsModelStatus::kTimeLimit:
      return LpStatus::Stopped;
    case HighsModelStatus::kMemoryLimit:
      throw std::bad_alloc();
    default:
      return LpStatus::Failed;
  }
}

class HighsSolver final : public Solver {
 public:
  HighsSolver() { silence(highs_); }

  std::string name() const override { return "HiGHS " + highs_.version(); }
  int columnCount() const override { return highs_.getNumCol(); }
  int rowCount() const override { return highs_.getNumRow(); }

  void addColumns(std::span<const Column> columns) override {
    const CompressedLines packed(columns, kHighsInf);
    note(highs_.addCols(packed.count, packed.costs.data(), packed.lower.data(), packed.upper.data(),
                        packed.starts.back(), packed.starts.data(), packed.indices.data(),
                        packed.values.data()));
    for (const Column& column : columns) integer_.push_back(column.integer ? 1 : 0);
  }

  void addRows(std::span<const Row> rows) override {
    const CompressedLines packed(rows, kHighsInf);
    note(highs_.addRows(packed.count, packed.lower.data(), packed.upper.data(), packed.starts.back(),
                        packed.starts.data(), packed.indices.data(), packed.values.data()));
  }

  void removeRows(std::span<const int> rows) override {
    if (!rows.empty()) note(highs_.deleteRows(static_cast<int>(rows.size()), rows.data()));
  }

  void setColumnBounds(int column, double lower, double upper) override {
    note(highs_.changeColBounds(column, lower, upper));
  }

  LpSolution solve(const LpOptions& options) override {
    LpSolution solution;
    if (broken_) return solution;
    configure(options);
    highs_.run();
    solution.status = statusOf(highs_);
    const HighsInfo& info = highs_.getInfo();
    solution.iterations = std::max(0, info.simplex_iteration_count) + std::max(0, info.ipm_iteration_count);
    if (solution.status == LpStatus::Optimal) {
      const HighsSolution& own = highs_.getSolution();
      solution.objective = info.objective_function_value;
      solution.values = own.col_value;

      solution.activities = own.row_value;
      solution.duals = own.row_dual;
      solution.activities.resize(rowCount());
      solution.duals.resize(rowCount());
    } else if (solution.status == LpStatus::CutOff) {
      solution.duals = highs_.getSolution().row_dual;
      solution.duals.resize(rowCount());
    } else if (solution.status == LpStatus::Infeasible) {
      solution.ray = knownRay();
    }
    return solution;
  }

  MipSolution solveInteger(const MipOptions& options) override {
    MipSolution solution;
    Highs mip;
    silence(mip);
    if (broken_ || mip.passModel(integerModel()) == HighsStatus::kError) return solution;
    watch(mip, options.stop);
    mip.setOptionValue("mip_rel_gap", 0.0);
    mip.setOptionValue("mip_max_nodes", options.nodeLimit);
    mip.setOptionValue("objective_bound", options.cutoff);
    if (!options.start.empty()) {
      HighsSolution start;
      start.col_value = options.start;
      mip.setSolution(start);
    }
    mip.run();
    const HighsInfo& info = mip.getInfo();
    solution.status = statusOf(mip);
    solution.nodes = std::max<std::int64_t>(0, info.mip_node_count);
    if (info.primal_solution_status == kSolutionStatusFeasible) {
      solution.values = mip.getSolution().col_value;
      solution.objective = info.objective_function_value;
    }

    enforceCutoff(solution, options.cutoff);
    return solution;
  }

 private:
  void note(HighsStatus status) { broken_ = broken_ || status == HighsStatus::kError; }

  /// Asked outright for a ray that it lacks, HiGHS would solve another LP.
  std::vector<double> knownRay() {
    bool known = false;
    highs_.getDualRay(known);
    std::vector<double> ray(known ? rowCount() : 0);
    if (known) highs_.getDualRay(known, ray.data());
    return ray;
  }

  void configure(const LpOptions& options) {
    const bool primal = options.algorithm == Algorithm::PrimalSimplex;
    const bool small = options.algorithm == Algorithm::Automatic && rowCount() < largeModelRows;
    const bool simplex = primal || small || options.algorithm == Algorithm::DualSimplex;
    highs_.setOptionValue("solver", simplex ? "simplex" : "ipm");
    highs_.setOptionValue("simplex_strategy", primal ? kSimplexStrategyPrimal : kSimplexStrategyDual);
    // Presolve cannot undo itself on the duals of a point that is no vertex.
    const bool vertex = options.algorithm != Algorithm::InteriorPointOnly;
    highs_.setOptionValue("run_crossover", vertex ? "on" : "off");
    highs_.setOptionValue("presolve", vertex ? "choose" : "off");
    highs_.setOptionValue("objective_bound", options.cutoff);

    watch(highs_, options.stop);
  }

  HighsLp integerModel() const {
    HighsLp model = highs_.getLp();
    for (const char integer : integer_)
      model.integrality_.push_back(integer != 0 ? HighsVarType::kInteger : HighsVarType::kContinuous);
    return model;
  }

  Highs highs_;
  std::vector<char> integer_;
  bool broken_ = false;  // HiGHS refused a change, so the problem that it holds is out of date
};

}  // namespace

std::unique_ptr<Solver> newHighsSolver() { return std::make_unique<HighsSolver>(); }

}  // namespace tollway::lp
