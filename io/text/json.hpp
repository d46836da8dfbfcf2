#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/name_table.hpp"
#include "io/text/source.hpp"

namespace tollway::io {

/// The version that every JSON format of ours carries under the key "tollway".
inline constexpr int formatVersion = 1;

class JsonFile;

/// A value in a JSON file. Asking for what it is not throws an `Error` with the file, line and cause.
/// Keys that we define match in any letter case.
class JsonValue {
 public:
  JsonValue(const JsonFile& file, const nlohmann::json& value) : file_(&file), value_(&value) {}

  bool isObject() const;
  bool isArray() const;
  bool isText() const;
  bool isNumber() const;
  bool isFlag() const;
  bool isNull() const;

  /// An object's member. `find` treats null as absent.
  JsonValue operator[](std::string_view key) const;
  std::optional<JsonValue> find(std::string_view key) const;
  /// A member whose default is a number. Null is refused, since many programs write it for NaN.
  std::optional<JsonValue> findFigure(std::string_view key) const;
  /// Refuses any other key, and suggests the nearest of these.
  void allowKeys(std::initializer_list<std::string_view> keys) const;
  /// An object's members, in the order of their keys.
  std::vector<std::pair<std::string, JsonValue>> members() const;
  std::vector<JsonValue> items() const;
  /// An array of exactly this many.
  std::vector<JsonValue> items(std::size_t count) const;
  /// The items of an object's member; none if it is absent.
  std::vector<JsonValue> itemsAt(std::string_view key) const;

  const std::string& text() const;
  /// Text, or a whole number as text.
  std::string name() const;
  /// The position of this name. Refuses an unknown one, and suggests the nearest. `what` is as "net".
  int positionIn(const NameTable& names, std::string_view what) const;
  /// Returns this name. Refuses one that is taken.
  std::string addNameTo(NameTable& names, std::string_view what) const;
  /// The position in `words` of this text, in any letter case.
  std::size_t choice(const std::vector<std::string>& words) const;
  bool flag() const;
  double number(double low, double high) const;
  std::int64_t integer(std::int64_t low, std::int64_t high) const;

  /// The value as compact JSON.
  std::string dump() const;
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::optional<JsonValue> entry(std::string_view key) const;
  [[noreturn]] void failType(std::string_view wanted) const;

  const JsonFile* file_;
  const nlohmann::json* value_;
};

/// A parsed JSON file. Comments are allowed; a repeated key or deep nesting is refused.
class JsonFile {
 public:
  /// `source` must outlive this.
  explicit JsonFile(const Source& source);
  JsonFile(const JsonFile&) = delete;
  JsonFile& operator=(const JsonFile&) = delete;
  ~JsonFile();

  JsonValue root() const { return {*this, *root_}; }
  /// The root, once it is known to be one of our files, of this kind and of a version that we read.
  JsonValue root(std::string_view kind) const;
  /// Finds the value's line by parsing again, so that a good file pays nothing for it.
  [[noreturn]] void fail(const nlohmann::json& value, const std::string& cause) const;

 private:
  const Source& source_;
  std::unique_ptr<nlohmann::json> root_;
};

/// The top-level "kind" in lower case, read without building the document. Empty if there is none, and no
/// value if the text is not a JSON object at all. Throws if it is broken before its kind.
std::optional<std::string> jsonKind(const Source& source);

/// The routes of a solution file. Each may have only these keys, and names another "net".
std::vector<JsonValue> routesOf(const JsonFile& solution, std::initializer_list<std::string_view> keys);

}  // namespace tollway::io
