#include "tools/cli/failure.hpp"

#include <cstdlib>
#include <mutex>
#include <new>
#include <string_view>
#include <system_error>

#include "engine/base/words.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/terminal.hpp"

namespace tollway::cli {
namespace {

constexpr std::string_view outOfMemory = "tollway: out of memory\n";

/// oneTBB gives this failure no type of its own.
bool isThreadFailure(const std::exception& error) {
  const auto* system = dynamic_cast<const std::system_error*>(&error);
  return std::string_view(error.what()).starts_with("pthread_create") ||
         (system != nullptr && system->code() == std::errc::resource_unavailable_try_again);
}

[[noreturn]] void exitWithFailure() {
  // Several threads may fail at once, and the first speaks for all.
  static std::mutex first;
  const std::scoped_lock lock(first);
  try {
    if (std::current_exception()) throw;
  } catch (const std::exception& error) {
    reportFailure(error);
    std::_Exit(exitBadInput);
  } catch (...) {
    std::abort();
  }
  std::abort();
}

}  // namespace

// Memory may have run out, so the messages for that need none.
void reportFailure(const std::exception& error) try {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr)
    printTo(stderr, outOfMemory);
  else if (isThreadFailure(error))
    printTo(stderr, "tollway: cannot start a thread: out of memory or processes; try fewer with --threads\n");
  else
    printTo(stderr, "tollway: " + printable(error.what()) + "\n");
} catch (const std::bad_alloc&) {
  printTo(stderr, outOfMemory);
}

void exitOnUncaughtFailure() { std::set_terminate(exitWithFailure); }

}  // namespace tollway::cli
