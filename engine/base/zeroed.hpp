#pragma once

#include <algorithm>
#include <cstdlib>
#include <new>
#include <vector>

#include "engine/base/parallel.hpp"

namespace tollway {

template <class Value>
struct ZeroedAllocator {
  using value_type = Value;

  ZeroedAllocator() = default;
  template <class Other>
  explicit ZeroedAllocator(const ZeroedAllocator<Other>& /*other*/) {}

  Value* allocate(std::size_t count) {
    if (void* memory = std::calloc(count, sizeof(Value))) return static_cast<Value*>(memory);
    throw std::bad_alloc();
  }
  void deallocate(Value* values, std::size_t /*count*/) { std::free(values); }
  void construct(Value* /*zeroed*/) {}
  bool operator==(const ZeroedAllocator&) const = default;
};

/// A vector that is sized once, and starts with all bits zero. Its pages cost nothing until they are touched.
/// A page that is read before it is written costs double, so it suits only what is sparse, or written first.
template <class Value>
using ZeroedVector = std::vector<Value, ZeroedAllocator<Value>>;

/// One that is dense. Most of the time to fill it goes to mapping its pages, which threads can share.
template <class Value>
ZeroedVector<Value> filledInParallel(std::size_t count, Value value) {
  constexpr std::size_t bytesPerTask = 1 << 20;
  ZeroedVector<Value> values(count);
  parallelRanges(count, bytesPerTask / sizeof(Value), [&](std::size_t begin, std::size_t end) {
    std::fill(values.begin() + begin, values.begin() + end, value);
  });
  return values;
}

}  // namespace tollway
