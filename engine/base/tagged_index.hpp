#pragma once

#include <compare>
#include <cstddef>
#include <functional>
#include <iterator>
#include <type_traits>

namespace tollway {

/// A position in one list. It converts from and to `int`, so it indexes a vector and takes a literal, but it
/// cannot be converted to or compared with the index of another tag.
template <class Tag>
class TaggedIndex {
 public:
  constexpr TaggedIndex() = default;
  constexpr TaggedIndex(int value) : value_(value) {}
  template <class OtherTag>
  TaggedIndex(TaggedIndex<OtherTag>) = delete;

  constexpr operator int() const { return value_; }
  constexpr TaggedIndex& operator++() { return *this = value_ + 1; }
  constexpr TaggedIndex operator++(int) { return value_++; }
  /// Makes fmt print the number.
  friend constexpr int format_as(TaggedIndex index) { return index; }

 private:
  int value_ = 0;
};

template <class A, class B, class = std::enable_if_t<!std::is_same_v<A, B>>>
bool operator==(TaggedIndex<A>, TaggedIndex<B>) = delete;
template <class A, class B, class = std::enable_if_t<!std::is_same_v<A, B>>>
std::strong_ordering operator<=>(TaggedIndex<A>, TaggedIndex<B>) = delete;

/// The first `count` indices, for a range-based `for`. It is its own iterator.
template <class Index>
struct IndexRange {
  int count = 0;
  Index next = 0;

  constexpr IndexRange begin() const { return *this; }
  constexpr std::default_sentinel_t end() const { return {}; }
  constexpr Index operator*() const { return next; }
  constexpr void operator++() { ++next; }
  constexpr bool operator==(std::default_sentinel_t /*end*/) const { return next >= count; }
};

}  // namespace tollway

// NOLINTBEGIN(bugprone-std-namespace-modification): the standard allows these for a program's own types
template <class Tag>
struct std::hash<tollway::TaggedIndex<Tag>> : std::hash<int> {};

// Each converts to the other, so the range algorithms must be told in which type to compare them.
template <class Tag>
struct std::common_type<tollway::TaggedIndex<Tag>, int> : std::type_identity<int> {};
template <class Tag>
struct std::common_type<int, tollway::TaggedIndex<Tag>> : std::type_identity<int> {};
// NOLINTEND(bugprone-std-namespace-modification)
