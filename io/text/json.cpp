#include "io/text/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>

#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/text/tokenizer.hpp"

namespace tollway::io {
namespace {

using Json = nlohmann::json;

/// Walks text for the parser, and leaves its position where we can see it.
struct WatchedCursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  const char** seen;

  reference operator*() const { return *at; }
  WatchedCursor& operator++() {
    *seen = at++;
    return *this;
  }
  bool operator==(const WatchedCursor& other) const { return at == other.at; }
};

/// Builds the document, and shows each value to a watcher, which can end the parse by returning false.
class JsonBuilder final : public nlohmann::json_sax<Json> {
 public:
  using Watcher = std::function<bool(const JsonBuilder&, const Json&)>;

  JsonBuilder(const Source& source, Json& root, Watcher watcher = {})
      : source_(source), root_(root), watcher_(std::move(watcher)), seen_(source.text.data()) {}

  void parse() {
    const char* start = source_.text.data();
    Json::sax_parse(WatchedCursor{start, &seen_}, WatchedCursor{start + source_.text.size(), &seen_}, this,
                    Json::input_format_t::json, true, true);
  }
  std::size_t offset() const { return seen_ - source_.text.data(); }
  std::size_t depth() const { return open_.size(); }
  const std::string& lastKey() const { return key_; }

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override { return add(std::move(value)); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return add(Json::object()); }
  bool start_array(std::size_t /*size*/) override { return add(Json::array()); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& key) override {
    if (open_.back()->contains(key)) source_.fail(offset(), "the key " + inQuotes(key) + " appears twice");
    key_ = key;
    return true;
  }
  bool parse_error(std::size_t position, const std::string& token, const Json::exception& error) override {
    const std::string_view text = source_.text;
    if (position > text.size()) source_.fail(text.size(), "the JSON ends too soon; is the file cut off?");
    const std::size_t at = std::min(text.size(), std::max<std::size_t>(position, 1)) - 1;
    const std::size_t comma = text.find_last_not_of("0123456789", at);
    if (comma > 0 && comma < at && text[comma] == ',' && text[comma - 1] >= '0' && text[comma - 1] <= '9') {
      source_.fail(at, "a number has a decimal comma; write it with a point");
    }
    std::string_view cause = error.what();
    if (const std::size_t dash = cause.find(" - "); dash != std::string_view::npos)
      cause.remove_prefix(dash + 3);
    cause = cause.substr(0, cause.find("; last read"));
    constexpr std::string_view lineEnd = "<U+000A>";  // as the library spells it in a token
    const std::size_t lastLine = token.rfind(lineEnd);
    const std::string near = token.substr(lastLine == std::string::npos ? 0 : lastLine + lineEnd.size());
    source_.fail(at, fmt::format("not valid JSON near {}: {}", inQuotes(near.empty() ? token : near),
                                 printable(cause.substr(0, 200))));
  }

 private:
  bool add(Json value) {
    Json* slot = &root_;
    if (!open_.empty())
      slot = open_.back()->is_array() ? &open_.back()->emplace_back() : &(*open_.back())[key_];
    *slot = std::move(value);
    if (watcher_ && !watcher_(*this, *slot)) return false;
    if (slot->is_structured()) open_.push_back(slot);
    if (depth() > limits::nesting) {
      source_.fail(offset(), fmt::format("nested deeper than the limit of {}", limits::nesting));
    }
    return true;
  }
  bool close() {
    open_.pop_back();
    return true;
  }

  const Source& source_;
  Json& root_;
  Watcher watcher_;
  const char* seen_;
  std::vector<Json*> open_;
  std::string key_;
};

/// Keys, and array positions as text.
using JsonPath = std::vector<std::string>;

bool findPath(const Json& from, const Json& wanted, JsonPath& path) {
  if (&from == &wanted) return true;
  if (!from.is_structured()) return false;
  for (const auto& item : from.items()) {
    path.push_back(item.key());
    if (findPath(item.value(), wanted, path)) return true;
    path.pop_back();
  }
  return false;
}

const Json* followPath(const Json& root, const JsonPath& path) {
  const Json* at = &root;
  for (const std::string& part : path) {
    if (at->is_array() ? std::stoul(part) >= at->size() : !at->contains(part)) return nullptr;
    at = at->is_array() ? &(*at)[std::stoul(part)] : &(*at)[part];
  }
  return at;
}

std::string describePath(const Json& root, const JsonPath& path) {
  std::string shown;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const bool inArray = followPath(root, {path.begin(), path.begin() + i})->is_array();
    shown += inArray ? "[" + path[i] + "]" : (i > 0 ? "." : "") + printable(path[i].substr(0, 60));
  }
  return shown;
}

}  // namespace

JsonFile::JsonFile(const Source& source) : source_(source), root_(std::make_unique<Json>()) {
  JsonBuilder(source, *root_).parse();
}

JsonFile::~JsonFile() = default;

JsonValue JsonFile::root(std::string_view kind) const {
  const JsonValue version = root()["tollway"];
  if (version.integer(1, INT32_MAX) > formatVersion) {
    version.fail(
        fmt::format("this release reads format versions up to {}; use a newer Tollway", formatVersion));
  }
  const JsonValue given = root()["kind"];
  if (!sameIgnoringCase(given.text(), kind)) {
    given.fail(fmt::format("expected a file of kind {}, found {}", inQuotes(kind), inQuotes(given.text())));
  }
  return root();
}

