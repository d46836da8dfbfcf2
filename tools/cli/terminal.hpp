#pragma once

#include <cstdio>
#include <string>
#include <string_view>

#include "engine/base/outcome.hpp"

namespace tollway::cli {

/// Ignores failure: a reader that has gone away must not cost the user a result.
void printTo(std::FILE* stream, std::string_view text);
/// Prints what is a command's only result. Throws `Error` if that fails, unless the reader has gone away.
void printResult(std::string_view text);

/// One line on standard error that is redrawn in place, if that is a terminal. A supervising program is sent
/// a new line each time.
class ProgressLine {
 public:
  explicit ProgressLine(bool wanted, bool ofBoard = false, bool supervised = false);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  void show(const Progress& progress);
  void clear();

 private:
  bool enabled_;
  bool ofBoard_;
  bool supervised_;
  bool visible_ = false;
  double shownAt_ = 0;
};

/// While this lives, Ctrl-C or a request to terminate cancels the monitor. A second Ctrl-C ends the program.
/// A supervising program makes its request by closing standard input.
class InterruptGuard {
 public:
  explicit InterruptGuard(Monitor& monitor, bool supervised = false);
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard();
};

/// The figures, and the reasons for whatever is not legal.
std::string resultTable(const Outcome& outcome, double seconds);
/// The same in a board designer's words.
std::string boardTable(const Outcome& outcome, double seconds);
/// The same for a proof that was checked without any wiring.
std::string proofTable(const Outcome& outcome);
void printWarnings(const Outcome& outcome);

}  // namespace tollway::cli
