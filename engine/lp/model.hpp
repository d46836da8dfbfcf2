#pragma once

#include <limits>
#include <string>
#include <vector>

namespace tollway::lp {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// An entry of the matrix: `index` is a row within a Column, and a column within a Row.
/// No index appears twice in one list.
struct Coefficient {
  int index = 0;
  double value = 0;
};

struct Column {
  double cost = 0;
  double lower = 0;
  double upper = infinity;
  bool integer = false;  // matters only to Solver::solveInteger
  std::vector<Coefficient> terms;
  std::string name;  ///< for MPS only
};

struct Row {
  double lower = -infinity;
  double upper = infinity;
  std::vector<Coefficient> terms;
  std::string name;  ///< for MPS only
};

/// A whole minimisation problem. Its matrix is in the columns, so the rows have no terms.
struct LinearProgram {
  std::vector<Row> rows;
  std::vector<Column> columns;
  double offset = 0;  ///< added to the objective; a Solver leaves it out
};

/// The dual, also as a minimisation, so its optimum is minus the model's. Column i is the price of row i,
/// which is minus that row's dual value. Rows must be equations or upper limits, and columns start at 0.
LinearProgram dualOf(const LinearProgram& model);

/// The model in free MPS format. Integer columns are marked as such only if `integer` is set. Solvers
/// disagree on the sign of an objective's constant, so the offset is left out: make it a column's cost.
std::string mpsOf(const LinearProgram& model, bool integer);

}  // namespace tollway::lp
