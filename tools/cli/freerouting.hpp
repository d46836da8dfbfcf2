#pragma once

#include <string>
#include <vector>

#include "tools/cli/command.hpp"

namespace tollway::cli {

/// A command line written for Freerouting, as the options of `tollway route`.
struct FreeroutingCall {
  Arguments arguments;
  std::vector<std::string> warnings;
};

/// `environment` holds NAME=VALUE entries, of which those like FREEROUTING__ROUTER__MAX_PASSES count. A flag
/// beats them. Throws `Error`.
FreeroutingCall translateFreerouting(const std::vector<std::string>& words,
                                     const std::vector<std::string>& environment);

}  // namespace tollway::cli
