#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tollway {

/// The state after one iteration. Costs are in the design's own units.
struct Progress {
  std::int64_t totalOverflow = 0;
  std::int64_t maxOverflow = 0;
  double cost = 0;
  std::optional<double> bound;
  std::string phase;   ///< filled in by the monitor
  double seconds = 0;  ///< likewise
};

struct PhaseTime {
  std::string phase;
  double seconds = 0;
};

/// Carries progress out of a run, and cancellation into it.
class Monitor {
 public:
  using Listener = std::function<void(const Progress&)>;

  /// The listener is called on the thread that started the run.
  explicit Monitor(Listener listener = {}) : listener_(std::move(listener)) {}

  /// Safe from any thread, and from a signal handler.
  void cancel() { cancelled_ = true; }
  /// Stops the run this many seconds after the monitor was made.
  void limitTime(double seconds) { limit_ = seconds; }
  /// True once the run should hand back its best result. Safe from any thread.
  bool stopped() const { return cancelled_ || (limit_ && seconds() >= *limit_); }
  bool cancelled() const { return cancelled_; }
  double seconds() const;
  std::optional<double> secondsLeft() const;

  /// Ends the phase before it. Time under the same name adds up.
  void beginPhase(std::string name);
  void report(Progress progress);

  const std::vector<Progress>& history() const { return history_; }
  std::vector<PhaseTime> phaseTimes() const;

 private:
  Listener listener_;
  std::atomic<bool> cancelled_ = false;
  std::optional<double> limit_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::vector<PhaseTime> starts_;
  std::vector<Progress> history_;
};

}  // namespace tollway
