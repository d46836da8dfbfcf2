#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tollway::cli {

inline constexpr int exitLegal = 0;
inline constexpr int exitIncomplete = 1;
inline constexpr int exitBadInput = 2;
inline constexpr int exitUnroutable = 3;

inline constexpr const char* exitCodeHelp =
    "Exit codes:\n"
    "  0  everything that was asked for is connected and legal\n"
    "  1  overflow or open connections remain; the best result is written\n"
    "  2  bad input or usage; nothing is written\n"
    "  3  proved unroutable; the best result and the reason are written";

/// A flag, or a positional argument if its name has no dashes.
struct Option {
  std::string names;  ///< "-o,--output" or "INPUT"
  std::string value;  ///< "FILE"; empty for a switch
  std::string help;
  std::string key;  ///< the setting that it stands for, if any
  bool repeats = false;
  bool required = false;
};

/// What was typed, by each option's last name: "--output", "INPUT". A switch holds "true".
struct Arguments {
  std::map<std::string, std::vector<std::string>> values;

  std::vector<std::string> all(const std::string& name) const {
    return values.contains(name) ? values.at(name) : std::vector<std::string>{};
  }
  std::optional<std::string> one(const std::string& name) const {
    return values.contains(name) ? std::optional(values.at(name).back()) : std::nullopt;
  }
};

struct Command {
  std::string name;
  std::string summary;
  std::string examples;  ///< shown at the end of its help
  std::vector<Option> options;
  int (*run)(const Command& command, const Arguments& arguments) = nullptr;  ///< may throw `Error`
};

Command routeCommand();
Command checkCommand();
Command compareCommand();
Command exportCommand();
Command viewCommand();
Command referenceCommand();
std::vector<Command> allCommands();

/// Runs the words if they are a command line written for Freerouting. Otherwise returns nothing.
std::optional<int> runAsFreerouting(const std::vector<std::string>& words);

inline std::string lastName(const Option& option) { return option.names.substr(option.names.rfind(',') + 1); }

}  // namespace tollway::cli
