#include "engine/lp/solver.hpp"

namespace tollway::lp {

std::vector<std::string> availableSolvers() {
  std::vector<std::string> names;
  for (const std::string_view name : {"highs", "clp"}) {
    if (makeSolver(name)) names.emplace_back(name);
  }
  return names;
}

std::string solverInUse(std::string_view backEnd) {
  const auto solver = makeSolver(backEnd);
  return solver ? solver->name() : "none";
}

}  // namespace tollway::lp
