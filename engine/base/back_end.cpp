#include "engine/base/back_end.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <string>
#include <vector>

namespace tollway {

/// Looks beside the program, where it is installed, on its search path for libraries, and where it was built.
void* backEndEntry(std::string_view name, const char* function) {
  namespace fs = std::filesystem;
  std::vector<fs::path> folders;
  std::error_code error;
  const fs::path program = fs::read_symlink("/proc/self/exe", error);
  if (!error) folders = {program.parent_path(), program.parent_path() / "../lib/tollway"};
  folders.insert(folders.end(), {"", TOLLWAY_BUILD_DIR});
  for (const fs::path& folder : folders) {
    const fs::path file = folder / ("libtollway_" + std::string(name) + ".so");
    if (void* library = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL)) return dlsym(library, function);
  }
  return nullptr;
}

}  // namespace tollway
