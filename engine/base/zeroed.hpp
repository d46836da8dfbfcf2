#pragma once

#include <cstdlib>
#include <new>
#include <vector>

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

}  // namespace tollway
