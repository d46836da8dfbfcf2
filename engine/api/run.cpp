#include "engine/api/run.hpp"

#include "engine/base/parallel.hpp"
#include "engine/base/words.hpp"
#include "engine/methods/solve.hpp"

namespace tollway {

void runUnder(const Settings& settings, Monitor& monitor, const std::function<Outcome&()>& job) {
  settings.validate();
  if (settings.timeLimit) monitor.limitTime(*settings.timeLimit);
  withThreads(settings.threads, [&] {
    Outcome& outcome = job();
    Plan plan;
    for (const std::string& key : applyTuning(settings.tuning, plan))
      outcome.warnings.push_back(inQuotes(key) + " has no effect in `tuning`: set its field of `Settings`");
    for (const std::string& key : settings.changedKeys())
      if (!outcome.settingsUsed.has(key) && !monitor.stopped())
        outcome.warnings.push_back(inQuotes(key) + " has no effect on this design with the method " +
                                   settings.method);
    outcome.history = monitor.history();
    outcome.phaseTimes = monitor.phaseTimes();
  });
}

}  // namespace tollway
