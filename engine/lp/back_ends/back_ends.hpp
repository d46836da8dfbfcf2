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
struct Packed {
  template <class Line>
  Packed(std::span<const Line> lines, double huge) : count(static_cast<int>(lines.size())) {
    for (const Line& line : lines) {
      lower.push_back(std::max(line.lower, -huge));
      upper.push_back(std::min(line.upper, huge));
      for (const Term& term : line.terms) {
        indices.push_back(term.index);
        values.push_back(term.value);
      }
      starts.push_back(static_cast<int>(indices.size()));
      if constexpr (requires { line.cost; }) {
        costs.push_back(line.cost);
      }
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

/// Drops the entries at the ascending positions `gone`.
inline void eraseAt(std::vector<char>& flags, std::span<const int> gone) {
  std::size_t kept = 0;
  auto next = gone.begin();
  for (int at = 0; at < std::ssize(flags); ++at) {
    if (next != gone.end() && *next == at) {
      ++next;
    } else {
      flags[kept++] = flags[at];
    }
  }
  flags.resize(kept);
}

/// Solvers treat a cutoff as a hint. This makes it a promise.
inline void enforceCutoff(MipSolution& solution, double cutoff) {
  constexpr double tolerance = 1e-7;
  if (cutoff == infinity) return;
  if (solution.objective >= cutoff - tolerance) {
    solution.values.clear();
    solution.objective = infinity;
  }
  const bool finished = solution.status == Status::Optimal || solution.status == Status::Infeasible;
  if (finished && solution.values.empty()) solution.status = Status::CutOff;
  solution.bound = std::min(solution.bound, cutoff);
}

}  // namespace tollway::lp
