#pragma once

#include <mutex>

#include "io/job/judging.hpp"
#include "tools/python/bindings/run_control.hpp"

namespace tollway::python {

/// A file that was written, and the warnings about it.
using SavedFile = std::pair<std::filesystem::path, std::vector<std::string>>;

/// A design that Python holds, with what a run or a check made of it. Its members may be called from several
/// threads at once.
class HeldJob {
 public:
  static std::unique_ptr<HeldJob> read(const io::JobRequest& request);
  /// `start`, if not null, has the wiring to keep.
  static std::unique_ptr<HeldJob> route(const io::JobRequest& request, const HeldJob* start,
                                        RunControl& control);
  /// Judges the wiring of `other` or a graph's `solutionText`, if either is given, and else what the order
  /// names.
  static std::unique_ptr<HeldJob> check(const io::JobRequest& request, const io::CheckOrder& order,
                                        const HeldJob* other, const std::optional<std::string>& solutionText);

  std::string_view kind() const { return kindOf(job_.document->design()); }
  const Outcome& outcome() const { return outcome_; }
  bool accepted() const { return verdict_ == io::JobVerdict::accepted; }
  const std::vector<std::filesystem::path>& written() const { return written_; }

  /// These are JSON. The graph is the design itself, or else its channel graph, and comes with its warnings.
  const std::string& summary() const { return summary_; }
  std::string nets() const;
  std::pair<std::string, std::vector<std::string>> graph() const;
  std::string routes() const;

  std::string picture() const;

  SavedFile save(std::string output, bool force) const;
  SavedFile saveGraph(std::string output, bool force) const;
  SavedFile saveReport(const std::string& output, bool force) const;

 private:
  explicit HeldJob(const io::JobRequest& request) : job_(io::openJob(request)) {}

  AnyWiring wiring() const;
  Graph plainGraph(std::vector<std::string>& warnings) const;
  report::Scene scene() const;

  io::Job job_;
  mutable std::mutex mutex_;  // for the document, which may fill a cache as it is drawn
  Outcome outcome_;
  io::JobVerdict verdict_ = io::JobVerdict::rejected;
  std::string summary_;
  std::vector<std::filesystem::path> written_;
};

}  // namespace tollway::python
