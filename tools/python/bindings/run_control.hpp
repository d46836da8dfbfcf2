#pragma once

#include <mutex>

#include "io/job/comparing.hpp"

namespace tollway::python {

/// Carries progress out of a run or a comparison, and lets another thread stop it.
class RunControl final : public io::TrialWatcher {
 public:
  /// Is given each iteration as a trace of one row, in JSON, with the number of its run and how many there
  /// are.
  using JsonListener = std::function<void(const std::string& progress, std::size_t run, std::size_t runs)>;

  explicit RunControl(JsonListener listener) : listener_(std::move(listener)) {}

  /// Safe from any thread, and before the run has begun.
  void cancel();
  /// Calls `run` with a new monitor.
  void follow(const std::function<void(Monitor&)>& run);

  void begin(const io::Trial& trial, std::size_t number, std::size_t count, bool known) override;
  void watch(const io::Job& /*job*/, const std::function<void(Monitor&)>& run) override { follow(run); }

 private:
  void attach(Monitor* monitor);

  JsonListener listener_;
  std::size_t run_ = 1, runs_ = 1;
  std::mutex mutex_;  // for the two below
  Monitor* monitor_ = nullptr;
  bool cancelled_ = false;
};

}  // namespace tollway::python
