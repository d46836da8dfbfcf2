#pragma once

#include <span>

#include "engine/lp/model.hpp"

/// After Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming". Any
/// multipliers of the rows give a true bound once what is left of each cost is charged at the worse end of
/// its column's range. Rounding error is charged too, so nothing here depends on a solver being right.
///
/// The matrix is in the rows' terms, and there is a multiplier for each row.
namespace tollway::lp {

/// No point within the rows and bounds costs less.
double safeBound(std::span<const Column> columns, std::span<const Row> rows, std::span<const double> duals);

/// Whether the ray, in one sign or the other, shows by Farkas's lemma that there is no such point.
bool provesInfeasible(std::span<const Column> columns, std::span<const Row> rows,
                      std::span<const double> ray);

}  // namespace tollway::lp
