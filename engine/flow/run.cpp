#include "engine/flow/run.hpp"

#include "engine/base/parallel.hpp"

namespace tollway {

void runUnder(const Settings& settings, Monitor& monitor, const std::function<Outcome&()>& job) {
  settings.validate();
  if (settings.timeLimit) monitor.limitTime(*settings.timeLimit);
  withThreads(settings.threads, [&] {
    Outcome& outcome = job();
    outcome.history = monitor.history();
    outcome.phaseTimes = monitor.phaseTimes();
  });
}

}  // namespace tollway
