#include "tools/cli/freerouting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/specctra/syntax.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/split.hpp"
#include "io/text/tokenizer.hpp"
#include "tools/cli/process.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

/// A pass of Freerouting's retries every open connection. A round of ours moves only the nets in conflict.
constexpr double roundsPerPass = 20;

/// For its window, its logs and its optimiser's strategy. Any values that follow go with them.
constexpr auto idleFlags =
    std::to_array<std::string_view>({"-us", "-is", "-hr", "-im", "-di", "-l", "-host", "-dct", "-dl", "-ll",
                                     "-da", "-oit", "-s", "-test", "-jar"});
constexpr auto idleSettings = std::to_array<std::string_view>(
    {"gui.", "logging.", "api_server.", "mcp_server.", "usage_and_diagnostic_data.", "profile.",
     "feature_flags.", "user_data_path", "router.optimizer."});

double amountOf(const std::string& flag, const std::string& value) {
  double amount = 0;
  if (!io::parseNumber(value, amount) || amount < 0)
    throw Error(flag, io::notANumber("a number of 0 or more", value));
  return amount;
}

/// HH:MM:SS, MM:SS or seconds.
double secondsIn(const std::string& flag, const std::string& value) {
  double seconds = 0;
  for (const std::string& piece : io::splitAt(value, ':')) seconds = 60 * seconds + amountOf(flag, piece);
  return seconds;
}

class Translator {
 public:
  Translator() { set("board.existing", "move"); }

  void flag(const std::string& name, const std::vector<std::string>& values) {
    if (std::ranges::count(idleFlags, name) != 0) return;
    if (name == "-de") return inputs(values);
    if (name == "-drc")
      throw Error(
          "-drc is not supported: `tollway check IN.dsn OUT.ses --summary FILE.json` lists violations");
    const std::vector<std::string> known{"-de", "-do", "-dr", "-mp", "-mt", "-inc"};
    if (std::ranges::count(known, name) == 0) return ignore(name, known);
    if (values.size() != 1) throw Error(name + " takes one value");
    const std::string& value = values[0];
    if (name == "-do") output(value);
    if (name == "-dr") set("specctra.rules", value);
    if (name == "-mp") passes(name, value);
    if (name == "-mt") threads(name, value);
    if (name == "-inc") excludeClasses(value);
  }

  /// Freerouting passes over a flag that it does not know, and scripts count on that.
  void ignore(const std::string& name, const std::vector<std::string>& known) {
    call_.warnings.push_back("ignoring the " + unknownName("flag", name, known));
  }

  /// `--a.b=value`, `--a-b=value` or `--a:b=value`. False if Freerouting has no setting like it.
  bool setting(const std::string& name, const std::string& value) {
    std::string key = lowercase(name);
    std::ranges::replace_if(
        key, [](char c) { return c == '-' || c == ':'; }, '.');
    const auto idle = [&](std::string_view start) { return key.starts_with(start); };
    if (key == "router.job_timeout") {
      option("--time-limit", fmt::format("{}", secondsIn(key, value)));
    } else if (key == "router.max_passes") {
      passes(key, value);
    } else if (key == "router.max_threads") {
      threads(key, value);
    } else if (key == "router.ignore_net_classes") {
      excludeClasses(value);
    } else if (key == "router.layers.routable") {
      routable_ = io::splitAt(lowercase(value), ',');
    } else if (std::ranges::none_of(idleSettings, idle)) {
      if (!key.starts_with("router.")) return false;
      call_.warnings.push_back("the setting " + inQuotes(name) + " is not honoured");
    }
    return true;
  }

  void option(const std::string& name, const std::string& value) {
    call_.arguments.values[name].push_back(value);
  }

  FreeroutingCall finish() {
    const std::optional<std::string> input = call_.arguments.one("INPUT");
    if (!input) throw Error("-de needs a .dsn file");
    if (!routable_.empty()) chooseLayers(*input);
    if (std::error_code absent; std::filesystem::equivalent(*input, output_, absent))
      option("--force", "true");
    return std::move(call_);
  }

 private:
  void set(const std::string& key, const std::string& value) { option("--set", key + "=" + value); }

  /// Freerouting 2 takes a design, a session and rules, joined by + or as words of their own.
  void inputs(const std::vector<std::string>& values) {
    for (const std::string& value : values) {
      std::error_code absent;
      const bool oneFile = std::filesystem::exists(value, absent);
      for (const std::string& path : oneFile ? std::vector{value} : io::splitAt(value, '+')) {
        const std::string extension = io::extensionOf(path);
        if (extension == ".rules")
          set("specctra.rules", path);
        else if (extension == ".ses")
          option("--keep", path);
        else if (call_.arguments.one("INPUT"))
          throw Error("-de names two designs, or a file that does not exist: " + inQuotes(value));
        else
          option("INPUT", path);
      }
    }
  }

