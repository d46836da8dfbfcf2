#pragma once

#include "io/job/job.hpp"
#include "tools/cli/command.hpp"

/// From what was typed to a job, and from its verdict to an exit code.
namespace tollway::cli {

/// --config, --set, and the flags that steer routing.
std::vector<Option> settingOptions();
/// Whether it leaves the problem as it is.
bool steersOnlySearch(const Option& option);

/// A flag beats --set, which beats --config, which beats the run file. The request refers to the arguments.
io::JobRequest requestFor(const std::string& input, const Command& command, const Arguments& arguments);
io::Job openJob(const std::string& input, const Command& command, const Arguments& arguments);

int exitCodeOf(io::JobVerdict verdict);

}  // namespace tollway::cli