void JsonFile::fail(const Json& value, const std::string& cause) const {
  JsonPath path;
  findPath(*root_, value, path);
  Json partial;
  JsonBuilder builder(source_, partial, [&](const JsonBuilder& at, const Json& /*value*/) {
    return at.depth() != path.size() || followPath(partial, path) == nullptr;
  });
  builder.parse();
  source_.fail(builder.offset(), path.empty() ? cause : describePath(*root_, path) + ": " + cause);
}

bool JsonValue::isObject() const { return value_->is_object(); }
bool JsonValue::isArray() const { return value_->is_array(); }
bool JsonValue::isText() const { return value_->is_string(); }
bool JsonValue::isNumber() const { return value_->is_number(); }
bool JsonValue::isNull() const { return value_->is_null(); }

JsonValue JsonValue::operator[](std::string_view key) const {
  const std::optional<JsonValue> member = entry(key);
  if (!member) fail("the key " + inQuotes(key) + " is missing");
  if (member->isNull()) member->fail("is null, and needs a value");
  return *member;
}

std::optional<JsonValue> JsonValue::find(std::string_view key) const {
  const std::optional<JsonValue> found = entry(key);
  return found && found->isNull() ? std::nullopt : found;
}

std::optional<JsonValue> JsonValue::findFigure(std::string_view key) const {
  const std::optional<JsonValue> found = entry(key);
  if (found && found->isNull())
    found->fail("is null; give a number, or leave the key out to get the default");
  return found;
}

std::optional<JsonValue> JsonValue::entry(std::string_view key) const {
  if (!isObject()) failType("an object");
  const Json* found = nullptr;
  for (const auto& [name, member] : value_->get_ref<const Json::object_t&>()) {
    if (!sameIgnoringCase(name, key)) continue;
    if (found != nullptr) file_->fail(member, "the key " + inQuotes(key) + " appears twice");
    found = &member;
  }
  if (found == nullptr) return std::nullopt;
  return JsonValue(*file_, *found);
}

void JsonValue::allowKeys(std::initializer_list<std::string_view> keys) const {
  if (!isObject()) failType("an object");
  for (const auto& member : value_->get_ref<const Json::object_t&>()) {
    const auto matches = [&](std::string_view key) { return sameIgnoringCase(member.first, key); };
    if (member.first == "$schema" || std::ranges::any_of(keys, matches)) continue;
    file_->fail(member.second, unknownName("key", member.first, {keys.begin(), keys.end()}));
  }
}

std::vector<std::pair<std::string, JsonValue>> JsonValue::members() const {
  if (!isObject()) failType("an object");
  std::vector<std::pair<std::string, JsonValue>> all;
  for (const auto& [name, member] : value_->get_ref<const Json::object_t&>()) {
    all.emplace_back(name, JsonValue(*file_, member));
  }
  return all;
}

std::vector<JsonValue> JsonValue::items() const {
  if (!isArray()) failType("a list");
  std::vector<JsonValue> all;
  all.reserve(value_->size());
  for (const Json& item : *value_) all.emplace_back(*file_, item);
  return all;
}

std::vector<JsonValue> JsonValue::items(std::size_t count) const {
  std::vector<JsonValue> all = items();
  if (all.size() != count) fail(fmt::format("expected a list of {}, found one of {}", count, all.size()));
  return all;
}

std::vector<JsonValue> JsonValue::itemsAt(std::string_view key) const {
  const std::optional<JsonValue> list = find(key);
  return list ? list->items() : std::vector<JsonValue>();
}

const std::string& JsonValue::text() const {
  if (!isText()) failType("text in quotes");
  return value_->get_ref<const std::string&>();
}

std::string JsonValue::name() const {
  if (value_->is_number_float()) return std::to_string(integer(INT32_MIN, INT32_MAX));
  return value_->is_number_integer() ? value_->dump() : text();
}

std::size_t JsonValue::choice(const std::vector<std::string>& words) const {
  const auto found = std::ranges::find_if(words, [&](const auto& w) { return sameIgnoringCase(w, text()); });
  if (found == words.end()) fail(unknownName("value", text(), words));
  return found - words.begin();
}

bool JsonValue::flag() const {
  if (!value_->is_boolean()) failType("true or false");
  return value_->get<bool>();
}

double JsonValue::number(double low, double high) const {
  if (isText()) fail(notANumber("a number without quotes", text()));
  if (!isNumber()) failType("a number");
  const auto value = value_->get<double>();
  if (value < low || value > high)
    fail(fmt::format("{} is outside the limits of {} to {}", value, low, high));
  return value;
}

std::int64_t JsonValue::integer(std::int64_t low, std::int64_t high) const {
  const double value = number(static_cast<double>(low), static_cast<double>(high));
  if (value != std::floor(value) || std::abs(value) >= 0x1p63) failType("a whole number");
  return value_->get<std::int64_t>();
}

void JsonValue::fail(const std::string& cause) const { file_->fail(*value_, cause); }

void JsonValue::failType(std::string_view wanted) const {
  const std::string found = isObject() ? "an object" : isArray() ? "a list" : inQuotes(value_->dump());
  fail(fmt::format("expected {}, found {}", wanted, found));
}

std::optional<std::string> jsonKind(const Source& source) {
  if (const char first = Tokenizer(source).peek(); first != '{' && first != '/') return std::nullopt;
  std::string kind;
  Json partial;
  JsonBuilder(source, partial, [&](const JsonBuilder& at, const Json& value) {
    if (at.depth() != 1 || !value.is_string() || !sameIgnoringCase(at.lastKey(), "kind")) return true;
    kind = lowercase(value.get_ref<const std::string&>());
    return false;
  }).parse();
  return kind;
}

std::string jsonString(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace tollway::io
