#include "tools/cli/command.hpp"

namespace tollway::cli {

std::optional<int> runAsFreerouting(const std::vector<std::string>&) { return std::nullopt; }

}  // namespace tollway::cli
