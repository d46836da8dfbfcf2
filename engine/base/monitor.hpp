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
  /// Likewise. Iterations of different stages are of different problems, such as a board's channel graph and
  /// its routing grid. Empty for a run with one stage.
  std::string stage = {};
  /// The Lagrangian function over the trees found so far. Other trees may lower it, so it is no bound.
  std::optional<double> dualValue = std::nullopt;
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

  /// For a side problem. It stops when `outer` does, and keeps its phases and its progress to itself.
  static Monitor within(const Monitor& outer) { return Monitor(&outer); }

  /// Safe from any thread, and from a signal handler.
  void cancel() { cancelled_ = true; }
  /// Stops the run this many seconds after the monitor was made.
  void limitTime(double seconds) { limit_ = seconds; }
  /// True once the run should hand back its best result. Safe from any thread.
  bool stopped() const {
    return cancelled_ || (limit_ && seconds() >= *limit_) || (outer_ != nullptr && outer_->stopped());
  }
  bool cancelled() const { return cancelled_; }
  double seconds() const;
  std::optional<double> secondsLeft() const;

  /// Ends the phase before it. Time under the same name adds up.
  void beginPhase(std::string name);
  void beginStage(std::string name) { stage_ = std::move(name); }
  void report(Progress progress);
  /// Adds a side problem's iterations to the history, as a stage of this name. The listener is not told.
  void record(const Monitor& inner, const std::string& stage);

  const std::vector<Progress>& history() const { return history_; }
  std::vector<PhaseTime> phaseTimes() const;

 private:
  explicit Monitor(const Monitor* outer) : outer_(outer), limit_(outer->limit_), start_(outer->start_) {}

  Listener listener_;
  const Monitor* outer_ = nullptr;
  std::atomic<bool> cancelled_ = false;
  std::optional<double> limit_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::string stage_;
  std::vector<PhaseTime> starts_;
  std::vector<Progress> history_;
};

}  // namespace tollway
