#include "engine/base/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <optional>

namespace tollway {

void withThreads(int threads, const std::function<void()>& job) {
  const int cores = tbb::info::default_concurrency();
  std::optional<tbb::global_control> oversubscribe;
  if (threads > cores) oversubscribe.emplace(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads > 0 ? threads : cores).execute(job);
}

int threadCount() { return tbb::this_task_arena::max_concurrency(); }

int threadSlot() { return std::max(0, tbb::this_task_arena::current_thread_index()); }

void parallelRanges(std::size_t count, std::size_t grain,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  if (count <= grain || threadCount() == 1) return body(0, count);
  // Isolation keeps a waiting thread from starting an outer task on scratch space that it is still using.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, grain),
                      [&](const auto& range) { body(range.begin(), range.end()); });
  });
}

}  // namespace tollway
