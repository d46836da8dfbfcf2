#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace tollway::io {

/// Finds the position of a name among those added. It holds views, so the names must outlive it. One flat
/// table of 8-byte slots is quicker than tsl::robin_map for a million nets.
class NameIndex {
 public:
  /// Gives the name the next position. Returns false, and adds nothing, if it is there already.
  bool add(std::string_view name) {
    if (2 * (names_.size() + 1) > slots_.size()) reserve(2 * names_.size() + 8);
    const std::uint32_t hash = hashOf(name);
    NameSlot& slot = slots_[slotOf(name, hash)];
    if (slot.position != none) return false;
    slot = {hash, static_cast<std::uint32_t>(names_.size())};
    names_.push_back(name);
    return true;
  }

  std::optional<std::uint32_t> find(std::string_view name) const {
    const std::uint32_t position = slots_.empty() ? none : slots_[slotOf(name, hashOf(name))].position;
    return position == none ? std::nullopt : std::optional(position);
  }

  void reserve(std::size_t count) {
    std::vector<NameSlot> old(std::bit_ceil(2 * count + 2));
    old.swap(slots_);
    for (const NameSlot& slot : old)
      if (slot.position != none) slots_[slotOf(names_[slot.position], slot.hash)] = slot;
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;
  struct NameSlot {
    std::uint32_t hash = 0, position = none;
  };

  static std::uint32_t hashOf(std::string_view name) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
  }
  std::size_t slotOf(std::string_view name, std::uint32_t hash) const {
    for (std::size_t at = hash;; ++at) {
      const NameSlot& slot = slots_[at &= slots_.size() - 1];
      if (slot.position == none || (slot.hash == hash && names_[slot.position] == name)) return at;
    }
  }

  std::vector<NameSlot> slots_;
  std::vector<std::string_view> names_;
};

}  // namespace tollway::io
