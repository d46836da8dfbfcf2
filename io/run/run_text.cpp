#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "engine/base/words.hpp"
#include "io/run/run_spec.hpp"
#include "io/text/json.hpp"

namespace tollway::io {
namespace {

using Ordered = nlohmann::ordered_json;

/// Null where the setting has no value.
Ordered valueOf(const Setting& setting) {
  return std::visit(
      [&]<class Field>(const Field* field) -> Ordered {
        if constexpr (std::is_same_v<Field, std::optional<double>>) {
          if (!*field) return nullptr;
          return setting.whole ? Ordered(static_cast<std::int64_t>(**field)) : Ordered(**field);
        } else if constexpr (std::is_arithmetic_v<Field>) {
          return *field;
        } else {
          return field->empty() ? Ordered() : Ordered(*field);
        }
      },
      setting.target);
}

std::string dumped(const Ordered& json, int indent) {
  return json.dump(indent, ' ', false, Ordered::error_handler_t::replace);
}

Ordered schemaOf(const Setting& setting) {
  Ordered number{
      {"type", setting.whole ? "integer" : "number"}, {"minimum", setting.low}, {"maximum", setting.high}};
  if (setting.whole && setting.high == 1) number["type"] = {"integer", "boolean"};
  Ordered word =
      setting.choices.empty() ? Ordered{{"type", {"string", "number"}}} : Ordered{{"enum", setting.choices}};
  const auto mapOf = [](const Ordered& item) {
    return Ordered{{"type", "object"}, {"additionalProperties", item}};
  };
  const auto arrayOf = [](const Ordered& item) { return Ordered{{"type", "array"}, {"items", item}}; };
  Ordered schema = std::visit(
      [&]<class Field>(const Field* /*field*/) -> Ordered {
        if constexpr (std::is_same_v<Field, bool>) return {{"type", "boolean"}};
        if constexpr (std::is_same_v<Field, std::string>) return word;
        if constexpr (std::is_same_v<Field, std::vector<std::string>>)
          return {{"anyOf", {word, arrayOf(word)}}};
        if constexpr (std::is_same_v<Field, std::map<std::string, double>>) return mapOf(number);
        if constexpr (std::is_same_v<Field, std::map<std::string, std::string>>) return mapOf(word);
        if constexpr (std::is_same_v<Field, std::vector<std::map<std::string, std::string>>>)
          return arrayOf(mapOf(word));
        return number;
      },
      setting.target);
  schema["description"] = setting.help;
  return schema;
}

}  // namespace

std::string settingsJson(Settings settings) {
  SettingList list;
  settings.describe(list);
  Ordered json = Ordered::object();
  for (const Setting& setting : list.items()) {
    if (Ordered value = valueOf(setting); !value.is_null()) json[setting.key] = std::move(value);
  }
  return dumped(json, -1);
}

std::string runFileText(RunSpec spec, const std::filesystem::path& folder) {
  RunSpec plain;
  const SettingList given = spec.describe();
  const SettingList defaults = plain.describe();
  Ordered json{{"tollway", formatVersion}, {"kind", "run"}};
  for (std::size_t i = 0; i < given.items().size(); ++i) {
    const Setting& setting = given.items()[i];
    Ordered value = valueOf(setting);
    if (value == valueOf(defaults.items()[i])) continue;
    if (setting.isPath && value.is_string()) {
      value = std::filesystem::proximate(value.get<std::string>(), folder.empty() ? "." : folder)
                  .generic_string();
    }
    json[setting.key] = std::move(value);
  }
  return dumped(json, 2) + "\n";
}

std::string runFileSchema() {
  RunSpec spec;
  const SettingList list = spec.describe();
  Ordered properties{{"$schema", {{"type", "string"}}},
                     {"tollway", {{"const", formatVersion}}},
                     {"kind", {{"const", "run"}}}};
  for (const Setting& setting : list.items()) {
    properties[setting.key] = schemaOf(setting);
    const std::size_t dot = setting.key.find('.');
    if (dot == std::string::npos) continue;
    Ordered& group = properties[setting.key.substr(0, dot)];
    group["type"] = "object";
    group["properties"][setting.key.substr(dot + 1)] = {{"$ref", "#/properties/" + setting.key}};
  }
  const Ordered schema{{"$schema", "https://json-schema.org/draft/2020-12/schema"},
                       {"title", "Tollway run file"},
                       {"type", "object"},
                       {"required", Ordered::array({"tollway", "kind"})},
                       {"additionalProperties", false},
                       {"properties", properties}};
  return dumped(schema, 1) + "\n";
}

std::string settingsTable() {
  RunSpec spec;
  const SettingList list = spec.describe();
  std::string table = "| Key | Default | Meaning |\n|---|---|---|\n";
  for (const Setting& setting : list.items()) {
    const Ordered value = valueOf(setting);
    const std::string choices =
        setting.choices.empty() ? "" : ": " + listOf(setting.choices, setting.choices.size());
    table += fmt::format("| `{}` | {} | {}{} |\n", setting.key,
                         value.is_null() ? "" : "`" + value.dump() + "`", setting.help, choices);
  }
  return table;
}

}  // namespace tollway::io
