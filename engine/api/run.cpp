#include "engine/api/run.hpp"

#include <algorithm>

#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "engine/negotiate/plan.hpp"

namespace tollway {
namespace {

/// A setting that has a field of its own is not read from `tuning`.
void warnOfIdleTuning(const Settings& settings, Outcome& outcome) {
  Plan plan;
  const SettingList parameters = plan.parameters();
  for (const auto& [key, value] : settings.tuning) {
    if (value && std::ranges::count(parameters.items(), key, &Setting::key) == 0)
      outcome.warnings.push_back(inQuotes(key) + " has no effect in `tuning`: set its field of `Settings`");
  }
}

}  // namespace

void runUnder(const Settings& settings, Monitor& monitor, const std::function<Outcome&()>& job) {
  settings.validate();
  if (settings.timeLimit) monitor.limitTime(*settings.timeLimit);
  withThreads(settings.threads, [&] {
    Outcome& outcome = job();
    warnOfIdleTuning(settings, outcome);
    outcome.history = monitor.history();
    outcome.phaseTimes = monitor.phaseTimes();
  });
}

}  // namespace tollway
