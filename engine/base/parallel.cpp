#include "engine/base/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <optional>

#ifdef __SANITIZE_THREAD__
#include <atomic>
#include <thread>
#include <vector>
#endif

namespace tollway {
namespace {

#ifdef __SANITIZE_THREAD__
// ThreadSanitizer cannot see how a packaged TBB synchronises, so under it the same tasks run on plain
// threads.
thread_local int plainSlot = -1, plainCount = 0;

void onPlainThreads(std::size_t count, std::size_t grain,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  if (plainSlot >= 0) return body(0, count);
  std::atomic<std::size_t> next = 0;
  std::vector<std::jthread> threads;
  for (int slot = 0, slots = threadCount(); slot < slots; ++slot) {
    threads.emplace_back([&, slot, slots] {
      plainSlot = slot;
      plainCount = slots;
      for (std::size_t at = 0; (at = next.fetch_add(grain, std::memory_order_relaxed)) < count;)
        body(at, std::min(count, at + grain));
    });
  }
}
#else
constexpr int plainSlot = -1, plainCount = 0;
#endif

}  // namespace

void withThreads(int threads, const std::function<void()>& job) {
  const int cores = tbb::info::default_concurrency();
  std::optional<tbb::global_control> oversubscribe;
  if (threads > cores) oversubscribe.emplace(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads > 0 ? threads : cores).execute(job);
}

int threadCount() { return plainSlot >= 0 ? plainCount : tbb::this_task_arena::max_concurrency(); }

int threadSlot() {
  return plainSlot >= 0 ? plainSlot : std::max(0, tbb::this_task_arena::current_thread_index());
}

void parallelRanges(std::size_t count, std::size_t grain,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  if (count <= grain || threadCount() == 1) return body(0, count);
#ifdef __SANITIZE_THREAD__
  onPlainThreads(count, grain, body);
#else
  // Isolation keeps a waiting thread from starting an outer task on scratch space that it is still using.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, grain),
                      [&](const auto& range) { body(range.begin(), range.end()); });
  });
#endif
}

}  // namespace tollway
