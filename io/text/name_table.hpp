#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/base/words.hpp"

namespace tollway::io {

/// The positions of named things, in the order in which they were added.
class NameTable {
 public:
  NameTable() = default;
  template <typename Named>
  explicit NameTable(const std::vector<Named>& items) {
    for (const Named& item : items) add(item.name);
  }

  /// False, and no change, if the name is taken.
  bool add(const std::string& name) {
    if (!exact_.emplace(name, names_.size()).second) return false;
    names_.push_back(name);
    return true;
  }
  std::optional<int> findExactly(const std::string& name) const { return lookUp(exact_, name); }
  /// A name that matches nothing exactly may match in another letter case.
  std::optional<int> find(const std::string& name) const {
    if (const std::optional<int> exact = findExactly(name)) return exact;
    for (; foldedCount_ < names_.size(); ++foldedCount_)
      folded_.emplace(lowercase(names_[foldedCount_]), foldedCount_);
    return lookUp(folded_, lowercase(name));
  }
  const std::vector<std::string>& names() const { return names_; }

 private:
  using NamePositions = std::unordered_map<std::string, int>;

  static std::optional<int> lookUp(const NamePositions& positions, const std::string& name) {
    const auto found = positions.find(name);
    return found == positions.end() ? std::nullopt : std::optional(found->second);
  }

  std::vector<std::string> names_;
  NamePositions exact_;
  mutable NamePositions folded_;  // filled only when an exact match fails
  mutable std::size_t foldedCount_ = 0;
};

}  // namespace tollway::io