  void output(const std::string& path) {
    if (io::extensionOf(path) == ".scr")
      throw Error(path, "Eagle scripts are not written; ask for a .ses or a .dsn");
    option("--output", path);
    output_ = path;
  }

  /// 0 is no limit.
  void passes(const std::string& name, const std::string& value) {
    const double count = std::min(std::ceil(amountOf(name, value)), 10'000.0);
    if (count > 0) set("minimax.rounds", fmt::format("{:.0f}", count * roundsPerPass));
  }

  /// 0 is one thread, and no optimising.
  void threads(const std::string& name, const std::string& value) {
    const bool none = amountOf(name, value) == 0;
    option("--threads", none ? "1" : value);
    if (none) set("polish.passes", "0");
  }

  void excludeClasses(const std::string& names) {
    set("board.exclude_classes", io::JsonText(io::splitAt(names, ',')).str());
  }

  /// The setting has a true or a false for each layer, in the design's order.
  void chooseLayers(const std::string& input) {
    const io::Source source = io::loadSource(input);
    const io::specctra::SpecctraTree file(source);
    std::vector<std::string> layers;
    std::size_t index = 0;
    for (const io::Sexpr& structure : file.root.all("structure")) {
      for (const io::Sexpr& layer : structure.all("layer")) {
        const std::string choice = index < routable_.size() ? routable_[index++] : "true";
        if (choice != "true" && choice != "false")
          throw Error("router.layers.routable takes true and false, not " + inQuotes(choice));
        if (choice == "true") layers.push_back(layer.text(0, "a name"));
      }
    }
    if (layers.empty()) throw Error("router.layers.routable leaves no layer to route on");
    set("layers", io::JsonText(layers).str());
  }

  FreeroutingCall call_;
  std::string output_;  // as -do names it, which may be the input
  std::vector<std::string> routable_;
};

void readEnvironment(Translator& translator, const std::vector<std::string>& environment) {
  constexpr std::string_view prefix = "FREEROUTING__";
  for (const std::string& entry : environment) {
    const std::size_t equals = entry.find('=');
    if (!entry.starts_with(prefix) || equals == std::string::npos) continue;
    std::string key = lowercase(entry.substr(prefix.size(), equals - prefix.size()));
    for (std::size_t at = key.find("__"); at != std::string::npos; at = key.find("__"))
      key.replace(at, 2, ".");
    translator.setting(key, entry.substr(equals + 1));
  }
}

/// Our own long options may be mixed in.
void readLongOption(Translator& translator, const std::string& word, std::vector<std::string> values) {
  const std::size_t equals = word.find('=');
  const std::string name = word.substr(0, equals);
  if (equals != std::string::npos) values.insert(values.begin(), word.substr(equals + 1));
  std::vector<std::string> known;
  for (const Option& option : routeCommand().options) {
    if (known.emplace_back(lastName(option)) != name) continue;
    if (values.size() != (option.value.empty() ? 0 : 1))
      throw Error(name + (option.value.empty() ? " takes no value" : " takes one value"));
    return translator.option(name, values.empty() ? "true" : values[0]);
  }
  if (!translator.setting(name.substr(2), values.empty() ? "" : values[0])) translator.ignore(name, known);
}

}  // namespace

FreeroutingCall translateFreerouting(const std::vector<std::string>& words,
                                     const std::vector<std::string>& environment) {
  const auto isFlag = [](const std::string& word) {
    double number = 0;
    return word.starts_with('-') && !io::parseNumber(word, number);
  };
  Translator translator;
  readEnvironment(translator, environment);
  for (auto word = words.begin(); word != words.end();) {
    const auto next = std::find_if(word + 1, words.end(), isFlag);
    if (word->starts_with("--"))
      readLongOption(translator, *word, {word + 1, next});
    else
      translator.flag(*word, {word + 1, next});
    word = next;
  }
  return translator.finish();
}

std::optional<int> runAsFreerouting(const std::vector<std::string>& words) {
  if (words.empty() || !words[0].starts_with('-') || std::ranges::count(words, "-de") == 0)
    return std::nullopt;
  const FreeroutingCall call = translateFreerouting(words, environmentEntries());
  for (const std::string& warning : call.warnings) printTo(stderr, "warning: " + printable(warning) + "\n");
  const Command route = routeCommand();
  const int code = route.run(route, call.arguments);
  // Freerouting succeeds whenever it wrote a result, and scripts count on that.
  return call.arguments.one("--strict") ? code : exitLegal;
}

}  // namespace tollway::cli
