#include "tools/cli/cli.hpp"

#include <CLI/CLI.hpp>
#include <sstream>

#include "engine/base/error.hpp"
#include "engine/base/version.hpp"
#include "engine/base/words.hpp"
#include "engine/lp/driver.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/failure.hpp"
#include "tools/cli/process.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

void declare(CLI::App& app, const Option& option, Arguments& arguments) {
  std::string name = lastName(option);
  if (option.value.empty() && name.starts_with('-')) {
    app.add_flag_callback(
        option.names, [&arguments, name] { arguments.values[name] = {"true"}; }, option.help);
    return;
  }
  const auto store = [&arguments, name](const CLI::results_t& typed) {
    arguments.values[name] = typed;
    return true;
  };
  CLI::Option* declared = app.add_option(option.names, store, option.help);
  declared->type_name(option.value)->required(option.required);
  if (name.starts_with('-')) {
    declared->multi_option_policy(option.repeats ? CLI::MultiOptionPolicy::TakeAll
                                                 : CLI::MultiOptionPolicy::TakeLast);
  } else if (option.repeats) {
    declared->expected(1, -1)->allow_extra_args();
  }
}

void refuseExtras(const Command& command, const std::vector<std::string>& extras) {
  std::vector<std::string> flags{"--help"};
  for (const Option& option : command.options)
    if (option.names.starts_with('-')) flags.push_back(lastName(option));
  for (const std::string& extra : extras) {
    if (extra == "--") continue;
    if (!extra.starts_with('-')) throw Error("one argument too many: " + inQuotes(extra));
    throw Error(unknownName("flag", extra.substr(0, extra.find('=')), flags));
  }
}

int dispatch(const std::vector<std::string>& words) {
  if (const std::optional<int> code = runAsFreerouting(words)) return *code;
  const std::vector<Command> commands = allCommands();
  CLI::App app("Tollway routes circuit boards and chips, and proves how good the result is.", "tollway");
  app.footer(std::string("`tollway COMMAND --help` lists a command's options.\n\n") + exitCodeHelp);
  app.set_version_flag("--version",
                       [] { return "tollway " + std::string(version()) + "\nLP solver: " + lpSolverName(); });
  app.require_subcommand(0, 1);
  app.allow_windows_style_options(false);  // a path may start with a slash there too

  Arguments arguments;
  std::vector<std::string> names{"--help", "--version"};
  for (const Command& command : commands) {
    CLI::App& sub = *app.add_subcommand(command.name, command.summary);
    sub.allow_extras()->footer(command.examples +
                               (command.name == "route" ? std::string("\n\n") + exitCodeHelp : ""));
    for (const Option& option : command.options) declare(sub, option, arguments);
    names.push_back(command.name);
  }
  if (words.empty()) {
    printTo(stderr, app.help());
    return exitBadInput;
  }
  if (words[0] != "-h" && std::ranges::count(names, words[0]) == 0)
    throw Error(unknownName("command", words[0], names));

  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    const int code = app.exit(request, text);
    printResult(text.str());
    return code;
  } catch (const CLI::ParseError& error) {
    throw Error(std::string(error.what()) + "; see `tollway " + words[0] + " --help`");
  }
  const Command& command = *std::ranges::find(commands, words[0], &Command::name);
  refuseExtras(command, app.get_subcommand(command.name)->remaining());
  return command.run(command, arguments);
}

}  // namespace

int run(const std::vector<std::string>& words) {
  prepareStreams();
  exitOnUncaughtFailure();
  try {
    return dispatch(words);
  } catch (const std::exception& error) {
    reportFailure(error);
  }
  return exitBadInput;
}

}  // namespace tollway::cli
