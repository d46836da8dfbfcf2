#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "io/document/document.hpp"
#include "io/report/scene.hpp"
#include "io/run/run_spec.hpp"

namespace tollway::view {

/// What the page asks to have routed.
struct RerouteRequest {
  std::map<std::string, std::string> settings;  ///< by the keys of `controlsFor`, over those first given
  std::vector<std::string> locked;              ///< nets that keep the wiring now shown
  std::string page;                             ///< requests can overtake each other, so a page
  std::int64_t serial = 0;                      ///< numbers its own
};

/// A design, the result on show, and the run that will replace it. Every member is thread-safe. Answers are
/// JSON, as web/steering.js reads it, and bad requests throw `Error`.
class ViewSession {
 public:
  /// `solved` says that the document holds a result to show, so that nothing need be routed at first. Results
  /// are saved in `folder`. The document must outlive this.
  ViewSession(io::Document& document, io::RunSpec spec, bool solved, std::filesystem::path folder);
  ViewSession(const ViewSession&) = delete;
  ViewSession& operator=(const ViewSession&) = delete;
  ~ViewSession();

  /// Of a design too large to send whole, the nets whose names hold `wanted` are sure to be included.
  std::string state(std::string_view wanted = {}) const;
  /// Cancels the run in progress. Returns the new state, or nothing if a newer change has cancelled this one.
  std::optional<std::string> reroute(const RerouteRequest& change);
  std::string progress() const;
  /// Writes the result on show, and a run file that gives it again, under names not yet taken.
  std::string save(const std::vector<std::string>& locked);
  /// Cancels the run in progress, and any that would follow.
  void close();

 private:
  struct ShownResult {
    io::RunSpec spec;
    Outcome outcome;
    report::Scene scene;
    bool solved = false;
    bool repeatable = false;  // `spec` gives this very result
    double seconds = 0;
  };

  std::shared_ptr<const ShownResult> shown() const;
  std::shared_ptr<Monitor> supersede(const RerouteRequest& change);
  io::RunSpec specFor(const RerouteRequest& change) const;
  std::filesystem::path heldFile() const;

  io::Document& document_;
  io::RunSpec given_;
  std::filesystem::path folder_;
  std::filesystem::path scratch_;

  std::mutex documentMutex_;   // held for the whole of a run
  bool documentShown_ = true;  // its wiring is that on show, and not a cancelled run's
  bool fileShown_ = false;     // so is that in `heldFile()`

  mutable std::mutex mutex_;  // for what follows
  std::shared_ptr<const ShownResult> shown_;
  std::shared_ptr<Monitor> running_;
  Progress progress_;
  std::string page_;
  std::int64_t serial_ = 0;
  bool closed_ = false;
};

}  // namespace tollway::view
