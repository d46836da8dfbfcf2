#include "tools/python/bindings/run_control.hpp"

namespace tollway::python {

void RunControl::cancel() {
  const std::scoped_lock lock(mutex_);
  cancelled_ = true;
  if (monitor_ != nullptr) monitor_->cancel();
}

void RunControl::attach(Monitor* monitor) {
  const std::scoped_lock lock(mutex_);
  monitor_ = monitor;
  if (cancelled_ && monitor != nullptr) monitor->cancel();
}

void RunControl::follow(const std::function<void(Monitor&)>& run) {
  Monitor monitor([&](const Progress& progress) {
    if (listener_) listener_(io::traceTable({progress}).json().str(), run_, runs_);
  });
  attach(&monitor);
  try {
    run(monitor);
  } catch (...) {
    attach(nullptr);
    throw;
  }
  attach(nullptr);
}

void RunControl::begin(const io::Trial& /*trial*/, std::size_t number, std::size_t count, bool /*known*/) {
  run_ = number;
  runs_ = count;
}

}  // namespace tollway::python
