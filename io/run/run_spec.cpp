#include "io/run/run_spec.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/words.hpp"
#include "io/text/json.hpp"
#include "io/text/split.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

using TextList = std::vector<std::string>;
using TextMap = std::map<std::string, std::string>;

/// Keys match in any letter case, and with the dashes that flags have.
std::string normalKey(std::string_view key) {
  std::string normal = lowercase(key);
  std::ranges::replace(normal, '-', '_');
  return normal;
}

const Setting* findSetting(const SettingList& list, const std::string& key) {
  const auto found = std::ranges::find(list.items(), key, &Setting::key);
  return found == list.items().end() ? nullptr : &*found;
}

std::string unknownSetting(const SettingList& list, const std::string& key) {
  TextList keys;
  for (const Setting& setting : list.items()) keys.push_back(setting.key);
  return unknownName("key", key, keys);
}

/// Stores a JSON value in a setting's field.
struct SettingReader {
  const Setting& setting;
  JsonValue value;
  std::filesystem::path folder;
  bool append = false;

  double number(const JsonValue& from) const {
    if (from.isFlag() && setting.whole && setting.high == 1) return from.flag() ? 1 : 0;
    if (!setting.whole) return from.number(setting.low, setting.high);
    return static_cast<double>(
        from.integer(static_cast<std::int64_t>(setting.low), static_cast<std::int64_t>(setting.high)));
  }
  std::string word(const JsonValue& from) const {
    if (!setting.choices.empty()) return setting.choices[from.choice(setting.choices)];
    if (setting.isPath && from.text().find('\0') != std::string::npos)
      from.fail("a path cannot hold a null character");
    if (setting.isPath && !from.text().empty()) return (folder / from.text()).string();
    return from.isNumber() ? from.dump() : from.text();
  }
  TextMap wordMap(const JsonValue& from) const {
    TextMap words;
    for (const auto& [key, member] : from.members()) words[key] = word(member);
    return words;
  }

  void operator()(bool* field) const { *field = value.flag(); }
  void operator()(int* field) const { *field = static_cast<int>(number(value)); }
  void operator()(std::int64_t* field) const { *field = static_cast<std::int64_t>(number(value)); }
  void operator()(double* field) const { *field = number(value); }
  void operator()(std::optional<double>* field) const { *field = number(value); }
  void operator()(std::string* field) const { *field = word(value); }
  void operator()(TextMap* field) const { *field = wordMap(value); }
  void operator()(TextList* field) const {
    if (!append) field->clear();
    for (const JsonValue& item : value.isArray() ? value.items() : std::vector{value})
      field->push_back(word(item));
  }
  void operator()(std::map<std::string, double>* field) const {
    field->clear();
    for (const auto& [key, member] : value.members()) (*field)[key] = number(member);
  }
  void operator()(std::vector<TextMap>* field) const {
    field->clear();
    for (const JsonValue& item : value.items()) field->push_back(wordMap(item));
  }
};

/// Nested objects and dotted keys mean the same.
void applyMembers(const SettingList& list, const JsonValue& object, const std::string& prefix,
                  const std::filesystem::path& folder, std::string_view besides,
                  std::set<std::string>& seen) {
  for (const auto& [name, value] : object.members()) {
    const std::string key = prefix + normalKey(name);
    if (key == "tollway" || key == "kind" || key == "$schema" || (!besides.empty() && key == besides))
      continue;
    const auto inGroup = [&key](const Setting& s) { return s.key.starts_with(key + "."); };
    if (const Setting* setting = findSetting(list, key)) {
      if (!seen.insert(key).second) value.fail("the key " + inQuotes(key) + " appears twice");
      if (!value.isNull()) std::visit(SettingReader{*setting, value, folder}, setting->target);
    } else if (std::ranges::any_of(list.items(), inGroup)) {
      applyMembers(list, value, key + ".", folder, besides, seen);
    } else {
      value.fail(unknownSetting(list, key));
    }
  }
}

/// Without the spaces around each item, and without empty ones.
TextList typedItems(const std::string& list) {
  TextList items;
  for (const std::string& piece : splitAt(list, ',')) {
    const std::size_t first = piece.find_first_not_of(' ');
    if (first != std::string::npos)
      items.push_back(piece.substr(first, piece.find_last_not_of(' ') + 1 - first));
  }
  return items;
}

/// What was typed on the command line, as the JSON that a run file would hold.
std::string typedAsJson(const Setting& setting, const std::string& typed) {
  if (std::holds_alternative<std::string*>(setting.target)) return JsonText(typed).str();
  if (typed.starts_with('{') || typed.starts_with("[\"") || typed.starts_with("[{") || typed == "[]")
    return typed;
  if (std::holds_alternative<TextList*>(setting.target)) return JsonText(typedItems(typed)).str();
  const std::string lower = lowercase(typed);
  const bool isFlag = std::holds_alternative<bool*>(setting.target);
  if (lower == "true" || lower == "yes" || lower == "on" || (isFlag && lower == "1")) return "true";
  if (lower == "false" || lower == "no" || lower == "off" || (isFlag && lower == "0")) return "false";
  if (double number = 0; parseNumber(typed, number)) return JsonText(number).str();
  throw Error("value", 1, notANumber(isFlag ? "true or false" : "a number or JSON", typed));
}

