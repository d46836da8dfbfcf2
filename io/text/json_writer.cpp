#include "io/text/json_writer.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "io/text/json.hpp"

namespace tollway::io {

JsonText::JsonText(double value) : JsonText(number(value)) {
  if (!isNull() && text_.find_first_of(".e") == std::string::npos) text_ += ".0";
}

JsonText::JsonText(std::string_view text) : text_(nlohmann::json(asUtf8(text)).dump()) {}

JsonText JsonText::number(std::optional<double> value) {
  // Adding 0 turns -0 into 0.
  return JsonText(value && std::isfinite(*value) ? fmt::format("{}", *value + 0.0) : "null",
                  JsonStyle::compact);
}

JsonText JsonText::ofFloat(float value) {
  return JsonText(std::isfinite(value) ? fmt::format("{}", value) : "null", JsonStyle::compact);
}

JsonText JsonText::list(std::initializer_list<JsonText> items, JsonStyle style) {
  JsonText list(std::string("[]"), style);
  for (const JsonText& item : items) list.add(item);
  return list;
}

JsonText JsonText::object(JsonMembers members, JsonStyle style) {
  JsonText object(std::string("{}"), style);
  for (const auto& [key, value] : members) object.set(key, value);
  return object;
}

JsonText JsonText::file(std::string_view kind) {
  return object({{"tollway", formatVersion}, {"kind", kind}}, JsonStyle::spaced);
}

JsonText& JsonText::add(const JsonText& item, int indent) {
  const char closing = text_.back();
  text_.pop_back();
  if (text_.size() > 1) text_ += style_ == JsonStyle::spaced && indent == 0 ? ", " : ",";
  if (indent > 0) text_.append("\n").append(indent, ' ');
  text_.append(item.text_).push_back(closing);
  return *this;
}

JsonText& JsonText::set(std::string_view key, const JsonText& value, int indent) {
  add(key, indent).text_.pop_back();
  text_.append(style_ == JsonStyle::spaced ? ": " : ":").append(value.text_).push_back('}');
  return *this;
}

JsonText& JsonText::endLine() {
  text_.insert(text_.size() - 1, 1, '\n');
  return *this;
}

std::string JsonText::indented(int step) const {
  return nlohmann::ordered_json::parse(text_).dump(step) + "\n";
}

std::string solutionText(JsonText routes) {
  return JsonText::file("solution").set("routes", routes.endLine()).str() + "\n";
}

}  // namespace tollway::io
