#include "engine/lp/solver.hpp"

#include <array>

#include "engine/base/back_end.hpp"

namespace tollway::lp {
namespace {

constexpr std::array<std::string_view, 2> backEnds{"highs", "clp"};

}  // namespace

std::unique_ptr<Solver> makeSolver(std::string_view backEnd) {
  for (const std::string_view name : backEnds) {
    if (backEnd != "auto" && backEnd != name) continue;
    if (void* entry = backEndEntry(name, "tollwayNewSolver")) {
      return std::unique_ptr<Solver>(reinterpret_cast<Solver* (*)()>(entry)());
    }
  }
  return nullptr;
}

std::vector<std::string> availableSolvers() {
  std::vector<std::string> names;
  for (const std::string_view name : backEnds) {
    if (makeSolver(name)) names.emplace_back(name);
  }
  return names;
}

std::string solverInUse(std::string_view backEnd) {
  const auto solver = makeSolver(backEnd);
  return solver ? solver->name() : "none";
}

}  // namespace tollway::lp
