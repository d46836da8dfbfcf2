#include <fmt/core.h>

#include <algorithm>

#include "engine/api/settings.hpp"
#include "engine/base/error.hpp"
#include "engine/base/version.hpp"
#include "engine/base/words.hpp"
#include "io/run/run_spec.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

std::string forRoff(std::string_view text) {
  std::string safe = "\\&";
  for (const char c : text)
    safe += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\n' ? "\n\\&" : std::string(1, c);
  return safe + "\n";
}

std::string manualPage() {
  std::string page = fmt::format(
      ".TH TOLLWAY 1 \"\" \"tollway {}\"\n.SH NAME\ntollway \\- route circuit boards and chips\n"
      ".SH SYNOPSIS\n.B tollway\n.I command\n.RI [ options ]\n.SH COMMANDS\n",
      version());
  for (const Command& command : allCommands()) {
    page += ".SS " + command.name + "\n" + forRoff(command.summary + ".");
    for (const Option& option : command.options) {
      page += ".TP\n.B " + forRoff(option.names + (option.names.starts_with('-') ? " " + option.value : "")) +
              forRoff(option.help);
    }
    page += ".PP\n.nf\n" + forRoff(command.examples) + ".fi\n";
  }
  return page + ".SH EXIT STATUS\n.nf\n" + forRoff(exitCodeHelp) + ".fi\n";
}

std::string bashCompletion() {
  std::string names, flags, methods;
  for (const Command& command : allCommands()) {
    names += command.name + " ";
    flags += "    " + command.name + ":-*) words='--help";
    for (const Option& option : command.options)
      flags += option.names.starts_with('-') ? " " + lastName(option) : "";
    flags += "' ;;\n";
  }
  for (const std::string& method : methodNames()) methods += method + " ";
  return fmt::format(R"(_tollway() {{
  local typed=${{COMP_WORDS[COMP_CWORD]}} words=''
  case ${{COMP_WORDS[1]}}:$typed in
{}  esac
  case ${{COMP_WORDS[COMP_CWORD - 1]}} in
    --method | --methods) words='{}' ;;
    --effort) words='fast normal best' ;;
  esac
  ((COMP_CWORD == 1)) && words='{}--help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}}
complete -o default -F _tollway tollway
)",
                     flags, methods, names);
}

int runReference(const Command& /*command*/, const Arguments& arguments) {
  const std::map<std::string, std::string (*)()> topics{{"settings", io::settingsTable},
                                                        {"schema", io::runFileSchema},
                                                        {"manual", manualPage},
                                                        {"completion", bashCompletion}};
  const std::string topic = arguments.one("TOPIC").value();
  if (!topics.contains(topic))
    throw Error(unknownName("topic", topic, {"settings", "schema", "manual", "completion"}));
  printResult(topics.at(topic)());
  return exitLegal;
}

}  // namespace

Command referenceCommand() {
  return {"reference",
          "Print the settings, the run file's JSON Schema, the manual page or Bash completion",
          "Example:\n  source <(tollway reference completion)",
          {{"TOPIC", "WORD", "settings, schema, manual or completion", "", false, true}},
          runReference};
}

std::vector<Command> allCommands() {
  return {routeCommand(),  checkCommand(), compareCommand(),
          exportCommand(), viewCommand(),  referenceCommand()};
}

}  // namespace tollway::cli
