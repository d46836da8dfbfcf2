#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "tools/cli/process.hpp"

// NOLINTNEXTLINE(readability-redundant-declaration): no header of macOS declares it
extern "C" char** environ;

namespace tollway::cli {

std::vector<std::string> commandLine(int count, char** words) { return {words + 1, words + count}; }

std::vector<std::string> environmentEntries() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  return entries;
}

void prepareStreams() {
  // A closed pipe or a file size limit becomes a failed write, which we can report and clean up after.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool errorsGoToTerminal() { return ::isatty(STDERR_FILENO) == 1; }

void awaitEndOfInput() {
  char byte = 0;
  for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) count = ::read(STDIN_FILENO, &byte, 1);
}

}  // namespace tollway::cli
