#include "tools/cli/job_options.hpp"

#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"

namespace tollway::cli {
namespace {

void applyArguments(const Command& command, const Arguments& arguments, io::RunSpec& spec) {
  for (const std::string& pair : arguments.all("--set")) {
    const std::size_t equals = pair.find('=');
    if (equals == std::string::npos) throw Error("--set takes key=value, not " + inQuotes(pair));
    io::applySetting(spec, pair.substr(0, equals), pair.substr(equals + 1),
                     "--set " + pair.substr(0, equals));
  }
  for (const Option& option : command.options) {
    if (option.key.empty()) continue;
    bool again = false;
    for (const std::string& value : arguments.all(lastName(option)))
      io::applySetting(spec, option.key, value, lastName(option), std::exchange(again, true));
  }
}

}  // namespace

std::vector<Option> settingOptions() {
  return {
      {"--config", "RUN.json", "Read settings from a run file", "", true},
      {"--set", "KEY=VALUE", "Change one setting; `tollway reference settings` lists them", "", true},
      {"--lef", "FILE", "A LEF file of a placed chip, or a layout's technology", "lef", true},
      {"--method", "NAME", "One of: " + listOf(methodNames(), SIZE_MAX), "method"},
      {"--effort", "LEVEL", "fast, normal (the default) or best", "effort"},
      {"--threads", "N", "Threads to use; all cores by default. The result is the same for any N", "threads"},
      {"--seed", "N", "Seed of every random choice; 1 by default", "seed"},
      {"--time-limit", "SECONDS", "Stop then, with the best result so far", "time_limit"},
      {"--nets", "PATTERN", "Only the nets that match, with * and ?", "nets", true},
      {"--exclude", "PATTERN", "Leave out the nets that match", "exclude", true},
      {"--layers", "A,B", "The layers that may carry wire", "layers", true},
      {"--via-cost", "N", "The cost of a via, in units of length", "via_cost"},
  };
}

bool steersOnlySearch(const Option& option) {
  return option.key == "method" || option.key == "effort" || option.key == "seed" ||
         option.key == "time_limit";
}

io::JobRequest requestFor(const std::string& input, const Command& command, const Arguments& arguments) {
  return {.input = input,
          .configs = arguments.all("--config"),
          .overlay = [&](io::RunSpec& spec) { applyArguments(command, arguments, spec); }};
}

io::Job openJob(const std::string& input, const Command& command, const Arguments& arguments) {
  return io::openJob(requestFor(input, command, arguments));
}

int exitCodeOf(io::JobVerdict verdict) {
  if (verdict == io::JobVerdict::unroutable) return exitUnroutable;
  return verdict == io::JobVerdict::accepted ? exitLegal : exitIncomplete;
}

}  // namespace tollway::cli
