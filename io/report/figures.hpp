#pragma once

#include <string>
#include <vector>

#include "engine/base/outcome.hpp"
#include "io/report/scene.hpp"

namespace tollway::report {

struct OutcomeFigure {
  std::string name;
  double value = 0;
};

/// The figures of an outcome that say something about this design, the most important first.
std::vector<OutcomeFigure> figuresOf(const Outcome& outcome, const Scene& scene);

/// How many overfull resources are not among the outcome's hot spots.
std::int64_t unlistedOverflows(const Outcome& outcome);

}  // namespace tollway::report
