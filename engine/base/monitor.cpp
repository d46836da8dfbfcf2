#include "engine/base/monitor.hpp"

#include <algorithm>

namespace tollway {

double Monitor::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

std::optional<double> Monitor::secondsLeft() const {
  if (!limit_) return std::nullopt;
  return std::max(0.0, *limit_ - seconds());
}

void Monitor::beginPhase(std::string name) { starts_.push_back({std::move(name), seconds()}); }

void Monitor::report(Progress progress) {
  if (!starts_.empty()) progress.phase = starts_.back().phase;
  progress.seconds = seconds();
  progress.stage = stage_;
  if (listener_) listener_(progress);
  history_.push_back(std::move(progress));
}

void Monitor::record(const Monitor& inner, const std::string& stage) {
  for (const Progress& progress : inner.history_) history_.emplace_back(progress).stage = stage;
}

std::vector<PhaseTime> Monitor::phaseTimes() const {
  std::vector<PhaseTime> times;
  for (std::size_t i = 0; i < starts_.size(); ++i) {
    const double end = i + 1 < starts_.size() ? starts_[i + 1].seconds : seconds();
    auto known = std::ranges::find(times, starts_[i].phase, &PhaseTime::phase);
    if (known == times.end()) known = times.insert(known, {starts_[i].phase, 0});
    known->seconds += end - starts_[i].seconds;
  }
  return times;
}

}  // namespace tollway
