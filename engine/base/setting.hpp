#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

namespace tollway {

/// One key of a run file or of `--set`, bound to the field that holds its value.
struct Setting {
  /// Maps are JSON objects with keys of the user's choosing. A list of maps is a JSON array of objects.
  using Target =
      std::variant<bool*, int*, std::int64_t*, double*, std::optional<double>*, std::string*,
                   std::vector<std::string>*, std::map<std::string, double>*,
                   std::map<std::string, std::string>*, std::vector<std::map<std::string, std::string>>*>;

  std::string key;  ///< dotted, as in "price.sweeps"
  Target target;
  std::string help;
  double low = 0;  ///< limits of a number, or of each number in a map
  double high = 1e9;
  bool whole = false;
  bool isPath = false;               ///< in a run file, relative to that file
  std::vector<std::string> choices;  ///< if not empty, the only words allowed

  Setting& range(double least, double most) {
    low = least;
    high = most;
    return *this;
  }
  Setting& path() {
    isPath = true;
    return *this;
  }
  Setting& integral() {
    whole = true;
    return *this;
  }
  Setting& oneOf(std::vector<std::string> words) {
    choices = std::move(words);
    return *this;
  }
};

/// The keys of a settings struct. Parsing, validation, help, the schema and the summary all come from it.
class SettingList {
 public:
  template <class Field>
  Setting& add(const std::string& key, Field& field, const std::string& help) {
    items_.push_back({.key = key, .target = &field, .help = help});
    items_.back().whole = std::is_integral_v<Field>;
    return items_.back();
  }
  const std::deque<Setting>& items() const { return items_; }

 private:
  std::deque<Setting> items_;
};

}  // namespace tollway
