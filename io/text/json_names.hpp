#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/base/words.hpp"
#include "io/text/json.hpp"

namespace tollway::io {

/// The positions of one kind of named thing in a JSON file, in the order in which they were added.
class JsonNames {
 public:
  /// `what` is the kind, as messages call it: "net".
  explicit JsonNames(std::string what) : what_(std::move(what)) {}
  template <typename Named>
  JsonNames(std::string what, const std::vector<Named>& items) : what_(std::move(what)) {
    for (const Named& item : items) add(item.name);
  }

  const std::string& what() const { return what_; }

  /// False if the name is taken.
  bool add(const std::string& name) {
    if (!positions_.emplace(name, static_cast<int>(names_.size())).second) return false;
    names_.push_back(name);
    return true;
  }
  std::optional<int> find(const JsonValue& name) const {
    const auto found = positions_.find(name.name());
    return found == positions_.end() ? std::nullopt : std::optional(found->second);
  }
  /// Refuses an unknown name, and suggests the nearest.
  int at(const JsonValue& name) const {
    const std::optional<int> position = find(name);
    if (!position) name.fail(unknownName(what_, name.name(), names_));
    return *position;
  }

 private:
  std::string what_;
  std::vector<std::string> names_;
  std::unordered_map<std::string, int> positions_;
};

}  // namespace tollway::io
