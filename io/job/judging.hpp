#pragma once

#include "io/job/job.hpp"

namespace tollway::io {

/// What to judge, and where to say what was found. A run file's own outputs are judged, and never written.
struct CheckOrder {
  std::optional<std::string> solution, certificate;  ///< without a value, those that a run file names
  std::string summary, report, congestion;
};

struct FinishedCheck {
  Outcome outcome;
  JobVerdict verdict = JobVerdict::rejected;
};

/// The whole of `tollway check`. A job that has been given wiring needs no solution file.
FinishedCheck checkAndWrite(Job& job, const CheckOrder& order, const Monitor& clock);

}  // namespace tollway::io