/// For a value that came from no file, where a file and a line mean nothing.
Error withOrigin(const std::string& origin, const Error& error) {
  const std::string message = error.what();
  return {origin, message.substr(message.find(": ") + 2)};
}

}  // namespace

SettingList RunSpec::describe() {
  SettingList list;
  list.add("input", input, "the problem to route").path();
  list.add("output", output, "where the result goes; by default NAME.routed.EXT beside the input").path();
  list.add("summary", summary, "where the figures go, as JSON").path();
  list.add("report", report, "where the HTML report goes").path();
  list.add("certificate", certificate, "where the proof goes").path();
  list.add("trace", trace, "where the iterations go, as CSV").path();
  list.add("congestion", congestion,
           "where a placed chip's congestion report goes: every edge as .csv, or the overflow as .rpt")
      .path();
  list.add("keep", keep, "an earlier result to start from, and change as little as possible").path();
  list.add("strict", strict, "anything in the design that was passed over makes the exit code 1");
  list.add("force", force, "allow writing over the input, or over a default-named output");
  list.add("quiet", quiet, "show no progress and no table");
  settings.describe(list);
  return list;
}

std::vector<std::string*> RunSpec::outputs() {
  return {&output, &summary, &report, &certificate, &trace, &congestion, &settings.lp.mps};
}

void applyKeys(const JsonValue& object, const std::filesystem::path& folder, std::string_view besides,
               RunSpec& spec) {
  std::set<std::string> seen;
  applyMembers(spec.describe(), object, "", folder, besides, seen);
  spec.stated.merge(seen);
}

std::string applyKey(const std::string& key, const JsonValue& value, const std::filesystem::path& folder,
                     RunSpec& spec) {
  const SettingList list = spec.describe();
  const Setting* setting = findSetting(list, normalKey(key));
  if (setting == nullptr) value.fail(unknownSetting(list, normalKey(key)));
  if (!value.isNull()) std::visit(SettingReader{*setting, value, folder}, setting->target);
  spec.stated.insert(setting->key);
  return setting->key;
}

void applyArgument(const std::string& key, const std::string& json, const std::filesystem::path& folder,
                   RunSpec& spec) try {
  const Source given{.path = "value", .text = "{" + JsonText(key).str() + ":" + json + "}"};
  applyKeys(JsonFile(given).root(), folder, "", spec);
} catch (const Error& error) {
  throw withOrigin(key, error);
}

bool mayBeListed(std::string_view key, const std::string& item) {
  RunSpec spec;
  const SettingList list = spec.describe();
  const Setting* setting = findSetting(list, normalKey(key));
  if (setting == nullptr || !std::holds_alternative<TextList*>(setting->target)) return false;
  const auto isIn = [&](const TextList& words) { return std::ranges::count(words, lowercase(item)) > 0; };
  return setting->choices.empty() ? !isIn(methodNames()) : isIn(setting->choices);
}

void applyRunFile(const Source& file, RunSpec& spec) {
  const JsonFile json(file);
  applyKeys(json.root("run"), file.path.parent_path(), "", spec);
}

bool applyRunFileFor(const std::string& input, const Source& file, RunSpec& spec) {
  const auto filesOf = [](RunSpec& run) {
    return std::tie(run.output, run.summary, run.report, run.certificate, run.trace, run.congestion,
                    run.settings.lp.mps, run.settings.lp.solution, run.keep, run.force);
  };
  RunSpec before = spec;
  spec.input.clear();
  applyRunFile(file, spec);
  const std::string own = std::exchange(spec.input, input);
  if (std::error_code absent; own.empty() || own == input || std::filesystem::equivalent(own, input, absent))
    return false;
  const bool namesFiles = filesOf(spec) != filesOf(before);
  filesOf(spec) = filesOf(before);
  return namesFiles;
}

void applySetting(RunSpec& spec, std::string_view key, const std::string& value, const std::string& origin,
                  bool append) {
  const SettingList list = spec.describe();
  const Setting* setting = findSetting(list, normalKey(key));
  if (setting == nullptr) throw Error(origin, unknownSetting(list, normalKey(key)));
  spec.stated.insert(setting->key);
  if (const auto* path = std::get_if<std::string*>(&setting->target); path != nullptr && setting->isPath) {
    **path = value;  // a path need not be UTF-8, as JSON must
    return;
  }
  if (const auto* paths = std::get_if<TextList*>(&setting->target);
      paths != nullptr && setting->isPath && origin == "--" + setting->key) {
    if (!append) (*paths)->clear();
    (*paths)->push_back(value);  // its own flag takes one path, which may hold a comma
    return;
  }
  try {
    const Source typed{.path = "value", .text = typedAsJson(*setting, value)};
    const JsonFile json(typed);
    std::visit(SettingReader{*setting, json.root(), {}, append}, setting->target);
  } catch (const Error& error) {
    throw withOrigin(origin, error);
  }
}

}  // namespace tollway::io
