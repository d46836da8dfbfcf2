#include "io/text/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>
#include <set>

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

/// Keys, and array positions as text.
using JsonPath = std::vector<std::string>;

/// Goes through the text, and builds nothing. Unlike the library's parser it knows where it is, so it can
/// give the line of a value, of a syntax error, of a repeated key and of nesting that is too deep.
class JsonScanner final : public nlohmann::json_sax<Json> {
 public:
  /// Sees each value's path, and its text if it is a string. Returns true to stop there.
  using StopTest = std::function<bool(const JsonPath&, const std::string*)>;

  /// Returns the offset at which it stopped.
  static std::size_t scan(const Source& source, StopTest stop = {}) {
    JsonScanner scanner(source, std::move(stop));
    const char* start = source.text.data();
    Json::sax_parse(WatchedCursor{start, &scanner.seen_},
                    WatchedCursor{start + source.text.size(), &scanner.seen_}, &scanner,
                    Json::input_format_t::json, true, true);
    return scanner.offset();
  }

  bool null() override { return visit(); }
  bool boolean(bool /*value*/) override { return visit(); }
  bool number_integer(number_integer_t /*value*/) override { return visit(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return visit(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return visit(); }
  bool string(string_t& value) override { return visit(&value); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& key) override {
    if (!open_.back().keys.insert(key).second)
      source_.fail(offset(), "the key " + inQuotes(key) + " appears twice");
    path_.back() = key;
    return true;
  }
  bool parse_error(std::size_t position, const std::string& token, const Json::exception& error) override {
    const std::string_view text = source_.text;
    if (position > text.size()) source_.fail(text.size(), "the JSON ends too soon; is the file cut off?");
    const std::size_t at = std::min(text.size(), std::max<std::size_t>(position, 1)) - 1;
    const std::size_t comma = text.find_last_not_of("0123456789", at);
    if (comma > 0 && comma < at && text[comma] == ',' && text[comma - 1] >= '0' && text[comma - 1] <= '9')
      source_.fail(at, "a number has a decimal comma; write it with a point");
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
  struct OpenValue {
    std::set<std::string> keys;  // none in an array
    std::size_t items = 0;
  };

  JsonScanner(const Source& source, StopTest stop)
      : source_(source), stop_(std::move(stop)), seen_(source.text.data()) {}

  std::size_t offset() const { return seen_ - source_.text.data(); }
  bool visit(const std::string* text = nullptr) {
    if (!open_.empty() && open_.back().keys.empty()) path_.back() = std::to_string(open_.back().items++);
    return !stop_ || !stop_(path_, text);
  }
  bool open() {
    if (!visit()) return false;
    if (std::ssize(open_) == limits::nesting)
      source_.fail(offset(), fmt::format("nested deeper than the limit of {}", limits::nesting));
    open_.emplace_back();
    path_.emplace_back();
    return true;
  }
  bool close() {
    open_.pop_back();
    path_.pop_back();
    return true;
  }

  const Source& source_;
  StopTest stop_;
  const char* seen_;
  std::vector<OpenValue> open_;
  JsonPath path_;
};

/// The members of all objects in `value`, but for those past the limit on nesting, where it sets `tooDeep`.
std::ptrdiff_t countMembers(const Json& value, int depth, bool& tooDeep) {
  if (!value.is_structured()) return 0;
  tooDeep = tooDeep || depth > limits::nesting;
  if (tooDeep) return 0;
  std::ptrdiff_t count = value.is_object() ? std::ssize(value) : 0;
  for (const Json& item : value) count += countMembers(item, depth + 1, tooDeep);
  return count;
}

/// Fills `path` from the inside out, and `shown` as in ".nets[2].name".
bool findPath(const Json& from, const Json& wanted, JsonPath& path, std::string& shown) {
  if (&from == &wanted) return true;
  if (!from.is_structured()) return false;
  for (const auto& item : from.items()) {
    if (!findPath(item.value(), wanted, path, shown)) continue;
    path.insert(path.begin(), item.key());
    shown.insert(0, from.is_array() ? "[" + item.key() + "]" : "." + printable(item.key().substr(0, 60)));
    return true;
  }
  return false;
}

}  // namespace

JsonFile::JsonFile(const Source& source)
    : source_(source), root_(std::make_unique<Json>(Json::parse(source.text, nullptr, false, true))) {
  // Each member has a colon, so where the two counts agree no key was repeated, and no scan is needed.
  bool tooDeep = false;
  const bool keysDiffer = countMembers(*root_, 1, tooDeep) == std::ranges::count(source.text, ':');
  if (root_->is_discarded() || tooDeep || !keysDiffer) JsonScanner::scan(source);
}

JsonFile::~JsonFile() = default;

JsonValue JsonFile::root(std::string_view kind) const {
  const JsonValue version = root()["tollway"];
  if (version.integer(1, INT32_MAX) > formatVersion) {
    version.fail(
        fmt::format("this release reads format versions up to {}; use a newer Tollway", formatVersion));
  }
  const JsonValue given = root()["kind"];
  if (!sameIgnoringCase(given.text(), kind))
    given.fail(fmt::format("expected a file of kind {}, found {}", inQuotes(kind), inQuotes(given.text())));
  return root();
}

void JsonFile::fail(const Json& value, const std::string& cause) const {
  JsonPath path;
  std::string shown;
  findPath(*root_, value, path, shown);
  const std::size_t offset =
      JsonScanner::scan(source_, [&](const JsonPath& at, const std::string* /*text*/) { return at == path; });
  source_.fail(offset, path.empty() ? cause : shown.substr(shown.starts_with('.') ? 1 : 0) + ": " + cause);
}

bool JsonValue::isObject() const { return value_->is_object(); }
bool JsonValue::isArray() const { return value_->is_array(); }
bool JsonValue::isText() const { return value_->is_string(); }
bool JsonValue::isNumber() const { return value_->is_number(); }
bool JsonValue::isFlag() const { return value_->is_boolean(); }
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
  for (const auto& [name, member] : value_->get_ref<const Json::object_t&>())
    all.emplace_back(name, JsonValue(*file_, member));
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

std::string JsonValue::dump() const { return value_->dump(); }

int JsonValue::positionIn(const NameTable& names, std::string_view what) const {
  const std::optional<int> position = names.findExactly(name());
  if (!position) fail(unknownName(what, name(), names.names()));
  return *position;
}

std::string JsonValue::addNameTo(NameTable& names, std::string_view what) const {
  if (!names.add(name())) fail(fmt::format("the {} name {} is used twice", what, inQuotes(name())));
  return name();
}

bool JsonValue::flag() const {
  if (!isFlag()) failType("true or false");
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
  JsonScanner::scan(source, [&](const JsonPath& at, const std::string* text) {
    const bool found = at.size() == 1 && text != nullptr && sameIgnoringCase(at[0], "kind");
    if (found) kind = lowercase(*text);
    return found;
  });
  return kind;
}

std::vector<JsonValue> routesOf(const JsonFile& solution, std::initializer_list<std::string_view> keys) {
  const JsonValue root = solution.root("solution");
  root.allowKeys({"tollway", "kind", "routes"});
  std::vector<JsonValue> routes = root["routes"].items();
  NameTable listed;
  for (const JsonValue& route : routes) {
    route.allowKeys(keys);
    route["net"].addNameTo(listed, "net");
  }
  return routes;
}

}  // namespace tollway::io
