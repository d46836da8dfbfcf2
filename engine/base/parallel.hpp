#pragma once

#include <cstddef>
#include <functional>

namespace tollway {

/// Runs `job` with `threads` threads at its disposal; 0 means one for each core.
void withThreads(int threads, const std::function<void()>& job);

/// How many threads the present job has, and which of them this is.
int threadCount();
int threadSlot();

/// Calls body(begin, end) on pieces of [0, count), none shorter than about `grain`. How the range is cut
/// varies from run to run, so results must not depend on it. Scratch space is indexed by `threadSlot()`.
void parallelRanges(std::size_t count, std::size_t grain,
                    const std::function<void(std::size_t, std::size_t)>& body);

template <class Body>
void parallelFor(std::size_t count, Body body, std::size_t grain = 1) {
  parallelRanges(
      count, grain,
      [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) body(i);
      });
}

}  // namespace tollway
