#pragma once

#include <concepts>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tollway::io {

/// With `spaced`, a blank follows each comma and colon.
enum class JsonStyle : std::uint8_t { compact, spaced };

/// A value as JSON text, which is complete at all times. Bytes that are not UTF-8 are replaced, and a number
/// that is not finite is null.
class JsonText {
 public:
  using JsonMembers = std::initializer_list<std::pair<std::string_view, JsonText>>;

  JsonText() = default;
  template <std::integral Integer>
  JsonText(Integer value)
      : text_(!std::same_as<Integer, bool> ? std::to_string(value)
              : value                      ? "true"
                                           : "false") {}
  /// Always with a point or an exponent.
  JsonText(double value);
  JsonText(std::string_view text);
  JsonText(const char* text) : JsonText(std::string_view(text)) {}
  JsonText(const std::string& text) : JsonText(std::string_view(text)) {}
  template <class Value>
  JsonText(const std::vector<Value>& items, JsonStyle style = JsonStyle::compact)
      : JsonText(list({}, style)) {
    for (const Value& item : items) add(item);
  }
  template <class Value>
  JsonText(const std::map<std::string, Value>& members) : JsonText(object()) {
    for (const auto& [key, value] : members) set(key, value);
  }

  /// The shortest digits that read back as this value, so a whole number has no point. Null for no value.
  static JsonText number(std::optional<double> value);
  static JsonText number(std::same_as<float> auto value) { return ofFloat(value); }
  static JsonText list(std::initializer_list<JsonText> items = {}, JsonStyle style = JsonStyle::compact);
  static JsonText object(JsonMembers members = {}, JsonStyle style = JsonStyle::compact);
  /// The object that one of our files starts as: the format's version, and this kind.
  static JsonText file(std::string_view kind);

  /// These add to a list and to an object. With an `indent`, the item starts a new line.
  JsonText& add(const JsonText& item, int indent = 0);
  JsonText& set(std::string_view key, const JsonText& value, int indent = 0);
  /// Puts the closing bracket on a line of its own.
  JsonText& endLine();

  bool isNull() const { return text_ == "null"; }
  const std::string& str() const { return text_; }
  /// With each item on a line of its own, and a final line end.
  std::string indented(int step) const;

 private:
  explicit JsonText(std::string text, JsonStyle style) : text_(std::move(text)), style_(style) {}
  static JsonText ofFloat(float value);

  std::string text_ = "null";
  JsonStyle style_ = JsonStyle::compact;
};

/// A solution file that holds this list of routes.
std::string solutionText(JsonText routes);

}  // namespace tollway::io
