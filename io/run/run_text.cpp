#include <fmt/core.h>

#include <set>

#include "engine/base/words.hpp"
#include "io/run/run_spec.hpp"
#include "io/text/json.hpp"

namespace tollway::io {
namespace {

/// Null where the setting has no value.
JsonText valueOf(const Setting& setting) {
  return std::visit(
      [&]<class Field>(const Field* field) -> JsonText {
        if constexpr (std::is_same_v<Field, std::optional<double>>) {
          if (!*field) return {};
          return setting.whole ? JsonText(static_cast<std::int64_t>(**field)) : JsonText(**field);
        } else if constexpr (std::is_arithmetic_v<Field>) {
          return *field;
        } else {
          return field->empty() ? JsonText() : JsonText(*field);
        }
      },
      setting.target);
}

JsonText schemaOf(const Setting& setting) {
  JsonText type = setting.whole ? "integer" : "number";
  if (setting.whole && setting.high == 1) type = JsonText::list({"integer", "boolean"});
  JsonText number = JsonText::object({{"type", type}, {"minimum", setting.low}, {"maximum", setting.high}});
  JsonText word = setting.choices.empty() ? JsonText::object({{"type", JsonText::list({"string", "number"})}})
                                          : JsonText::object({{"enum", setting.choices}});
  const auto mapOf = [](const JsonText& item) {
    return JsonText::object({{"type", "object"}, {"additionalProperties", item}});
  };
  const auto arrayOf = [](const JsonText& item) {
    return JsonText::object({{"type", "array"}, {"items", item}});
  };
  JsonText schema = std::visit(
      [&]<class Field>(const Field* /*field*/) {
        if constexpr (std::is_same_v<Field, bool>) return JsonText::object({{"type", "boolean"}});
        if constexpr (std::is_same_v<Field, std::string>) return word;
        if constexpr (std::is_same_v<Field, std::vector<std::string>>)
          return JsonText::object({{"anyOf", JsonText::list({word, arrayOf(word)})}});
        if constexpr (std::is_same_v<Field, std::map<std::string, double>>) return mapOf(number);
        if constexpr (std::is_same_v<Field, std::map<std::string, std::string>>) return mapOf(word);
        if constexpr (std::is_same_v<Field, std::vector<std::map<std::string, std::string>>>)
          return arrayOf(mapOf(word));
        return number;
      },
      setting.target);
  return schema.set("description", setting.help);
}

/// The nested form of the keys that start with `prefix`, which ends in a dot.
JsonText groupSchema(const SettingList& list, const std::string& prefix) {
  JsonText members = JsonText::object();
  for (const Setting& setting : list.items()) {
    if (setting.key.starts_with(prefix))
      members.set(setting.key.substr(prefix.size()),
                  JsonText::object({{"$ref", "#/properties/" + setting.key}}));
  }
  return JsonText::object({{"type", "object"}, {"properties", members}});
}

}  // namespace

JsonText settingsJson(Settings settings) {
  SettingList list;
  settings.describe(list);
  JsonText json = JsonText::object();
  for (const Setting& setting : list.items())
    if (const JsonText value = valueOf(setting); !value.isNull()) json.set(setting.key, value);
  return json;
}

JsonText settingsJson(Settings settings, const SettingsUsed& used) {
  SettingList list;
  settings.describe(list);
  JsonText json = JsonText::object();
  for (const Setting& setting : list.items()) {
    JsonText value = used.has(setting.key) ? valueOf(setting) : JsonText();
    if (const auto number = used.numbers.find(setting.key); number != used.numbers.end())
      value = setting.whole ? JsonText(static_cast<std::int64_t>(number->second)) : JsonText(number->second);
    if (const auto words = used.lists.find(setting.key); words != used.lists.end()) value = words->second;
    if (!value.isNull()) json.set(setting.key, value);
  }
  return json;
}

std::string runFileText(RunSpec spec, const std::filesystem::path& folder) {
  RunSpec plain;
  const SettingList given = spec.describe();
  const SettingList defaults = plain.describe();
  const auto relative = [&](const std::string& path) {
    return std::filesystem::proximate(path, folder.empty() ? "." : folder).generic_string();
  };
  JsonText json = JsonText::file("run");
  for (std::size_t i = 0; i < given.items().size(); ++i) {
    const Setting& setting = given.items()[i];
    JsonText value = valueOf(setting);
    if (value.str() == valueOf(defaults.items()[i]).str()) continue;
    if (const auto* path = std::get_if<std::string*>(&setting.target);
        path != nullptr && setting.isPath && !value.isNull())
      value = relative(**path);
    if (const auto* paths = std::get_if<std::vector<std::string>*>(&setting.target);
        paths != nullptr && setting.isPath) {
      value = JsonText::list();
      for (const std::string& path : **paths) value.add(relative(path));
    }
    json.set(setting.key, value);
  }
  return json.indented(2);
}

std::string runFileSchema() {
  RunSpec spec;
  const SettingList list = spec.describe();
  JsonText properties = JsonText::object({{"$schema", JsonText::object({{"type", "string"}})},
                                          {"tollway", JsonText::object({{"const", formatVersion}})},
                                          {"kind", JsonText::object({{"const", "run"}})}});
  std::set<std::string> groups;
  for (const Setting& setting : list.items()) {
    properties.set(setting.key, schemaOf(setting));
    const std::string group = setting.key.substr(0, setting.key.find('.'));
    if (group != setting.key && groups.insert(group).second)
      properties.set(group, groupSchema(list, group + "."));
  }
  return JsonText::object({{"$schema", "https://json-schema.org/draft/2020-12/schema"},
                           {"title", "Tollway run file"},
                           {"type", "object"},
                           {"required", JsonText::list({"tollway", "kind"})},
                           {"additionalProperties", false},
                           {"properties", properties}})
      .indented(1);
}

std::string settingsTable() {
  // Each heading takes the keys whose first word it lists, and the first takes the rest.
  const std::vector<std::pair<std::string, std::vector<std::string>>> sections{
      {"## Every run", {}},
      {"## Boards", {"board", "specctra"}},
      {"## Placed chips", {"placed"}},
      {"## Analog layouts", {"layout"}},
      {"## Tuning\n\n### The phases",
       {"as_printed", "refine", "phases", "ranks", "initial", "price", "minimax", "polish", "pack"}},
      {"### LP methods and proofs", {"lp", "proof"}},
      {"### The exact method", {"exact"}}};
  std::vector<std::string> rows(sections.size());
  RunSpec spec;
  const SettingList list = spec.describe();
  for (const Setting& setting : list.items()) {
    const std::string group = setting.key.substr(0, setting.key.find('.'));
    std::size_t section = sections.size() - 1;
    while (section > 0 && std::ranges::count(sections[section].second, group) == 0) --section;
    const JsonText value = valueOf(setting);
    const std::string choices =
        setting.choices.empty() ? "" : ": " + listOf(setting.choices, setting.choices.size());
    rows[section] += fmt::format("| `{}` | {} | {}{} |\n", setting.key,
                                 value.isNull() ? "" : "`" + value.str() + "`", setting.help, choices);
  }
  std::string page;
  for (std::size_t i = 0; i < sections.size(); ++i)
    page += fmt::format("{}{}\n\n| Key | Default | Meaning |\n|---|---|---|\n{}", i > 0 ? "\n" : "",
                        sections[i].first, rows[i]);
  return page;
}

}  // namespace tollway::io
