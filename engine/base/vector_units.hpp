#pragma once

// A kernel is written once, and inlined into one entry point for each instruction set.
#define TOLLWAY_KERNEL [[gnu::always_inline]] inline
#if defined(__x86_64__)
#define TOLLWAY_AVX2 [[gnu::target("avx2")]]
#else
#define TOLLWAY_AVX2
#endif

namespace tollway {

inline bool hasAvx2() {
#if defined(__x86_64__)
  return __builtin_cpu_supports("avx2") != 0;
#else
  return false;
#endif
}

}  // namespace tollway
