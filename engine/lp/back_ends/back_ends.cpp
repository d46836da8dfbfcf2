#include "engine/lp/back_ends/back_ends.hpp"

namespace tollway::lp {

std::unique_ptr<Solver> makeSolver([[maybe_unused]] std::string_view backEnd) {
#ifdef TOLLWAY_HIGHS
  if (backEnd == "auto" || backEnd == "highs") return newHighsSolver();
#endif
#ifdef TOLLWAY_CLP
  if (backEnd == "auto" || backEnd == "clp") return newClpSolver();
#endif
  return nullptr;
}

std::vector<std::string> availableSolvers() {
  std::vector<std::string> names;
  for (const std::string_view name : {"highs", "clp"})
    if (makeSolver(name)) names.emplace_back(name);
  return names;
}

}  // namespace tollway::lp
