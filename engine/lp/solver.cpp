#include "engine/lp/solver.hpp"

#include <dlfcn.h>

#include <array>
#include <filesystem>

namespace tollway::lp {
namespace {

constexpr std::array<std::string_view, 2> backEnds{"highs", "clp"};

/// Looks beside the program, where it is installed, and where it was built. A back end is never
/// unloaded, since its solvers may live as long as the program.
void* openBackEnd(std::string_view name) {
  namespace fs = std::filesystem;
  std::vector<fs::path> folders;
  std::error_code error;
  const fs::path program = fs::read_symlink("/proc/self/exe", error);
  if (!error) folders = {program.parent_path(), program.parent_path() / "../lib/tollway"};
  folders.emplace_back(TOLLWAY_LP_BUILD_DIR);
  for (const fs::path& folder : folders) {
    const fs::path file = folder / ("libtollway_" + std::string(name) + ".so");
    if (void* library = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL)) return library;
  }
  return nullptr;
}

}  // namespace

std::unique_ptr<Solver> makeSolver(std::string_view backEnd) {
  for (const std::string_view name : backEnds) {
    void* library = backEnd == "auto" || backEnd == name ? openBackEnd(name) : nullptr;
    if (void* entry = library != nullptr ? dlsym(library, "tollwayNewSolver") : nullptr) {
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
