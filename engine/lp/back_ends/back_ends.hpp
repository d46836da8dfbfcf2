#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "engine/lp/solver.hpp"

namespace tollway::lp {

/// Each is defined only if its library was found when Tollway was built.
std::unique_ptr<Solver> newHighsSolver();
std::unique_ptr<Solver> newClpSolver();

/// From about this size, the dual simplex method is several times slower on routing models than the others.
inline constexpr int largeModelRows = 1500;

/// Rows or columns in the compressed form that both solvers take.
struct CompressedLines {
  template <class Line>
  CompressedLines(std::span<const Line> lines, double huge) : count(static_cast<int>(lines.size())) {
    for (const Line& line : lines) {
      lower.push_back(std::max(line.lower, -huge));
      upper.push_back(std::min(line.upper, huge));
      for (const Coefficient& term : line.terms) {
        indices.push_back(term.index);
        values.push_back(term.value);
      }
      starts.push_back(static_cast<int>(indices.size()));
      if constexpr (requires { line.cost; }) costs.push_back(line.cost);
    }
  }

  int count;
  std::vector<double> costs;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<int> starts{0};
  std::vector<int> indices;
  std::vector<double> values;
};

/// Solvers treat a cutoff as a hint, and may return a solution above it. This discards such a solution.
inline void enforceCutoff(MipSolution& solution, double cutoff) {
  constexpr double tolerance = 1e-7;
  if (cutoff == infinity) return;
  if (solution.objective >= cutoff - tolerance) {
    solution.values.clear();
    solution.objective = infinity;
  }
  const bool finished = solution.status == LpStatus::Optimal || solution.status == LpStatus::Infeasible;
  if (finished && solution.values.empty()) solution.status = LpStatus::CutOff;
}

}  // namespace tollway::lp
